"""Frames: where a tool's x, y and z point, as three letters such as RUF (right, up, forward)."""

import numpy as np

from viewer.rotation.vectors import Array

# Each letter's direction, in a right-handed frame of right, forward and up.
_DIRECTIONS = {"R": (1, 0, 0), "L": (-1, 0, 0), "F": (0, 1, 0), "B": (0, -1, 0)}
_DIRECTIONS |= {"U": (0, 0, 1), "D": (0, 0, -1)}
_COMPASS = str.maketrans("ENWS", "RFLB")  # facing north

# The best known come first, here and within a row.
USERS = {
    "RUB": ("OpenGL", "three.js", "glTF", "Godot", "USD", "Maya", "ARKit", "WebXR"),
    "RUF": ("Unity", "DirectX", "Babylon.js"),
    "RFU": ("Blender", "ENU", "3dsMax"),
    "FLU": ("ROS", "MuJoCo", "Gazebo", "URDF"),
    "RDF": ("OpenCV", "COLMAP", "optical"),
    "FRD": ("NED", "PX4", "ArduPilot"),
    "FRU": ("Unreal",),
}


def _key(name: str) -> str:
    return name.strip().lower().removesuffix(".js").removesuffix("js")


_TOOLS = {_key(tool): letters for letters, tools in USERS.items() for tool in tools}


def frame_letters(name: str) -> str:
    letters = _TOOLS.get(_key(name), name.strip().upper().translate(_COMPASS))
    if len(letters) != 3 or set(letters) - set(_DIRECTIONS) or not np.linalg.det(_axes(letters)):
        raise ValueError(
            f"{name[:30]!r} is no frame: say where x, y and z point, with one each of R or L, "
            f"U or D, and F or B, as in RUF; or name one of {', '.join(_TOOLS)}"
        )
    return letters


def frame_change(source: str, target: str) -> Array:
    """The 3×3 that takes coordinates in one frame to those in another. It may be a mirror."""
    return _axes(frame_letters(target)) @ _axes(frame_letters(source)).T


def _axes(letters: str) -> Array:
    return np.array([_DIRECTIONS[letter] for letter in letters], np.float64)
