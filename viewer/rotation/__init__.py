"""The mathematics of rotation, in NumPy and float64.

Right-handed, in radians, with column vectors (`p' = M p`). Axes and directions may have any
non-zero finite length. Bad input raises `ValueError`.
"""

from viewer.rotation.align import align_matrix
from viewer.rotation.basis import change_of_basis_matrix
from viewer.rotation.euler import euler_matrix, to_euler
from viewer.rotation.exponent import exponential, hat, logarithm
from viewer.rotation.quaternion import compose_wxyz, quaternion_wxyz, wxyz_matrix
from viewer.rotation.recover import nearest_rotation, to_axis_angle
from viewer.rotation.rodrigues import (
    axis_angle_matrix,
    rotate_by_cross_products,
    rotate_by_projection,
)

__all__ = [
    "align_matrix",
    "axis_angle_matrix",
    "change_of_basis_matrix",
    "compose_wxyz",
    "euler_matrix",
    "exponential",
    "hat",
    "logarithm",
    "nearest_rotation",
    "quaternion_wxyz",
    "rotate_by_cross_products",
    "rotate_by_projection",
    "to_axis_angle",
    "to_euler",
    "wxyz_matrix",
]
