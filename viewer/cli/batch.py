"""One model to a file, or many into a folder, where a bad one doesn't stop the rest."""

import os
from collections.abc import Callable
from pathlib import Path

from viewer.cli.console import BAD_INPUT, SUCCESS, report
from viewer.mesh.folders import models_in
from viewer.resources import model_path


class Batch:
    def __init__(self, names: list[str], output: str) -> None:
        given = [model_path(name) for name in names] or [model_path(None)]
        self.models = models_in(given)
        self.output = Path(output)
        many = len(given) > 1 or given[0].is_dir()
        self.to_folder = many or self.output.is_dir() or output.endswith(("/", os.sep))

    def run(self, suffix: str | None, work: Callable[[Path, Path], int]) -> int:
        """Call `work(model, destination)` for each model, and return the worst status.

        In a folder, destinations take `suffix`, or else their model's own.
        """
        if not self.to_folder:
            if suffix and self.output.suffix.lower() != suffix:
                raise ValueError(f"--format asks for {suffix}, but the output is {self.output}")
            return work(self.models[0], self.output)
        if self.output.exists() and not self.output.is_dir():
            raise ValueError(f"{self.output} is a file, and several models need a folder")
        self.output.mkdir(parents=True, exist_ok=True)

        worst = SUCCESS
        for model, name in zip(self.models, self._names(suffix), strict=True):
            try:
                worst = max(worst, work(model, self.output / name))
            except BrokenPipeError:
                raise
            except (ValueError, OSError, MemoryError) as error:
                report(error, about=model)
                worst = BAD_INPUT
        return worst

    def _names(self, suffix: str | None) -> list[str]:
        """No two alike, even where the file system ignores case, and none another input's."""
        inputs = {model.resolve() for model in self.models}
        names: dict[str, str] = {}
        for model in self.models:
            ending, number = suffix or model.suffix, 1
            name = model.stem + ending
            while name.casefold() in names or self._is_other_input(name, model, inputs):
                number += 1
                name = f"{model.stem}-{number}{ending}"
            names[name.casefold()] = name
        return list(names.values())

    def _is_other_input(self, name: str, model: Path, inputs: set[Path]) -> bool:
        path = (self.output / name).resolve()
        return path in inputs and path != model.resolve()
