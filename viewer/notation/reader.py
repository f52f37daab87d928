"""A rotation as any tool prints it. One reader serves the flags, the window and Python."""

import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np

from viewer.notation import vetting
from viewer.notation.cleaning import cleaned, comma_readings, plain_signs
from viewer.notation.kinds import KINDS, TOOL_ANGLES, UNIT_WORDS, Kind
from viewer.notation.meaning import Reading, read_as
from viewer.notation.mentions import Mention, Mentions
from viewer.notation.outline import MAX_LENGTH, Outline
from viewer.rotation.turn import Turn

_SAME = 1e-9  # radians
_OWN_KEYS = ("matrix", "quaternion_wxyz", "quaternion_xyzw", "rotation_vector")
# Products of these run from right to left, as ours do. Those of tools for row vectors don't.
_MULTIPLIED = ("CSS", "Eigen", "GLM", "Unity", "SciPy", "Godot", "Blender", "a turn about")


class AmbiguousRotationError(ValueError):
    """The text can be read in several ways, which are in `readings`, the likeliest first."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        names = ", ".join(reading.name for reading in readings[:6]) + ", …" * (len(readings) > 6)
        super().__init__(f"the text can be read in {len(readings)} ways: {names}")
        self.readings = list(readings)


@dataclass(frozen=True)
class Request:
    kind: Kind | None = None
    strict: bool = False  # a flag for one notation: no scale, and the text's own convention wins
    lenient: bool = False  # a matrix that is no rotation is read all the same


def read_one(text: str, request: Request) -> Reading:
    found = readings(text, request)
    if len(found) > 1:
        raise AmbiguousRotationError(found)
    return found[0]


def readings(text: str, request: Request) -> list[Reading]:
    """Each way to read `text`, or just one where they all come to the same. Never none."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the text is longer than the limit of {MAX_LENGTH:,} characters")
    text = _own_json(plain_signs(text))
    body, comments = cleaned(text)
    errors = []
    for variant in comma_readings(body):
        try:
            found = _read(variant, text, comments, request)
        except ValueError as error:
            errors.append(error)
            continue
        return found if any(_apart(found[0], other) > _SAME for other in found) else found[:1]
    raise errors[0]


def _own_json(text: str) -> str:
    """Ours has the rotation in many notations, of which one will do."""
    with suppress(ValueError, RecursionError):
        if isinstance(fields := json.loads(text), dict) and set(_OWN_KEYS[1:]) & set(fields):
            return next(f"{key}: {json.dumps(fields[key])}" for key in _OWN_KEYS if key in fields)
    return text


def _read(body: str, text: str, comments: str, request: Request) -> list[Reading]:
    try:
        outline = Outline(body)
        notes = vetting.vet_words(outline, comments)
        mentions = Mentions(outline, text, comments)
        multiplied = _is_product(outline, mentions.found)
        for mention in mentions.found:
            vetting.vet_surroundings(outline, mention, multiplied)
        _check_counts(outline, mentions, request)
        if outline.cut_short and not request.strict:
            raise ValueError("ends among its numbers, with a bracket still open: it is cut short")
    except ValueError as error:
        raise ValueError(f"the text {error}".replace("the text the ", "the ")) from None
    if mentions.strays:
        notes.append("a number that belongs to no rotation was left out")

    alone = len(mentions.found) == 1
    options = [_options(mention, request, alone) for mention in mentions.found]
    found = _product(options) if multiplied else _agreed(options)
    return [replace(reading, notes=(*reading.notes, *notes)) for reading in found]


