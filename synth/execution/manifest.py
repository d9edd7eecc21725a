"""Replace our files in a folder, and lose nothing of the user's.

A hidden manifest lists the files that we wrote, with their digests. A listed file with another
digest has been edited, and gets a backup. A file that is not listed, or is an input, is left alone.
"""

import itertools
import json
import logging
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any, TypeAlias

from synth._util.atomic import write_atomically
from synth._util.digests import digest
from synth._util.errors import InputError

PathKeys: TypeAlias = frozenset[str]  # paths in a form that can be compared

_STAGING = ".drivesynth-drafts"
_WAS_INPUT = "input"  # in place of a digest: the file is the user's, until its name is needed
_log = logging.getLogger("synth")


def stays_inside(name: str, folder: Path | None = None) -> bool:
    """Whether a relative path, on any system and through any link, leads nowhere else."""
    parts = PurePosixPath(name).parts
    if not parts or any(p.startswith((".", "/")) or set(p) & set(":\\\0") for p in parts):
        return False
    return folder is None or (folder / name).parent.resolve().is_relative_to(folder.resolve())


def path_keys(paths: Iterable[Path]) -> PathKeys:
    # Folded, as Windows and macOS do not tell names apart by case.
    return frozenset(os.path.realpath(path).casefold() for path in paths if "\0" not in str(path))


def file_digest(path: Path) -> str | None:
    with suppress(OSError):
        return digest([path.read_bytes()]) if path.is_file() else None
    return None


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turn an OSError within the block into an InputError about `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}). Free some space, or close its files in other "
            "programs. Finished work is kept, and the same command goes on from it.",
            file=str(path),
        ) from None


class Manifest:
    """Our files in a folder, as the file at `path` lists them. `inputs` are never touched."""

    def __init__(self, path: Path, inputs: PathKeys = frozenset()) -> None:
        self.path, self.folder = path, path.parent
        self._inputs = inputs
        self.digests: dict[str, list[str]] = {}  # by name: the contents that we may discard
        self.metadata: dict[str, Any] = {}  # whatever else the caller keeps in the manifest
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            stored = json.loads(path.read_bytes())
            self.adopt(stored["files"])
            self.metadata = dict(stored["facts"])

    def adopt(self, digests: Mapping[str, Iterable[str]]) -> None:
        """Count these files as ours. One with no digest is taken to be edited."""
        for name, known in digests.items():
            if stays_inside(name, self.folder):
                self.digests.setdefault(name, list(known))

    def save(self) -> None:
        stored = {"files": self.digests, "facts": self.metadata}
        write_atomically(self.path, json.dumps(stored, indent=1).encode())

    def avoid_inputs(self, files: Mapping[str, bytes]) -> dict[str, bytes]:
        """The same files, with another name for each that would replace an input."""
        placed = {}
        for name, content in files.items():
            if self._is_input(name) and file_digest(self.folder / name) != digest([content]):
                others = (other for other in _other_names(name, "new") if other not in files)
                new = next(o for o in others if self._may_write(o) and not self._is_input(o))
                _log.warning(
                    f"warning: {self.folder / name} is an input, so it is left as it is. "
                    f"This run's is {new}."
                )
                name = new
            placed[name] = content
        return placed

    def replace(
        self, files: Mapping[str, bytes], remove: Collection[str] = ()
    ) -> dict[str, InputError]:
        """Remove some files, then write others in their order. Returns an error for each failure.

        All are first written to a staging folder, so a full disk changes nothing.
        """
        for name in filter(self._is_input, self.digests):
            self.digests[name] = [_WAS_INPUT]
        new = {name: digest([files[name]]) for name in files if not self._is_input(name)}
        old = [name for name in remove if _WAS_INPUT not in self.digests.get(name, [])]
        staging, errors = self.folder / _STAGING, dict[str, InputError]()
        staged = {name: staging / str(number) for number, name in enumerate(new)}
        try:
            staging.mkdir(exist_ok=True)
            for name, path in staged.items():
                path.write_bytes(files[name])
                if self._may_write(name):
                    self.digests.setdefault(name, []).append(new[name])
            self.save()  # a kill from here on leaves no file of ours unlisted
            for name, draft in [*dict.fromkeys(old).items(), *staged.items()]:
                try:
                    self._move_into_place(name, draft)
                    errors.pop(name, None)
                    self.digests[name] = [new[name]] if name in new else []
                except InputError as error:
                    if name not in new or file_digest(self.folder / name) != new[name]:
                        errors[name] = error
            for name in {*old} - new.keys() - errors.keys():
                del self.digests[name]
            self.save()
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        return errors

    def _move_into_place(self, name: str, draft: Path | None) -> None:
        """Without a draft, the file is only removed."""
        path = self.folder / name
        if not self._may_write(name):
            message = "is not drivesynth's, so it is left as it is. Move it, and run again."
            raise InputError(message, file=str(path))
        try:
            if path.exists():
                path.open("r+b").close()  # fails while Excel has it open
                if digest([path.read_bytes()]) not in self.digests[name]:
                    self._back_up(name)
            if draft:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.replace(path)
            else:
                path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot be replaced ({error.strerror}), so it is out of date. The other files are "
                "written. Close it in Excel or any other program, and give the same command again.",
                file=str(path),
            ) from None

    def _back_up(self, name: str) -> None:
        path = self.folder / name
        kept = next(n for n in _other_names(name, "kept") if not os.path.lexists(self.folder / n))
        path.rename(self.folder / kept)
        _log.warning(f"warning: {path} may hold your edits, so it is kept as {kept}.")

    def _may_write(self, name: str) -> bool:
        """Whether the name is ours already, or nobody's."""
        if name in self.digests:
            return True
        return stays_inside(name, self.folder) and not os.path.lexists(self.folder / name)

    def _is_input(self, name: str) -> bool:
        return path_keys([self.folder / name]) <= self._inputs


def _other_names(name: str, word: str) -> Iterator[str]:
    """cam-kept.csv, cam-kept-2.csv and so on."""
    path = PurePosixPath(name)
    for number in itertools.count(1):
        yield str(path.with_stem(f"{path.stem}-{word}" + f"-{number}" * (number > 1)))
