"""Trace what a user's model reads, so that stored work is reused only while that is unchanged.

An audit hook (PEP 578) sees files being opened, and wrappers see `os.stat`, `os.environ` and the
like. Neither is installed until a user's model loads. A call counts only if the stack shows that
the model made it.
"""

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

from synth._util.thread_pool import THREAD_NAME
from synth.extensions.dependencies import (
    KNOWN_PACKAGES,
    OUR_PACKAGES,
    SITE_FOLDERS,
    Imports,
    module_file,
)
from synth.extensions.read_log import Kind, ReadLog

_SYSTEM_FOLDERS = (Path(sysconfig.get_path("stdlib")), Path("/proc"), Path("/sys"))
_OUR_FOLDERS = [Path(__file__).parents[2] / name for name in OUR_PACKAGES]
_IMPORT_SYSTEM = ("importlib._bootstrap", "importlib.metadata", "_frozen_importlib", "zipimport")
_WRITE_FLAGS = os.O_WRONLY | os.O_TRUNC | os.O_EXCL  # with these, no earlier content is read
# Python's audit events after which anything may be read, with what the user is told of each.
_UNTRACEABLE = {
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

_imported: set[str] = set()  # the packages and files of models, for the next command to unload


@dataclass(eq=False)
class Trace:
    """Of one command, in one process."""

    command_id: str = field(default_factory=lambda: secrets.token_hex(8))
    reads: ReadLog = field(default_factory=ReadLog)
    packages: set[str] = field(default_factory=set)  # the model's own, and its libraries
    files: set[str] = field(default_factory=set)  # of its other code

    @property
    def has_model(self) -> bool:
        return bool(self.packages or self.files)


_trace: ContextVar[Trace | None] = ContextVar("trace", default=None)


def current() -> Trace:
    """Outside `tracing`, an empty trace that nothing keeps."""
    return _trace.get() or Trace(command_id="")


@contextmanager
def tracing(trace: Trace | None = None) -> Iterator[None]:
    """A block within another shares its trace."""
    token = _trace.set(trace or _trace.get() or Trace())
    try:
        yield
    finally:
        _trace.reset(token)


def trace_imports(imports: Imports) -> None:
    """Call this before a model with these imports is loaded."""
    for name in imports.compiled:
        current().reads.record("unseen", f'the compiled library "{name}"')
    trace_packages(imports.pure_python)


def trace_packages(names: Collection[str]) -> None:
    """They are imported anew for each command, as they may have cached what they read before."""
    if (trace := _trace.get()) is None:
        return
    _install_hooks()
    if not trace.has_model:
        unload_modules(_imported)
        _imported.clear()
    for name in set(names) - trace.packages:
        if name in sys.modules:
            trace.reads.record("unseen", f'"{name}" as it was imported before the run')
        else:
            _imported.add(name)
        trace.packages.add(name)


def unload_modules(code: Collection[str]) -> None:
    """Let the next import run these packages or files as they are then on disk."""
    importlib.invalidate_caches()
    for name, module in list(sys.modules.items()) if code else ():
        package, file = name.partition(".")[0], module_file(module)
        if package not in KNOWN_PACKAGES and (package in code or file in code):
            del sys.modules[name]
            drop_stale_bytecode(Path(file or ""))


def drop_stale_bytecode(file: Path) -> None:
    """Python's own cache of a module misses an edit within a second of the last."""
    with suppress(OSError):
        cached = Path(cache_from_source(str(file)))
        if file.suffix == ".py" and cached.stat().st_mtime_ns <= file.stat().st_mtime_ns:
            cached.unlink()


@cache
def _install_hooks() -> None:
    """Once, and for good. The wrappers are for the calls that raise no audit event."""
    sys.addaudithook(_audit_hook)
    tests = ("exists", "lexists", "isfile", "isdir")  # on Windows, they do without os.stat
    for module, name in ((os, "stat"), (os, "access"), *((os.path, name) for name in tests)):
        _monkeypatch(module, name, lambda path=None, *_: _record_path("file", path))
    _monkeypatch(os, "getcwd", lambda: _record("working folder", direct=True))
    _monkeypatch(Thread, "start", _record_thread)
    _monkeypatch(BaseProcess, "start", lambda _: _record("unseen", "another process"))
    environ = type(os.environ)
    _monkeypatch(environ, "__getitem__", lambda _, name: _record("variable", name, direct=True))
    _monkeypatch(environ, "__iter__", lambda _: _record("environment", direct=True))


def _monkeypatch(owner: Any, name: str, before: Callable[..., object]) -> None:
    """Wrap a function or method, so that `before` first gets its positional arguments."""
    original = getattr(owner, name)

    @wraps(original)
    def wrapper(*arguments: Any, **options: Any) -> Any:
        before(*arguments)
        return original(*arguments, **options)

    if not isinstance(owner, type):
        wrapper.__module__, wrapper.__qualname__ = owner.__name__, name  # for pickle
    # shutil and others look a function up in these sets, to see which arguments it takes.
    for supported in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
        if original in supported:
            supported.add(wrapper)
    setattr(owner, name, wrapper)


def _audit_hook(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        if not arguments[2] & _WRITE_FLAGS:
            _record_path("file", arguments[0])
    elif event in ("os.listdir", "os.scandir"):
        _record_path("folder", arguments[0] or ".")
    elif event == "exec":
        _record_code(getattr(arguments[0], "co_filename", "<"))
    elif event in _UNTRACEABLE:
        _record("unseen", _UNTRACEABLE[event], direct=event == "ctypes.dlopen")


def _record(kind: Kind, name: object = "", direct: bool = False) -> None:
    if isinstance(name, str | bytes) and _called_by_model(direct=direct):
        with _paused() as trace:
            trace.reads.record(kind, os.fsdecode(name))


def _record_thread(thread: Thread) -> None:
    """Those of `map_in_threads` carry the trace with them."""
    if not thread.name.startswith(THREAD_NAME):
        _record("unseen", "a thread")


def _record_path(kind: Kind, path: object) -> None:
    if isinstance(path, str | bytes | os.PathLike) and _called_by_model():
        with _paused() as trace:
            if _is_data(Path(os.fsdecode(path))):
                trace.reads.record(kind, os.fsdecode(path))


def _record_code(file: str) -> None:
    """The source does not show a module that is imported by a computed name."""
    if not file.startswith("<") and _called_by_model(through_import=True):
        with _paused() as trace:
            if _is_data(Path(file)) and not any(map(Path(file).is_relative_to, _OUR_FOLDERS)):
                trace.reads.record("file", file)
                trace.files.add(file)
                _imported.add(file)


def _is_data(path: Path) -> bool:
    """As against what Python and its libraries read for themselves."""
    if "__pycache__" in path.parts or path == Path(os.devnull):
        return False
    if not SITE_FOLDERS.isdisjoint(path.parts):
        return path.suffix != ".py"
    return not any(map(path.is_relative_to, _SYSTEM_FOLDERS))


@contextmanager
def _paused() -> Iterator[Trace]:
    """Taking a digest reads too, and would set the hooks off again."""
    trace, token = current(), _trace.set(None)
    try:
        yield trace
    finally:
        _trace.reset(token)


def _called_by_model(direct: bool = False, through_import: bool = False) -> bool:
    """Whether the stack, read outwards, has a frame of the model and then one of the engine.

    With `direct`, a call that comes by way of a known package is that package's own affair.
    One by way of the import system counts only with `through_import`.
    """
    if (trace := _trace.get()) is None or not trace.has_model:
        return False
    frame: FrameType | None = sys._getframe()
    within_model = False
    while frame := frame and frame.f_back:
        module, file = str(frame.f_globals.get("__name__")), frame.f_code.co_filename
        package = module.partition(".")[0]
        if within_model:
            if package == "synth":
                return True
        elif package in KNOWN_PACKAGES:
            if direct and module != __name__:  # so every hook must be in this module
                return False
        elif package in trace.packages or file in trace.files:
            within_model = True
        elif not through_import and module.startswith(_IMPORT_SYSTEM):
            return False  # a search for a module, or a library that sets itself up
    return False
