"""Find the files that a model names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

_LONGEST_NAME = 4096
_MOST_FOLDERS = 8  # of a path from another machine, that are looked for beside the model
# A URL, or a Windows network or device path. Merely asking whether one exists may connect.
_REMOTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:/|//|/\?\?/")


class FileFinder:
    """Finds files by names that were typed on another machine."""

    def __init__(self) -> None:
        self._listings: dict[Path, dict[str, str]] = {}

    def find(self, name: str, folders: list[Path]) -> Path | None:
        return self._first(name, _spellings(name), folders)

    def find_below(self, name: str, folders: list[Path]) -> Path | None:
        """As `find`, but with all of the name's folders, and never from a root of its own."""
        return self._first(name, [name.replace("\\", "/").lstrip("/")], folders)

    def _first(self, name: str, spellings: Iterable[str], folders: list[Path]) -> Path | None:
        if len(name) > _LONGEST_NAME or "\0" in name:
            return None
        for spelling in spellings:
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


def without_file_scheme(uri: str) -> str:
    """A local file: URI as a path. One with a host becomes a network path, which isn't followed."""
    return re.sub(r"(?i)^file:(?://(?=/|\.|[a-z]:))?(?:/(?=[a-z]:))?", "", uri)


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
