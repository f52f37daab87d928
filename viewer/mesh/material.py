"""How a part of a mesh looks."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Wrap = Literal["repeat", "clamp", "mirror"]
AlphaMode = Literal["opaque", "mask", "blend"]


@dataclass(frozen=True, eq=False)
class Texture:
    pixels: NDArray[np.uint8]  # (height, width, 4), sRGB with straight alpha, top row first
    wrap: tuple[Wrap, Wrap] = ("repeat", "repeat")
    smooth: bool = True  # False magnifies to the nearest texel


@dataclass(frozen=True, eq=False)
class Material:
    """The drawn colour is `color` × texture × vertex colour, multiplied in linear light."""

    name: str = ""
    color: tuple[float, float, float, float] = (1.0, 1.0, 1.0, 1.0)  # sRGB, and alpha
    texture: Texture | None = None
    alpha_mode: AlphaMode = "opaque"
    alpha_cutoff: float = 0.5