def _check_counts(outline: Outline, mentions: Mentions, request: Request) -> None:
    if mentions.found and -1 not in mentions.strays:
        return
    if not mentions.found and mentions.passed_over and not mentions.strays:
        raise ValueError(f"holds no rotation, only a {mentions.passed_over[-1][:30]!r}")
    if mentions.found:
        raise ValueError("holds other numbers beside a rotation: give the rotation alone")
    vetting.vet_plain(outline)
    if not (count := outline.shape.count("#")):
        raise ValueError("holds no rotation")
    if count % 9 == 0 or (count > 16 and count % 16 == 0):
        raise ValueError(f"holds {count} numbers, as several rotations would: give one")
    wanted = "3, 4, 9, 12 or 16"
    if request.kind:
        wanted = "9 or 12 or 16" if request.kind.family == "matrix" else str(request.kind.count)
    raise ValueError(f"needs {wanted} numbers together, not {max(mentions.strays, default=count)}")


def _options(mention: Mention, request: Request, alone: bool) -> list[Reading]:
    kinds, wanted = _in_stated_unit(mention), request.kind
    notes: list[str] = []
    if wanted and (alone or (len(kinds) > 1 and wanted.count == kinds[0].count)):
        kinds, notes = _as_wanted(mention, kinds, wanted, request)
    found, errors = [], []
    for kind in kinds:
        try:
            reading = read_as(mention, kind, scalable=not request.strict)
            found.append(replace(reading, notes=(*notes, *reading.notes)))
        except ValueError as error:
            errors.append(error)
    usable = [reading for reading in found if not reading.refusal]
    if not usable and found and not request.lenient:
        raise ValueError(found[0].refusal)
    if not found:
        raise errors[0]
    usual = [reading for reading in usable if reading.name == mention.usual]
    return usual or sorted(usable, key=_oddness) or found[:1]


def _in_stated_unit(mention: Mention) -> list[Kind]:
    """A mark beside a number settles the unit. A word or a π chooses where there is a choice."""
    kinds = mention.kinds
    marked = [place for place, number in enumerate(mention.numbers) if number.unit]
    unit = mention.numbers[marked[0]].unit if marked else mention.unit
    if marked or (unit and len(mention.numbers) <= 4):
        kinds = [
            kind
            for kind in kinds
            if kind.unit
            and (kind.family != "axis" or all(kind.parts[place] == "angle" for place in marked))
        ] or ([] if marked else kinds)
        if not kinds:
            raise ValueError("the text has a unit of angle on a number that is no angle")
    if unit and any(kind.unit for kind in kinds):
        if mention.source and not marked and all(kind.unit != unit for kind in kinds):
            raise ValueError(
                f"the text says {UNIT_WORDS[unit]}, but is {mention.source}, which is not"
            )
        return list({k.name: k for k in (_renamed(kind.in_unit(unit)) for kind in kinds)}.values())
    leanings = {number.leaning for number in mention.numbers if number.leaning}
    if len(leanings) == 1:
        return [kind for kind in kinds if kind.unit in (None, *leanings)] or kinds
    return kinds


def _renamed(kind: Kind) -> Kind:
    """Under its shortest name."""
    short = KINDS.get(kind.name.partition("-")[0])
    return short if short and short.unit == kind.unit else kind


