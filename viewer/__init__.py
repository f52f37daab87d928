"""rodview from Python: load a mesh, render it at a pose, compare the picture, save the mesh.

The names below and those of `viewer.rotation` are the public ones. They are imported on first
use, so that `viewer.rotation` needs NumPy alone.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from viewer.api import (
        GraphicsError,
        MeshError,
        compare_images,
        load_mesh,
        render_image,
        save_image,
        save_mesh,
    )

__all__ = [
    "GraphicsError",
    "MeshError",
    "compare_images",
    "load_mesh",
    "render_image",
    "save_image",
    "save_mesh",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'viewer' has no attribute {name!r}")
    import viewer.api

    return getattr(viewer.api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
