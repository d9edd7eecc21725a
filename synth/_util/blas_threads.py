"""Hold linear algebra to one thread. Their number changes the last bits, and so a search."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_holders: list[None] = []  # the limit is the whole process's, so the last to leave lifts it
_limit = ExitStack()


@contextmanager
def one_thread() -> Iterator[None]:
    with _lock:
        if not _holders:
            if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
                import_module("scipy.linalg")  # its own BLAS would load later, without the limit
            libraries = _libraries(with_scipy="scipy.linalg" in sys.modules)
            _limit.enter_context(libraries.limit(limits=1, user_api="blas"))
        _holders.append(None)
    try:
        yield
    finally:
        with _lock:
            _holders.pop()
            if not _holders:
                _limit.close()


@cache
def _libraries(with_scipy: bool) -> ThreadpoolController:
    """Finding them takes longer than a cheap case of a sweep."""
    return ThreadpoolController()
