"""A log of what a user's model has read, with digests that tell when stored work is stale.

Result folders store the keys and the digests, so the form of both must stay.
"""

import hashlib
import json
import os
import secrets
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal, TypeAlias

from synth._util.atomic import write_atomically
from synth._util.digests import DIGEST_LENGTH, digest

# "unseen" is what cannot be traced, such as another program. Work that used it is never reused.
Kind: TypeAlias = Literal["file", "folder", "variable", "environment", "working folder", "unseen"]
Reads: TypeAlias = Mapping[str, str]  # the digest of each "KIND:NAME"

_VOLATILE = "changed during the run"  # in place of a digest


class ReadLog:
    """Of a whole command. A model may cache what it read, so no read belongs to one case alone."""

    def __init__(self) -> None:
        self.digests: dict[str, str] = {}
        self._stats: dict[str, tuple[int, int] | None] = {}
        self._file_name = f"reads-{secrets.token_hex(4)}.json"  # each process writes its own

    def record(self, kind: Kind, name: str = "") -> None:
        self._update(f"{kind}:{name}")

    def merge(self, reads: Reads) -> None:
        """Whatever comes with two different digests is volatile, and rules out reuse."""
        for key, value in reads.items():
            if self.digests.setdefault(key, value) != value and not key.startswith("unseen:"):
                self.digests[key] = _VOLATILE
                self.digests.setdefault("unseen:data that change as it runs", _random_digest())

    def recheck(self) -> None:
        """As a run ends: this tells a scratch file, or an edit on the way, from steady data."""
        for key in list(self.digests):
            self._update(key)

    def files(self) -> list[Path]:
        return [Path(name) for name in _names(self.digests, "file")]

    def keep(self, folder: Path) -> None:
        """Save the log in `folder`. Do so before storing work there, which is unsafe without it."""
        if self.digests:
            write_atomically(folder / self._file_name, json.dumps(self.digests).encode())

    def _update(self, key: str) -> None:
        kind, _, name = key.partition(":")
        if kind in ("file", "folder"):  # digested again only when it has been touched
            status = _mtime_and_size(name)
            if key in self._stats and self._stats[key] == status:
                return
            self._stats[key] = status
        self.merge({key: _digest_now(kind, name)})


def saved_reads(folder: Path) -> Reads:
    """All that the work in and under `folder` depends on."""
    log = ReadLog()
    for file in folder.rglob("reads-*.json"):
        try:
            log.merge(json.loads(file.read_bytes()))
        except (OSError, ValueError, AttributeError):
            log.record("unseen", "files whose list is damaged")
    return log.digests


def first_change(reads: Reads) -> str | None:
    """The first thing that is not as it was, as a clause."""
    for key, value in reads.items():
        kind, _, name = key.partition(":")
        if kind != "unseen" and value != _VOLATILE and _digest_now(kind, name) != value:
            return f"the {kind} {name}".rstrip() + ", which the model reads, has changed"
    return None


def why_stale(reads: Reads) -> str | None:
    """Why work that read these cannot be reused, as a clause."""
    if unseen := _names(reads, "unseen"):
        return f"the model uses {unseen[0]}, which cannot be checked"
    return first_change(reads)


def _names(reads: Reads, kind: Kind) -> list[str]:
    return [key.partition(":")[2] for key in reads if key.startswith(f"{kind}:")]


def _mtime_and_size(path: str) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = Path(path).stat()
        return status.st_mtime_ns, status.st_size
    return None


def _digest_now(kind: str, name: str) -> str:
    """The name of an error serves as one, so a missing file counts as changed when it appears."""
    try:
        if kind == "file":
            return _file_digest(Path(name))
        if kind == "folder":
            value: object = sorted(entry.name for entry in Path(name).iterdir())
        elif kind == "variable":
            value = os.environ.get(name)
        elif kind == "environment":
            value = sorted(os.environ.items())
        else:
            value = str(Path.cwd()) if kind == "working folder" else _random_digest()
    except (OSError, ValueError) as error:
        return type(error).__name__
    return digest([ascii(value).encode()])


def _file_digest(path: Path) -> str:
    mode = path.stat().st_mode
    if not stat.S_ISREG(mode):  # a pipe or a device gives something else each time
        return "a folder" if stat.S_ISDIR(mode) else _random_digest()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:DIGEST_LENGTH]


def _random_digest() -> str:
    """One that matches no other."""
    return secrets.token_hex(DIGEST_LENGTH // 2)
