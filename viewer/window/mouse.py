"""The mouse over the scene: drags, clicks and the wheel."""

import math
from dataclasses import dataclass, replace

from viewer.scene import pointer
from viewer.scene.camera import Point, Size, split_pane
from viewer.scene.pose import LookAt
from viewer.window.controls import BINDINGS
from viewer.window.events import Button
from viewer.window.keyboard import Keyboard
from viewer.window.workbench import Workbench

_SLIP = 3  # points that a click may move
_ORBIT_DEGREES = 0.35  # for each point
_REST_SECONDS = 0.8  # a shorter pause in a drag is not its end
_ZOOM_STEP = 1.15


@dataclass
class _Drag:
    button: str
    command: str
    pane: Size
    left: int  # the pane's edge in the window
    last: Point  # in the pane
    far_side: bool
    moved: bool = False
    rested: float = 0.0  # seconds since it last moved


class Mouse:
    def __init__(self, bench: Workbench, keyboard: Keyboard) -> None:
        self._bench, self._keyboard = bench, keyboard
        self._drag: _Drag | None = None

    @property
    def dragging(self) -> bool:
        return self._drag is not None

    def advance(self, seconds: float) -> None:
        if self._drag and self._drag.moved:
            self._drag.rested += seconds
            if self._drag.rested < _REST_SECONDS:
                self._bench.editor.keep_moving()

    def press(self, button: Button, size: Size) -> None:
        """`size` is that of the scene's picture."""
        if self._drag:
            return
        scene, (x, y) = self._bench.editor.scene, button.pixel
        pane = split_pane(size) if scene.mode == "split" else size
        left = size[0] - pane[0] if x >= size[0] / 2 else 0
        chord = f"{button.name} drag"
        command = BINDINGS.get("Shift+" * self._keyboard.shift + chord, BINDINGS[chord])
        far_side = pointer.grabs_far_target(scene, pane, (x - left, y))
        self._drag = _Drag(button.name, command, pane, left, (x - left, y), far_side)

    def move(self, pixel: Point) -> None:
        if (drag := self._drag) is None:
            return
        editor, end = self._bench.editor, (pixel[0] - drag.left, pixel[1])
        scale, camera = editor.scene.scale, editor.scene.camera
        if end == drag.last or (not drag.moved and math.dist(drag.last, end) < _SLIP * scale):
            return
        dx, dy = end[0] - drag.last[0], end[1] - drag.last[1]
        if drag.command == "orbit":
            step = _ORBIT_DEGREES / scale
            editor.move_camera(camera.orbited(-dx * step, dy * step))
        elif drag.command == "pan":
            editor.move_camera(camera.panned(dx, dy, drag.pane))
        else:
            self._turn(drag, end)
        drag.last, drag.moved, drag.rested = end, True, 0.0

    def release(self, button: Button) -> None:
        if (drag := self._drag) is None or drag.button != button.name:
            return
        self._drag, bench = None, self._bench
        if drag.command != "turn":
            return
        scene = bench.editor.shown
        if not drag.moved and (bench.tool or "construction" in scene.overlays):
            bench.click(pointer.hit_under(scene, drag.pane, drag.last))
        elif not drag.moved and isinstance(scene.pose, LookAt):
            target = pointer.target_under(scene.camera, drag.pane, drag.last, drag.far_side)
            bench.editor.jump(replace(scene.pose, target=target))
        bench.editor.end_gesture()

    def scroll(self, steps: float) -> None:
        editor = self._bench.editor
        editor.move_camera(editor.scene.camera.zoomed(_ZOOM_STEP ** max(min(steps, 20), -20)))

    def _turn(self, drag: _Drag, end: Point) -> None:
        editor = self._bench.editor
        camera, pose = editor.scene.camera, editor.scene.pose
        if not drag.moved:
            editor.spinning = False
            editor.end_gesture()
        if axis := self._keyboard.claim_axis():
            pose = editor.further(pointer.locked_drag(camera, drag.pane, drag.last, end, axis))
        elif isinstance(pose, LookAt):
            pose = replace(pose, target=pointer.target_under(camera, drag.pane, end, drag.far_side))
        else:
            pose = pose.then(pointer.arcball(camera, drag.pane, drag.last, end))
        editor.steer(pose)
