"""The face that a model would best rest on: the largest stable one of its convex hull."""

import numpy as np

from viewer.mesh.mesh import Floats, Mesh, area_vectors
from viewer.mesh.moments import size, solid_center, spread
from viewer.mesh.weld import weld
from viewer.rotation.vectors import Array

_COPLANAR = 1e-5  # of the model's size: above the rounding of float32 or six printed digits
_EQUAL = 1e-4  # areas that differ by a smaller share count as equal
_CANDIDATES = 48
_LARGE_HULL = 80_000  # vertices: about a second's work
_CELL = 1 / 80  # of the model's size: a coarse hull takes one vertex from each cell
_CAPS = 3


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

    rounded = _hull_is_large(points)
    corners = _hull(
        points[weld(np.floor(points / _CELL).astype(np.int32))[0]] if rounded else points
    )
    center = solid_center(mesh)
    if (
        center is None
        or (np.einsum("ij,ij->i", area_vectors(corners), corners[:, 0] - center) < 0).any()
    ):
        center = spread(mesh)[0]
    normals = _stable_faces(corners - center, down)
    if rounded:
        normals = _stable_faces(_hull_near(points, normals) - center, down)
    return np.asarray(normals[0])


def _hull_is_large(points: Floats) -> bool:
    """Most of a smooth, dense ball lies on its hull, which would take many seconds to build."""
    if len(points) < _LARGE_HULL:
        return False
    sample = points[np.random.default_rng(0).integers(len(points), size=8000)]
    return len(_hull(sample)) / 2 > len(sample) * max(_LARGE_HULL / len(points), 0.15)


def _hull_near(points: Floats, normals: Array) -> Array:
    """The exact hull, but only round the best few faces of a coarse one."""
    caps: list[Array] = []
    while len(caps) < _CAPS and len(normals):
        heights = points @ normals[0]
        # A point far below makes a solid even of a flat cap. The faces that reach it are dropped.
        floor = heights.max() - 2 * _CELL
        corners = _hull(np.vstack([points[heights > floor], (floor - 1) * normals[0]]))
        caps.append(corners[(corners @ normals[0] > floor - 0.5).all(axis=1)])
        normals = normals[normals @ normals[0] < 0.8]
    return np.concatenate(caps)


def _stable_faces(corners: Array, down: Array) -> Array:
    """The normals of the large faces that have the origin straight above them, best first."""
    faces = area_vectors(corners)
    areas = np.linalg.norm(faces, axis=1)
    corners, faces, areas = corners[areas > 0], faces[areas > 0], areas[areas > 0]
    normals = faces / areas[:, None]
    stable = _stable(corners, normals)
    likeliest = stable[np.argsort(-_area_facing_alike(normals, areas)[stable])[:_CANDIDATES]]
    lowest = stable[(normals[stable] @ down).argmax()]

    # The hull comes in triangles. A face is all of them that lie in one plane.
    whole_faces = []
    for seed in (*likeliest, lowest):
        near = np.flatnonzero(normals @ normals[seed] > 0.999)
        flush = np.abs((corners[near] - corners[seed, 0]) @ normals[seed]).max(axis=1) < _COPLANAR
        whole_faces.append(faces[near[flush]].sum(axis=0))
    sizes = np.linalg.norm(whole_faces, axis=1)
    normals = np.array(whole_faces) / sizes[:, None]
    shortfalls = np.maximum(1 - sizes / sizes.max(), _EQUAL)
    ranking = np.lexsort((-normals @ down, shortfalls))
    return np.asarray(normals[ranking[shortfalls[ranking] < 0.9]])


def _hull(points: Floats) -> Array:
    import manifold3d

    hull = manifold3d.Manifold.hull_points(np.ascontiguousarray(points)).to_mesh64()
    corners: Array = np.asarray(hull.vert_properties)[:, :3][np.asarray(hull.tri_verts)]
    return corners


def _stable(corners: Array, normals: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.intp]]:
    """The triangles that have the origin straight above them. The nearest one always has."""
    edges = np.roll(corners, -1, axis=1) - corners
    margins = np.einsum("ikj,ij->ik", np.cross(corners, edges), normals)
    margins = (margins / np.linalg.norm(edges, axis=2)).min(axis=1)
    return np.flatnonzero(margins >= min(margins.max(), 0) - 1e-7)


def _area_facing_alike(normals: Floats, areas: Floats) -> Floats:
    """A cheap estimate of each triangle's whole face, to shorten the list."""
    totals = []
    for shift in (0.25, 0.75):  # two grids, as a face's normals may straddle a line of one
        cells = np.floor(normals * 500 + 512 + shift).astype(np.int64) @ (1 << 20, 1 << 10, 1)
        _, cell = np.unique(cells, return_inverse=True)
        totals.append(np.bincount(cell, areas)[cell])
    return np.maximum(*totals)
