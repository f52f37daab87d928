"""A mesh made ready for the GPU: centred, in float32, with a normal at every vertex."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from viewer.geometry.normals import Floats32, creased_normals
from viewer.geometry.weld import weld
from viewer.mesh.mesh import Indices, Mesh, Part, area_vectors, blocks
from viewer.mesh.sides import drawn_parts


@dataclass(frozen=True, eq=False)
class Surface:
    """The mesh's vertices keep their numbers; copies made at creases follow them."""

    positions: Floats32  # (file coordinates − the mesh's centre) / scale
    scale: float
    normals: Floats32  # zero at a point that has none
    colors: NDArray[np.uint8] | None
    uvs: Floats32 | None
    triangles: Indices
    points: Indices
    parts: tuple[Part, ...]


def scale_of(mesh: Mesh) -> float:
    return float(np.abs(mesh.bounds - mesh.center).max()) or 1.0


def prepare_surface(mesh: Mesh) -> Surface:
    scale, positions = scale_of(mesh), np.empty(mesh.positions.shape, np.float32)
    for rows in blocks(len(positions)):
        # Centred in float64 first, so that survey coordinates stay sharp.
        for axis, middle in enumerate(mesh.center):
            positions[rows, axis] = (mesh.positions[rows, axis] - middle) / scale

    given, usable = _file_normals(mesh, positions)
    parts = tuple(Part(part.start, part.stop, material) for part, material in drawn_parts(mesh))
    surface = Surface(
        positions, scale, given, mesh.colors, mesh.uvs, mesh.triangles, mesh.points, parts
    )
    if usable.all() or not len(mesh.triangles):
        return surface
    return _with_computed_normals(surface, usable)


def _file_normals(mesh: Mesh, positions: Floats32) -> tuple[Floats32, NDArray[np.bool_]]:
    """The file's normals, zero where they are of no use, and which those are."""
    nothing = np.zeros(positions.shape, np.float32), np.zeros(len(positions), bool)
    if mesh.normals is None:
        return nothing
    with np.errstate(all="ignore"):
        squares = np.einsum("ij,ij->i", mesh.normals, mesh.normals)
    usable = (squares > 1e-30) & (squares < 1e30)
    normals = mesh.normals
    if not usable.all() or np.abs(squares - 1).max() > 0.01:
        normals = np.where(usable[:, None], normals, np.float32(0))
        normals /= np.sqrt(np.where(usable, squares, 1))[:, None]

    # Placeholder normals, or ones left behind by a transform, disagree with the faces.
    sample = mesh.triangles[:: len(mesh.triangles) // 2048 + 1]
    faces = area_vectors(positions[sample])
    areas = np.linalg.norm(faces, axis=1)[:, None] * usable[sample]
    agreement = np.einsum("ij,ikj->ik", faces, normals[sample])
    for sign in (1, -1):
        if (areas * (sign * agreement > 0.1 * areas)).sum() >= 0.9 * areas.sum():
            return normals if sign == 1 else -normals, usable
    return nothing


def _with_computed_normals(surface: Surface, keep: NDArray[np.bool_]) -> Surface:
    count, triangles = len(surface.positions), surface.triangles
    # A connected surface has about half as many vertices as triangles. More means seams.
    seamless = surface.uvs is None and surface.colors is None and not keep.any()
    if seamless and count < 0.505 * len(triangles):
        normals, corners, fans, fan_normals = creased_normals(surface.positions, triangles)
    else:
        kept, place = weld(surface.positions)
        normals, corners, fans, fan_normals = creased_normals(
            surface.positions.take(kept, axis=0), place.take(triangles)
        )
        normals = normals.take(place, axis=0)

    pairs = np.column_stack([triangles.reshape(-1)[corners], fans])
    distinct, copy = weld(pairs)
    copied, copied_fans = pairs[distinct].T
    if len(corners):
        triangles = triangles.copy()
        triangles.reshape(-1)[corners] = copy + count

    all_normals = np.empty((count + len(copied), 3), np.float32)
    all_normals[:count], all_normals[count:] = normals, fan_normals[copied_fans]
    if keep.any():
        original = np.concatenate([np.arange(count), copied])
        all_normals[keep[original]] = surface.normals[original[keep[original]]]
    return replace(
        surface,
        positions=np.concatenate([surface.positions, surface.positions[copied]]),
        normals=all_normals,
        colors=None if (c := surface.colors) is None else np.concatenate([c, c[copied]]),
        uvs=None if (uv := surface.uvs) is None else np.concatenate([uv, uv[copied]]),
        triangles=triangles,
    )
