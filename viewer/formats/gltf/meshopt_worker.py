"""What `meshopt.decode` runs in its child process."""

from typing import Any

import meshopt


def decode(data: bytes, count: int, stride: int, mode: Any, filter: Any) -> bytes:
    return bytes(meshopt.decode_gltf_buffer(data, count, stride, mode, filter))
