"""Finds each set of numbers in a text that may be a rotation, and what is said of it."""

import re
from dataclasses import dataclass, field

from viewer.notation import words
from viewer.notation.forms import FORMS, Form
from viewer.notation.kinds import KINDS, Kind
from viewer.notation.outline import Outline
from viewer.notation.tokens import Number
from viewer.rotation.euler import SEQUENCES

_FIRST = ("ZYX", "xyz", "XYZ", "zyx", "YXZ", "zxy")
_EULERS = [f"{s}-{unit}" for s in dict.fromkeys((*_FIRST, *SEQUENCES)) for unit in ("deg", "rad")]
# What a count of bare numbers may be, the likeliest first.
BARE = {
    3: ["rotvec", *_EULERS[:6], "unity", "unreal", "godot", *_EULERS[6:], "rotvec-deg"],
    4: ["wxyz", "xyzw", "axis-deg", "axis-rad", "angle-deg", "angle-rad"],
    **{count: ["rows", "columns"] for count in (9, 12, 16)},
}
_LABEL = r"(?:(?<![\w.])[\w.]*?)"
_UNIT = r"(?:[ _]?[\[(]?(?i:deg|rad)[a-z]*[\])]?)?"
# Numbers that each have a label, in any order: a pattern of one, and how many there are.
_LABELLED = (
    (rf"{_LABEL}(?<![a-zA-Z])[qQ]?([wxyzWXYZ])=?#", "wxyz"),
    (r"[-+]?#\*?([ijk]?)(?![\w=])", "wxyz"),
    (rf"{_LABEL}((?i:roll|pitch|yaw)){_UNIT}=?#", "roll pitch yaw"),
    (r"(?<![\w.])([rpyRPY])=#", "roll pitch yaw"),
    (rf"{_LABEL}(?<![a-zA-Z])[rR]?([xyzXYZ]){_UNIT}=#", "xyz"),
    (r"(?<!\w)([A-Za-z]_?\d\d)=#", "matrix"),
    (
        rf"(?<!\w)(?:(?i:axis)=?(?:[][(){{}}]*+(?:[xyz]=)?#){{3}}[])}}]*|(?i:angle|theta|θ|degrees){_UNIT}=?#)()",
        "axis",
    ),
)
_RUN = r"[][(){}|]*+#(?:[][(){}|]*+#)*+[])}|]*+"


@dataclass
class Mention:
    numbers: list[Number]
    kinds: list[Kind]  # those that the text allows
    span: range  # its tokens
    source: str = ""  # the form that it has
    parts: tuple[str, ...] = ()  # its numbers' labels
    grid: tuple[int, int] | None = None
    usual: str | None = None  # the kind to take where nothing else tells
    unit: str | None = None  # that its words name
    notes: list[str] = field(default_factory=list)


