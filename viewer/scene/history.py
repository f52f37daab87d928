"""What undo brings back."""

from collections import deque
from dataclasses import dataclass, field

from viewer.diagnosis.side import Side
from viewer.rotation.vectors import Vector
from viewer.scene.pose import LookAt, Pose

_UNDO_STEPS = 1000


@dataclass(frozen=True)
class Placement:
    pose: Pose
    pivot: Vector | None
    given: Side | None
    expected: Side | None
    look_at: LookAt | None


@dataclass
class History:
    """It holds no mesh, so it can be kept for a model that is not open."""

    undo: deque[Placement] = field(default_factory=lambda: deque(maxlen=_UNDO_STEPS))
    redo: list[Placement] = field(default_factory=list)
