"""Ctrl+S: save the turned model under a new name, in the background."""

import re
from pathlib import Path

from viewer import resources
from viewer.files.output import OutputExistsError, numbered
from viewer.formats.registry import SUFFIXES
from viewer.formats.save import save_mesh
from viewer.job import Job
from viewer.mesh.mesh import Mesh
from viewer.notation.numbers import format_numbers
from viewer.rotation.vectors import Array
from viewer.scene.scene import Scene
from viewer.window.messages import Messages


class Saver:
    def __init__(self, messages: Messages, ground: bool = False) -> None:
        self.ground = ground
        self.suffix: str | None = None  # None keeps the model's own format
        self.messages = messages
        self._jobs: list[Job[tuple[Path, Array, tuple[str, ...]]]] = []

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def suffix_for(self, mesh: Mesh) -> str:
        own = mesh.path.suffix if mesh.path else ""
        return self.suffix or (own if own.lower() in SUFFIXES else f".{mesh.format}")

    def start(self, scene: Scene) -> None:
        model, up = scene.model, scene.camera.up
        matrix = model.file_matrix(scene.pose.matrix, up if self.ground else None)
        wanted = _beside_source(model.mesh, self.suffix_for(model.mesh))
        for warning in model.up_warnings(wanted.suffix, up):
            self.messages.warn(warning)
        self._jobs.append(Job(lambda: _save_new(model.mesh, wanted, matrix)))

    def poll(self, wait: bool = False) -> None:
        """Report each save that has finished."""
        for job in [job for job in self._jobs if wait or job.done()]:
            self._jobs.remove(job)
            try:
                path, matrix, warnings = job.result()
            except (ValueError, OSError) as error:
                self.messages.error(error)
                continue
            self.messages.say(f"{path}, moved by this matrix (p' = M p):")
            for row in matrix:
                self.messages.say("  " + format_numbers(row, "  "))
            self.messages.note(f"Saved {path}")
            for warning in warnings:
                self.messages.warn(f"{path.name}: {warning}")


def _beside_source(mesh: Mesh, suffix: str) -> Path:
    source = mesh.path or Path("model")
    # Our samples may be installed where the user would never look, or can't write.
    folder = Path.cwd() if source.parent == resources.MODELS else source.parent
    return folder / (re.sub(r"-turned(-\d+)?$", "", source.stem) + "-turned" + suffix)


def _save_new(mesh: Mesh, wanted: Path, matrix: Array) -> tuple[Path, Array, tuple[str, ...]]:
    names = numbered(wanted)
    while True:
        try:
            return (path := next(names)), matrix, save_mesh(mesh, path, matrix)
        except OutputExistsError:
            continue
