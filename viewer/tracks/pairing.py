"""Which moment of one track goes with which of another."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from viewer.rotation.vectors import Array
from viewer.tracks.track import Track

WAYS = {
    "clock": "on their shared clock",
    "start": "from their first samples",
    "row": "row by row",
    "given": "from the moments given",
}


@dataclass(frozen=True)
class Pairing:
    first: Track
    second: Track
    way: str  # a key of WAYS
    offset: float = 0.0  # the first's time when the second's is 0

    def to_second(self, seconds: ArrayLike) -> Array:
        if self.first.timed != self.second.timed and self.way == "row":
            return self.second.time_of(self.first.row_at(seconds))
        return np.asarray(np.subtract(seconds, self.offset))

    def to_first(self, seconds: ArrayLike) -> Array:
        return Pairing(self.second, self.first, self.way, -self.offset).to_second(seconds)

    def retimed(self) -> Track:
        """The second, with the first's times."""
        return replace(self.second, times=self.to_first(self.second.times), start=self.first.start)


def pair(first: Track, second: Track) -> Pairing:
    """On shared clocks where they overlap, else from the first samples; without times, by row."""
    if not (first.timed and second.timed):
        return Pairing(first, second, "row")
    if first.start is not None and second.start is not None:
        offset = float(second.start - first.start)
        if -second.times[-1] < offset < first.times[-1] or offset == 0:
            return Pairing(first, second, "clock", offset)
    return Pairing(first, second, "start")
