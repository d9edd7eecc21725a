"""The folder that is served. Every path from the page is relative to it, and must stay inside."""

import itertools
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from synth._util.atomic import write_atomically
from synth._util.digests import digest
from synth._util.errors import InputError, located, quoted
from synth._util.size_limits import MOST_STUDY_BYTES
from synth.execution.manifest import file_digest, stays_inside, writing_to
from synth.execution.result_folder import RESULT_JSON, is_result_folder
from synth.parsing.encoding import decode
from synth.report.files import file_name
from synth.studies.source import StudyFile, lies_within

_DEEPEST, _MOST_FOLDERS = 4, 3000  # that are searched, as the folder may be a whole home
_NOT_SEARCHED = ("node_modules", "site-packages", "__pycache__", "AppData")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_NAMES_A_PROBLEM = re.compile(r"""^\s*["']?problem["']?\s*=""", re.I | re.M)


class ChangedOnDisk(InputError):
    """The file is not the one that the page's text started from."""


@dataclass(frozen=True)
class Workspace:
    root: Path

    def path(self, name: str) -> Path:
        """No hidden file, and no link that leads outside."""
        if not (
            stays_inside(name) and name.isprintable() and lies_within(self.root / name, self.root)
        ):
            raise InputError(
                f"{quoted(name)} is not a path within {self.root.name}. Give one that is."
            )
        return self.root / name

    def name_of(self, path: Path) -> str:
        return path.absolute().relative_to(self.root).as_posix()

    def study_path(self, name: str) -> Path:
        path = self.path(name)
        if path.suffix.lower() != ".toml" or path.name.lower() == "pyproject.toml":
            raise InputError(f'{quoted(name)} is no name for a study. Use one like "gearbox.toml".')
        return path

    def result_path(self, name: str) -> Path:
        """Of a result folder, which may be yet to be made."""
        path = self.path(name)
        if link := next((p for p in path.rglob("*") if not lies_within(p, self.root)), None):
            message = "is a link that leads out of the served folder. Remove it."
            raise InputError(message, file=self.name_of(link))
        return path

    def result_file(self, name: str) -> Path:
        path = self.path(name)
        if not (path.is_file() and (path.parent / RESULT_JSON).is_file()):
            raise InputError(f"{quoted(name)} is not a file of a result. Solve its study again.")
        return path

    def contents(self) -> dict[str, list[dict[str, Any]]]:
        """Its studies and results, the newest first."""
        studies: list[dict[str, Any]] = []
        results: list[dict[str, Any]] = []
        for folder, files in itertools.islice(self._walk(), _MOST_FOLDERS):
            if RESULT_JSON in files and folder != self.root:
                results += self._entry(folder, folder / RESULT_JSON)
            elif any(name.lower().endswith(".toml") for name in files) and (
                folder == self.root or not is_result_folder(folder)
            ):
                paths = (folder / name for name in files if self._is_a_study(folder / name))
                studies += [entry for path in paths for entry in self._entry(path, path)]
        found = {"studies": studies, "results": results}
        return {kind: sorted(found[kind], key=lambda each: -each["changed"]) for kind in found}

    def _walk(self) -> Iterator[tuple[Path, list[str]]]:
        for folder, inner, files in os.walk(self.root):
            is_deep = len(Path(folder).relative_to(self.root).parts) >= _DEEPEST
            inner[:] = sorted(
                n for n in inner if not (is_deep or n[0] == "." or n in _NOT_SEARCHED)
            )
            yield Path(folder), files

    def _entry(self, path: Path, dated: Path) -> Iterator[dict[str, Any]]:
        with suppress(OSError, InputError):
            name = self.name_of(path)
            yield {"path": name, "changed": self.path(self.name_of(dated)).stat().st_mtime}

    def _is_a_study(self, path: Path) -> bool:
        with suppress(InputError):
            is_toml = path.suffix.lower() == ".toml"
            return is_toml and bool(_NAMES_A_PROBLEM.search(self.read(self.name_of(path))["text"]))
        return False

    def read(self, name: str) -> dict[str, Any]:
        """A study's text, with plain line ends, and the `version` that a save must name."""
        if (path := self.study_path(name)).exists() and not path.is_file():
            raise InputError("is not a file. Choose a study.", file=name)
        content = StudyFile.read(path).content
        with located(file=name):
            return {"path": name, "text": decode(content)[0], "version": digest([content])}

    def save(self, name: str, text: str, version: str | None) -> dict[str, Any]:
        """`version` is None for a new file. A file keeps its line ends."""
        path, content = self.study_path(name), text.encode(errors="replace")
        if len(content) > MOST_STUDY_BYTES:
            message = (
                f"is larger than {MOST_STUDY_BYTES // 10**6} MB. Put its rows in a table file."
            )
            raise InputError(message, file=name)
        if os.path.lexists(path):
            found = self.read(name)
            if found["text"] == text:
                return found
            if found["version"] != version:
                cause = "has changed on disk since it was opened" if version else "exists already"
                message = (
                    f"{cause}, so it is left as it is. Use another name, or discard your text."
                )
                raise ChangedOnDisk(message, file=name)
            if re.search(rb"\r\0*\n", path.read_bytes()):
                content = content.replace(b"\n", b"\r\n")
        self._write(path.resolve(), content)
        return self.read(name)

    def free_name(self, name: str) -> str:
        return next(each for each in _numbered(name) if not os.path.lexists(self.root / each))

    def add_table(self, study: str, name: str, content: bytes) -> str:
        """Beside the study, and never in place of another file. Returns its path from the study."""
        given = PureWindowsPath(name)
        suffix = given.suffix.lower() if given.suffix.lower() in _TABLE_SUFFIXES else ".txt"
        folder = self.study_path(study).parent
        for each in _numbered(file_name(given.stem, suffix, {})):
            path = self.path(self.name_of(folder / each))
            if not os.path.lexists(path):
                self._write(path, content)
            if file_digest(path) == digest([content]):
                break
        return each

    def _write(self, path: Path, content: bytes) -> None:
        with writing_to(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)


def _numbered(name: str) -> Iterator[str]:
    """cam.csv, cam-2.csv and so on."""
    path = PurePosixPath(name)
    yield name
    yield from (str(path.with_stem(f"{path.stem}-{number}")) for number in itertools.count(2))
