"""Share one study's compiled work among the cores, in threads."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

THREAD_NAME = "drivesynth-helper"
_MOST_THREADS = 4  # the Python between two compiled calls runs in one thread at a time


class _Helpers(NamedTuple):
    executor: ThreadPoolExecutor
    size: int


_helpers: ContextVar[_Helpers | None] = ContextVar("helpers", default=None)


@contextmanager
def threads_allowed(jobs: int | None) -> Iterator[None]:
    """Within this block, `map_in_threads` may use so many cores; by default, all."""
    size = min(jobs if jobs and jobs > 0 else _cores(), _MOST_THREADS) - 1
    with ThreadPoolExecutor(max(size, 1), THREAD_NAME) as executor:  # it starts none until asked
        token = _helpers.set(_Helpers(executor, size) if size else None)
        try:
            yield
        finally:
            _helpers.reset(token)


def map_in_threads(work: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
    """`[work(item) for item in items]`, on the cores that the study's `jobs` allow.

    It gains only where `work` spends its time in `compiled` functions or on large arrays. No item
    may depend on another. Of several errors, that of the first item is raised.
    """
    waiting, helpers = deque(enumerate(items)), _helpers.get()
    if helpers is None or len(waiting) < 2:
        return [work(item) for _, item in waiting]
    values: dict[int, Value] = {}
    errors: dict[int, BaseException] = {}

    def work_through() -> None:
        _helpers.set(None)  # the cores are taken
        with suppress(IndexError):  # no item is left
            while not errors:
                index, item = waiting.popleft()
                try:
                    values[index] = work(item)
                except BaseException as error:
                    errors[index] = error

    # Each thread gets a copy of the context, which holds numpy's error state among other things.
    count = min(helpers.size, len(waiting) - 1)
    futures = [helpers.executor.submit(copy_context().run, work_through) for _ in range(count)]
    try:
        copy_context().run(work_through)
    finally:
        waiting.clear()
        wait([future for future in futures if not future.cancel()])
    if errors:
        raise errors[min(errors)]
    return [values[index] for index in range(len(values))]


def _cores() -> int:
    """joblib knows better, but takes longer to import than a small study takes to solve."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
