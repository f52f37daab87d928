"""Calls a user's Python function on every case. All but `run_python` happens in the child."""

import importlib
import importlib.util
import inspect
import re
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from viewer.diagnosis.check.child import Child, StoppedError
from viewer.diagnosis.check.results import Outcome
from viewer.diagnosis.check.task import Task
from viewer.rotation.vectors import Array, homogeneous

_LONGEST_MESSAGE = 200


def run_python(place: str, name: str, task: Task, seconds: float) -> tuple[list[Outcome], str]:
    """What the function in a file or module gives for each case, and what it printed."""
    child = Child(seconds, _outcomes, place, name, task)
    replies: list[Outcome] = []
    try:
        for reply in child:
            replies.append(reply)
    except StoppedError as error:
        frames = re.findall(r'^  File "(.+)", line (\d+) in ', child.printed, re.MULTILINE)
        line = _line([(file, int(number)) for file, number in frames], place)
        if not replies:
            raise ValueError(f"loading {place} {error}{line}") from None
        raise ValueError(f"{name} {error}{line}, for {task.written(len(replies) - 1)}") from None
    return replies[1:], child.printed


def _outcomes(place: str, name: str, task: Task) -> Iterator[Outcome]:
    warnings.simplefilter("ignore")  # NumPy's would only repeat that there is a NaN
    function = _load(place, name)
    yield "loaded"
    yield from outcomes_of(function, task, place)


def outcomes_of(function: Callable[..., Any], task: Task, place: str) -> Iterator[Outcome]:
    count = _required_arguments(function)
    for numbers in task.cases.numbers:
        try:
            result = function(*_arguments(task, numbers.copy(), count))
        except BaseException as error:  # sys.exit() too
            yield f"raises {_described(error, place)}"
        else:
            yield _outcome(result, task)


def _load(place: str, name: str) -> Callable[..., Any]:
    sys.argv = [place]
    try:
        if place.lower().endswith(".py"):
            module = _load_file(Path(place).resolve())
        else:
            sys.path.insert(0, str(Path.cwd()))
            module = importlib.import_module(place)
    except BaseException as error:
        advice = ""
        if isinstance(error, ModuleNotFoundError):
            advice = ". The code runs in rodview's Python, so install rodview beside its packages"
        raise ValueError(f"loading {place} raises {_described(error, place)}{advice}") from None
    try:
        function: Any = reduce(getattr, name.split("."), module)
    except AttributeError:
        own = [key for key, value in vars(module).items() if inspect.isfunction(value)]
        listed = f"; it has {', '.join(own[:12])}{', …' * (len(own) > 12)}" if own else ""
        raise ValueError(f"{place} has no function {name}{listed}") from None
    if not callable(function):
        raise ValueError(f"{name} in {place} is not a function")
    return function  # type: ignore[no-any-return]


def _load_file(path: Path) -> Any:
    """As a module of its package, if it is in one, so that its relative imports work."""
    root, parts = path.parent, [path.stem]
    while (root / "__init__.py").is_file() and root != root.parent:
        root, parts = root.parent, [root.name, *parts]
    sys.path[:0] = [str(root)]
    sys.path.append(str(path.parent))
    name = ".".join(parts)
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(name, module)
    spec.loader.exec_module(module)
    return module


def _required_arguments(function: Callable[..., Any]) -> int | None:
    with suppress(TypeError, ValueError):  # compiled functions may not say
        parameters = inspect.signature(function).parameters.values()
        positional = [p for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD]
        return sum(p.default is p.empty for p in positional) or len(positional)
    return None


def _arguments(task: Task, numbers: Array, count: int | None) -> list[Any]:
    """f(roll, pitch, yaw) gets the numbers one by one."""
    if count == len(numbers):
        return list(numbers)
    if count == 1 and task.given.family == "axis" and task.name not in ("axis-angle", "align"):
        return [numbers]
    return list(task.arguments(numbers).values())


def _outcome(result: Any, task: Task) -> Outcome:
    count = task.kind.count
    wanted = f"{count} numbers" if task.takes_matrix else "a 3×3 or 4×4 matrix"
    try:
        if not task.takes_matrix and hasattr(result, "as_matrix"):  # SciPy's Rotation
            result = result.as_matrix()
        if task.takes_matrix and isinstance(result, tuple | list):  # such as (axis, angle)
            result = np.concatenate([np.ravel(part) for part in result])
        numbers = np.asarray(result).squeeze().astype(float, casting="same_kind")
    except Exception:
        what = "None" if result is None else f"a value of type {type(result).__name__}"
        what = "complex numbers" if getattr(result, "dtype", None) == np.dtype(complex) else what
        return f"returns {what}, not {wanted}"
    if task.takes_matrix and numbers.shape == (4, 4) and count == 9:
        numbers = numbers[:3, :3]
    if task.takes_matrix and numbers.size == count:
        return numbers.ravel()
    if not task.takes_matrix and numbers.shape in ((3, 3), (4, 4)):
        return (homogeneous(numbers) if len(numbers) == 3 else numbers).ravel()
    return f"returns an array of shape {numbers.shape}, not {wanted}"


def _described(error: BaseException, place: str) -> str:
    frames = [(f.filename, f.lineno or 0) for f in traceback.extract_tb(error.__traceback__)][::-1]
    text = " ".join(str(error).split())[:_LONGEST_MESSAGE]
    if isinstance(error, SyntaxError) and error.filename:
        frames, text = [(error.filename, error.lineno or 0)], error.msg
    return f"{type(error).__name__}{f' ({text})' * bool(text)}{_line(frames, place)}"


def _line(frames: list[tuple[str, int]], place: str) -> str:
    """The innermost line in the user's own file, or else in any that is not ours."""
    ours = str(Path(__file__).parent), "<", str(Path(importlib.__file__).parent)
    frames = [(file, number) for file, number in frames if not file.startswith(ours)]
    frames.sort(key=lambda frame: Path(frame[0]).name != Path(place).name)
    return f" at line {frames[0][1]} of {Path(frames[0][0]).name}" if frames else ""
