"""Runs a user's code in a child process, where it can loop, crash and print without harm."""

import faulthandler
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any

TIME_LIMIT = 10.0  # seconds

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer);"
    f"from {__name__} import serve; serve()"
)
_START_SECONDS = 60.0  # for Python and our own imports, which are not the user's fault
_GRACE_SECONDS = 2.0
_KEPT_BYTES = 1 << 16


class StoppedError(ValueError):
    """The code hung or crashed. The message goes after its name."""


class Child:
    """`work(*arguments)` is a generator, which gets `seconds` for each of its values."""

    def __init__(self, seconds: float, work: Callable[..., Iterator[Any]], *arguments: Any) -> None:
        self._seconds, self._job = seconds, (seconds, work, arguments)
        self._printed = b""

    @property
    def printed(self) -> str:
        """The end of what it wrote to standard output and standard error."""
        return self._printed.decode(errors="replace")

    def __iter__(self) -> Iterator[Any]:
        """Raises `StoppedError`, or a `ValueError` with the message of one that `work` raised."""
        process = subprocess.Popen(
            [sys.executable, "-P", "-B", "-u", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert process.stdin
        replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        listener = threading.Thread(target=self._listen, args=(process.stderr,), daemon=True)
        listener.start()
        threading.Thread(target=_collect, args=(process.stdout, replies), daemon=True).start()
        try:
            with suppress(OSError), process.stdin as request:
                request.write(pickle.dumps(sys.path) + pickle.dumps(self._job))
            tag, value = replies.get(timeout=_START_SECONDS)
            while tag in ("started", "value"):
                if tag == "value":
                    yield value
                tag, value = replies.get(timeout=self._seconds + _GRACE_SECONDS)
            if tag == "gone":
                process.wait(_GRACE_SECONDS)
        except (queue.Empty, subprocess.TimeoutExpired):
            tag = "late"
        finally:
            process.kill()
            process.wait()
            listener.join(_GRACE_SECONDS)
        if tag == "error":
            raise ValueError(value)
        if tag == "late" or (tag == "gone" and "Timeout (" in self.printed):
            raise StoppedError(f"did not finish in {self._seconds:g} s, as with an endless loop")
        if tag == "gone":
            raise StoppedError(f"crashed ({_ending(process.returncode)})")

    def _listen(self, stream: IO[bytes]) -> None:
        with stream:
            while data := os.read(stream.fileno(), _KEPT_BYTES):
                self._printed = (self._printed + data)[-_KEPT_BYTES:]


def _collect(stream: IO[bytes], replies: queue.SimpleQueue[tuple[str, Any]]) -> None:
    with stream, suppress(EOFError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(stream))
    replies.put(("gone", None))


def _ending(status: int) -> str:
    with suppress(ValueError):
        return signal.Signals(-status).name
    return f"exit status {status}"


def serve() -> None:
    """The child's side. Replies go by a descriptor of their own, so `print` can't spoil them."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    seconds, work, arguments = pickle.load(sys.stdin.buffer)
    faulthandler.enable()

    def reply(tag: str, value: Any = None) -> None:
        # This clock needs no lock of Python's, and ends the child even if the parent was killed.
        faulthandler.dump_traceback_later(seconds, exit=True)
        channel.write(pickle.dumps((tag, value)))
        channel.flush()

    reply("started")
    try:
        for value in work(*arguments):
            reply("value", value)
    except ValueError as error:
        reply("error", str(error))
    else:
        reply("done")
