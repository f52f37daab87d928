"""Ctrl+S: save the turned model under a new name, in the background."""

import re
from dataclasses import replace
from pathlib import Path

from viewer import resources
from viewer.files.output import OutputExistsError, numbered
from viewer.formats.registry import SUFFIXES
from viewer.job import Job
from viewer.mesh.mesh import Mesh
from viewer.notation.numbers import format_numbers
from viewer.rotation.vectors import Array
from viewer.scene.save_plan import SaveOptions, SavePlan, plan_save
from viewer.scene.scene import Scene
from viewer.window.messages import Messages


class Saver:
    def __init__(self, messages: Messages, options: SaveOptions | None = None) -> None:
        self.options = options or SaveOptions()
        self.ground = self.options.ground  # the panel changes it
        self.suffix: str | None = None  # None keeps the model's own format
        self.messages = messages
        self._jobs: list[Job[tuple[Path, Array, tuple[str, ...]]]] = []

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def suffix_for(self, mesh: Mesh) -> str:
        own = mesh.path.suffix if mesh.path else ""
        return self.suffix or (own if own.lower() in SUFFIXES else f".{mesh.format}")

    def plan(self, scene: Scene) -> SavePlan:
        """What saving now would write."""
        options = replace(self.options, ground=self.ground)
        if scene.camera.up != scene.model.default_up:
            options = replace(options, up=scene.camera.up)
        return plan_save(scene.model, scene.pose, self._wanted(scene), options)

    def start(self, scene: Scene) -> None:
        plan, wanted = self.plan(scene), self._wanted(scene)
        self._jobs.append(Job(lambda: _save_new(plan, wanted)))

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

    def _wanted(self, scene: Scene) -> Path:
        return _beside_source(scene.model.mesh, self.suffix_for(scene.model.mesh))


def _beside_source(mesh: Mesh, suffix: str) -> Path:
    source = mesh.path or Path("model")
    # Our samples may be installed where the user would never look, or can't write.
    folder = Path.cwd() if source.parent == resources.MODELS else source.parent
    return folder / (re.sub(r"-turned(-\d+)?$", "", source.stem) + "-turned" + suffix)


def _save_new(plan: SavePlan, wanted: Path) -> tuple[Path, Array, tuple[str, ...]]:
    names = numbered(wanted)
    while True:
        try:
            return (path := next(names)), plan.matrix, plan.save(path)
        except OutputExistsError:
            continue
