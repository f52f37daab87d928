"""What `reader.read` runs in its child process."""

import os
import sys
from pathlib import Path

# cascadio imports trimesh where that is installed, which takes seconds.
sys.modules.update({"trimesh": None})  # type: ignore[dict-item]
import cascadio  # noqa: E402

_SAG = 0.01  # of an edge's length, so that the count of triangles doesn't grow with the size
_ANGLE = 0.3  # radians


def convert(data: bytes, kind: str) -> tuple[bytes, bytes]:
    """A GLB, and what Open CASCADE has printed: it tells of damage in no other way."""
    log = Path("log")
    with log.open("wb") as file:
        os.dup2(file.fileno(), 1)
    glb = cascadio.load(
        data,
        "step" if kind == "step" else "iges",
        tol_linear=_SAG,
        tol_angular=_ANGLE,
        tol_relative=True,
        use_parallel=False,  # each thread's stack would count against the limit on memory
    )
    return glb, log.read_bytes()
