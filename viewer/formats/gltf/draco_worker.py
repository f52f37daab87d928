"""The child process of `draco.decode`.

It reads a memory allowance and a list of buffers, and replies once to say that it has started
and then once for each buffer. It reports a broken buffer by dying.
"""

import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import DracoPy
import numpy as np
from numpy.typing import NDArray

_UINT16 = 4  # which DracoPy widens to 32 bits


def main() -> None:
    allowance, buffers = pickle.load(sys.stdin.buffer)
    _confine(allowance)
    _reply(None)
    for buffer in buffers:
        decoded = DracoPy.decode(buffer)
        faces = np.asarray(decoded.faces, np.uint32) if hasattr(decoded, "faces") else None
        _reply((faces, {each["unique_id"]: _values(each) for each in decoded.attributes}))


def _values(attribute: dict[str, Any]) -> NDArray[Any]:
    values = np.reshape(attribute["data"], (-1, attribute["num_components"]))
    return values.astype(np.uint16) if attribute["data_type"] == _UINT16 else values


def _reply(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _confine(allowance: int) -> None:
    """Leave no core dump, and make a forged count fail at once instead of filling the memory."""
    if sys.platform != "win32":
        import resource

        with suppress(OSError, ValueError):  # no /proc, or a tighter limit already
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            limit = pages * resource.getpagesize() + allowance
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


if __name__ == "__main__":
    main()
