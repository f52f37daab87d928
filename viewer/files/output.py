"""What a writer is given: a destination that appears whole or not at all."""

import errno
import itertools
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Self

from viewer.files.disk import is_inside
from viewer.files.errors import MeshError
from viewer.files.staged_file import StagedFile
from viewer.files.warning_log import WarningLog
from viewer.job import check_wanted

_LONGEST_STEM = 60  # characters; at four bytes each, still a legal name


class OutputExistsError(MeshError):
    """The destination exists, and was not to be replaced."""


class Output(WarningLog):
    """A context manager. The file and its side files appear when it ends without an error."""

    def __init__(self, path: Path, overwrite: bool = False) -> None:
        super().__init__()
        if not overwrite and os.path.lexists(path):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
        if path.exists() and not path.is_file():
            raise OSError(errno.EINVAL, "It is a folder, device or pipe, not a file", str(path))
        self.path = path
        self._overwrite = overwrite
        self._target = Path(os.path.realpath(path))  # a symbolic link stays one
        self._file = StagedFile(self._target.parent)
        self._side_data: dict[Path, bytes] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        with closing(self._file):
            if error_type is None:
                self._publish()

    def write(self, data: bytes | bytearray | memoryview) -> None:
        check_wanted()
        self._file.write(data)

    def side_file(self, name: str, data: bytes) -> str:
        """Save a companion beside the destination, and return the name that it gets.

        That is `name` with safe characters only, and with a number if another file has it.
        """
        wanted = Path(re.sub(r"[^\w.+-]", "_", name).lstrip(".-") or "file")
        first = self.path.with_name(wanted.stem[:_LONGEST_STEM] + wanted.suffix)
        return next(path for path in numbered(first) if self._claim(path, data)).name

    def is_beside(self, path: Path) -> bool:
        """Whether `path` is in the destination's folder or below it."""
        return is_inside(path, self.path.parent)

    def reference(self, path: Path) -> str:
        """How the saved file should name an existing one, with forward slashes."""
        real = path.parent.resolve() / path.name
        try:
            return Path(os.path.relpath(real, self.path.parent.resolve())).as_posix()
        except ValueError:  # on another drive
            return real.as_posix()

    def _claim(self, path: Path, data: bytes) -> bool:
        """Whether `path` has, or will now get, just this content."""
        if path.name.casefold() == self.path.name.casefold():
            return False
        for claimed, content in self._side_data.items():
            if claimed.name.casefold() == path.name.casefold():
                return claimed.name == path.name and content == data
        if os.path.lexists(path):
            return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
        self._side_data[path] = data
        return True

    def _publish(self) -> None:
        """Side files go first, so that the model never names one that isn't there."""
        self._file.sync()
        check_wanted()
        with ExitStack() as undo:
            for path, data in self._side_data.items():
                try:
                    write_atomically(path, data, overwrite=False)
                except FileExistsError:
                    raise MeshError(f"another program has just created {path.name}") from None
                undo.callback(path.unlink, missing_ok=True)
            self._file.publish(self._target, self._overwrite)
            undo.pop_all()


def numbered(path: Path) -> Iterator[Path]:
    """name.png, name-2.png, name-3.png and so on."""
    yield path
    yield from (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))


def write_atomically(path: Path, data: bytes, overwrite: bool) -> None:
    """Write a file whole or not at all. Raises `FileExistsError` or another `OSError`."""
    with Output(path, overwrite) as output:
        output.write(data)
