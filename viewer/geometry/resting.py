"""The face that a model would best rest on: the largest stable one of its convex hull."""

import math

import numpy as np

from viewer.geometry.hull import hull_triangles
from viewer.geometry.moments import size, solid_center, spread
from viewer.geometry.settle import settled
from viewer.geometry.weld import weld
from viewer.mesh.mesh import Floats, Mesh, area_vectors
from viewer.rotation.vectors import Array

_COPLANAR = 1e-5  # of the model's size: above the rounding of float32 or six printed digits
_LEVEL = math.cos(math.radians(2))  # a scanned base is one face, though never quite a plane
_EQUAL = 1e-3  # areas that differ by a smaller share count as equal
_SLIVER = 1e-4  # the centre may be above one that the hull left out
_CANDIDATES = 48
_LARGE_HULL = 80_000  # vertices: about a second's work
_CELL = 1 / 80  # of the model's size: a rough hull takes one vertex from each cell


def resting_normal(mesh: Mesh, down: Array) -> Array:
    """That face's outward normal. Of equal faces, the one nearest to `down` wins."""
    points = (mesh.positions - mesh.center) / size(mesh)
    mean = points.mean(axis=0)
    _, directions = np.linalg.eigh(points.T @ points / len(points) - np.outer(mean, mean))
    thickness, width = (np.ptp(points @ direction) for direction in directions.T[:2])
    if width < _COPLANAR:
        raise ValueError("the model lies on one line, so it has no face to rest on")
    if thickness < _COPLANAR:
        normal: Array = directions[:, 0] if directions[:, 0] @ down >= 0 else -directions[:, 0]
        return normal

    # The hull only chooses the face, so it may be rough. Settling on that face is exact.
    rough = (
        points[weld(np.floor(points / _CELL).astype(np.int32))[0]]
        if _hull_is_large(points)
        else points
    )
    corners = hull_triangles(rough)
    center = solid_center(mesh)
    if center is None or not _encloses(corners, center):
        center = spread(mesh)[0]
    center += 1e-4 * (mean - center)  # a sheet's own centre can lie on the hull, not in it
    return settled(points - center, _largest_stable_face(corners - center, down))


def _encloses(corners: Array, point: Array) -> bool:
    cones = np.einsum("ij,ij->i", area_vectors(corners), corners[:, 0] - point)
    return bool(-cones[cones < 0].sum() < 1e-4 * cones.sum())


def _hull_is_large(points: Floats) -> bool:
    """Most of a smooth, dense ball lies on its hull, which would take many seconds to build."""
    if len(points) < _LARGE_HULL:
        return False
    sample = points[np.random.default_rng(0).integers(len(points), size=8000)]
    sample = np.vstack([sample, sample.mean(axis=0) + _CELL * np.eye(3)])  # it may be all flat
    return len(hull_triangles(sample)) / 2 > len(sample) * max(_LARGE_HULL / len(points), 0.15)


def _largest_stable_face(corners: Array, down: Array) -> Array:
    faces = area_vectors(corners)
    areas = np.linalg.norm(faces, axis=1)
    normals = faces / areas[:, None]
    stable = _stable(corners, normals)
    likeliest = stable[np.argsort(-_area_facing_alike(normals, areas)[stable])[:_CANDIDATES]]
    lowest = stable[(normals[stable] @ down).argmax()]
    candidates = normals[[*likeliest, lowest]]
    sizes = np.array([areas[normals @ normal > _LEVEL].sum() for normal in candidates])
    largest = candidates[sizes > sizes.max() * (1 - _EQUAL)]
    return np.asarray(largest[(largest @ down).argmax()])


def _stable(corners: Array, normals: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.intp]]:
    """The triangles that have the origin straight above them. The nearest one always has."""
    edges = np.roll(corners, -1, axis=1) - corners
    margins = np.einsum("ikj,ij->ik", np.cross(corners, edges), normals)
    margins = (margins / np.linalg.norm(edges, axis=2)).min(axis=1)
    return np.flatnonzero(margins >= min(margins.max(), 0) - _SLIVER)


def _area_facing_alike(normals: Floats, areas: Floats) -> Floats:
    """A cheap estimate of each triangle's whole face, to shorten the list."""
    totals = []
    for shift in (0.25, 0.75):  # two grids, as a face's normals may straddle a line of one
        cells = np.floor(normals * 25 + 512 + shift).astype(np.int64) @ (1 << 20, 1 << 10, 1)
        _, cell = np.unique(cells, return_inverse=True)
        totals.append(np.bincount(cell, areas)[cell])
    return np.maximum(*totals)
