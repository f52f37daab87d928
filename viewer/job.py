"""Work on another thread, whose result or error is collected later."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")

_unwanted: set[threading.Thread] = set()


class CancelledError(Exception):
    """Ends the work of a job whose result nobody will collect."""


def check_wanted() -> None:
    """Long work calls this now and then, and so ends soon after its job is cancelled."""
    if threading.current_thread() in _unwanted:
        raise CancelledError


class Job(Generic[T]):
    """Unlike a thread pool's, its thread doesn't hold up the program's exit."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def done(self, wait: float = 0.0) -> bool:
        self._thread.join(wait)
        return not self._thread.is_alive()

    def cancel(self) -> None:
        if self._thread.is_alive():
            _unwanted.add(self._thread)

    def result(self) -> T:
        self._thread.join()
        if self._error:
            raise self._error
        return self._value

    def _run(self, work: Callable[[], T]) -> None:
        try:
            self._value = work()
        except Exception as error:
            self._error = error
        finally:
            _unwanted.discard(threading.current_thread())
