"""Digests of the code that a result depends on, so that stored work is reused only if it holds."""

import uuid
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from typing import Any

from synth._util.digests import digest, of_files
from synth._util.errors import InputError
from synth.extensions import io_tracing, plugins
from synth.extensions.dependencies import (
    OUR_PACKAGES,
    Imports,
    edited_while_running,
    files_of,
    imports_of,
)

_THIS_PROCESS = uuid.uuid4().hex
# Besides those whose versions a result lists, these can change a number in it.
_OTHER_LIBRARIES = ("pint", "pydantic", "openpyxl", "moocore")

_version = cache(metadata.version)  # as this process first found it


def of_code(model: Any) -> list[str]:
    """Of the engine and of all that a problem imports. `read_log` has what that code reads."""
    imports = _imports(model)
    digests = [imports.digest(), *map(_version, _OTHER_LIBRARIES)]
    our_files = (file for name in OUR_PACKAGES for file in imports.editable.get(name, []))
    if edited_while_running(our_files):
        digests.append(_THIS_PROCESS)  # a notebook may still run the code from before the edit
    return digests


def of_own_model(model: Any) -> dict[str, str]:
    """The code that the user wrote, and its home: a copy in another place may read other files."""
    if _package(model) in OUR_PACKAGES:
        return {"code": "", "home": ""}
    plugin, editable = plugins.plugin_of(model), _imports(model).editable
    files = (file for name in sorted(editable.keys() - OUR_PACKAGES) for file in editable[name])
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
    if plugin := plugins.plugin_of(model):
        found = plugin.imports()
    else:
        own[_package(model)] = files_of(_package(model))
        found = imports_of({_package(model)}.difference(OUR_PACKAGES))
    return found._replace(editable=found.editable | own)


def check_same_code(digests: Mapping[str, str]) -> None:
    """On a worker, with the user's files loaded."""
    for name, wanted in digests.items():
        command_id = "" if name in OUR_PACKAGES else io_tracing.current().command_id
        found = _digest_as_loaded(name, command_id)
        # A module that is absent fails by itself, if the work needs it.
        if found not in (wanted, of_files([])):
            raise InputError(
                f'a worker has another version of the package "{name}". Install the same '
                "one on every worker, and restart them.",
                "--scheduler",
            )


@cache
def _digest_as_loaded(name: str, command_id: str) -> str:
    """Ours are loaded once for the process, and the user's again for each command."""
    return of_files(files_of(name))
