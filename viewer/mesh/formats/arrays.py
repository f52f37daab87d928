"""Arrays that grow as a file is read, and runs of differing length within an array."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Growing:
    """Rows appended in place. Joining a list of blocks would need twice the memory."""

    def __init__(self, dtype: DTypeLike, *row_shape: int) -> None:
        self._dtype = np.dtype(dtype)
        self._row_shape = row_shape
        self._bytes = bytearray()
        self._rows = 0

    def __len__(self) -> int:
        return self._rows

    def append(self, rows: NDArray[Any]) -> None:
        if len(rows):
            self._bytes += np.ascontiguousarray(rows, self._dtype).data
            self._rows += len(rows)

    def pad(self, length: int, fill: float) -> None:
        """Append rows of `fill` until there are `length`."""
        self.append(np.full((length - self._rows, *self._row_shape), fill, self._dtype))

    def array(self) -> NDArray[Any]:
        return np.frombuffer(self._bytes, self._dtype).reshape(self._rows, *self._row_shape)


def run_starts(sizes: NDArray[Any]) -> NDArray[np.intp]:
    """Where each run starts when runs of these sizes are laid end to end."""
    starts: NDArray[np.intp] = np.cumsum(sizes, dtype=np.intp)
    starts -= sizes
    return starts


def runs(starts: NDArray[Any], sizes: NDArray[Any], step: int = 1) -> NDArray[np.intp]:
    """For each start, `size` numbers that count up from it by `step`; all in one array."""
    numbers: NDArray[np.intp] = np.repeat(starts - step * run_starts(sizes), sizes)
    numbers += np.arange(0, step * len(numbers), step)
    return numbers
