"""How a part of a mesh looks."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Wrap = Literal["repeat", "clamp", "mirror"]
AlphaMode = Literal["opaque", "mask", "blend"]


class Original(NamedTuple):
    """A PNG or JPEG file, with the pixels that it holds: a texture's may since have changed."""

    data: bytes
    suffix: str
    pixels: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Texture:
    pixels: NDArray[np.uint8]  # (height, width, 4), sRGB with straight alpha, top row first
    wrap: tuple[Wrap, Wrap] = ("repeat", "repeat")
    smooth: bool = True  # False magnifies to the nearest texel
    original: Original | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Material:
    """The drawn colour is `color` × texture × vertex colour, multiplied in linear light."""

    name: str = ""
    color: tuple[float, float, float, float] = (1.0, 1.0, 1.0, 1.0)  # sRGB, and alpha
    texture: Texture | None = None
    alpha_mode: AlphaMode = "opaque"
    alpha_cutoff: float = 0.5
    two_sided: bool = True  # False leaves the back faces undrawn


CLAY = Material(color=(0.86, 0.82, 0.76, 1.0))
WHITE = Material()
