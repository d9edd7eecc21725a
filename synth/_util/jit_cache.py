"""Keep machine code between runs, in a file named by a digest of all that it was made from.

numba's own cache notices a change only in a function's own file, has long paths, and raises on
a file that it cannot read or write.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import caching, compiler, config, serialize
from numba.core.runtime import rtsys

from synth._util.atomic import write_atomically
from synth._util.digests import digest

_COVERED_BY_VERSION = {"numba", "numpy", *sys.stdlib_module_names}


class CodeCache(caching.NullCache):  # type: ignore[misc]
    """Of one function. Whatever goes wrong with a file, the function is compiled again."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        self._function, self._options = function, options

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # numba's own cache loads the whole compiler, and SciPy with it
        for path in self._paths(signature, context.codegen()):
            with suppress(Exception):
                checksum, _, code = path.read_bytes().partition(b"\n")
                if checksum.decode() == digest([code]):  # damaged code would crash the process
                    return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.lifted or compiled.library.has_dynamic_globals:
            return  # it holds addresses within this process
        code = serialize.dumps(compiled._reduce())
        for path in self._paths(signature, compiled.codegen):
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(path, digest([code]).encode() + b"\n" + code)
                return

    def _paths(self, signature: Any, codegen: Any) -> list[Path]:
        tools = (sys.version, numba.__version__, np.__version__, config.OPT, config.BOUNDSCHECK)
        processor = codegen.magic_tuple()
        ingredients = _describe((self._function, signature), set())
        key = digest([repr([tools, processor, self._options, *ingredients]).encode()])
        beside = Path(inspect.getfile(self._function)).with_name("__pycache__")
        defaults = [beside, platformdirs.user_cache_path("drivesynth")]
        folders = [config.CACHE_DIR] if config.CACHE_DIR else defaults
        return [Path(folder, f"{key}.jit") for folder in folders]


def _describe(value: Any, seen: set[Any]) -> Iterator[str]:
    """A value as the compiler takes it, with all the functions and constants that it leads to."""
    value = getattr(value, "py_func", value)
    parts: Any = ()
    if isinstance(value, numba.types.Type):
        # A NamedTuple's type prints without the names of its fields.
        yield f"{value} {getattr(value, 'fields', '')}"
        parts = getattr(value, "types", ())
    elif isinstance(value, tuple | list):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        parts = value
    elif isinstance(value, frozenset):
        yield from sorted(map(repr, value))
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames}"
        parts = value.co_consts
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif callable(value) and hasattr(value, "__name__"):
        module = getattr(value, "__module__", None) or "numpy"  # a ufunc may name none
        yield f"{module}.{value.__name__}"
        if value not in seen and module.partition(".")[0] not in _COVERED_BY_VERSION:
            seen.add(value)
            parts = _used_by(value) if isinstance(value, FunctionType) else _members(value)
    else:
        yield repr(value)
    for part in parts:
        yield from _describe(part, seen)


def _members(kind: Any) -> list[Any]:
    """Of a NamedTuple or an Enum."""
    defaults, members = (getattr(kind, name, {}) for name in ("_field_defaults", "__members__"))
    return [getattr(kind, "_fields", ()), *defaults.items(), *members.values()]


def _used_by(function: FunctionType) -> list[Any]:
    names = _names_in(function.__code__)
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    opened = set()
    for module in used:  # the list grows, as a module may lead to another
        if isinstance(module, ModuleType) and module not in opened:
            opened.add(module)
            if module.__name__.partition(".")[0] not in _COVERED_BY_VERSION:
                used += [vars(module)[name] for name in names if name in vars(module)]
    return [function.__code__, function.__defaults__, *used]


def _names_in(code: CodeType) -> list[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [*code.co_names, *(name for nested in inner for name in _names_in(nested))]
