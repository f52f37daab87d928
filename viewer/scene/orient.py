"""Poses that are found from the mesh."""

import numpy as np

from viewer.geometry.principal import principal_axes
from viewer.geometry.resting import resting_normal
from viewer.mesh.mesh import Mesh
from viewer.rotation.quarter_turns import nearest_of, quarter_turns
from viewer.rotation.turn import Turn, turned
from viewer.rotation.vectors import Array, Vector, X, Y, scaled, unit
from viewer.scene.pose import Pose
from viewer.scene.standing import Stood, with_base_of


def face_down(pose: Pose, normal: Array, up: Vector) -> Turn:
    """`pose`, turned on by the shortest arc until the model's `normal` points at the ground."""
    turn = pose.turn.then(Turn.aligning(turned(pose.matrix, normal), scaled(up, -1)))
    return Stood(turn.axis, turn.angle, unit(normal))


def laid_flat(pose: Pose, mesh: Mesh, up: Vector) -> Turn:
    return face_down(pose, resting_normal(mesh, -np.array(up) @ pose.matrix[:3, :3]), up)


def along_principal_axes(pose: Pose, mesh: Mesh) -> Turn:
    return with_base_of(pose, _onto_x_and_y(principal_axes(mesh, pose.matrix)))


def snapped(pose: Pose) -> Turn:
    """The nearest of the 24 axis-aligned poses."""
    return with_base_of(pose, _onto_x_and_y(nearest_of(quarter_turns(), pose.matrix)))


def _onto_x_and_y(axes: Array) -> Turn:
    """Two aligns take the first two rows to +x and +y, so no reflection can come of it."""
    first = Turn.aligning(axes[0], X)
    _, y, z = turned(first.matrix, axes[1])
    # With x exactly 0 the second turn is about x, even when it is a half turn.
    return first.then(Turn.aligning((0.0, y, z), Y))
