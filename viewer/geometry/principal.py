"""The principal axes of a mesh's surface, with signs that follow its shape."""

import numpy as np

from viewer.geometry.moments import samples, spread
from viewer.mesh.mesh import Mesh, area_vectors
from viewer.rotation.quarter_turns import nearest_of, quarter_turns
from viewer.rotation.vectors import Array

# Two spreads are equal within a share of themselves, and the rounding of the longest.
_EQUAL, _ROUNDING = 5e-6, 3e-7
_THIN = 3e-3  # of the longest spread: a thinner one is not scaled up, or noise would decide signs
_SYMMETRIC = 1e-4  # a standardised moment below this is rounding, and decides no sign
# Powers of x, y and z. The odd ones tell a nose from a tail; the last six serve shapes that are
# symmetric about their centre.
_POWERS = np.array([
    (3, 0, 0), (0, 3, 0), (0, 0, 3), (1, 2, 0), (1, 0, 2), (2, 1, 0), (0, 1, 2), (2, 0, 1),
    (0, 2, 1), (3, 1, 0), (3, 0, 1), (0, 3, 1), (1, 1, 2), (1, 2, 1), (2, 1, 1),
])  # fmt: skip


def principal_axes(mesh: Mesh, current: Array) -> Array:
    """A 3×3 rotation whose rows are the longest, middle and shortest direction.

    Where symmetry leaves a choice, it is the one nearest to the rotation `current`.
    """
    mean, covariance = spread(mesh)
    variances, columns = np.linalg.eigh(covariance)
    spreads, axes = np.sqrt(np.abs(variances[::-1])), columns.T[::-1].copy()
    equal = np.abs(spreads - spreads[:, None]) <= _EQUAL * spreads[:, None] + _ROUNDING * spreads[0]
    for tied in ([0, 1, 2], [1, 2], [0, 1]):
        if equal[tied[0], tied[-1]]:
            axes[tied] = _squared_up(mesh, axes[tied], current)
    axes[2] = np.cross(axes[0], axes[1])

    turns = quarter_turns()
    turns = turns[(np.abs(turns) <= equal).all(axis=(1, 2))]
    deviations = np.maximum(spreads, _THIN * spreads[0])
    moments = _moments(mesh, mean, axes / deviations[:, None])
    for powers in _POWERS:
        values = np.array([_turned_moment(moments, turn, powers) for turn in turns])
        turns = turns[values > values.max() - _SYMMETRIC]
    return nearest_of(turns @ axes, current)


def _squared_up(mesh: Mesh, span: Array, current: Array) -> Array:
    """Any axes across `span` are principal. Take the first from the largest face, as on a cube."""
    largest = 0.0
    fallback = current[:3, :3] @ span.T
    direction = fallback[np.linalg.norm(fallback, axis=1).argmax()]
    for corners in mesh.corner_blocks():
        faces = area_vectors(corners)
        within = faces @ span.T
        sizes = np.linalg.norm(within, axis=1)
        sizes[sizes < 0.1 * np.linalg.norm(faces, axis=1)] = 0
        if sizes.max() > largest:
            largest, direction = sizes.max(), within[sizes.argmax()]
    basis, _ = np.linalg.qr(direction[:, None], mode="complete")
    axes: Array = basis.T @ span
    return axes


def _moments(mesh: Mesh, mean: Array, axes: Array) -> dict[tuple[int, ...], float]:
    """The mean of x^a y^b z^c along `axes`, for `_POWERS` in any order."""
    wanted = {
        (*powers,)
        for turn in quarter_turns()
        for powers in (_POWERS @ np.abs(turn)).astype(int).tolist()
    }
    sums, total = dict.fromkeys(wanted, 0.0), 0.0
    for points, weights in samples(mesh):
        local = axes @ (points - mean[:, None])
        x, y, z = ([np.ones_like(v), v, v * v, v * v * v] for v in local)
        x = [power * weights for power in x]
        total += weights.sum()
        for a, b, c in wanted:
            sums[a, b, c] += float(np.einsum("i,i,i", x[a], y[b], z[c]))
    return {powers: value / total for powers, value in sums.items()}


def _turned_moment(moments: dict[tuple[int, ...], float], turn: Array, powers: Array) -> float:
    sign = np.prod(turn.sum(axis=1) ** powers)
    return float(sign * moments[tuple((powers @ np.abs(turn)).astype(int).tolist())])
