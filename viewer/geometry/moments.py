"""Averages over a mesh's surface that don't depend on how it is cut into triangles."""

from collections.abc import Iterator

import numpy as np

from viewer.mesh.mesh import Mesh, area_vectors, blocks
from viewer.rotation.vectors import Array

# Dunavant's six-point rule (1985), exact on a triangle for polynomials up to degree 4.
_RULE = ((0.4459484909159649, 0.22338158967801147), (0.09157621350977074, 0.10995174365532187))
_PLACES = np.concatenate([a + (1 - 3 * a) * np.eye(3) for a, _ in _RULE])
_WEIGHTS = np.repeat([weight for _, weight in _RULE], 3)


def size(mesh: Mesh) -> float:
    """The bounding box's longest side."""
    longest = float(np.ptp(mesh.bounds, axis=0).max())
    if longest == 0:
        raise ValueError("the model is a single point, so it has no orientation")
    return longest


def samples(mesh: Mesh) -> Iterator[tuple[Array, Array]]:
    """Blocks of points (x, y and z in rows) and their weights, by area or else by vertex.

    The points are relative to the mesh's centre, in units of its `size`.
    """
    scale = size(mesh)
    if any(np.abs(area_vectors(c / scale)).sum() > 1e-12 for c in mesh.corner_blocks()):
        for corners in mesh.corner_blocks():
            corners /= scale
            areas = np.linalg.norm(area_vectors(corners), axis=1)
            points = _PLACES @ np.ascontiguousarray(corners.T)
            yield points.reshape(3, -1), np.outer(_WEIGHTS, areas).ravel()
    else:
        for rows in blocks(len(mesh.positions)):
            points = (mesh.positions[rows] - mesh.center).T / scale
            yield points, np.ones(points.shape[1])


def spread(mesh: Mesh) -> tuple[Array, Array]:
    """The mean and the covariance of `samples`."""
    total, first, second = 0.0, np.zeros(3), np.zeros((3, 3))
    for points, weights in samples(mesh):
        total += weights.sum()
        first += points @ weights
        second += (points * weights) @ points.T
    mean = first / total
    return mean, second / total - np.outer(mean, mean)


def solid_center(mesh: Mesh) -> Array | None:
    """The centre of mass of the enclosed volume, as in `samples`. None if the mesh is open."""
    scale = size(mesh)
    leak, area, volume, moment = np.zeros(3), 0.0, 0.0, np.zeros(3)
    for corners in mesh.corner_blocks():
        corners /= scale
        faces = area_vectors(corners)
        cones = np.einsum("ij,ij->i", faces, corners[:, 0]) / 3
        leak += np.einsum("ij->j", faces)
        area += np.abs(faces).sum()  # near enough, for a tolerance
        volume += cones.sum()
        moment += (cones @ corners.reshape(-1, 9)).reshape(3, 3).sum(axis=0) / 4
    closed = np.linalg.norm(leak) <= 1e-5 * area
    return moment / volume if closed and abs(volume) > 1e-9 else None
