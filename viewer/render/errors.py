"""The error for missing or failing graphics."""

import sys

_LINUX_ADVICE = (
    "Install your GPU's driver, or Mesa "
    "(Debian and Ubuntu: apt install libegl1 libgl1 libgl1-mesa-dri)"
)


class GraphicsError(RuntimeError):
    """OpenGL is missing, too old, or can't do what was asked."""


def no_opengl(cause: object) -> GraphicsError:
    advice = _LINUX_ADVICE if sys.platform == "linux" else "Update the graphics driver"
    return GraphicsError(f"OpenGL 3.3 is not available ({str(cause).strip()}). {advice}")
