"""The code that a user's model depends on: the modules that it imports, directly or not."""

import ast
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import synth
from synth._util.digests import digest, of_files

OUR_PACKAGES = ("synth", "problems")
SITE_FOLDERS = {"site-packages", "dist-packages"}
# These open a user's files only through Python, where it is traced, and cache none of them.
KNOWN_PACKAGES = {
    *OUR_PACKAGES,
    *("numpy", "scipy", "pandas", "numba", "sympy", "pint", "pymoo", "optuna"),
    *("pydantic", "pydantic_core", "annotated_types", "typing_extensions", "packaging"),
    *("openpyxl", "xlsxwriter", "yaml", "ezdxf", "matplotlib", "plotly", "rich"),
}

_DYNAMIC_IMPORTS = (b"import_module", b"__import__")


class Imports(NamedTuple):
    editable: dict[str, list[Path]]  # the files of each top-level module that is not a library
    libraries: list[Path]  # the main file of each
    pure_python: set[str]  # of the packages that are not in KNOWN_PACKAGES
    compiled: set[str]  # some of the rest, whose reads cannot be traced

    def digest(self) -> str:
        # A library is too large to read, but each install of it writes its main file anew.
        installs = [file.stat().st_mtime_ns for file in self.libraries if file.is_file()]
        editable = [of_files(files) for _, files in sorted(self.editable.items())]
        return digest([repr([installs, editable]).encode()])


def imports_of(names: Iterable[str], folder: Path | None = None) -> Imports:
    """These top-level modules with all that they import. `folder` is searched too."""
    found = Imports({}, [], set(), set())
    seen, queue = {"synth", "__main__", *sys.stdlib_module_names}, sorted(names)
    for name in queue:  # the list grows
        if name in seen:
            continue
        seen.add(name)
        beside = PathFinder.find_spec(name, [str(folder)]) if folder else None
        for spec in filter(None, (beside, _spec(name))):
            if spec.origin and _is_library(spec) and name not in OUR_PACKAGES:
                found.libraries.append(Path(spec.origin))
                files = [] if name in KNOWN_PACKAGES or found.compiled else _files(spec)
            elif files := _files(spec):
                found.editable[name] = list(dict.fromkeys(found.editable.get(name, []) + files))
            if files and name not in KNOWN_PACKAGES:
                is_compiled = any(file.suffix in (".so", ".pyd") for file in files)
                (found.compiled if is_compiled else found.pure_python).add(name)
                if name in found.editable or not is_compiled:
                    queue += sorted(_imported_by(files, folder))
    return found


def imported_names(source: bytes, folder: Path | None) -> set[str]:
    """The top-level modules that it imports. A computed name may be any in `folder`."""
    names = set(_static_imports(source))
    if folder and any(word in source for word in _DYNAMIC_IMPORTS):
        names |= {file.stem for file in folder.glob("*.py") if file.stem.isidentifier()}
    return names


def files_of(name: str) -> list[Path]:
    """A top-level package's code and data, or a lone module's file."""
    spec = _spec(name)
    return _files(spec) if spec else []


def module_file(module: object) -> Any:
    """Its `__file__`, if any. A plain `getattr` would make a lazy module load."""
    return getattr(module, "__dict__", {}).get("__file__")


def edited_while_running(files: Iterable[Path]) -> dict[Path, float]:
    """Those that this process may have imported in an earlier state, with the time of the edit."""
    times = {}
    for file in files:
        with suppress(OSError):
            times[file] = file.stat().st_mtime
    # A time in the future tells of a wrong clock, not of an edit.
    return {file: at for file, at in times.items() if synth._IMPORTED_AT < at <= time.time()}


def _imported_by(files: list[Path], folder: Path | None) -> set[str]:
    sources = (file.read_bytes() for file in files if file.suffix == ".py")
    return {name for source in sources for name in imported_names(source, folder)}


@lru_cache(maxsize=1024)
def _static_imports(source: bytes) -> tuple[str, ...]:
    names: list[str] = []
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names += (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.append(node.module)
    return tuple(name.partition(".")[0] for name in names)


def _spec(name: str) -> ModuleSpec | None:
    try:
        return find_spec(name)
    except ValueError:  # one that was made in memory
        return None


def _is_library(spec: ModuleSpec) -> bool:
    home = Path(str(spec.origin)).parents[1 if spec.submodule_search_locations else 0]
    return home.name in SITE_FOLDERS or any(home.glob("*.dist-info"))


def _files(spec: ModuleSpec) -> list[Path]:
    if not spec.submodule_search_locations:
        files = [Path(spec.origin)] if spec.has_location and spec.origin else []
        return [file for file in files if file.is_file()]
    files = []
    for top in spec.submodule_search_locations:
        for folder, folders, names in os.walk(top):
            # A result folder within a package is no part of its code.
            is_result = any(name.startswith(".drivesynth-") for name in (*folders, *names))
            is_result |= {"result.json", "study.toml"} <= set(names)
            skipped = is_result or Path(folder).name in {"__pycache__", *SITE_FOLDERS}
            folders[:] = [] if skipped else sorted(n for n in folders if not n.startswith("."))
            files += [Path(folder, n) for n in sorted(names) if not skipped and n[0] != "."]
    return [file for file in files if file.is_file()]
