"""An animation that comes with a model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from viewer.mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Clip:
    name: str
    duration: float  # in seconds, from 0
    shape_at: Callable[[float], Mesh]  # only its geometry and materials count


def clip_named(clips: Sequence[Clip], name: str) -> int:
    """Its place, given its name or its number from 1."""
    names = [clip.name for clip in clips]
    for known in (names, [n.lower() for n in names], [str(n + 1) for n in range(len(clips))]):
        if name in known:
            return known.index(name)
    listed = ", ".join(f"{n + 1} {each!r}" for n, each in enumerate(names[:20]))
    raise ValueError(f"the model has no clip {name!r}, but {listed}")
