"""Digests of the code that a result depends on, so that stored work is reused only if it holds."""

import uuid
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from typing import Any

from synth._util.digests import digest, of_files
from synth._util.errors import InputError
from synth.extensions import plugins, watching
from synth.extensions.dependencies import OURS, Imports, edited_while_running, files_of, imports_of

_THIS_PROCESS = uuid.uuid4().hex
# With those that a result names, these can change a number in it.
_READERS_AND_SORTERS = ("pint", "pydantic", "openpyxl", "moocore")

_version = cache(metadata.version)  # as this process first found it


def of_code(model: Any) -> list[str]:
    """Of the engine and of all that a problem imports. `synth.reads` has what that code reads."""
    imports = _imports(model)
    digests = [imports.digest(), *map(_version, _READERS_AND_SORTERS)]
    if edited_while_running(file for name in OURS for file in imports.editable.get(name, [])):
        digests.append(_THIS_PROCESS)  # a notebook may still run the code from before the edit
    return digests


def of_own_model(model: Any) -> dict[str, str]:
    """The code that the user wrote, and its home: a copy in another place may read other files."""
    if _package(model) in OURS:
        return {"code": "", "home": ""}
    plugin, editable = plugins.holding(model), _imports(model).editable
    files = (file for name in sorted(editable.keys() - OURS) for file in editable[name])
    source = plugin.source.replace(b"\r\n", b"\n") if plugin else b""
    home = getattr(model, "__file__", _package(model))
    return {"code": digest([source, of_files(files).encode()]), "home": str(home)}


def packages_of(model: Any) -> dict[str, str]:
    """The digest of each package that a cluster's workers must have as it is here."""
    return {name: of_files(files_of(name)) for name in _imports(model).editable}


def _package(model: Any) -> str:
    return str(getattr(model, "__module__", None) or model.__name__).partition(".")[0]


def _imports(model: Any) -> Imports:
    own = {"synth": files_of("synth")}
    if plugin := plugins.holding(model):
        found = plugin.imports()
    else:
        own[_package(model)] = files_of(_package(model))
        found = imports_of({_package(model)}.difference(OURS))
    return found._replace(editable=found.editable | own)


def check_same_code(digests: Mapping[str, str]) -> None:
    """On a worker, with the user's files loaded."""
    for name, wanted in digests.items():
        found = _as_loaded(name, "" if name in OURS else watching.current().token)
        # A module that is absent fails by itself, if the work needs it.
        if found not in (wanted, of_files([])):
            raise InputError(
                f'a worker has another version of the package "{name}". Install the same '
                "one on every worker, and restart them.",
                "--scheduler",
            )


@cache
def _as_loaded(name: str, by_command: str) -> str:
    return of_files(files_of(name))
