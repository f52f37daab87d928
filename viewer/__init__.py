"""rodview from Python: show, render and save a turned mesh, and say why two rotations differ.

The names below and those of `viewer.rotation` are the public ones. They are imported on first
use, so that `viewer.rotation` needs NumPy alone.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from viewer.api import (
        AmbiguousRotationError,
        GraphicsError,
        MeshError,
        assert_same_rotation,
        compare_images,
        diagnose,
        load_mesh,
        look_at_matrix,
        read_rotation,
        render_image,
        save_image,
        save_mesh,
        show,
    )

__all__ = [
    "AmbiguousRotationError",
    "GraphicsError",
    "MeshError",
    "assert_same_rotation",
    "compare_images",
    "diagnose",
    "load_mesh",
    "look_at_matrix",
    "read_rotation",
    "render_image",
    "save_image",
    "save_mesh",
    "show",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'viewer' has no attribute {name!r}")
    import viewer.api

    return getattr(viewer.api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