class Mentions:
    """`found` has them in the text's order, and `strays` the counts of other sets of numbers."""

    def __init__(self, outline: Outline, text: str, comments: str) -> None:
        self._outline, self._text, self._shape = outline, text, outline.shape
        self._claimed: set[int] = set()
        self.found: list[Mention] = []
        self.strays: list[int] = []
        self.passed_over: list[str] = []
        if re.search(r"[^][#(){}]", self._shape) or text.lstrip().startswith("{"):
            self._find_forms()
        loose = [*self._find_labelled(), *self._find_runs()]
        self.found += [mention for mention in loose if self._is_rotation(mention)]
        self.found.sort(key=lambda mention: mention.span.start)
        for mention in self.found:
            self._listen(mention, f"{self._words_of(mention)} {comments}")

    def _claim(self, found: re.Match[str]) -> range:
        """Blank a match in the shape, so that no later pattern sees it."""
        start, stop = found.span()
        self._shape = self._shape[:start] + "¦" * (stop - start) + self._shape[stop:]
        return self._outline.span(found)

    def _find_forms(self) -> None:
        for form in FORMS:
            if not form.seen or re.search(form.seen, self._text):
                for found in [*form.regex.finditer(self._shape)]:
                    self.found.append(self._from_form(form, found))
                    self._claimed.update(self.found[-1].span)

    def _from_form(self, form: Form, found: re.Match[str]) -> Mention:
        groups = found.groupdict()
        numbers = self._outline.numbers(self._outline.span(found, "n" if "n" in groups else 0))
        if form.make:
            numbers = [Number("=", value=n) for n in form.make([n.value for n in numbers])]
        if "axis" in groups:
            axis = (groups["axis"] or "z").lower()
            numbers = [*(Number("=", value=float(axis == name)) for name in "xyz"), *numbers]
        sequence = groups.get("seq") or groups.get("seq2") or ""
        if len(sequence) == len(numbers) == 2:  # with a third turn of nothing
            sequence, numbers = sequence + sequence[0], [*numbers, Number("0")]
        names = form.kinds.format(
            given=sequence, seq=sequence.lower(), SEQ=sequence.upper()
        ).split()
        if names[0] not in KINDS or (len(numbers) < 9 and len(numbers) != KINDS[names[0]].count):
            raise ValueError(f"holds {sequence!r}, which is no Euler sequence for its angles")
        kinds = [KINDS[name] for name in names]
        return Mention(numbers, kinds, self._claim(found), form.name, tuple(form.parts))

    def _find_labelled(self) -> list[Mention]:
        mentions = []
        for one, wanted in _LABELLED if re.search(r"[^\W\d]", self._shape) else ():
            count = {"wxyz": "4", "matrix": "9,16", "axis": "2"}.get(wanted, "3")
            regex, at = re.compile(rf"(?:{one}[{{}}]* ?){{{count}}}"), 0
            while found := regex.search(self._shape, at):
                labels = [label.lower() for label in re.findall(one, found[0])]
                numbers = self._outline.numbers(self._outline.span(found))
                if mention := _labelled(wanted, labels, numbers, found[0]):
                    mention.span = self._claim(found)
                    mentions.append(mention)
                at = found.end() if mention else found.start() + 1
        return mentions

    def _find_runs(self) -> list[Mention]:
        mentions = []
        for found in re.finditer(_RUN, self._shape):
            span = self._outline.span(found)
            numbers, rows = self._outline.numbers(span), self._outline.rows(span)
            if len(numbers) in (7, 8) and abs(sum(n.value**2 for n in numbers[-4:]) - 1) < 0.01:
                note = "the numbers before the last four were taken for a position, and left out"
                kinds = [KINDS["xyzw"], KINDS["wxyz"]]
                mentions.append(Mention(numbers[-4:], kinds, span, notes=[note]))
                continue
            mention = Mention(numbers, [KINDS[name] for name in BARE.get(len(numbers), ())], span)
            if len(rows) in (3, 4) and set(rows) in ({3}, {4}):
                mention.grid = len(rows), rows[0]
                if _is_written_out(found[0], self._outline, span) and mention.grid != (4, 3):
                    mention.usual = "rows"
            elif len(set(rows)) > 1 and len(numbers) > 4 and re.match(r"[\[{]{2}#", found[0]):
                raise ValueError("has rows of different lengths")
            mentions.append(mention)
        return mentions

    def _is_rotation(self, mention: Mention) -> bool:
        count, lead = len(mention.numbers), self._words_before(mention.span.start)
        sure = (
            count > 9 or set(mention.parts) - set("xyz") or (mention.usual and "matrix" not in lead)
        )
        # A frame's number or a time may also stand right before a quaternion.
        sure = sure or (count == 4 and not re.search(r"colou?r|rgba|children|weights", lead))
        if words.names_no_rotation(lead) and not (sure and mention.kinds):
            self.passed_over.append(words.phrase(lead).split()[-1])
            return False
        if not mention.kinds:
            self.strays.append(count)
            if count > 2 or any(number.unit for number in mention.numbers) or not lead:
                self.strays.append(-1)
        return bool(mention.kinds)

    def _words_before(self, place: int) -> str:
        found = []
        while (place := place - 1) >= 0 and self._outline.text_at(place) != "#":
            if self._outline.tokens[place].is_word and place not in self._claimed:
                found.append(self._outline.text_at(place))
        return " ".join(reversed(found))

    def _words_of(self, mention: Mention) -> str:
        """Those before it and within it, and those after it that lead to no other numbers."""
        outline, span = self._outline, mention.span
        stop = next(
            (p for p in range(span.stop, len(outline.tokens)) if outline.text_at(p) == "#"), None
        )
        if stop is None:
            stop = len(outline.tokens)
        else:
            stop = next(
                (p for p in range(span.stop, stop) if outline.text_at(p) == "\n"), span.stop
            )
        places = (p for p in range(span.start, stop) if p not in self._claimed)
        own = (outline.text_at(p) for p in places if outline.tokens[p].is_word)
        return " ".join([self._words_before(span.start), *own])

    def _listen(self, mention: Mention, said: str) -> None:
        if convention := words.other_convention(said):
            raise ValueError(
                f"says {convention!r}, which may change its meaning: give the numbers alone, "
                "as a counter-clockwise, active turn, with --inverse if need be"
            )
        if self._text.count("<compiler") and not mention.unit:
            said += " " + " ".join(re.findall(r"""angle=["'](\w+)""", self._text))
        if any(kind.unit for kind in mention.kinds):
            mention.unit = words.unit_in(said)
        if mention.source:
            return
        if not mention.parts or mention.parts == tuple("xyz"):
            kinds = words.narrowed(mention.kinds, said)
            if not kinds:
                raise ValueError(f"has {len(mention.numbers)} numbers, which its words don't fit")
            mention.kinds = kinds
        if all(kind.family == "rotvec" for kind in mention.kinds):
            mention.usual = "rotvec"
        if words.may_be_transposed(said):
            by_columns = re.search(r"col(umn)? (major|wise)|by col|order f", words.phrase(said))
            mention.usual = "columns" if by_columns and not mention.grid else None


