"""Find problems by name. A problem is a module with an `Inputs` model and `build(inputs)`."""

import ast
import sys
from contextlib import redirect_stdout
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from typing import Any

from synth._util.errors import InputError, located
from synth._util.spelling import match
from synth._util.tracebacks import explain
from synth.extensions import io_tracing, plugins
from synth.extensions.dependencies import OUR_PACKAGES, imports_of


@cache
def _entry_points() -> dict[str, EntryPoint]:
    found = entry_points(group="drivesynth.problems")
    return {point.name: point for point in sorted(found, key=lambda point: point.name)}


def _plugin_modules() -> dict[str, Any]:
    modules: dict[str, Any] = {}
    for plugin in plugins.active():
        if plugin.name in modules or plugin.name in _entry_points():
            message = f'there is a problem "{plugin.name}" already. Rename the file.'
            raise InputError(message, file=str(plugin.path))
        modules[plugin.name] = plugin.module
    return modules


def load(name: str) -> tuple[str, Any]:
    """The problem's declared name, and its module."""
    points, loaded = _entry_points(), _plugin_modules()
    try:
        name = match(name, [*points, *loaded], "problem")
    except InputError as error:
        hint = "" if "Did you mean" in error.message else " For your own, add --load FILE.py."
        raise InputError(error.message + hint) from None
    return name, loaded.get(name) or _load_entry_point(points[name])


def _load_entry_point(point: EntryPoint) -> Any:
    package = point.module.partition(".")[0]
    if package not in (*OUR_PACKAGES, *io_tracing.current().packages):
        io_tracing.trace_imports(imports_of([package]))
    with located(f"[{point.value}]"):
        try:
            with redirect_stdout(sys.stderr):
                module = point.load()
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot be loaded. {explain(error)} Fix its package.") from None
        plugins.check_is_a_problem(module)
    return module


def summaries() -> dict[str, str]:
    """The first line of each problem's docstring."""
    texts = {name: _docstring(point) for name, point in _entry_points().items()}
    texts |= {name: module.__doc__ for name, module in _plugin_modules().items()}
    return {name: (text or "").strip().partition("\n")[0] for name, text in texts.items()}


def _docstring(point: EntryPoint) -> str | None:
    try:
        # Reading the source spares the import of numba and of every model.
        loader = getattr(find_spec(point.module), "loader", None)
        source = loader.get_source(point.module) if loader and not point.attr else None
        return ast.get_docstring(ast.parse(source)) if source else point.load().__doc__
    except Exception as error:  # one broken plug-in must not hide the other problems
        return f"(cannot be loaded: {error})"
