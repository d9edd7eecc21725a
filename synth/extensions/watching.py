"""Note what a user's model reads as it runs, and when it goes where it cannot be followed."""

import importlib
import os
import secrets
import sys
import sysconfig
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, wraps
from importlib.util import cache_from_source
from multiprocessing.process import BaseProcess
from pathlib import Path
from threading import Thread
from types import FrameType
from typing import Any

from synth.extensions.dependencies import FAMILIAR, INSTALLED, OURS, Imports
from synth.extensions.reads import Reads

_NOT_DATA = (Path(sysconfig.get_path("stdlib")), Path("/proc"), Path("/sys"))
_OUR_FOLDERS = [Path(__file__).parents[2] / name for name in OURS]
_IMPORT_SYSTEM = ("importlib._bootstrap", "importlib.metadata", "_frozen_importlib", "zipimport")
# Python's audit events after which anything may be read, by what they tell of.
_UNSEEN = {
    event: what
    for what, events in {
        "another program": "subprocess.Popen os.system os.exec os.spawn os.posix_spawn os.fork "
        "os.startfile _winapi.CreateProcess",
        "the network": "socket.connect socket.sendto",
        "a database": "sqlite3.connect winreg.OpenKey",
        "a compiled library": "ctypes.dlopen",
        "another working folder": "os.chdir",
        "typed input": "builtins.input",
    }.items()
    for event in events.split()
}

_imported: set[str] = set()  # the packages and files of models that earlier commands imported


@dataclass(eq=False)
class Watch:
    """Over one command, in one process."""

    token: str = field(default_factory=lambda: secrets.token_hex(8))
    reads: Reads = field(default_factory=Reads)
    packages: set[str] = field(default_factory=set)  # the model's own, and its libraries
    files: set[str] = field(default_factory=set)  # of its other code


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


def current() -> Watch:
    return _watch.get() or Watch(token="")


@contextmanager
def watching(watch: Watch | None = None) -> Iterator[None]:
    """A block within another shares its watch."""
    token = _watch.set(watch or _watch.get() or Watch())
    try:
        yield
    finally:
        _watch.reset(token)


def follow(imports: Imports) -> None:
    """Call this before a model with these imports is loaded."""
    for name in imports.compiled:
        current().reads.note("unseen", f'the compiled library "{name}"')
    follow_packages(imports.followed)


def follow_packages(names: Collection[str]) -> None:
    """They are imported anew for each command, as they may remember what they read before."""
    if (watch := _watch.get()) is None:
        return
    _listen()
    if not (watch.packages or watch.files):
        forget(_imported)
        _imported.clear()
    for name in set(names) - watch.packages:
        if name in sys.modules:
            watch.reads.note("unseen", f'"{name}" as it was imported before the run')
        else:
            _imported.add(name)
        watch.packages.add(name)


def forget(code: Collection[str]) -> None:
    """Let the next import run these packages or files as they are then on disk."""
    importlib.invalidate_caches()
    for name, module in list(sys.modules.items()) if code else ():
        package, file = name.partition(".")[0], getattr(module, "__dict__", {}).get("__file__")
        if package not in FAMILIAR and (package in code or file in code):
            del sys.modules[name]
            drop_stale_bytecode(Path(file or ""))


def drop_stale_bytecode(file: Path) -> None:
    """Python's own cache of a module misses an edit within a second of the last."""
    with suppress(OSError):
        cached = Path(cache_from_source(str(file)))
        if file.suffix == ".py" and cached.stat().st_mtime_ns <= file.stat().st_mtime_ns:
            cached.unlink()


@cache
def _listen() -> None:
    """Python has no audit event for a look at a file or at the environment, or for a thread."""
    sys.addaudithook(_hear)
    tests = ("exists", "lexists", "isfile", "isdir")  # on Windows, they do without os.stat
    for module, name in ((os, "stat"), (os, "access"), *((os.path, name) for name in tests)):
        _announce(module, name, lambda path=None, *_: _note_path("file", path))
    _announce(os, "getcwd", lambda: _note("working folder", own_doing=True))
    _announce(Thread, "start", lambda _: _note("unseen", "a thread"))
    _announce(BaseProcess, "start", lambda _: _note("unseen", "another process"))
    environment = type(os.environ)
    _announce(environment, "__getitem__", lambda _, name: _note("variable", name, own_doing=True))
    _announce(environment, "__iter__", lambda _: _note("environment", own_doing=True))


def _announce(owner: Any, name: str, note: Callable[..., object]) -> None:
    original = getattr(owner, name)

    @wraps(original)
    def announced(*arguments: Any, **options: Any) -> Any:
        note(*arguments)
        return original(*arguments, **options)

    if not isinstance(owner, type):
        announced.__module__, announced.__qualname__ = owner.__name__, name  # for pickle
    for able in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
        if original in able:
            able.add(announced)
    setattr(owner, name, announced)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        if not arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
            _note_path("file", arguments[0])
    elif event in ("os.listdir", "os.scandir"):
        _note_path("folder", arguments[0] or ".")
    elif event == "exec":
        _note_code(getattr(arguments[0], "co_filename", "<"))
    elif event in _UNSEEN:
        _note("unseen", _UNSEEN[event], own_doing=event == "ctypes.dlopen")


def _note(kind: str, name: object = "", own_doing: bool = False) -> None:
    if isinstance(name, str | bytes) and _model_is_acting(own_doing=own_doing):
        with _unwatched() as watch:
            watch.reads.note(kind, os.fsdecode(name))


def _note_path(kind: str, path: object) -> None:
    if isinstance(path, str | bytes | os.PathLike) and _model_is_acting():
        with _unwatched() as watch:
            if _is_data(Path(os.fsdecode(path))):
                watch.reads.note(kind, os.fsdecode(path))


def _note_code(file: str) -> None:
    """A module may be imported by a name that is worked out."""
    if not file.startswith("<") and _model_is_acting(by_import=True):
        with _unwatched() as watch:
            if _is_data(Path(file)) and not any(map(Path(file).is_relative_to, _OUR_FOLDERS)):
                watch.reads.note("file", file)
                watch.files.add(file)
                _imported.add(file)


def _is_data(path: Path) -> bool:
    """As against what Python and its libraries read for themselves."""
    if "__pycache__" in path.parts or path == Path(os.devnull):
        return False
    if not INSTALLED.isdisjoint(path.parts):
        return path.suffix != ".py"
    return not any(map(path.is_relative_to, _NOT_DATA))


@contextmanager
def _unwatched() -> Iterator[Watch]:
    watch, token = current(), _watch.set(None)
    try:
        yield watch
    finally:
        _watch.reset(token)


def _model_is_acting(own_doing: bool = False, by_import: bool = False) -> bool:
    """Whether the engine has called the model, and the model has led to this call.

    With `own_doing`, what a familiar library does on the way is its own affair.
    """
    if (watch := _watch.get()) is None or not (watch.packages or watch.files):
        return False
    frame: FrameType | None = sys._getframe()
    within_model = False
    while frame := frame and frame.f_back:
        module, file = str(frame.f_globals.get("__name__")), frame.f_code.co_filename
        package = module.partition(".")[0]
        if within_model:
            if package == "synth":
                return True
        elif package in FAMILIAR:
            if own_doing and module != __name__:
                return False
        elif package in watch.packages or file in watch.files:
            within_model = True
        elif not by_import and module.startswith(_IMPORT_SYSTEM):
            return False  # a search for a module, or a library that sets itself up
    return False
