"""Named commands that change the scene. Keys and the panel's buttons both call them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from viewer.rotation.turn import Turn
from viewer.rotation.vectors import AXES, Vector
from viewer.scene import orient
from viewer.scene.camera import VIEWS
from viewer.scene.editor import Editor
from viewer.scene.pose import LookAt, Pose
from viewer.scene.scene import OVERLAYS, Scene

STEP_DEGREES = 15


def step(axis: Vector, sign: int, editor: Editor) -> None:
    editor.jump(editor.further(Turn.from_degrees(axis, sign * STEP_DEGREES)))


def toggle_spin(editor: Editor) -> None:
    editor.end_gesture()
    editor.spinning = not editor.spinning


def toggle_mode(editor: Editor) -> None:
    editor.change(mode="shader" if editor.scene.mode == "cpu" else "cpu")


def toggle_split(editor: Editor) -> None:
    if editor.scene.mode == "split":
        editor.change(mode=editor.mode_before_split)
    else:
        editor.mode_before_split = editor.scene.mode
        editor.change(mode="split")


def toggle_look_at(editor: Editor) -> None:
    """The target starts where the model already points."""
    pose = editor.scene.pose
    editor.jump(pose.turn if isinstance(pose, LookAt) else editor.as_look_at())


def toggle_upright(editor: Editor) -> None:
    pose = editor.scene.pose
    is_upright = isinstance(pose, LookAt) and pose.up is not None
    editor.jump(replace(editor.as_look_at(), up=None if is_upright else editor.scene.camera.up))


def reset(editor: Editor) -> None:
    pose = editor.scene.pose
    editor.spinning = False
    if isinstance(pose, LookAt):
        editor.jump(replace(pose, target=pose.forward))
    else:
        editor.jump(Turn(editor.scene.camera.up))


def snap(editor: Editor) -> None:
    editor.jump(orient.snapped(editor.scene.pose))


def view(name: str, editor: Editor) -> None:
    editor.change(camera=editor.scene.camera.viewing(name))


def toggle_orthographic(editor: Editor) -> None:
    camera = editor.scene.camera
    editor.change(camera=replace(camera, orthographic=not camera.orthographic))


def toggle_overlay(name: str, editor: Editor) -> None:
    editor.change(overlays=editor.scene.overlays ^ {name})


COMMANDS: dict[str, Callable[[Editor], None]] = {
    **{f"step-{name}": partial(step, axis, 1) for name, axis in AXES.items()},
    **{f"step-back-{name}": partial(step, axis, -1) for name, axis in AXES.items()},
    "spin": toggle_spin,
    "mode": toggle_mode,
    "split": toggle_split,
    "look-at": toggle_look_at,
    "upright": toggle_upright,
    "reset": reset,
    "undo": Editor.undo,
    "redo": Editor.redo,
    "snap": snap,
    "center-pivot": partial(Editor.set_pivot, pivot=None),
    **{f"view-{name}": partial(view, name) for name in VIEWS},
    "orthographic": toggle_orthographic,
    **{f"show-{name}": partial(toggle_overlay, name) for name in OVERLAYS},
}
# These sweep the whole mesh for a pose. They change nothing, so another thread may run them.
SEARCHES: dict[str, Callable[[Scene], Pose]] = {
    "lay-flat": lambda s: orient.laid_flat(s.pose, s.model.mesh, s.camera.up),
    "principal-axes": lambda s: orient.along_principal_axes(s.pose, s.model.mesh),
}
