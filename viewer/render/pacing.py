"""Cuts a long frame into slices, between which the window can look at its events.

A software driver also holds every triangle of a slice in memory, so slices keep that small.
"""

import time
from collections.abc import Callable, Iterator

import moderngl

_SLICE_SECONDS = 0.025
_FIRST, _FEWEST = 1 << 16, 1 << 13  # triangles or points in a slice


class InterruptedFrameError(Exception):
    """The frame is no longer wanted. What was drawn of it is of no use."""


class Pacer:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self.interrupts: Callable[[], bool] | None = None  # asked after each slice
        self.drawn = 0  # in this frame
        self._length, self._left, self._since = _FIRST, _FIRST, 0.0

    def begin(self) -> None:
        self.drawn, self._left, self._since = 0, self._length, time.perf_counter()

    def spans(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """The first and the count of each run to draw. A quick GPU soon gets a frame in one."""
        while start < stop:
            if not self._left:
                seconds = self.pause()
                change = min(max(_SLICE_SECONDS / max(seconds, 1e-6), 0.5), 4)
                self._left = self._length = max(int(self._length * change), _FEWEST)
            count = min(stop - start, self._left)
            yield start, count
            start, self._left, self.drawn = start + count, self._left - count, self.drawn + count

    def breathe(self) -> None:
        """Between two passes that may each take long."""
        if self.interrupts:
            self.pause()

    def pause(self) -> float:
        """Finish what has been asked for, and return how long that took."""
        self._ctx.finish()
        seconds = time.perf_counter() - self._since
        if self.interrupts and self.interrupts():
            raise InterruptedFrameError
        self._since = time.perf_counter()
        return seconds


_pacers: dict[moderngl.Context, Pacer] = {}


def pacer_of(ctx: moderngl.Context) -> Pacer:
    return _pacers.setdefault(ctx, Pacer(ctx))
