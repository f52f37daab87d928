"""Turn polygons, with attributes per vertex, corner or face, into a Mesh."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.files.errors import MeshError
from viewer.files.limits import check_triangles, check_vertices
from viewer.formats.common.colors import Colors, is_black, packed, varies
from viewer.geometry.triangulate import triangulate
from viewer.geometry.weld import weld
from viewer.mesh.material import Material
from viewer.mesh.mesh import Floats, Indices, Mesh, Part, blocks


@dataclass
class Attribute:
    """Values per vertex or, with an `index`, the row of `values` for each corner of each face."""

    values: NDArray[Any]
    index: Indices | None = None


@dataclass
class PolygonMesh:
    positions: Floats
    corners: Indices  # the vertices of all faces, end to end
    sizes: NDArray[Any]  # each face's number of corners
    points: Indices = field(default_factory=lambda: np.empty(0, np.uint32))
    normals: Attribute | None = None
    uvs: Attribute | None = None  # with v up, as in the file
    vertex_colors: Colors | None = None
    face_colors: Colors | None = None
    materials: Sequence[Material | None] = ()
    face_materials: NDArray[Any] | None = None  # may be left out for a single material

    def mesh(self, warn: Callable[[str], None]) -> Mesh:
        if not len(self.positions):
            raise MeshError("the file has no vertices")
        self._drop_short_faces(warn)
        check_triangles(len(self.corners) - 2 * len(self.sizes))
        if not len(self.sizes) and not len(self.points):
            self.points = np.arange(len(self.positions), dtype=np.uint32)

        positions, corners, (normals, uvs, colors) = _per_vertex(
            self.positions, self.corners, [self.normals, self.uvs, self._colors()]
        )
        triangles, parts = self._by_material(triangulate(positions, corners, self.sizes))
        if colors is not None:
            colors = _white_under_textures(colors, triangles, parts)
            if len(triangles) and colors[:, 3].min() < 255:
                parts = tuple(map(_blended, parts or [Part(0, len(triangles))]))
        return Mesh(
            positions,
            triangles,
            self.points,
            normals=None if normals is None else normals.astype(np.float32, copy=False),
            colors=colors,
            uvs=None if uvs is None else _top_down(uvs.astype(np.float32)),
            parts=parts,
        )

    def _drop_short_faces(self, warn: Callable[[str], None]) -> None:
        """A face of one corner is a point, and one of two is a line."""
        if not len(self.sizes) or self.sizes.min() >= 3:
            return
        if (self.sizes == 2).any():
            warn("lines (faces of two corners) are not drawn")
        if empty := np.count_nonzero(self.sizes == 0):
            warn(f"{empty:,} of the faces have no corners: the file may be damaged")
        corner_sizes = np.repeat(self.sizes, self.sizes)
        faces, corners = self.sizes >= 3, corner_sizes >= 3
        self.points = np.concatenate([self.points, self.corners[corner_sizes == 1]])
        self.corners, self.sizes = self.corners[corners], self.sizes[faces]
        for attribute in self.normals, self.uvs:
            if attribute and attribute.index is not None:
                attribute.index = attribute.index[corners]
        if self.face_colors is not None:
            self.face_colors = self.face_colors[faces]
        if self.face_materials is not None:
            self.face_materials = self.face_materials[faces]

    def _colors(self) -> Attribute | None:
        """Exporters fill the colours that a model lacks with one value, often black or white."""
        if self.materials and all(m and m.texture for m in self.materials) and len(self.sizes):
            return None
        by_vertex, by_face = (
            None if colors is None or is_black(colors) else colors
            for colors in (self.vertex_colors, self.face_colors)
        )
        if by_face is not None and not varies(by_vertex):
            if varies(by_face):
                kept, index = weld(packed(by_face)[:, None])
                return Attribute(by_face[kept], np.repeat(index, self.sizes))
            if by_vertex is None or (by_vertex[0] == 255).all():
                return Attribute(np.tile(by_face[0], (len(self.positions), 1)))
        return None if by_vertex is None else Attribute(by_vertex)

    def _by_material(self, triangles: Indices) -> tuple[Indices, tuple[Part, ...]]:
        """Gather each material's triangles, so that each is drawn in one go."""
        if not any(self.materials) or not len(triangles):
            return triangles, ()
        if self.face_materials is None or len(self.materials) == 1:
            return triangles, (Part(0, len(triangles), self.materials[0]),)
        numbers = np.repeat(self.face_materials, self.sizes - 2)
        if (numbers[1:] < numbers[:-1]).any():
            triangles = triangles.take(numbers.argsort(kind="stable"), axis=0)
        stops = np.bincount(numbers, minlength=len(self.materials)).cumsum().tolist()
        spans = zip([0, *stops], stops, self.materials, strict=False)
        return triangles, tuple(Part(*span) for span in spans if span[1] > span[0])


def _per_vertex(
    positions: Floats, corners: Indices, attributes: list[Attribute | None]
) -> tuple[Floats, Indices, list[NDArray[Any] | None]]:
    """Give each vertex one value of each attribute, and copy it for corners that want another."""
    indices = [a.index for a in attributes if a and a.index is not None]
    if not indices or not len(corners):
        return positions, corners, [a.values if a and a.index is None else None for a in attributes]

    owners = np.zeros(len(positions), np.uint32)  # the corner whose values each vertex takes
    for block in blocks(len(corners)):
        owners[corners[block]] = np.arange(block.start, block.stop, dtype=np.uint32)
    differs = np.zeros(len(corners), bool)
    for index in indices:
        chosen = index.take(owners)
        for block in blocks(len(corners)):
            differs[block] |= chosen.take(corners[block]) != index[block]

    originals = np.arange(len(positions), dtype=np.uint32)
    if differs.any():
        kept, copies = weld(np.column_stack([column[differs] for column in (corners, *indices)]))
        check_vertices(len(positions) + len(kept))
        new_owners = np.flatnonzero(differs)[kept].astype(np.uint32)
        owners = np.concatenate([owners, new_owners])
        originals = np.concatenate([originals, corners[new_owners]])
        corners = corners.copy()
        corners[differs] = copies + np.uint32(len(positions))
        positions = positions.take(originals, axis=0)
    values = [
        a.values.take(originals if a.index is None else a.index.take(owners), axis=0) if a else None
        for a in attributes
    ]
    return positions, corners, values


def _blended(part: Part) -> Part:
    """Only a material can say that the alpha of vertex colours is to be drawn."""
    material = part.material or Material()
    if material.texture:
        return part
    return replace(part, material=replace(material, alpha_mode="blend"))


def _top_down(uvs: NDArray[np.float32]) -> NDArray[np.float32]:
    uvs[:, 1] = 1 - uvs[:, 1]
    return uvs


def _white_under_textures(colors: Colors, triangles: Indices, parts: tuple[Part, ...]) -> Colors:
    """Scans hold the same colours in texture and vertices; their product would be too dark."""
    for part in parts:
        if part.material and part.material.texture:
            colors[triangles[part.start : part.stop]] = 255
    return colors
