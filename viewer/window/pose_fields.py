"""The part of the panel that shows the pose in each notation, and lets any of them be edited."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
from slimgui import imgui

from viewer.notation.numbers import format_fixed, parse_degrees, parse_vector
from viewer.rotation import to_euler
from viewer.rotation.euler import SEQUENCES
from viewer.rotation.turn import Turn
from viewer.scene.describe import notations
from viewer.scene.pose import LookAt
from viewer.scene.pose_flags import PoseBuilder
from viewer.window.widgets import Fields, choice, command_row, heading, label
from viewer.window.workbench import Workbench

_ORDERS = ("wxyz", "xyzw")


def listed(numbers: Iterable[float], decimals: int = 4) -> str:
    return ",  ".join(
        format_fixed(n, decimals).rstrip("0").rstrip(".") if abs(n) < 1e12 else f"{n:.5g}"
        for n in numbers
    )


class PoseFields:
    def __init__(self, bench: Workbench, fields: Fields) -> None:
        self._bench, self._field = bench, fields.field
        self._order = _ORDERS[0]

    def draw(self) -> None:
        heading("Rotation")
        self._axis_and_angle()
        self._quaternion()
        self._euler()
        heading("Look at")
        self._look_at()

    def _axis_and_angle(self) -> None:
        editor = self._bench.editor
        turn = editor.scene.pose.turn
        degrees = math.degrees(turn.angle)

        label("angle °")
        imgui.set_next_item_width(-64)
        slid, value = imgui.slider_float(
            "##slider", degrees, -180, 180, "", imgui.SliderFlags.NO_INPUT
        )
        if imgui.is_item_activated() or imgui.is_item_deactivated():
            editor.spinning = False
            editor.end_gesture()
        if slid:
            editor.steer(Turn.from_degrees(turn.axis, round(value)))
        imgui.same_line()
        self._field(
            "angle",
            listed([degrees], 2),
            lambda text: editor.jump(Turn.from_degrees(turn.axis, parse_degrees(text))),
        )
        label("axis")
        self._field(
            "axis",
            listed(turn.axis),
            lambda text: editor.jump(Turn.about(parse_vector(text, "the axis"), turn.angle)),
        )
        label("vector, rad")
        vector = notations(turn)["rotation_vector"]
        self._field("rotvec", listed(vector), partial(self._set, "--rotvec"))

    def _quaternion(self) -> None:
        label("quaternion")
        chosen = choice([", ".join(order) for order in _ORDERS], _ORDERS.index(self._order))
        order = self._order = _ORDERS[chosen]
        numbers = notations(self._bench.editor.scene.pose)[f"quaternion_{order}"]
        self._field("quaternion", listed(numbers, 5), partial(self._set, f"--quat-{order}"))

    def _euler(self) -> None:
        bench = self._bench
        angles, locked = to_euler(bench.euler_sequence, bench.editor.scene.pose.matrix)
        names = [f"{s}, {'in' if s.isupper() else 'ex'}trinsic" for s in SEQUENCES]
        current = SEQUENCES.index(bench.euler_sequence)
        names[current] += " (gimbal lock)" * locked
        label("Euler °")
        imgui.set_next_item_width(-1)
        bench.euler_sequence = SEQUENCES[imgui.combo("##sequence", current, names, 12)[1]]
        apply = partial(self._set, "--euler", bench.euler_sequence)
        self._field("euler", listed(np.degrees(angles), 3), apply)

    def _look_at(self) -> None:
        editor = self._bench.editor
        pose = editor.scene.pose
        lit = ["look-at", "upright" * bool(pose.up)] if isinstance(pose, LookAt) else []
        command_row(self._bench, {"Look-at mode": "look-at", "Upright": "upright"}, lit)
        pose = editor.as_look_at()
        label("target")
        self._field(
            "target",
            listed(pose.target),
            lambda text: editor.jump(replace(pose, target=parse_vector(text, "the target"))),
        )
        label("forward")
        self._field(
            "forward",
            listed(pose.forward),
            lambda text: editor.jump(replace(pose, forward=parse_vector(text, "the forward axis"))),
        )

    def _set(self, flag: str, *values: str) -> None:
        builder = PoseBuilder(up=self._bench.editor.scene.camera.up)
        self._bench.editor.jump(builder.read(flag, values))
        for note in builder.notes:
            self._bench.messages.note(note)
