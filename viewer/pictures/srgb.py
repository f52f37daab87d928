"""Between sRGB and linear light, by the curve of IEC 61966-2-1."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray


def srgb_to_linear(srgb: ArrayLike) -> NDArray[np.float64]:
    value = np.clip(np.asarray(srgb, np.float64), 0, 1)
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(linear: ArrayLike) -> NDArray[np.float64]:
    value = np.clip(np.asarray(linear, np.float64), 0, 1)
    return np.where(value <= 0.0031308, value * 12.92, 1.055 * value ** (1 / 2.4) - 0.055)


def to_bytes(shares: ArrayLike) -> NDArray[np.uint8]:
    """Values from 0 to 1 as the nearest of 0 to 255."""
    scaled: NDArray[np.float64] = np.clip(np.nan_to_num(shares), 0, 1) * 255
    return np.rint(scaled).astype(np.uint8)


def multiply(colors: NDArray[np.uint8], factor: Sequence[float]) -> NDArray[np.uint8]:
    """sRGB colours with alpha, times one such colour from 0 to 1, in linear light."""
    levels = np.linspace(0, 1, 256)
    product = np.empty_like(colors)
    for channel in range(3):
        table = linear_to_srgb(srgb_to_linear(levels) * srgb_to_linear(factor[channel]))
        product[..., channel] = to_bytes(table)[colors[..., channel]]
    product[..., 3] = to_bytes(levels * factor[3])[colors[..., 3]]
    return product
