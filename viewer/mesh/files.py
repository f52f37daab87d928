"""Read ordinary files only, and find the ones that a model names."""

import os
import re
import stat
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from viewer.mesh.errors import MeshError
from viewer.mesh.limits import check_bytes
from viewer.mesh.mesh import Stamp

_LONGEST_NAME = 4096
_MOST_FOLDERS = 8  # of a path from another machine, that are looked for beside the model
# A URL, or a Windows network or device path. Merely asking whether one exists may connect.
_REMOTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:/|//|/\?\?/")

# What reading or saving raises when the fault is in a file or the machine, not in this program.
FAILURES = (MeshError, OSError, MemoryError, RecursionError)


def read_file(path: Path) -> tuple[bytes, Stamp]:
    """The content of a regular file, and its stamp. Raises `MeshError` or `OSError`."""
    check_regular(path.stat().st_mode)  # just opening a device can set it going
    with open(path, "rb", opener=_open_without_waiting) as file:
        status = os.fstat(file.fileno())
        check_regular(status.st_mode)
        check_bytes(status.st_size)
        return file.read(status.st_size), (status.st_size, status.st_mtime_ns)


def stamp_of(path: Path) -> Stamp | None:
    """A file's present stamp, or None if it has gone."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def check_regular(mode: int) -> None:
    if stat.S_ISDIR(mode):
        raise MeshError("it is a folder, not a file")
    if not stat.S_ISREG(mode):
        raise MeshError("it is a device, pipe or socket, not a file")


def is_inside(path: Path, folder: Path) -> bool:
    """Whether `path` is in `folder` or below it, once links are followed."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def cause_of(error: Exception) -> str:
    """What went wrong, without the number and path that an `OSError` prints."""
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, RecursionError):
        return "its content is nested too deeply"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror[0].lower() + error.strerror[1:]
    return str(error)


def message_of(error: Exception) -> str:
    """The cause, after the name of the file where the system gives one."""
    subject = f"{error.filename}: " if isinstance(error, OSError) and error.filename else ""
    return subject + cause_of(error)


def _open_without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NONBLOCK", 0))


class FileFinder:
    """Finds files by names that were typed on another machine."""

    def __init__(self) -> None:
        self._listings: dict[Path, dict[str, str]] = {}

    def find(self, name: str, folders: list[Path]) -> Path | None:
        if len(name) > _LONGEST_NAME or "\0" in name:
            return None
        for spelling in _spellings(name):
            for folder in folders:
                try:
                    if found := self._find_in(folder, spelling):
                        return found
                except (OSError, ValueError):  # not allowed, or no possible name on this system
                    continue
        return None

    def _find_in(self, folder: Path, name: str) -> Path | None:
        if (folder / name).is_file():
            return folder / name
        for step in Path(name).parts:
            if not (folder / step).exists():
                if (actual := self._listing(folder).get(_folded(step))) is None:
                    return None
                step = actual
            folder /= step
        return folder if folder.is_file() else None

    def _listing(self, folder: Path) -> dict[str, str]:
        if folder not in self._listings:
            names = sorted(entry.name for entry in folder.iterdir())
            self._listings[folder] = {_folded(name): name for name in names}
        return self._listings[folder]


def _spellings(name: str) -> Iterator[str]:
    """The name as given, then with fewer and fewer of its folders."""
    name = name.strip().replace("\\", "/")
    for spelling in dict.fromkeys([name, name.strip("\"'")]):
        if not _REMOTE.match(spelling):
            yield spelling
        steps = [step for step in spelling.split("/") if step]
        for start in range(max(1, len(steps) - _MOST_FOLDERS), len(steps)):
            yield "/".join(steps[start:])


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
