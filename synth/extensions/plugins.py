"""Problems in a user's own file. Its source goes along with the work, to any worker."""

import dataclasses
import importlib
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from functools import cached_property
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from synth._util.digests import digest
from synth._util.errors import InputError, located
from synth._util.tracebacks import explain
from synth.extensions import io_tracing
from synth.extensions.dependencies import OUR_PACKAGES, Imports, imported_names, imports_of

MODULE_PREFIX = "_drivesynth_"

_added_to_path: set[str] = set()  # folders of users' files

_active: ContextVar[tuple["Plugin", ...]] = ContextVar("plugins", default=())
_loading = threading.RLock()  # a Dask worker may have several threads


@dataclasses.dataclass(frozen=True)
class Plugin:
    """Each command runs the file anew, so that nothing that it read before stays cached."""

    path: Path
    source: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return Plugin, (self.path, self.source)  # without the cached module

    @property
    def name(self) -> str:
        """Of its problem: coil_spring.py holds "coil-spring"."""
        return self.path.stem.replace("_", "-")

    def imports(self) -> Imports:
        return imports_of(imported_names(self.source, self.path.parent), self.path.parent)

    @cached_property
    def module(self) -> ModuleType:
        module = ModuleType(
            MODULE_PREFIX + digest([self.name.encode(errors="replace"), self.source])
        )
        module.__file__ = str(self.path)
        with located(file=self.path.name):
            self._prepare_imports()
            io_tracing.current().files.add(module.__file__)
            sys.modules[module.__name__] = module
            try:
                with redirect_stdout(sys.stderr):
                    exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
            except (Exception, SystemExit) as error:
                raise InputError(f"cannot be loaded. {explain(error)} Fix the file.") from None
            check_is_a_problem(module)
        return module

    def _prepare_imports(self) -> None:
        """Let it import the modules beside it, as they are now, and not another folder's."""
        folder = str(self.path.parent)
        if folder not in sys.path:
            _added_to_path.add(folder)
        if folder in _added_to_path:
            others = [entry for entry in sys.path if entry in _added_to_path and entry != folder]
            sys.path[:] = [*original_path(), folder, *others]
        importlib.invalidate_caches()
        editable = self.imports().editable
        own = {name: files for name, files in editable.items() if name not in OUR_PACKAGES}
        io_tracing.unload_modules(own)
        for file in (file for files in own.values() for file in files):
            io_tracing.drop_stale_bytecode(file)
        io_tracing.trace_imports(self.imports())


def original_path() -> list[str]:
    """sys.path without the folders of the users' files."""
    return [entry for entry in sys.path if entry not in _added_to_path]


def check_is_a_problem(module: Any) -> None:
    missing = [part for part in ("Inputs", "build") if not hasattr(module, part)]
    if missing or not hasattr(module.Inputs, "model_fields"):
        reason = f"has no {missing[0]}" if missing else "has Inputs of another kind"
        raise InputError(
            f"{reason}. Define a class Inputs(synth.InputModel), and a function build(inputs) "
            "that returns a synth.Problem."
        )


def read(paths: Iterable[str | PathLike[str]]) -> list[Plugin]:
    found = []
    for path in map(Path, paths):
        try:
            found.append(Plugin(path.resolve(), path.read_bytes()))
        except OSError as error:
            message = f"cannot be read ({error.strerror}). Give --load the path of a Python file."
            raise InputError(message, file=str(path)) from None
    return found


def active() -> tuple[Plugin, ...]:
    return _active.get()


def plugin_of(module: Any) -> Plugin | None:
    return next((plugin for plugin in active() if plugin.module is module), None)


@contextmanager
def using(loaded: Sequence[Plugin]) -> Iterator[None]:
    """Within this block, studies may name these problems too, and users' models are traced."""
    by_path = {plugin.path: plugin for plugin in (*active(), *loaded)}
    with io_tracing.tracing():
        with _loading:
            for plugin in by_path.values():
                sys.modules[plugin.module.__name__] = plugin.module
        token = _active.set(tuple(by_path.values()))
        try:
            yield
        finally:
            _active.reset(token)
