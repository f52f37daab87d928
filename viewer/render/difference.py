"""Compare two pictures, forgiving what drivers round differently and nothing more."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from viewer.render.pictures import Picture

TOLERANCE = 0.02  # per cent of the pixels may differ
_LEVELS = 5  # of 255, in any channel
_GAIN = 8


@dataclass(frozen=True)
class Comparison:
    """True when the pictures match."""

    differing_pixels: int
    allowed_pixels: int
    difference: Picture = field(repr=False, compare=False)  # differing pixels in pink

    def __bool__(self) -> bool:
        return self.differing_pixels <= self.allowed_pixels


def compare_pictures(
    actual: Picture, reference: Picture, tolerance: float = TOLERANCE
) -> Comparison:
    """A pixel differs when neither a few levels of rounding nor half a pixel's shift explains it.

    Pictures of different sizes never match.
    """
    if not 0 <= tolerance <= 100:
        raise ValueError("the tolerance is a percentage, from 0 to 100")
    shape = np.maximum(actual.shape[:2], reference.shape[:2])
    first, second = _premultiplied(actual, shape), _premultiplied(reference, shape)
    differs = _unexplained(first, second) | _unexplained(second, first)

    gaps = np.minimum(np.abs(first - second).max(axis=2) * _GAIN, 255)
    difference = np.full((*shape, 4), 255, np.uint8)
    difference[..., :3] = np.maximum(second[..., :3].mean(axis=2) / 4, gaps)[..., None]
    difference[differs] = 255, 64, 153, 255
    if actual.shape != reference.shape:
        return Comparison(differs.size, 0, difference)
    return Comparison(int(differs.sum()), int(differs.size * tolerance / 100), difference)


def _premultiplied(picture: Picture, shape: NDArray[np.intp]) -> NDArray[np.int16]:
    """The colour under a transparent pixel is invisible, so it should not count."""
    padded = np.zeros((*shape, 4), np.int16)
    height, width, _ = picture.shape
    padded[:height, :width, :3] = picture[..., :3] * picture[..., 3:].astype(np.uint16) // 255
    padded[:height, :width, 3] = picture[..., 3]
    return padded


def _unexplained(picture: NDArray[np.int16], other: NDArray[np.int16]) -> NDArray[np.bool_]:
    """Where `picture` is more than halfway from `other` to all of its neighbours."""
    padded = np.pad(other, ((1, 1), (1, 1), (0, 0)), mode="edge")
    low, high = other.copy(), other.copy()
    for neighbours in (padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]):
        np.minimum(low, neighbours, out=low)
        np.maximum(high, neighbours, out=high)
    outside = (2 * (picture + _LEVELS) < low + other) | (2 * (picture - _LEVELS) > high + other)
    return np.asarray(outside.any(axis=2))
