"""Numbers and vectors as people type, paste and read them."""

import math
import re
from collections.abc import Iterable

from viewer.files.limits import MAX_COORDINATE
from viewer.rotation.vectors import AXES, Vector, scaled

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑﹣－", "-") | dict.fromkeys("\ufeff\u200b°"))
# What surrounds the numbers when NumPy, PyTorch, OpenCV, MATLAB, Eigen, C or GLSL print them.
_WRAPPING = r"""(?x)
    \b(?:dtype|device|grad_fn|requires_grad)\s*=\s*[^,)]+
  | ^[^=\d\[({,;]*[A-Za-z_][\w.]*(?:\[\d*\])*\s*=
  | (?<![\w.])[1-4]×[1-4](?:\ (?:double|single))?
  | \b(?:[A-Za-z_][\w:<>]*\ )?[A-Za-z_][\w.:]*\s*(?=\()
  | (?:\#|//|%).*
  | \.\.\.\s*$
  | [][(){}"'|]
"""
_COMMON_FACTOR = r"\s*(1\.0e[-+]\d+)\s*\*"  # MATLAB prints it above small or large matrices
_QUOTED_CELL = r'"([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)"'  # a decimal comma in a CSV file
_BRACKETED_ROW = r"(?<![\w\]])[\[{]([-+\d\s.,eEf]+)[\]}]"
_DECIMAL_COMMA = r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?"


def plain_signs(text: str) -> str:
    """`text` with typographic minus signs as hyphens, and no invisible marks or degree signs."""
    return text.translate(_MINUS_SIGNS)


def parse_numbers(text: str, counts: tuple[int, ...] = (), name: str = "the text") -> list[float]:
    """The finite numbers in `text`, in reading order. `counts` lists how many there may be."""
    text = re.sub(_QUOTED_CELL, r"\1.\2", plain_signs(text))
    if re.search(r",[ \t]*,", text) and "\n" not in text.strip():
        raise ValueError(f"{name} has two commas with no number between them")
    rows = {len(re.findall(r"[^\s,]+", row)) for row in re.findall(_BRACKETED_ROW, text)}
    if len(rows) > 1:
        raise ValueError(f"{name} has rows of different lengths")
    text = re.sub(_WRAPPING, " ", text, flags=re.MULTILINE)
    factor = 1.0
    if common := re.match(_COMMON_FACTOR, text):
        factor, text = float(common[1]), text[common.end() :]

    words = text.replace(",", " ").replace(";", " ").split()
    cells = text.replace(";", " ").split()
    if len(cells) > 1 or counts == (1,):
        spreadsheet = all(re.fullmatch(_DECIMAL_COMMA, cell) for cell in cells)
        if spreadsheet and (len(cells) in counts or not counts):
            words = [cell.replace(",", ".") for cell in cells]

    numbers = [_number(word, name) * factor for word in words]
    if counts and len(numbers) not in counts:
        wanted = " or ".join(map(str, counts)) + (" number" if counts == (1,) else " numbers")
        raise ValueError(f"{name} needs {wanted}, not {len(numbers)}")
    return numbers


def _number(word: str, name: str) -> float:
    try:
        number = float(re.sub(r"(?<=[\d.])[fF]$", "", word))
    except ValueError:
        raise ValueError(f"{name} holds {word[:30]!r}, which is not a number") from None
    if not math.isfinite(number):
        raise ValueError(
            f"{name} is not finite: it holds {'infinity' if number == number else 'NaN'}"
        )
    return number


def named_wxyz(text: str) -> list[float] | None:
    """A quaternion whose parts have names: `x: 0 y: 0 z: 0 w: 1`, or `1 + 0i + 0j + 0k`."""
    text = plain_signs(text).lower()
    # Other words part the text, so that a position's x, y and z stay out of it.
    for stretch in re.split(r"\b(?!nan|inf)[a-z_]{2,}", text):
        parts = re.findall(r"""\b([wxyz])["']?\s*[:=]\s*([^\s,;)}]+)""", stretch)
        if sorted(name for name, _ in parts) == [*"wxyz"]:
            return [_number(value, "the quaternion") for _, value in sorted(parts)]
    number = r"[\d.]+(?:e[-+]?\d+)?"
    terms = "".join(rf"\s*([-+]\s*{number}){unit}" for unit in "ijk")
    if found := re.search(rf"(?<![\d.])(-?{number}){terms}", text):
        return [_number("".join(term.split()), "the quaternion") for term in found.groups()]
    return None


def parse_number(text: str, name: str) -> float:
    return parse_numbers(text, (1,), name)[0]


def parse_vector(text: str, name: str) -> Vector:
    """`x`, `-y`, `+z` or three numbers."""
    if named := re.fullmatch(r"([-+]?)([xyz])", plain_signs(text).strip().lower()):
        x, y, z = scaled(AXES[named[2]], -1 if named[1] == "-" else 1)
    else:
        x, y, z = parse_numbers(text, (3,), name)
    return x + 0.0, y + 0.0, z + 0.0


def parse_pivot(text: str) -> Vector | None:
    """A point, `origin`, or `center`, which is None."""
    word = text.strip().lower()
    if word in ("center", "centre"):
        return None
    return (0.0, 0.0, 0.0) if word == "origin" else checked_pivot(parse_vector(text, "the pivot"))


def checked_pivot(pivot: Vector) -> Vector:
    if max(map(abs, pivot)) > MAX_COORDINATE:
        raise ValueError(f"the pivot is farther away than {MAX_COORDINATE:g}")
    return pivot


def format_number(number: float) -> str:
    """All the digits, unless the last of them are only rounding: 90, not 90.00000000000001."""
    short = f"{number + 0.0:.12g}"
    return short if abs(float(short) - number) <= 4 * math.ulp(number) else repr(float(number))


def format_numbers(numbers: Iterable[float], separator: str = ",") -> str:
    return separator.join(map(format_number, numbers))


def format_vector(vector: Vector) -> str:
    for name, axis in AXES.items():
        if vector in (axis, scaled(axis, -1)):
            return name if vector == axis else f"-{name}"
    return format_numbers(vector)


def format_fixed(number: float, decimals: int) -> str:
    """Rounded for the eye, with no minus sign on a zero."""
    return f"{number:z.{decimals}f}"


def format_rounded(number: float, digits: int = 10) -> str:
    """Rounded for the eye, with 0 for what is only rounding."""
    return f"{number:.{digits}g}" if abs(number) > 1e-15 else "0"
