"""Read OBJ: join what the file holds with its materials."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.mesh.formats.arrays import Growing
from viewer.mesh.formats.colors import is_black, to_colors
from viewer.mesh.formats.obj.contents import ABSENT, Contents
from viewer.mesh.formats.obj.mtl import Definition, Library
from viewer.mesh.formats.polygon_mesh import Attribute, PolygonMesh
from viewer.mesh.formats.text.encoding import Text, quoted
from viewer.mesh.mesh import Mesh
from viewer.mesh.source import Source
from viewer.mesh.weld import weld


def read(source: Source) -> Mesh:
    contents = Contents.parse(Text.decode(source.data), source.progress)
    if contents.not_drawn:
        source.warn(f"not drawn: {', '.join(contents.not_drawn)}")
    polygons = PolygonMesh(
        contents.positions.array(),
        contents.corners[0].array().view(np.uint32),
        contents.sizes.array(),
        contents.points.array(),
    )
    if len(contents.colors):
        contents.colors.pad(len(contents.positions), np.nan)
        polygons.vertex_colors = to_colors(contents.colors.array())
    if len(polygons.sizes):
        count = len(polygons.corners)
        polygons.uvs = _attribute(source, "vt", contents.uvs, contents.corners[1], count)
        polygons.normals = _attribute(source, "vn", contents.normals, contents.corners[2], count)
        _add_materials(source, contents, polygons)
    else:
        if len(contents.normals) == len(contents.positions):
            polygons.normals = Attribute(contents.normals.array())
        if not len(polygons.points) and (len(contents.uvs) or contents.libraries):
            source.warn("there are materials or texture coordinates but no faces: cut short?")
    return polygons.mesh(source.warn)


def _attribute(
    source: Source, keyword: str, values: Growing, numbers: Growing, corner_count: int
) -> Attribute | None:
    if not len(numbers):
        return None
    if not len(values):
        source.warn(f"the faces refer to '{keyword}' lines, but the file has none")
        return None
    numbers.pad(corner_count, ABSENT)
    index = numbers.array()
    if index.min() == ABSENT:
        index[index == ABSENT] = len(values)
        values.pad(len(values) + 1, 0)
    return Attribute(values.array(), index.view(np.uint32))


def _add_materials(source: Source, contents: Contents, polygons: PolygonMesh) -> None:
    library = Library(source, contents.libraries)
    lengths = np.diff([0, *contents.material_starts, len(polygons.sizes)])
    names = [None, *contents.material_names]
    stretches = [name for name, length in zip(names, lengths, strict=True) if length]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(stretches))}
    definitions = [None if name is None else library.find(name) for name in numbers]
    unknown = [name for name, found in zip(numbers, definitions, strict=True) if name and not found]
    if unknown and library.is_complete:
        listed = ", ".join(map(quoted, unknown[:5])) + (", …" if len(unknown) > 5 else "")
        source.warn(f"materials that no material file defines: {listed}")
    if not any(definitions):
        return

    colored = polygons.vertex_colors is not None and not is_black(polygons.vertex_colors)
    has_uvs = polygons.uvs is not None
    polygons.materials = [d.material(source, colored, has_uvs) if d else None for d in definitions]
    stretch_numbers = np.array([numbers[name] for name in stretches])
    polygons.face_materials = np.repeat(
        stretch_numbers.astype(np.min_scalar_type(len(numbers))), lengths[lengths > 0]
    )
    if polygons.uvs:
        polygons.uvs = _placed(polygons.uvs, definitions, polygons.face_materials, polygons.sizes)


def _placed(
    uvs: Attribute,
    definitions: list[Definition | None],
    face_materials: NDArray[Any],
    sizes: NDArray[Any],
) -> Attribute:
    """Apply each texture's -s and -o options to the coordinates of the corners that use it."""
    maps = [definition and definition.map(b"map_kd") for definition in definitions]
    scales = np.array([m.pair(b"s", 1) if m else (1, 1) for m in maps])
    offsets = np.array([m.pair(b"o", 0) if m else (0, 0) for m in maps])
    if uvs.index is None or ((scales == 1).all() and not offsets.any()):
        return uvs
    materials = np.repeat(face_materials, sizes)
    kept, index = weld(np.column_stack([uvs.index, materials.astype(np.uint32)]))
    with np.errstate(all="ignore"):
        values = uvs.values[uvs.index[kept]] * scales[materials[kept]] + offsets[materials[kept]]
    return Attribute(values, index)
