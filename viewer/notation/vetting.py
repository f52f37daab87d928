"""Refuses a text in which a word or a sign could change what its numbers mean."""

import re

from viewer.notation import words
from viewer.notation.mentions import Mention
from viewer.notation.outline import Outline
from viewer.notation.tokens import Number

_BRACKETS = {"(", ")", "[", "]", "{", "}", '"', ",", ">"}
_ADVICE = "give the rotation without it, and add --inverse if that is what it means"


def vet_words(outline: Outline, comments: str) -> list[str]:
    """Return notes on the names that speak of an inverse, and yet only name the numbers."""
    notes = []
    named = [(t.text, outline.text_at(p + 1)) for p, t in enumerate(outline.tokens) if t.is_word]
    for word, after in [*named, *((word, "") for word in comments.split())]:
        if words.inverts(word):
            if after != "=" and (after != ":" or " " not in words.phrase(word)):
                raise ValueError(f"holds {word[:30]!r}, which changes the rotation: {_ADVICE}")
            notes.append(f"{word[:30]} was taken for a name, and its numbers as they stand")
    return notes


def vet_surroundings(outline: Outline, mention: Mention, multiplied: bool) -> None:
    first = next(place for place in mention.span if outline.text_at(place) == "#")
    inside = {outline.text_at(place) for place in mention.span} if mention.source else set()
    for name in outline.callers(first):
        if name not in inside and not words.is_holder(name):
            raise unknown_function(name)

    before, after = mention.span.start - 1, mention.span.stop
    while outline.text_at(after) in _BRACKETS:
        after += 1
    while outline.text_at(before) in ("(", "[") or (before >= 0 and outline.tokens[before].is_word):
        before -= 1
    sign, rest = outline.text_at(after), "".join(map(outline.text_at, range(after, after + 40)))
    is_transposed = sign == "'" and len(mention.numbers) > 4 and outline.text_at(after - 1) in ")]"
    is_transposed &= sum(token.text == "'" for token in outline.tokens) % 2 == 1
    if method := re.match(r"\.'|\^\S{0,2}|\.(?!as_|finished)[A-Za-z_]+", rest):
        raise ValueError(f"ends in {method[0][:30]!r}, which may change the rotation: {_ADVICE}")
    if is_transposed:
        raise ValueError(f"ends in MATLAB's ', which transposes it: {_ADVICE}")
    if (not multiplied and {sign, outline.text_at(before)} & {"*", "@", "**"}) or sign in (
        "/",
        "+",
    ):
        raise ValueError("multiplies or adds to its numbers in a way that can't be worked out here")
    if after < len(outline.tokens) and outline.tokens[after].is_word and not multiplied:
        is_label = re.match(r"""[\w.]+["']?[=:(\[]""", rest) or mention.source
        if not is_label and not words.is_known(sign):
            raise not_a_number(sign)


def unknown_function(name: str) -> ValueError:
    return ValueError(f"calls {name[:30]!r}, which is no function or type that rodview knows")


def not_a_number(word: str) -> ValueError:
    return ValueError(f"holds {word[:30]!r}, which is not a number")


def vet_plain(outline: Outline) -> None:
    """For text that holds no rotation, or must be numbers alone: name the word that is at fault."""
    for place, token in enumerate(outline.tokens):
        text, after = outline.text_at(place), outline.text_at(place + 1)
        if token.is_word and after == "(" and not outline.tokens[place + 1].spaced:
            if not words.is_holder(text):
                raise unknown_function(text)
        elif token.is_word:
            rest = outline.tokens[place:]
            if next((t.text for t in rest if not t.is_word and t.text != '"'), "") not in (
                "=",
                ":",
            ):
                raise not_a_number(text)
        elif text not in (*_BRACKETS, "#", ";", "\n", "'", "=", ":", "|", "<"):
            raise not_a_number(text)


def vet_degrees(angles: list[Number]) -> None:
    if any(angle.leaning == "rad" and not angle.unit for angle in angles):
        raise ValueError(
            "this takes degrees, and an angle looks like radians: say so, as in `pi/2 rad`"
        )