def _is_written_out(shape: str, outline: Outline, span: range) -> bool:
    """Whether a grid is a matrix as on paper. A flat list, or tuples, may be its columns."""
    signs = "".join(map(outline.text_at, span))
    if re.match(r"[][(){}]*?[\[{](?:\[|\{)#", shape) or not re.search(r"[][(){}]", shape):
        return True
    return bool(re.search(r"[])|]\n+[\[(|]", signs) or re.search(r"#;\n*#", signs))


def _labelled(wanted: str, labels: list[str], numbers: list[Number], shape: str) -> Mention | None:
    def mention(names: list[str], parts: tuple[str, ...] = (), source: str = "") -> Mention:
        return Mention(numbers, [KINDS[name] for name in names], range(0), source, parts)

    if wanted == "axis":
        first = "axis" if shape.lower().startswith("axis") else "angle"
        return mention([f"{first}-deg", f"{first}-rad"]) if len(numbers) == 4 else None
    if wanted == "matrix":
        if len(set(labels)) != len(numbers) or len(numbers) not in (9, 12, 16):
            return None
        numbers = [
            number for _, number in sorted(zip(labels, numbers, strict=True), key=lambda p: p[0])
        ]
        if shape.startswith("M11"):
            return mention(["columns"], source="System.Numerics' matrix for row vectors")
        return mention(["rows"] if min(labels) in ("e00", "r11", "r00") else ["rows", "columns"])
    renamed = {"": "w", "i": "x", "j": "y", "k": "z"}
    if wanted == "roll pitch yaw":
        renamed = {"r": "roll", "p": "pitch", "y": "yaw"}
    parts = tuple(renamed.get(label, label) for label in labels)
    if sorted(parts) != sorted(wanted.split() if " " in wanted else wanted):
        return None
    if wanted == "wxyz":
        return mention(["wxyz"], parts, "its parts' names")
    if wanted == "xyz":
        return mention(BARE[3], parts)
    # Engines whose y is up, and Unreal, begin with the pitch and mean other things by these names.
    sequence = "ZYX" if parts[0] == "yaw" else "xyz"
    engines = ["unreal", "unity"] if parts[0] == "pitch" else []
    return mention([f"{sequence}-deg", f"{sequence}-rad", *engines], parts)
