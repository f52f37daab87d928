"""The face that a model would best rest on: the largest stable one of its convex hull."""

import numpy as np

from viewer.mesh.mesh import Floats, Mesh, area_vectors
from viewer.mesh.moments import size, solid_center, spread
from viewer.rotation.vectors import Array

_COPLANAR = 1e-5  # of the model's size: above the rounding of float32 or six printed digits
_CANDIDATES = 48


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

    corners = _hull(points)
    faces = area_vectors(corners)
    areas = np.linalg.norm(faces, axis=1)
    corners, faces, areas = corners[areas > 0], faces[areas > 0], areas[areas > 0]
    normals = faces / areas[:, None]

    center = solid_center(mesh)
    if center is None or (np.einsum("ij,ij->i", normals, corners[:, 0] - center) < 0).any():
        center = spread(mesh)[0]
    stable = _stable(corners - center, normals)
    likeliest = stable[np.argsort(-_area_facing_alike(normals, areas)[stable])[:_CANDIDATES]]
    lowest = stable[(normals[stable] @ down).argmax()]

    # The hull comes in triangles. A face is all of them that lie in one plane.
    whole_faces = []
    for seed in (*likeliest, lowest):
        near = np.flatnonzero(normals @ normals[seed] > 0.999)
        flush = np.abs((corners[near] - corners[seed, 0]) @ normals[seed]).max(axis=1) < _COPLANAR
        whole_faces.append(faces[near[flush]].sum(axis=0))
    sizes = np.linalg.norm(whole_faces, axis=1)
    largest = (np.array(whole_faces) / sizes[:, None])[sizes > sizes.max() * (1 - 1e-4)]
    return np.asarray(largest[(largest @ down).argmax()])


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
