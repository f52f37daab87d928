"""Find the files that a robot names, from the place of its own file and with no ROS installed."""

import os
import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from viewer.files.disk import read_file
from viewer.files.errors import MeshError
from viewer.files.finder import FileFinder, without_file_scheme
from viewer.files.xml_tree import parse_xml
from viewer.formats.common.source import Source
from viewer.formats.urdf.values import XACRO

_IN_PACKAGE = re.compile(r"(?:package://|model://|(?://)?\$\(find\s+)([^/)]*)\)?/(.*)", re.DOTALL)
_NEAR = 3  # folders, from the robot's own upwards, that may be its package under another name


class Packages:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._finder = FileFinder()
        homes = Path(os.path.abspath(source.path)), source.path.resolve()  # noqa: PTH100
        self._above = list(dict.fromkeys(folder for home in homes for folder in home.parents))

    def find(self, uri: str) -> Path | None:
        name = without_file_scheme(uri.strip().replace("\\", "/"))
        if "${" in name or "$(arg" in name:
            raise MeshError(XACRO)
        return self._find(name) or self._find(unquote(name))

    def _find(self, name: str) -> Path | None:
        if found := _IN_PACKAGE.fullmatch(name):
            return self._in_package(*found.groups()) or self._source.find(name)
        if not name.startswith("/") and ":" not in name:
            return self._finder.find_below(name, self._above[:_NEAR]) or self._source.find(name)
        return self._source.find(name)

    def _in_package(self, package: str, rest: str) -> Path | None:
        below = self._finder.find_below
        own = [*self._declared.get(package, []), *(f for f in self._above if f.name == package)]
        if path := below(rest, own) or below(f"{package}/{rest}", self._above):
            return path
        if (path := below(rest, self._above[:_NEAR])) and self._declared:
            self._source.warn(f"the package {package} was not found; the robot's own stands in")
        return path

    @cached_property
    def _declared(self) -> dict[str, list[Path]]:
        """The folders above the robot, by the name in their package.xml."""
        folders: dict[str, list[Path]] = {}
        for folder in self._above:
            with suppress(MeshError, OSError):
                manifest = parse_xml(read_file(folder / "package.xml")[0])
                folders.setdefault(manifest.findtext("name", "").strip(), []).append(folder)
        return folders
