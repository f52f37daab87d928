"""Colours as files write them, and which of them are placeholders that nobody meant to see."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from viewer.mesh.mesh import Texture

Colors = NDArray[np.uint8]

UNPAINTED = (204, 204, 204, 255)  # for what has no colour in a file where the rest has


def to_colors(channels: NDArray[Any], full: float | None = None) -> Colors:
    """RGBA bytes from RGB or RGBA that runs from 0 to `full`, with NaN for "not given".

    With no `full`, values run to 1, or to 255 if any is clearly above 1.
    """
    colors = np.full((len(channels), 4), 255, np.uint8)
    for group in slice(0, 3), slice(3, channels.shape[1]):
        values = channels[:, group]
        if values.dtype == np.uint8:
            colors[:, group] = values
            continue
        top = full or (255 if (values >= 2).any() else 1)
        scaled = np.rint(values.clip(0, top) * (255 / top))
        colors[:, group] = np.where(np.isnan(scaled), UNPAINTED[group], scaled)
    if not colors[:, 3].any():
        colors[:, 3] = 255  # an alpha column that was never filled in
    return colors


def packed(colors: Colors) -> NDArray[np.uint32]:
    """Each colour as one number."""
    return np.ascontiguousarray(colors).view("<u4")[:, 0]


def varies(colors: Colors | None) -> bool:
    return colors is not None and bool((packed(colors) != packed(colors[:1])).any())


def is_black(colors: Colors) -> bool:
    return not (packed(colors) & np.uint32(0xFFFFFF)).any()


def alpha_mode(texture: Texture | None, alpha: float = 1.0) -> Literal["opaque", "mask", "blend"]:
    """How to draw a material of a format that doesn't say."""
    if alpha < 1:
        return "blend"
    if texture is None:
        return "opaque"
    alphas = texture.pixels[..., 3]
    if alphas.min() == 255 or alphas.max() == 0:
        return "opaque"
    # A cut-out has soft pixels only along its edges, and a mask needs no sorting by depth.
    soft = np.count_nonzero((alphas > 15) & (alphas < 240))
    return "blend" if soft > alphas.size / 10 else "mask"
