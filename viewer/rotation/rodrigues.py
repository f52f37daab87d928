"""Rodrigues' formula, as a matrix and in its two vector forms."""

from __future__ import annotations

import math
import struct
from typing import TYPE_CHECKING

import numpy as np

from viewer.rotation.vectors import Array, Vector, finite_angle, finite_array, unit

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_FILL = struct.Struct("16d").pack_into  # twice as quick as np.array on a tuple


def axis_angle_matrix(axis: ArrayLike, angle: float) -> Array:
    """The 4×4 that turns by `angle` about `axis`: R = c I + s K + (1 − c) k kᵀ."""
    k = x, y, z = unit(axis, "the axis")
    c, s, versine = _trigonometry(angle)
    return rodrigues_sum(c, (s * x, s * y, s * z), versine, k)


def rotate_by_projection(points: ArrayLike, axis: ArrayLike, angle: float) -> Array:
    """Turn points of shape (…, 3): c v + s (k × v) + (1 − c)(k · v) k."""
    v, k = _points(points), np.array(unit(axis, "the axis"))
    c, s, versine = _trigonometry(angle)
    turned: Array = c * v + s * np.cross(k, v) + versine * (v @ k)[..., None] * k
    return turned


def rotate_by_cross_products(points: ArrayLike, axis: ArrayLike, angle: float) -> Array:
    """Turn points of shape (…, 3): v + s (k × v) + (1 − c) k × (k × v)."""
    v, k = _points(points), np.array(unit(axis, "the axis"))
    _, s, versine = _trigonometry(angle)
    sideways = np.cross(k, v)
    return v + s * sideways + versine * np.cross(k, sideways)


def rodrigues_sum(c: float, a: Vector, weight: float, k: Vector) -> Array:
    """c I + A + weight k kᵀ as a 4×4, where A v = a × v."""
    ax, ay, az = a
    x, y, z = k
    xy, xz, yz = weight * x * y, weight * x * z, weight * y * z
    matrix = np.empty((4, 4))
    _FILL(
        matrix.data, 0,
        c + weight * x * x, xy - az,            xz + ay,            0.0,
        xy + az,            c + weight * y * y, yz - ax,            0.0,
        xz - ay,            yz + ax,            c + weight * z * z, 0.0,
        0.0,                0.0,                0.0,                1.0,
    )  # fmt: skip
    return matrix


def _trigonometry(angle: float) -> tuple[float, float, float]:
    """cos, sin and 1 − cos."""
    angle = finite_angle(angle)
    c, s = math.cos(angle), math.sin(angle)
    # For small angles 1 − c cancels to nothing; s² / (1 + c) is the same number with its digits.
    return c, s, s * s / (1 + c) if c > 0.5 else 1 - c


def _points(points: ArrayLike) -> Array:
    array = finite_array(points, "the array of points")
    if array.shape[-1:] != (3,):
        raise ValueError(f"points must have the shape (…, 3), not {array.shape}")
    return array
