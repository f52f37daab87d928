"""All that the window holds beside the scene: files, messages and open questions. No OpenGL."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

from viewer.geometry.pick import Hit
from viewer.job import Job
from viewer.render.errors import GraphicsError
from viewer.rotation.vectors import Vector
from viewer.scene import pointer
from viewer.scene.camera import Camera
from viewer.scene.editor import Editor, History
from viewer.scene.pose import Pose
from viewer.scene.scene import Scene
from viewer.window.messages import Messages
from viewer.window.paste import Pasted
from viewer.window.playlist import Loaded, Playlist
from viewer.window.save_jobs import Saver

_QUICK_SECONDS = 0.1  # a longer search for a pose goes on in the background

# What the next click does, and the prompt that asks for it.
TOOLS: dict[str, tuple[Callable[[Editor, Hit], None], str]] = {
    "ground": (pointer.put_face_down, "Click a face to put it on the ground"),
    "forward": (pointer.point_face, "Click a face to point it at the target"),
    "pivot": (pointer.set_pivot, "Click a point to turn about"),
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
        self.choices: list[Pasted] = []  # what a paste may mean, until the user has chosen
        self._left_at: dict[Path | None, tuple[Pose, Vector | None, Camera, History]] = {}
        self._search: Job[Pose] | None = None
        self.editor = Editor(first.scene)
        self._show(first)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Bad input becomes a message. The scene is only ever replaced whole, so it stays."""
        try:
            yield
        except (ValueError, OSError, MemoryError, GraphicsError) as error:
            self.messages.error(error)

    def search(self, find: Callable[[Scene], Pose]) -> None:
        self._search = Job(partial(find, self.editor.scene))
        if self._search.done(_QUICK_SECONDS):
            self.finish_search()

    def finish_search(self) -> None:
        if self._search:
            search, self._search = self._search, None
            with self.reporting():
                self.editor.jump(search.result())

    @property
    def prompt(self) -> str | None:
        if self._search:
            return "Finding the pose…"
        return self.tool and f"{TOOLS[self.tool][1]}, or press Esc"

    def advance(self, seconds: float) -> bool:
        """Let time pass, and say whether there is something new to show."""
        busy = self.editor.animating or any((self.saver.busy, self.playlist.loading, self._search))
        expired = self.messages.advance(seconds)
        self.editor.advance(seconds)
        self.saver.poll()
        if self._search and self._search.done():
            self.finish_search()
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

    def take_reading(self, reading: Pasted) -> None:
        self.choices = []
        self.editor.place(reading.pose, reading.pivot)
        self.messages.note(f"Pasted as {reading.name}")
        for note in reading.notes:
            self.messages.warn(note)

    def _take(self, loaded: Loaded) -> None:
        self.finish_search()
        old, new = self.editor.scene, loaded.scene
        self.messages.shown = [m for m in self.messages.shown if m.kind == "note"]  # of other files
        self._show(loaded)
        if new.model.mesh.path == old.model.mesh.path:
            self.editor.reload(new.model.about(old.model.chosen_pivot))
            self.messages.note("Reloaded")
            return
        # Each model keeps its own pose and camera; the way of showing them carries over.
        history = self.editor.history
        self._left_at[old.model.mesh.path] = old.pose, old.model.chosen_pivot, old.camera, history
        fresh = new.pose, new.model.chosen_pivot, new.camera, History()
        pose, pivot, camera, history = self._left_at.get(new.model.mesh.path, fresh)
        new = replace(new, pose=pose, model=new.model.about(pivot), camera=camera)
        self.editor = Editor(replace(new, mode=old.mode, overlays=old.overlays), history)

    def _show(self, loaded: Loaded) -> None:
        self.host.upload(loaded)
        for warning in loaded.scene.model.mesh.warnings:
            self.messages.warn(f"{self.playlist.paths[self.playlist.shown_index].name}: {warning}")
