"""A worker process: how it starts, and how it does one piece of work."""

import logging
import os
import pickle
import platform
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from synth._util.garbage import collect_seldom
from synth._util.tracebacks import add_location
from synth.extensions import io_tracing, plugins
from synth.extensions.dependencies import edited_while_running, module_file
from synth.extensions.fingerprint import check_same_code
from synth.extensions.plugins import Plugin
from synth.extensions.read_log import Reads

Item = TypeVar("Item")
Value = TypeVar("Value")

_PARENT_POLL_INTERVAL = 0.2  # s

_log = logging.getLogger("synth")


class Context(NamedTuple):
    """What a worker takes over from the command that sends it work."""

    command_id: str
    plugins: tuple[Plugin, ...]
    packages: list[str]  # that the model imports
    code: dict[str, str]  # the digests of the packages that must be the same here
    environment: dict[str, str] | None  # a cluster's workers keep their own
    host: str
    verbose: bool


def attempt(work: Callable[[Item], Value], item: Item) -> Value | Exception:
    try:
        return work(item)
    except Exception as error:
        add_location(error)
        return error


@contextmanager
def sigint_blocked() -> Iterator[None]:
    """Workers that start within this block inherit it, and so print no traceback as they start."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker as standard

    from joblib.externals.loky.backend import resource_tracker

    for tracker in (standard, resource_tracker):
        tracker.ensure_running()  # later, its start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def reuse_key() -> str:
    """What a worker takes over as it starts. joblib keeps its workers for as long as this holds."""
    modules = [m for n, m in list(sys.modules.items()) if not n.startswith(plugins.MODULE_PREFIX)]
    files = map(module_file, modules)
    edits = edited_while_running(Path(file) for file in files if isinstance(file, str))
    return repr([Path.cwd(), plugins.original_path(), edits])


def initialise(parent: int, _reuse_key: str) -> None:
    """Leave Ctrl-C to the parent, end when it does, and keep out of its standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    collect_seldom()

    def exit_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_PARENT_POLL_INTERVAL)
        os._exit(1)

    # On Windows a launcher may stand between the two, and a dead parent keeps its number.
    if os.name == "posix":
        threading.Thread(target=exit_with_parent, daemon=True).start()


@lru_cache(maxsize=1)
def _adopt_context(pickled: bytes) -> tuple[Context, io_tracing.Trace]:
    context: Context = pickle.loads(pickled)
    if context.environment is not None:  # this worker may have started before a change to it
        for name in {*os.environ, *context.environment}:
            if name.endswith("_THREADS"):  # joblib has limited those
                continue
            if name in context.environment:
                os.environ[name] = context.environment[name]
            else:
                del os.environ[name]
    return context, io_tracing.Trace(context.command_id)


@lru_cache(maxsize=4)
def _unpickle_work(work: bytes, _: io_tracing.Trace) -> Any:
    """Under another trace, the same bytes refer to other versions of the user's modules."""
    return pickle.loads(work)


def run_task(
    pickled_context: bytes, earlier_reads: Reads, work: bytes, index: int, item: bytes
) -> tuple[int, bytes, Reads]:
    """Runs in a worker. The user's files load first, as the work may refer to them."""
    context, trace = _adopt_context(pickled_context)
    # One worker says for all that it is compiling.
    if context.verbose and index == 0 and not _log.handlers:
        _log.addHandler(logging.StreamHandler())
        _log.setLevel(logging.INFO)
    trace.reads.merge(earlier_reads)
    with io_tracing.tracing(trace), plugins.using(context.plugins):
        if context.packages:
            io_tracing.trace_packages(context.packages)
        check_same_code(context.code)
        value = attempt(_unpickle_work(work, trace), pickle.loads(item))
    reads = dict(trace.reads.digests)
    if context.host != platform.node():  # check_same_code has vouched for the modules
        has_data = any(not key.endswith(".py") for key in reads)
        reads = {"unseen:the data of another machine": trace.command_id} if has_data else {}
    return index, _pickle_outcome(value), reads


def _pickle_outcome(value: Any) -> bytes:
    """An exception that cannot be pickled and unpickled goes back as a RuntimeError."""
    import cloudpickle

    try:
        pickled = bytes(cloudpickle.dumps(value))
        if isinstance(value, Exception):
            pickle.loads(pickled)
    except Exception:
        if not isinstance(value, Exception):
            raise
        substitute = RuntimeError(f"{type(value).__name__}: {value}")
        substitute.__notes__ = getattr(value, "__notes__", [])
        pickled = pickle.dumps(substitute)
    return pickled
