"""What `ktx2.transcode` runs in its child process."""

import numpy as np
import opengl_basisu
from numpy.typing import NDArray


def transcode(data: bytes) -> NDArray[np.uint8] | str:
    """The largest level's pixels, or why there are none: one bad picture spoils no other."""
    try:
        return np.array(opengl_basisu.open(data).transcode(opengl_basisu.Target.RGBA8).data)
    except opengl_basisu.UnsupportedError:
        return "it holds no ETC1S or UASTC data"
    except (ValueError, IndexError):
        return "the KTX2 data is damaged"
