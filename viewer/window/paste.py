"""What a piece of pasted text may mean as a pose."""

import json
import math
import re
import shlex
from dataclasses import dataclass

from viewer.notation.numbers import (
    format_numbers,
    named_wxyz,
    parse_numbers,
    parse_pivot,
    parse_vector,
    plain_signs,
)
from viewer.rotation.vectors import Vector, unit
from viewer.scene.pose import Pose
from viewer.scene.pose_flags import POSE_FLAGS, PoseBuilder, Step
from viewer.scene.scene import Scene

_LONGEST = 20_000
_JSON_FLAGS = {
    "matrix": "--matrix",
    "quaternion_wxyz": "--quat-wxyz",
    "quaternion_xyzw": "--quat-xyzw",
    "rotation_vector": "--rotvec",
}


@dataclass(frozen=True)
class Reading:
    name: str
    pose: Pose
    notes: tuple[str, ...]
    pivot: Vector | None


def readings(text: str, scene: Scene, sequence: str = "XYZ") -> list[Reading]:
    """Each way to read `text`. Bare numbers can be several things, and we don't guess which."""
    text = plain_signs(text).strip()
    if not text or len(text) > _LONGEST:
        raise ValueError("the clipboard holds no rotation")
    if re.search(r"(^|\s)--[a-z]", text):
        return [_read_flags(text, scene)]

    found, faults = [], []
    for name, step in (_named_values(text) or _bare_numbers(text, sequence)).items():
        builder = PoseBuilder(up=scene.camera.up)
        try:
            found.append(
                Reading(name, builder.read(*step), tuple(builder.notes), scene.model.chosen_pivot)
            )
        except ValueError as error:
            faults.append(str(error))
    if not found:
        raise ValueError(faults[0])
    return found


def _read_flags(text: str, scene: Scene) -> Reading:
    """Pose flags, alone or in a whole command line, whose other words are passed over."""
    builder = PoseBuilder(scene.model.mesh, scene.camera.up)
    try:
        words = [part for word in shlex.split(text) for part in _split_equals(word)]
    except ValueError:
        raise ValueError("the pasted flags have a quote that is never closed") from None
    steps: list[Step] = []
    pivot = scene.model.chosen_pivot
    for place, word in enumerate(words, 1):
        value = "".join(words[place : place + 1])
        if word in POSE_FLAGS:
            wanted = POSE_FLAGS[word].values
            steps.append((word, words[place : place + len(wanted)]))
            if len(steps[-1][1]) < len(wanted):
                raise ValueError(f"{word} needs {' '.join(wanted)}")
        elif word == "--forward":
            builder.forward = parse_vector(value, "the forward axis")
        elif word == "--up":
            builder.up = unit(parse_vector(value, "the up axis"), "the up axis")
        elif word == "--upright":
            builder.upright = True
        elif word == "--pivot":
            pivot = parse_pivot(value)
    if not steps:
        raise ValueError("the text holds no pose flag")
    return Reading("flags", builder.apply(steps), tuple(builder.notes), pivot)


def _split_equals(word: str) -> list[str]:
    return word.split("=", 1) if word.startswith("--") else [word]


def _named_values(text: str) -> dict[str, Step]:
    """Our own JSON, or a quaternion with its parts named."""
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError):
        fields = None
    if isinstance(fields, dict):
        for key, flag in _JSON_FLAGS.items():
            if key in fields:
                return {key.replace("_", " "): (flag, [json.dumps(fields[key])])}
        if "axis" in fields and "angle_degrees" in fields:
            values = [json.dumps(fields["axis"]), json.dumps(fields["angle_degrees"])]
            return {"axis and angle": ("--rotate", values)}
    if named_wxyz(text):
        return {"quaternion": ("--quat-wxyz", [text])}
    return {}


def _bare_numbers(text: str, sequence: str) -> dict[str, Step]:
    numbers = parse_numbers(text, (3, 4, 9, 12, 16), "a rotation")
    if len(numbers) == 3:
        in_degrees = format_numbers(map(math.degrees, numbers))
        return {
            "rotation vector, radians": ("--rotvec", [text]),
            f"Euler {sequence}, degrees": ("--euler", [sequence, text]),
            f"Euler {sequence}, radians": ("--euler", [sequence, in_degrees]),
            "look-at target": ("--look-at", [text]),
        }
    if len(numbers) == 4:
        axis, angle = format_numbers(numbers[:3]), numbers[3]
        return {
            "quaternion w, x, y, z": ("--quat-wxyz", [text]),
            "quaternion x, y, z, w": ("--quat-xyzw", [text]),
            "axis, then degrees": ("--rotate", [axis, repr(angle)]),
            "axis, then radians": ("--rotate", [axis, repr(math.degrees(angle))]),
        }
    return {"matrix": ("--matrix", [text])}
