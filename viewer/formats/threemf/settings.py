"""What PrusaSlicer, Bambu Studio and OrcaSlicer say of a project's meshes.

The layouts are those that their `Format/3mf.cpp` and `Format/bbs_3mf.cpp` read.
"""

import html
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from viewer.files.errors import MeshError
from viewer.files.xml_stream import XmlStream
from viewer.formats.threemf.archive import Archive
from viewer.formats.threemf.long_lists import parse_color, parse_index
from viewer.mesh.material import Material

_PRUSA_OBJECTS, _PRUSA_PRINT = "Metadata/Slic3r_PE_model.config", "Metadata/Slic3r_PE.config"
BAMBU_OBJECTS, _BAMBU_PRINT = "Metadata/model_settings.config", "Metadata/project_settings.config"
_LARGEST = 64 << 20  # bytes, of one of these
_MOST_FILAMENTS = 256

_PRINTED = {"ModelPart", "normal_part"}
_NEGATIVE = {"NegativeVolume", "negative_part"}

# They are not quite XML: prefixes go undeclared, and quotes unescaped.
_TAG = re.compile(r"""<!--.*?(?:-->|\Z)|<(/?[\w:]++)((?:"[^"<]*+"|'[^'<]*+'|[^<>"'])*+)>""", re.S)
_ATTRIBUTE = re.compile(r"""(?<!\w)(\w++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")


@dataclass(frozen=True, eq=False)
class Volume:
    """A run of an object's triangles, or one of its components."""

    values: dict[str, str] = field(default_factory=dict)  # its attributes and its metadata
    inherited: dict[str, str] = field(default_factory=dict)  # those of its object

    @property
    def _kind(self) -> str:
        kinds = (self.values.get(key) for key in ("volume_type", "part_type", "subtype"))
        old = "modifier" if self.values.get("modifier") == "1" else "ModelPart"
        return next(filter(None, kinds), old)

    @property
    def printed(self) -> bool:
        return self._kind in _PRINTED

    @property
    def negative(self) -> bool:
        return self._kind in _NEGATIVE

    @property
    def extruder(self) -> int:
        """From 1. A volume's 0 means its object's."""
        return _number(self.values, "extruder") or _number(self.inherited, "extruder") or 1

    @property
    def component(self) -> int | None:
        """The id of the object that holds its mesh."""
        return _number(self.values, "id")

    @property
    def rows(self) -> slice | None:
        first, last = _number(self.values, "firstid"), _number(self.values, "lastid")
        return None if first is None or last is None else slice(first, last + 1)


class Settings:
    """Empty for a file that is no slicer's project."""

    def __init__(self, archive: Archive, warn: Callable[[str], None]) -> None:
        self.volumes: dict[int | None, tuple[Volume, ...]] = {}  # by object of the main part
        self.plates = 0
        self.bed: list[tuple[float, float]] = []  # its outline, in millimetres
        self._filaments: list[Material | None] = []
        self.is_project = False
        for name, read, loss in (
            (_PRUSA_OBJECTS, self._read_objects, "modifiers may be drawn as solids"),
            (BAMBU_OBJECTS, self._read_objects, "modifiers may be drawn as solids"),
            (_PRUSA_PRINT, self._read_prusa_print, "filament colours are not drawn"),
            (_BAMBU_PRINT, self._read_bambu_print, "filament colours are not drawn"),
        ):
            if archive.find(name):
                self.is_project = True
                try:
                    read(text_of(archive, name))
                except (ValueError, RecursionError) as error:  # the meshes are whole without it
                    warn(f"{name} can't be read ({error}), so {loss}")

    def filament(self, volume: Volume) -> Material | None:
        """Slicers print with the first filament in place of one that is not loaded."""
        if volume.extruder <= len(self._filaments):
            return self._filaments[volume.extruder - 1]
        return next(iter(self._filaments), None)

    def _read_objects(self, text: str) -> None:
        owner: dict[str, str] = {}
        current: dict[str, str] = {}
        closed = False
        volumes: list[Volume] = []
        for tag, attributes in _tags(text):
            if tag == "object":
                current, volumes = (owner := attributes), []
            elif tag in ("volume", "part"):
                volumes.append(Volume(current := attributes, owner))
            elif tag in ("/volume", "/part"):
                current = owner
            elif tag == "metadata" and "key" in attributes:
                values = owner if attributes.get("type") == "object" else current
                values[attributes["key"]] = attributes.get("value", "")
            elif tag == "/object":
                self.volumes[_number(owner, "id")] = (*volumes,) or (Volume({}, owner),)
                current, owner = {}, {}
            self.plates += tag == "plate"
            closed = tag == "/config"
        if owner or (self.volumes and not closed):
            raise MeshError("it is cut short")

    def _read_prusa_print(self, text: str) -> None:
        """An extruder's own colour, where it has one, is the one that PrusaSlicer shows."""
        lines = dict(re.findall(r"(?m)^;? ?(bed_shape|\w+_colour) *=(.*)", text))
        self.bed = _outline(lines.get("bed_shape", ""))
        extruders = lines.get("extruder_colour", "").split(";")
        filaments = lines.get("filament_colour", "").split(";")
        for index in range(min(max(len(extruders), len(filaments)), _MOST_FILAMENTS)):
            self._add_filament(*extruders[index : index + 1], *filaments[index : index + 1])

    def _read_bambu_print(self, text: str) -> None:
        settings = json.loads(text.removeprefix("\ufeff"))
        if not isinstance(settings, dict):
            raise MeshError("it holds no settings")
        self.bed = _outline(str(settings.get("printable_area")))
        if isinstance(colors := settings.get("filament_colour"), list):
            self._filaments = []
            for color in colors[:_MOST_FILAMENTS]:
                self._add_filament(str(color))

    def _add_filament(self, *colors: str) -> None:
        material = None
        if found := re.search(r"#[0-9a-fA-F]{6}", " ".join(colors)):
            red, green, blue, _ = (byte / 255 for byte in parse_color(found[0]).to_bytes(4))
            material = Material(f"filament {len(self._filaments) + 1}", (red, green, blue, 1.0))
        self._filaments.append(material)


def text_of(archive: Archive, name: str) -> str:
    part = archive.part(name)
    if part.file_size > _LARGEST:
        raise MeshError(f"{name} is larger than the limit of {_LARGEST >> 20} MiB")
    return b"".join(XmlStream(archive.blocks(part))).decode(errors="replace")


def _tags(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    for tag, inside in _TAG.findall(text):
        if tag:
            yield tag, {key: html.unescape(a or b) for key, a, b in _ATTRIBUTE.findall(inside)}
            if inside.endswith("/"):
                yield f"/{tag}", {}


def _outline(text: str) -> list[tuple[float, float]]:
    """From corners such as 250x210."""
    number = r"(-?\d{1,9}(?:\.\d{1,20})?)"
    return [(float(x), float(y)) for x, y in re.findall(f"{number}x{number}", text)]


def _number(values: dict[str, str], key: str) -> int | None:
    try:
        return parse_index(values.get(key, ""))
    except ValueError:
        return None
