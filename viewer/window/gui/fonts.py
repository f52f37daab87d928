"""Letters that our own font lacks, as in a file's name, come from the system's fonts."""

import os
import subprocess
import sys
import unicodedata
from functools import lru_cache
from pathlib import Path

from slimgui import imgui

from viewer.files.errors import printable

_WINDOWS = Path(os.environ.get("WINDIR", "C:/Windows")) / "Fonts"
_MACOS = Path("/System/Library/Fonts")
_JAPANESE = ("YuGothR.ttc", "msgothic.ttc", "msyh.ttc")
# By the first word of a letter's Unicode name. The last row is for all others.
_KNOWN = {
    "CJK": ("msyh.ttc", "simsun.ttc", *_JAPANESE, "Hiragino Sans GB.ttc"),
    **dict.fromkeys(("HIRAGANA", "KATAKANA"), (*_JAPANESE, "Hiragino Sans GB.ttc")),
    "HANGUL": ("malgun.ttf", "AppleSDGothicNeo.ttc"),
    "THAI": ("LeelawUI.ttf",),
    "": ("Supplemental/Arial Unicode.ttf", "segoeui.ttf", "arial.ttf"),
}
_LARGEST_FONT = 80 << 20  # bytes

_wanted: dict[str, str] = {}  # each script that has been shown, and one of its letters


@lru_cache(4096)
def legible(text: str) -> str:
    """`text` as ImGui must be given it: composed, joined, and in the order in which it is drawn."""
    text = unicodedata.normalize("NFC", printable(text))  # macOS takes Hangul and accents apart
    if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text):
        from arabic_reshaper import reshape
        from bidi import get_display

        text = str(get_display(reshape(text), base_dir="L"))
    for letter in text:
        if (letter > "\u017f" and letter.isalpha()) or letter >= "\u3000":
            script = unicodedata.name(letter, "UNKNOWN").split()[0].partition("-")[0]
            if not "\u0370" <= letter <= "\u045f":  # we have Greek and Cyrillic
                _wanted.setdefault(script, letter)
    return text


class Fonts:
    def __init__(self) -> None:
        self._scripts: set[str] = set()
        self._files: dict[tuple[Path, int], bytes] = {}

    @property
    def behind(self) -> bool:
        return len(self._scripts) < len(_wanted)

    def catch_up(self) -> None:
        """Call between frames."""
        for script in _wanted.keys() - self._scripts:
            self._scripts.add(script)
            for path, index in _candidates(script, _wanted[script]):
                if (path, index) in self._files or self._add(path, index):
                    break

    def _add(self, path: Path, index: int) -> bool:
        try:
            data = path.read_bytes() if path.stat().st_size < _LARGEST_FONT else b""
        except OSError:
            return False
        start = int.from_bytes(data[12 + 4 * index :][:4]) if data.startswith(b"ttcf") else 0
        tables = data[start : start + 12 + 16 * int.from_bytes(data[start + 4 : start + 6])]
        if b"glyf" not in tables and b"CFF " not in tables:  # ImGui draws no other outlines
            return False
        config = imgui.FontConfig()
        config.merge_mode, config.font_no = True, index
        imgui.get_io().fonts.add_font_from_memory_ttf(data, 0, config)
        self._files[path, index] = data
        return True


def _candidates(script: str, letter: str) -> list[tuple[Path, int]]:
    """Font files and the face in each, the best first."""
    if sys.platform in ("win32", "darwin"):
        folder = _WINDOWS if sys.platform == "win32" else _MACOS
        return [(folder / name, 0) for name in (*_KNOWN.get(script, ()), *_KNOWN[""])]
    form = "%{weight}\t%{slant}\t%{index}\t%{file}\n"
    try:
        command = ["fc-list", "--format", form, f":charset={ord(letter):x}"]
        listed = subprocess.run(command, capture_output=True, timeout=5, check=False).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    faces = [
        face for line in os.fsdecode(listed).splitlines() if len(face := line.split("\t")) == 4
    ]
    faces.sort(key=lambda face: (face[:2] != ["80", "0"], "Sans" not in face[3], face[3], face[2]))
    return [(Path(file), int(index) & 0xFFFF) for *_, index, file in faces if index.isdigit()]
