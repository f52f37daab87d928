"""Decode Draco buffers in a child process: broken ones can crash or stall the native decoder."""

from collections.abc import Callable

from viewer.formats.common.child import Allowance, Call, run_in_child
from viewer.formats.gltf.primitives import Decoded

# Allowances: a fixed one, and one for each vertex and index that the file declares.
_SECONDS, _SECONDS_EACH = 20.0, 5e-6
_BYTES, _BYTES_EACH = 128 << 20, 400


def decode(
    buffers: dict[str, memoryview], elements: int, waiting: Callable[[], None]
) -> list[Decoded]:
    """Decode `buffers`, given by name. `waiting` is called meanwhile, and may raise to cancel."""
    calls = [
        Call((bytes(buffer),), f"the Draco data of {name} is damaged")
        for name, buffer in buffers.items()
    ]
    allowance = Allowance(_SECONDS + _SECONDS_EACH * elements, _BYTES + _BYTES_EACH * elements)
    return run_in_child("viewer.formats.gltf.draco_worker:decode", calls, allowance, waiting)
