"""Decode Draco buffers in a child process: broken ones can crash or stall the native decoder."""

import io
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from viewer.files.errors import MeshError
from viewer.formats.gltf.primitives import Decoded

_WORKER = Path(__file__).with_name("draco_worker.py")
_POLL_SECONDS = 0.05
# Allowances: a fixed one, and one for each vertex and index that the file declares.
_SECONDS, _SECONDS_EACH = 20.0, 5e-6
_BYTES, _BYTES_EACH = 128 << 20, 400


def decode(
    buffers: dict[str, memoryview], elements: int, waiting: Callable[[], None]
) -> list[Decoded]:
    """Decode `buffers`, given by name. `waiting` is called meanwhile, and may raise to cancel."""
    job = _BYTES + _BYTES_EACH * elements, [bytes(buffer) for buffer in buffers.values()]
    with tempfile.TemporaryFile() as request:
        pickle.dump(job, request)
        request.seek(0)
        with subprocess.Popen(
            [sys.executable, "-P", str(_WORKER)],
            stdin=request,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as worker:
            try:
                replies = io.BytesIO(_output(worker, _SECONDS + _SECONDS_EACH * elements, waiting))
            finally:
                worker.kill()

    _next_reply(replies, "the Draco decoder, DracoPy, could not be started")
    return [_next_reply(replies, f"the Draco data of {name} is damaged") for name in buffers]


def _output(worker: subprocess.Popen[bytes], seconds: float, waiting: Callable[[], None]) -> bytes:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            return worker.communicate(timeout=_POLL_SECONDS)[0]
        except subprocess.TimeoutExpired:
            waiting()
    raise MeshError(f"the Draco data is damaged: it was not decoded in {seconds:.0f} s")


def _next_reply(replies: io.BytesIO, problem: str) -> Decoded:
    try:
        reply: Decoded = pickle.load(replies)
    except (EOFError, pickle.UnpicklingError):
        raise MeshError(problem) from None
    return reply
