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

from synth._util.tracebacks import note_the_place
from synth.extensions import plugins, watching
from synth.extensions.dependencies import edited_while_running
from synth.extensions.fingerprint import check_same_code
from synth.extensions.reads import States

Item = TypeVar("Item")
Value = TypeVar("Value")

_log = logging.getLogger("synth")


class Setting(NamedTuple):
    """What a worker takes over from the command that sends it work."""

    token: str  # of that command's watch
    loaded: tuple[plugins.Plugin, ...]
    packages: list[str]  # that the model imports
    code: dict[str, str]  # the digests of the packages that must be the same here
    environment: dict[str, str] | None  # a cluster's workers keep their own
    machine: str
    talks: bool


def attempt(work: Callable[[Item], Value], item: Item) -> Value | Exception:
    try:
        return work(item)
    except Exception as error:
        note_the_place(error)
        return error


@contextmanager
def ctrl_c_held_back() -> Iterator[None]:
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


def state() -> str:
    """What a worker takes over as it starts. joblib keeps its workers for as long as this holds."""
    modules = [m for n, m in list(sys.modules.items()) if not n.startswith(plugins.MODULE_PREFIX)]
    files = (getattr(module, "__dict__", {}).get("__file__") for module in modules)
    edits = edited_while_running(Path(file) for file in files if isinstance(file, str))
    return repr([Path.cwd(), [entry for entry in sys.path if entry not in plugins.folders], edits])


def start(parent: int, _state: str) -> None:
    """Leave Ctrl-C to the parent, end when it does, and keep out of its standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr

    def watch(first: int) -> None:
        while os.getppid() == first:
            time.sleep(0.2)
        os._exit(1)

    # On Windows a launcher may stand between the two, and a dead parent keeps its number.
    if os.name == "posix":
        threading.Thread(target=watch, args=(parent,), daemon=True).start()


@lru_cache(maxsize=1)
def _taken_over(packed: bytes) -> tuple[Setting, watching.Watch]:
    setting: Setting = pickle.loads(packed)
    if setting.environment is not None:  # this worker may have started before a change to it
        for name in {*os.environ, *setting.environment}:
            if name not in setting.environment and not name.endswith("_THREADS"):
                del os.environ[name]
            elif not name.endswith("_THREADS"):  # joblib has limited those
                os.environ[name] = setting.environment[name]
    return setting, watching.Watch(setting.token)


@lru_cache(maxsize=4)
def _unpacked(work: bytes, _: watching.Watch) -> Any:
    """Under another watch, the same bytes refer to other versions of the user's modules."""
    return pickle.loads(work)


def serve(
    packed_setting: bytes, read_before: States, work: bytes, place: int, item: bytes
) -> tuple[int, bytes, States]:
    """Runs in a worker. The user's files load first, as the work may refer to them."""
    setting, watch = _taken_over(packed_setting)
    # One worker says for all that it is compiling.
    if setting.talks and place == 0 and not _log.handlers:
        _log.addHandler(logging.StreamHandler())
        _log.setLevel(logging.INFO)
    watch.reads.add(read_before)
    with watching.watching(watch), plugins.using(setting.loaded):
        if setting.packages:
            watching.follow_packages(setting.packages)
        check_same_code(setting.code)
        value = attempt(_unpacked(work, watch), pickle.loads(item))
    read = dict(watch.reads.states)
    if setting.machine != platform.node():  # check_same_code has vouched for the modules
        has_data = any(not key.endswith(".py") for key in read)
        read = {"unseen:the data of another machine": watch.token} if has_data else {}
    return place, _packed(value), read


def _packed(value: Any) -> bytes:
    import cloudpickle

    try:
        packed = bytes(cloudpickle.dumps(value))
        if isinstance(value, Exception):
            pickle.loads(packed)
    except Exception:
        if not isinstance(value, Exception):
            raise
        stand_in = RuntimeError(f"{type(value).__name__}: {value}")
        stand_in.__notes__ = getattr(value, "__notes__", [])
        packed = pickle.dumps(stand_in)
    return packed
