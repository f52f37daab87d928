"""One side of a comparison: a rotation, with what is known of how it was given."""

from dataclasses import dataclass

import numpy as np

from viewer.notation.meaning import Reading
from viewer.rotation.turn import Turn
from viewer.rotation.vectors import Array


@dataclass(frozen=True)
class Side:
    turn: Turn
    factors: tuple[Turn, ...] = ()  # of which it is the product, the first turn first
    readings: tuple[Reading, ...] = ()  # of the numbers that went into it
    assumed: tuple[Reading, ...] = ()  # those that were one choice among several

    @staticmethod
    def of(reading: Reading, assumed: bool = False) -> "Side":
        return Side(reading.turn, (reading.turn,), (reading,), (reading,) * assumed)

    @property
    def wxyz(self) -> Array:
        return np.array(self.turn.wxyz)

    @property
    def error(self) -> float:
        """The angle by which rounding may have moved it."""
        return sum(reading.error for reading in self.readings)

    @property
    def literal(self) -> Reading | None:
        """The user's own numbers, if nothing was done to them."""
        alone = len(self.readings) == 1 and self.readings[0].turn == self.turn
        return self.readings[0] if alone else None

    @property
    def block(self) -> Array | None:
        """A matrix among them that is no rotation."""
        return next((r.block for r in self.readings if r.block is not None), None)
