"""Linear algebra keeps to one thread in a solve. On a busy machine, several mostly wait for each other."""

import contextlib
import functools
import threading
from collections.abc import Iterator

import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, which must be loaded to be found)
from threadpoolctl import ThreadpoolController

_libraries = functools.cache(ThreadpoolController)
_lock, _limit = threading.Lock(), contextlib.ExitStack()
_solves = 0


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """The limit is the whole process's, so the last of concurrent solves restores the caller's setting."""
    global _solves
    with _lock:
        if not _solves:
            _limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _solves += 1
    try:
        yield
    finally:
        with _lock:
            _solves -= 1
            if not _solves:
                _limit.close()
