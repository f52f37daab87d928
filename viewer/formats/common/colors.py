"""Colours as files write them, and which of them are placeholders that nobody meant to see."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.mesh.material import AlphaMode, Texture

Colors = NDArray[np.uint8]

UNPAINTED = (204, 204, 204, 255)  # for what has no colour in a file where the rest has


def to_colors(channels: NDArray[Any], integers: bool = False) -> Colors:
    """RGBA bytes from RGB or RGBA, with NaN for "not given".

    Colour and alpha each run to 1, 255 or 65,535, whichever the largest value suggests.
    """
    colors = np.full((len(channels), 4), 255, np.uint8)
    for group in slice(0, 3), slice(3, channels.shape[1]):
        values = channels[:, group]
        if values.dtype == np.uint8:
            colors[:, group] = values
            continue
        values = values.astype(np.float32)
        top = 65535 if (values >= 512).any() else 255 if integers or (values >= 2).any() else 1
        scaled = np.rint(values.clip(0, top) * (255 / top))
        colors[:, group] = np.where(np.isnan(scaled), UNPAINTED[group], scaled)
    if colors[:, 3].max(initial=0) <= 1:
        colors[:, 3] = 255  # the column was never filled in, or 1 was meant as opaque
    return colors


def packed(colors: Colors) -> NDArray[np.uint32]:
    """Each colour as one number."""
    return np.ascontiguousarray(colors).view("<u4")[:, 0]


def varies(colors: Colors | None) -> bool:
    return colors is not None and bool((packed(colors) != packed(colors[:1])).any())


def is_black(colors: Colors) -> bool:
    return not (packed(colors) & np.uint32(0xFFFFFF)).any()


def alpha_mode(texture: Texture | None) -> AlphaMode:
    """How to draw a texture in a format that doesn't say."""
    if texture is None:
        return "opaque"
    alphas = texture.pixels[..., 3]
    if alphas.min() == 255 or alphas.max() == 0:
        return "opaque"
    # A cut-out has soft pixels only along its edges, and a mask needs no sorting by depth.
    soft = np.count_nonzero((alphas > 15) & (alphas < 240))
    return "blend" if soft > alphas.size / 10 else "mask"
