"""Whether there is a screen to open a window on."""

import os
import sys


class NoDisplayError(RuntimeError):
    """There is none, or the one that is named doesn't answer."""


def require_display() -> None:
    """A check that needs no library. It also picks glfw's build, which happens on import."""
    if sys.platform in ("win32", "darwin"):
        return
    x11, wayland = (bool(os.environ.get(name)) for name in ("DISPLAY", "WAYLAND_DISPLAY"))
    if not x11 and not wayland:
        raise NoDisplayError("there is no display to open a window on")
    if x11 != wayland:
        os.environ.setdefault("PYGLFW_LIBRARY_VARIANT", "x11" if x11 else "wayland")
