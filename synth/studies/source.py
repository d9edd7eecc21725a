"""A study file and its data files as bytes, so that they can be hashed, copied and sent."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

from synth._util.errors import InputError, located, quoted, together
from synth._util.size_limits import MOST_STUDY_BYTES, MOST_TABLE_BYTES
from synth.parsing.encoding import decode
from synth.parsing.toml import parse_toml

_confinement: ContextVar[Path | None] = ContextVar("confinement", default=None)


@contextmanager
def confined_to(root: Path) -> Iterator[None]:
    """A study that is opened within this block reads no data outside this resolved folder."""
    token = _confinement.set(root)
    try:
        yield
    finally:
        _confinement.reset(token)


def lies_within(path: Path, root: Path) -> bool:
    """By its name first, as to resolve a path on another machine would already contact that."""
    with suppress(OSError, ValueError, RuntimeError):
        return Path(os.path.normpath(path.absolute())).is_relative_to(root) and (
            path.resolve().is_relative_to(root)
        )
    return False


@dataclass(frozen=True)
class StudyFile:
    path: Path
    content: bytes
    # By path as the study writes it. One that is here is never looked for on disk.
    data: dict[str, bytes] = field(default_factory=dict)
    # The keys that have drawn a warning, so that a sweep logs each once.
    warned: set[str] = field(default_factory=set, compare=False)
    root: Path | None = field(default_factory=_confinement.get)  # it goes along to any worker

    @classmethod
    def read(cls, path: Path) -> "StudyFile":
        with located(file=path):
            fix = 'Check the path, or start a study with "drivesynth new PROBLEM".'
            return cls(path, _read_bytes(path, MOST_STUDY_BYTES, fix))

    def read_data(self, name: str) -> bytes:
        if name not in self.data:
            if not self._may_read(name):
                raise InputError("lies outside the served folder. Upload it, or copy it there.")
            self.data[name] = _read_data(self.path.parent, name)
        return self.data[name]

    def preload(self, texts: Iterable[str]) -> None:
        """Read each of these texts that names a file. An error waits until the file is used."""
        for text in dict.fromkeys(texts):
            with suppress(InputError, OSError):
                if self._may_read(text) and _data_path(self.path.parent, text).is_file():
                    self.read_data(text)

    def _may_read(self, name: str) -> bool:
        return self.root is None or lies_within(_data_path(self.path.parent, name), self.root)

    def paths(self) -> list[Path]:
        """Its own, and those of the data files that have been read."""
        return [self.path, *(_data_path(self.path.parent, name) for name in self.data)]

    def parse(self) -> dict[str, Any]:
        """The file's tables, as they are spelt there."""
        with located(file=self.path):
            text, notes = self._decoded
            try:
                return parse_toml(text)
            except InputError as error:  # a wrong guess at the encoding may be the cause
                raise together([*map(InputError, notes), error]) from None

    @property
    def notes(self) -> list[str]:
        """What had to be guessed to read the file."""
        return [f"The study file: {note}" for note in self._decoded[1]]

    @cached_property
    def _decoded(self) -> tuple[str, list[str]]:
        return decode(self.content)


def _data_path(folder: Path, name: str) -> Path:
    return folder / name.replace("\\", "/")


def _read_data(folder: Path, name: str) -> bytes:
    if any(character < " " for character in name):
        raise InputError(
            "the path has an escape such as \\t or \\n in it. "
            "Write it with forward slashes, or in single quotes."
        )
    path = _data_path(folder, name)
    with suppress(OSError):
        if path.exists() and not path.is_file():  # a pipe would never end
            raise InputError("is not a file. Give the path of a CSV, TSV or xlsx file.")
    return _read_bytes(path, MOST_TABLE_BYTES, "A path is taken from the study's folder.")


def _read_bytes(path: Path, most: int, fix: str) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except FileNotFoundError:
        raise InputError(f"no such file. {_near_name(path) or fix}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot be read ({reason}). Give a readable file.") from None
    if len(content) > most:
        raise InputError(f"is larger than {most // 10**6} MB, which is the limit. Make it smaller.")
    return content


def _near_name(path: Path) -> str | None:
    try:
        names = {other.name.lower(): other.name for other in path.parent.iterdir()}
    except OSError:
        return None
    close = get_close_matches(path.name.lower(), names, n=1, cutoff=0.85)
    return f"Did you mean {quoted(names[close[0]])}?" if close else None
