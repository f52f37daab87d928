"""The pose flags. One table serves the command line and text pasted into the window."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from viewer.mesh.mesh import Mesh
from viewer.notation.numbers import named_wxyz, parse_number, parse_numbers, parse_vector
from viewer.rotation import nearest_rotation
from viewer.rotation.euler import euler_wxyz
from viewer.rotation.quaternion import unit_wxyz
from viewer.rotation.turn import Turn, reduced_radians
from viewer.rotation.vectors import Vector, Y, Z
from viewer.scene.pose import LookAt, Pose

Step = tuple[str, Sequence[str]]  # a flag and its values

_NOTICEABLE = 1e-12  # a repair smaller than this is float64 rounding, and not worth a note


@dataclass
class PoseBuilder:
    """Applies flags in order. `notes` says what had to be repaired or left out."""

    mesh: Mesh | None = None
    up: Vector = Y
    forward: Vector = Z
    upright: bool = False
    pose: Pose = field(init=False)
    notes: list[str] = field(default_factory=list)

    def apply(self, steps: Iterable[Step]) -> Pose:
        self.pose = Turn(self.up)
        for index, (flag, values) in enumerate(steps):
            try:
                if flag == "--look-at" and index > 0:
                    raise ValueError(
                        "it sets the pose, so it must come before the other pose flags"
                    )
                POSE_FLAGS[flag].action(self, *values)
            except ValueError as error:
                raise ValueError(f"{flag}: {error}") from None
        return self.pose

    def read(self, flag: str, values: Sequence[str]) -> Pose:
        """The pose of one notation alone. An error doesn't name the flag, which nobody typed."""
        self.pose = Turn(self.up)
        POSE_FLAGS[flag].action(self, *values)
        return self.pose

    def rotate(self, axis: str, degrees: str) -> None:
        self._then(
            Turn.from_degrees(parse_vector(axis, "the axis"), parse_number(degrees, "the angle"))
        )

    def look_at(self, target: str) -> None:
        up = self.up if self.upright else None
        self.pose = LookAt(parse_vector(target, "the target"), self.forward, up)

    def align(self, source: str, target: str) -> None:
        self._then(Turn.aligning(parse_vector(source, "FROM"), parse_vector(target, "TO")))

    def rotvec(self, text: str) -> None:
        vector = parse_vector(text, "the rotation vector")
        if any(vector):
            self._then(Turn.about(vector, math.hypot(*vector)))

    def quat_wxyz(self, text: str) -> None:
        self._quaternion(named_wxyz(text) or parse_numbers(text, (4,), "the quaternion"))

    def quat_xyzw(self, text: str) -> None:
        if not (wxyz := named_wxyz(text)):
            *xyz, w = parse_numbers(text, (4,), "the quaternion")
            wxyz = [w, *xyz]
        self._quaternion(wxyz)

    def matrix(self, text: str) -> None:
        numbers = parse_numbers(text, (9, 12, 16), "the matrix")
        given = np.reshape(numbers, (3, 3) if len(numbers) == 9 else (-1, 4))
        if re.search(r"\b[df]?mat[34](x[34])?\s*\(", text):
            given = np.reshape(numbers, (3 if len(numbers) == 9 else 4, -1)).T
            self.notes.append("the matrix is GLSL, so it was read column by column")
        rotation = nearest_rotation(given)
        moved = np.abs(rotation[:3, :3] - given[:3, :3]).max()
        if moved > _NOTICEABLE:
            self.notes.append(
                f"the matrix snapped to the nearest rotation; entries moved by up to {moved:.2g}"
            )
        if given[:3, 3:].any():
            self.notes.append("the matrix's translation was left out")
        self._then(Turn.from_matrix(rotation))

    def euler(self, sequence: str, degrees: str) -> None:
        angles = [reduced_radians(a) for a in parse_numbers(degrees, (3,), "the set of angles")]
        self._then(Turn.from_wxyz(euler_wxyz(sequence, angles)))

    def lay_flat(self) -> None:
        from viewer.scene.orient import laid_flat

        self.pose = laid_flat(self.pose, self._mesh(), self.up)

    def principal_axes(self) -> None:
        from viewer.scene.orient import along_principal_axes

        self.pose = along_principal_axes(self.pose, self._mesh())

    def snap(self) -> None:
        from viewer.scene.orient import snapped

        self.pose = snapped(self.pose)

    def _quaternion(self, wxyz: list[float]) -> None:
        self._then(Turn.from_wxyz(unit_wxyz(wxyz)))
        if abs((length := math.hypot(*wxyz)) - 1) > 1e-6:
            self.notes.append(f"the quaternion had length {length:.7g}, and was scaled to 1")

    def _then(self, turn: Turn) -> None:
        self.pose = self.pose.turn.then(turn)

    def _mesh(self) -> Mesh:
        if self.mesh is None:
            raise ValueError("it finds the pose from a mesh, so it needs a MODEL")
        return self.mesh


@dataclass(frozen=True)
class PoseFlag:
    values: tuple[str, ...]
    action: Callable[..., None]
    help: str


POSE_FLAGS = {
    "--rotate": PoseFlag(("AXIS", "DEGREES"), PoseBuilder.rotate, "turn about an axis"),
    "--look-at": PoseFlag(
        ("TARGET",), PoseBuilder.look_at, "face the model's +z to a target; comes first"
    ),
    "--align": PoseFlag(
        ("FROM", "TO"), PoseBuilder.align, "the shortest arc from one direction to another"
    ),
    "--rotvec": PoseFlag(("X,Y,Z",), PoseBuilder.rotvec, "a rotation vector, in radians"),
    "--quat-wxyz": PoseFlag(("W,X,Y,Z",), PoseBuilder.quat_wxyz, "a quaternion, scalar first"),
    "--quat-xyzw": PoseFlag(("X,Y,Z,W",), PoseBuilder.quat_xyzw, "a quaternion, scalar last"),
    "--matrix": PoseFlag(("NUMBERS",), PoseBuilder.matrix, "a 3x3, 3x4 or 4x4, row by row"),
    "--euler": PoseFlag(
        ("SEQ", "A,B,C"), PoseBuilder.euler, "Euler angles in degrees: XYZ intrinsic, xyz extrinsic"
    ),
    "--lay-flat": PoseFlag(
        (), PoseBuilder.lay_flat, "rest on the largest stable face of the convex hull"
    ),
    "--principal-axes": PoseFlag((), PoseBuilder.principal_axes, "longest along x, then y, then z"),
    "--snap": PoseFlag((), PoseBuilder.snap, "go to the nearest of the 24 axis-aligned poses"),
}
