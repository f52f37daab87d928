"""The two kinds of pose. Each holds what the shader is given, and builds the CPU's matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from viewer.rotation import align_matrix, axis_angle_matrix
from viewer.rotation.quaternion import Wxyz, multiply_wxyz, turn_wxyz, wxyz_axis_angle
from viewer.rotation.recover import matrix_wxyz
from viewer.rotation.vectors import (
    Array,
    Vector,
    Y,
    Z,
    across,
    as_vector,
    cross,
    dot,
    finite_angle,
    perpendicular,
    scaled,
    unit,
)

_ROUNDING = 1e-15


@dataclass(frozen=True)
class Turn:
    """A unit axis and an angle in [−π, π]. With no matrix stored, none can drift."""

    axis: Vector = Y
    angle: float = 0.0

    @staticmethod
    def about(axis: Vector | Array, angle: float) -> Turn:
        if abs(finite_angle(angle)) > math.pi:
            # sin and cos reduce by the true 2π; a remainder would use a rounded one.
            angle = math.atan2(math.sin(angle), math.cos(angle))
        return Turn(unit(axis, "the axis"), angle)

    @staticmethod
    def from_degrees(axis: Vector, degrees: float) -> Turn:
        return Turn.about(axis, reduced_radians(degrees))

    @staticmethod
    def from_wxyz(quaternion: Wxyz) -> Turn:
        return Turn(*wxyz_axis_angle(quaternion))

    @staticmethod
    def from_matrix(matrix: Array) -> Turn:
        return Turn.from_wxyz(matrix_wxyz(matrix))

    @staticmethod
    def aligning(source: Vector | Array, target: Vector | Array) -> Turn:
        return Turn.from_matrix(align_matrix(source, target))

    @property
    def turn(self) -> Turn:
        return self

    @property
    def wxyz(self) -> Wxyz:
        return turn_wxyz(self.axis, self.angle)

    @property
    def positive(self) -> Turn:
        """The same rotation, with its angle in [0, π]."""
        return self if self.angle >= 0 else Turn(scaled(self.axis, -1), -self.angle)

    @cached_property
    def matrix(self) -> Array:
        matrix = axis_angle_matrix(self.axis, self.angle)
        # cos(π/2) is 6e-17. Quarter turns should only swap coordinates, above all in a saved file.
        whole = np.rint(matrix) + 0.0
        return whole if abs(self.angle) > 1 and np.abs(matrix - whole).max() < _ROUNDING else matrix

    def then(self, further: Turn) -> Turn:
        """This turn, and after it `further` about the scene's fixed axes."""
        if self.angle == 0:
            return further
        axis, angle = wxyz_axis_angle(multiply_wxyz(further.wxyz, self.wxyz))
        if angle < _ROUNDING * abs(further.angle):  # they cancel: what is left has no real axis
            return Turn(self.axis, 0.0)
        return Turn(axis, angle)

    def towards(self, goal: Turn, share: float) -> Turn:
        """The pose `share` of the way along the shortest arc to `goal`."""
        gap = Turn(self.axis, -self.angle).then(goal)
        return self.then(Turn(gap.axis, share * gap.angle))


@dataclass(frozen=True)
class LookAt:
    """The model's `forward` faces `target`. Given an `up`, it also rolls to stay upright."""

    target: Vector
    forward: Vector = Z
    up: Vector | None = None

    def __post_init__(self) -> None:
        if not any(self.target):
            raise ValueError("the target is on the pivot, so there is no direction to look in")
        unit(self.target, "the target")
        unit(self.forward, "the forward axis")

    @cached_property
    def local_target(self) -> Vector:
        """The unit target in a frame whose +z is `forward`.

        Just beside −forward, the shortest arc hangs on tiny sideways components. In this frame
        they are numbers of their own, so float32 keeps them and the shader finds the same arc.
        """
        return as_vector(np.array(unit(self.target)) @ align_matrix(Z, self.forward)[:3, :3])

    @cached_property
    def roll(self) -> float:
        """The angle about `forward` that brings the model's top nearest to `up`."""
        if self.up is None:
            return 0.0
        forward, target = unit(self.forward), unit(self.target)
        wanted, top = across(self.up, target), across(self.up, forward)
        if math.hypot(*wanted) < 1e-12:  # straight up or down: every roll is as level as another
            return 0.0
        if math.hypot(*top) < 1e-12:  # the nose is the up axis, so another side serves as top
            top = perpendicular(forward)
        top = turned(self._shortest_arc, top)
        return math.atan2(dot(cross(top, wanted), target), dot(top, wanted))

    @cached_property
    def _shortest_arc(self) -> Array:
        frame = align_matrix(Z, self.forward)
        return frame @ align_matrix(Z, self.local_target) @ frame.T

    @cached_property
    def matrix(self) -> Array:
        return self._shortest_arc @ axis_angle_matrix(self.forward, self.roll)

    @cached_property
    def turn(self) -> Turn:
        return Turn.from_matrix(self.matrix)


Pose = Turn | LookAt


def further(pose: Pose, turn: Turn) -> Pose:
    """`pose` after `turn`, which in look-at mode moves the target."""
    if isinstance(pose, LookAt):
        return replace(pose, target=turned(turn.matrix, pose.target))
    return pose.then(turn)


def turned(matrix: Array, vector: Vector | Array) -> Vector:
    return as_vector(matrix[:3, :3] @ vector)


def reduced_radians(degrees: float) -> float:
    """In [−π, π]. Whole turns come off in degrees, where that is exact."""
    return math.radians(math.remainder(finite_angle(degrees), 360))
