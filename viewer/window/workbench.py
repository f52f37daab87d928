"""All that the window holds beside the scene, and the commands that work on it. No OpenGL."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

from viewer.mesh.pick import Hit
from viewer.render.errors import GraphicsError
from viewer.rotation.vectors import Vector
from viewer.scene import notation, pointer
from viewer.scene.camera import Camera
from viewer.scene.commands import COMMANDS
from viewer.scene.editor import Editor
from viewer.scene.model import Model
from viewer.scene.paste import Reading, readings
from viewer.scene.pose import Pose
from viewer.scene.scene import Scene
from viewer.window.messages import Messages
from viewer.window.playlist import Loaded, Playlist
from viewer.window.saving import Saver

# What the next click does, and the prompt that asks for it.
TOOLS: dict[str, tuple[Callable[[Editor, Hit], None], str]] = {
    "ground": (pointer.put_face_down, "Click a face to put it on the ground"),
    "forward": (pointer.point_face, "Click a face to point it at the target"),
    "pivot": (pointer.set_pivot, "Click a point to turn about"),
}
COPY_FORMATS: dict[str, Callable[[Scene], str]] = {
    "NumPy": lambda scene: notation.as_numpy(scene.pose),
    "GLSL": lambda scene: notation.as_glsl(scene.pose),
    "JSON": lambda scene: notation.as_json(scene.pose),
    "flags": lambda scene: " ".join(notation.placement_flags(scene)),
}


class Host(Protocol):
    """What the workbench needs from a real window."""

    def upload(self, loaded: Loaded) -> None: ...
    def screenshot(self, scene: Scene) -> Path: ...
    def read_clipboard(self) -> str: ...
    def write_clipboard(self, text: str) -> None: ...
    def close(self) -> None: ...


class Workbench:
    def __init__(self, host: Host, playlist: Playlist, first: Loaded, saver: Saver) -> None:
        self.host, self.playlist, self.saver = host, playlist, saver
        self.messages: Messages = saver.messages
        self.showing = {"panel"}  # and "help" and "timing"
        self.tool: str | None = None
        self.euler_sequence = "XYZ"
        self.choices: list[Reading] = []  # what a paste may mean, until the user has chosen
        self._left_at: dict[Path | None, tuple[Pose, Vector | None, Camera]] = {}
        self.editor = Editor(first.scene)
        self._show(first)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Bad input becomes a message. The scene is only ever replaced whole, so it stays."""
        try:
            yield
        except (ValueError, OSError, MemoryError, GraphicsError) as error:
            self.messages.error(error)

    def run(self, command: str) -> None:
        with self.reporting():
            if command in COMMANDS:
                COMMANDS[command](self.editor)
            else:
                WINDOW_COMMANDS[command](self)

    def advance(self, seconds: float) -> bool:
        """Let time pass, and say whether there is something new to show."""
        busy = self.editor.animating or self.saver.busy or self.playlist.loading is not None
        expired = self.messages.advance(seconds)
        self.editor.advance(seconds)
        self.saver.poll()
        with self.reporting():
            if loaded := self.playlist.poll(seconds):
                self._take(loaded)
        return busy or expired

    def click(self, hit: Hit | None) -> None:
        """Use the tool on what was clicked. With no tool, that picks the formula's vertex."""
        if hit is None:
            return
        with self.reporting():
            (TOOLS[self.tool][0] if self.tool else pointer.set_vertex)(self.editor, hit)
            self.tool = None

    def take_reading(self, reading: Reading) -> None:
        self.choices = []
        if reading.pivot is not None:
            self.editor.set_pivot(reading.pivot)
        self.editor.jump(reading.pose)
        self.messages.note(f"Pasted as {reading.name}")
        for note in reading.notes:
            self.messages.warn(note)

    def _take(self, loaded: Loaded) -> None:
        old, new = self.editor.scene, loaded.scene
        self._show(loaded)
        if new.model.mesh.path == old.model.mesh.path:
            same_pivot = new.model.chosen_pivot == old.model.chosen_pivot
            self.editor.reload(
                new.model if same_pivot else Model(new.model.mesh, old.model.chosen_pivot)
            )
            self.messages.note("Reloaded")
            return
        # Each model keeps its own pose and camera; the way of showing them carries over.
        self._left_at[old.model.mesh.path] = old.pose, old.model.chosen_pivot, old.camera
        if left := self._left_at.get(new.model.mesh.path):
            new = replace(new, pose=left[0], model=Model(new.model.mesh, left[1]), camera=left[2])
        self.editor = Editor(replace(new, mode=old.mode, overlays=old.overlays, scale=old.scale))

    def _show(self, loaded: Loaded) -> None:
        self.host.upload(loaded)
        for warning in loaded.scene.model.mesh.warnings:
            self.messages.warn(f"{self.playlist.paths[self.playlist.shown_index].name}: {warning}")


def _toggle(name: str, bench: Workbench) -> None:
    bench.showing ^= {name}


def _arm(tool: str, bench: Workbench) -> None:
    bench.tool = None if bench.tool == tool else tool


def _copy(form: str, bench: Workbench) -> None:
    bench.host.write_clipboard(COPY_FORMATS[form](bench.editor.scene))
    bench.messages.note(f"Copied the pose as {form}")


def _paste(bench: Workbench) -> None:
    bench.choices = readings(bench.host.read_clipboard(), bench.editor.scene, bench.euler_sequence)
    if len(bench.choices) == 1:
        bench.take_reading(bench.choices[0])


def _screenshot(bench: Workbench) -> None:
    path = bench.host.screenshot(bench.editor.scene)
    bench.messages.say(str(path))
    bench.messages.note(f"Saved {path.absolute()}")


def _quit(bench: Workbench) -> None:
    """A question that is open takes the key first."""
    if bench.tool or bench.choices:
        bench.tool, bench.choices = None, []
    else:
        bench.host.close()


WINDOW_COMMANDS: dict[str, Callable[[Workbench], None]] = {
    **{name: partial(_toggle, name) for name in ("help", "panel", "timing")},
    **{f"pick-{tool}": partial(_arm, tool) for tool in TOOLS},
    **{f"copy-{form}": partial(_copy, form) for form in COPY_FORMATS},
    "copy": partial(_copy, "flags"),
    "paste": _paste,
    "previous": lambda bench: bench.playlist.step(-1),
    "next": lambda bench: bench.playlist.step(1),
    "save": lambda bench: bench.saver.start(bench.editor.scene),
    "screenshot": _screenshot,
    "quit": _quit,
}
