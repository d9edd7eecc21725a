"""What a user's model has read, each thing with a digest, and whether it is still the same."""

import hashlib
import json
import os
import secrets
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from synth._util.atomic import write_atomically
from synth._util.digests import digest

States: TypeAlias = Mapping[str, str]  # by "KIND:NAME"

_UNSTEADY = "changed during the run"


class Reads:
    """Of one command. A model may remember what it read, so none is put down to one case."""

    def __init__(self) -> None:
        self.states: dict[str, str] = {}
        self._stamps: dict[str, tuple[int, int] | None] = {}
        self._file_name = f"reads-{secrets.token_hex(4)}.json"

    def note(self, kind: str, name: str = "") -> None:
        """The kinds are file, folder, variable, environment, working folder and unseen."""
        if kind in ("file", "folder"):  # digested again only when it has been touched
            key, stamp = f"{kind}:{name}", _stamp(name)
            if self._stamps.get(key, ()) == stamp:
                return
            self._stamps[key] = stamp
        self.add({f"{kind}:{name}": _state(kind, name)})

    def add(self, states: States) -> None:
        for key, state in states.items():
            if self.states.setdefault(key, state) != state and not key.startswith("unseen:"):
                self.states[key] = _UNSTEADY
                self.states.setdefault("unseen:data that change as it runs", _unlike_any_other())

    def look_again(self) -> None:
        """As a run ends: this tells a scratch file, or an edit on the way, from steady data."""
        for kind, _, name in [key.partition(":") for key in self.states]:
            if kind != "unseen":
                self.note(kind, name)

    def files(self) -> list[Path]:
        return [Path(key[5:]) for key in self.states if key.startswith("file:")]

    def keep(self, folder: Path) -> None:
        """Call this before storing work in `folder`, so that no work is there without it."""
        if self.states:
            write_atomically(folder / self._file_name, json.dumps(self.states).encode())


def kept_in(folder: Path) -> States:
    """All that the work in and under `folder` depends on."""
    reads = Reads()
    for file in folder.rglob("reads-*.json"):
        try:
            reads.add(json.loads(file.read_bytes()))
        except (OSError, ValueError, AttributeError):
            reads.note("unseen", "files whose list is damaged")
    return reads.states


def change_in(states: States) -> str | None:
    """The first thing that is not as it was, as a clause."""
    for key, state in states.items():
        kind, _, name = key.partition(":")
        if kind != "unseen" and state != _UNSTEADY and _state(kind, name) != state:
            return f"the {kind} {name}".rstrip() + ", which the model reads, has changed"
    return None


def doubt_about(states: States) -> str | None:
    """Why work that read these cannot be reused, as a clause."""
    unseen = [key.partition(":")[2] for key in states if key.startswith("unseen:")]
    return f"the model uses {unseen[0]}, which cannot be checked" if unseen else change_in(states)


def _stamp(path: str) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = Path(path).stat()
        return status.st_mtime_ns, status.st_size
    return None


def _state(kind: str, name: str) -> str:
    try:
        if kind == "file":
            return _state_of_file(Path(name))
        if kind == "folder":
            value: object = sorted(entry.name for entry in Path(name).iterdir())
        elif kind == "variable":
            value = os.environ.get(name)
        elif kind == "environment":
            value = sorted(os.environ.items())
        else:
            value = str(Path.cwd()) if kind == "working folder" else _unlike_any_other()
    except (OSError, ValueError) as error:
        return type(error).__name__
    return digest([ascii(value).encode()])


def _state_of_file(path: Path) -> str:
    mode = path.stat().st_mode
    if not stat.S_ISREG(mode):  # a pipe or a device gives something else each time
        return "a folder" if stat.S_ISDIR(mode) else _unlike_any_other()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:24]


def _unlike_any_other() -> str:
    return secrets.token_hex(12)