def _as_wanted(
    mention: Mention, allowed: list[Kind], wanted: Kind, request: Request
) -> tuple[list[Kind], list[str]]:
    marks = [number.unit for number in mention.numbers if number.unit]
    largest = max(abs(number.value) for number in mention.numbers)
    if marks and not wanted.unit:
        raise ValueError(f"the text has a unit of angle, and {wanted.meaning} has none")
    if unit := (marks[0] if marks else mention.unit):
        if (
            not marks
            and not request.strict
            and "-" in wanted.name
            and wanted.unit not in (None, unit)
        ):
            raise ValueError(f"the text says {UNIT_WORDS[unit]}, and {wanted.name} does not")
        wanted = _renamed(wanted.in_unit(unit))
    elif request.strict and wanted.unit == "deg" and not mention.source:
        vetting.vet_degrees(mention.numbers)
    elif wanted.name in TOOL_ANGLES and wanted.unit == "rad" and largest > math.tau + 0.01:
        # Its code takes radians and its editor shows degrees, and these look like the latter.
        return [KINDS[f"{wanted.name}-{unit}"] for unit in UNIT_WORDS], []

    named = {kind.name.partition("-")[0] for kind in allowed}
    fits = wanted.name.partition("-")[0] in named and (wanted in allowed or not mention.source)
    if fits or len(named) > 12 or (mention.parts and (not mention.source or wanted.count == 4)):
        return [wanted], []
    said = f"the text is {mention.source or allowed[0].meaning}"
    if not request.strict:
        alike = len(allowed) == 1 and _alike(mention, allowed[0], wanted)
        return [wanted], [] if alike else [f"{said}, but was read as {wanted.name}, as you asked"]
    own = [kind for kind in allowed if kind.family == wanted.family]
    if len(own) == 1 and mention.source:
        return own, [f"{said}, so it was read as {own[0].meaning}"]
    if any(_alike(mention, kind, wanted) for kind in own):
        return [wanted], []
    read_as(mention, wanted, False)  # a wrong count is the plainer fault
    raise ValueError(f"{said}, not {wanted.meaning}: --pose reads it as it says")


def _alike(mention: Mention, first: Kind, second: Kind) -> bool:
    with suppress(ValueError):
        return _apart(*(read_as(mention, kind, True) for kind in (first, second))) < _SAME
    return False


def _oddness(reading: Reading) -> int:
    """Readings under which the numbers have an unusual size go last."""
    kind, numbers = reading.kind, reading.numbers
    if kind.family == "quaternion":
        return 2 * (abs(math.hypot(*numbers) - 1) > 0.02)
    angles = [
        n
        for n, part in zip(numbers, kind.parts, strict=True)
        if kind.family != "axis" or part == "angle"
    ]
    largest = max(map(abs, angles))
    if kind.unit == "rad" and largest > math.tau + 0.01:
        return 3
    return int(kind.unit == "deg" and largest < math.pi + 0.01) + (kind.name.startswith("angle"))


def _apart(first: Reading, second: Reading) -> float:
    return abs(first.turn.inverse.then(second.turn).angle)


def _agreed(options: list[list[Reading]]) -> list[Reading]:
    """A text may give one rotation in several notations. Then the surest and finest counts."""
    best = min(options, key=lambda found: (len(found), found[0].error))
    for others in options:
        for reading in best:
            if not any(_apart(reading, o) <= reading.error + o.error + 1e-6 for o in others):
                raise ValueError(
                    f"the text holds {len(options)} rotations, which differ: give one, or compare "
                    "two with --against"
                )
    return best


def _is_product(outline: Outline, mentions: list[Mention]) -> bool:
    def joined(left: Mention, right: Mention) -> bool:
        gap = "".join(map(outline.text_at, range(left.span.stop, right.span.start)))
        if left.source.startswith("CSS"):
            return right.source.startswith("CSS") and not re.search(r"[;:{}]", gap)
        return bool(re.fullmatch(r"[)\n]*[*@]\n?", gap))

    known = all(mention.source.startswith(_MULTIPLIED) for mention in mentions)
    return len(mentions) > 1 and known and all(joined(*pair) for pair in pairwise(mentions))


def _product(options: list[list[Reading]]) -> list[Reading]:
    if any(_apart(found[0], other) > _SAME for found in options for other in found):
        raise ValueError(
            "the text is a product whose angles have no unit: write ° or rad after each"
        )
    factors = [found[0] for found in options]
    turn = reduce(Turn.then, (factor.turn for factor in reversed(factors)))
    kind = KINDS["wxyz"]
    notes = tuple(note for factor in factors for note in factor.notes)
    source = f"the product of its {len(factors)} turns, of which the last comes first"
    return [Reading(kind, turn, np.array(turn.wxyz), sum(f.error for f in factors), notes, source)]
