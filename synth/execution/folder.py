"""The result folder. One command holds it at a time, and reuses only work that still holds."""

import dataclasses
import json
import logging
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from synth._util.atomic import write_atomically
from synth._util.digests import digest
from synth._util.errors import InputError, together
from synth.execution.written import Places, Written, digest_at, places, writing_to
from synth.extensions import watching
from synth.extensions.reads import States, doubt_about, kept_in
from synth.model.load_result import load
from synth.model.result import FORMAT, Result

RECORD = "result.json"
_WRITTEN = ".drivesynth.written"
_LOCK = ".drivesynth-lock"
_PROGRESS = ".drivesynth-progress-"
_DISOWNED = "fresh"  # among the progress: the earlier result is not to be reused
_ELSEWHERE = "Choose another folder with --out."

_log = logging.getLogger("synth")


def is_result(path: Path) -> bool:
    """Finished or not."""
    return any(path.glob(".drivesynth-*")) or bool(facts_of(path) or _listed_files(path))


def facts_of(path: Path) -> dict[str, Any]:
    """What the result was made from. A folder from version 0.1.0 does not say."""
    return Written(path / _WRITTEN).facts


def written_in(path: Path, inputs: Places = frozenset()) -> Written:
    written = Written(path / _WRITTEN, inputs)
    if digest_at(path / RECORD) not in written.digests.get(RECORD, []):
        written.adopt(_as_first_written(path))
    return written


def _listed_files(path: Path) -> list[str]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((path / RECORD).read_bytes())
        if record["format"] <= FORMAT and "drivesynth" in record["provenance"]["versions"]:
            return [name for name in record["provenance"]["files"] if isinstance(name, str)]
    return []


def _as_first_written(path: Path) -> dict[str, list[str]]:
    """With no digests to go by, a file is unedited if result.json gives the same one again."""
    from synth.report.files import result_files

    digests: dict[str, list[str]] = {name: [] for name in _listed_files(path)}
    with suppress(Exception):  # an edit may have left anything in result.json
        result = load(path)
        shown = {name: digest([content]) for name, content in result_files(result).items()}
        if all(digest_at(path / name) in (None, known) for name, known in shown.items()):
            shown[RECORD] = digest([result.to_json().encode()])
        digests |= {name: [known] for name, known in shown.items() if name in digests}
    return digests


def check_writable(path: Path) -> None:
    """Refuse, before any work is done, a place that holds someone else's files."""
    with writing_to(path):
        nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
        if not nearest.is_dir():
            raise InputError(f"is a file, not a folder. {_ELSEWHERE}", file=str(nearest))
        if nearest == path and any(path.iterdir()) and not is_result(path):
            raise InputError(
                f"this folder is not a drivesynth result, so it is left as it is. {_ELSEWHERE}",
                file=str(path),
            )
        if not os.access(nearest, os.W_OK):
            raise InputError(f"this folder is read-only. {_ELSEWHERE}", file=str(nearest))


@contextmanager
def hold(path: Path, fingerprint: str, owner: Mapping[str, str]) -> Iterator["Folder"]:
    """Wait until no other command has the folder. One that gets nothing in it is removed again."""
    import filelock

    check_writable(path)
    made = [place for place in (path.absolute(), *path.absolute().parents) if not place.exists()]
    lock, folder = filelock.FileLock(path / _LOCK), Folder(path, fingerprint)
    with writing_to(path):
        path.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            _log.info(f"Waiting for another command that writes to {path}.")
            lock.acquire()
    try:
        with writing_to(path):
            folder.progress.mkdir(exist_ok=True)
            if not (written := Written(path / _WRITTEN)).facts and not (path / RECORD).exists():
                written.facts["owner"] = owner  # of unfinished work too
                written.save()
        yield folder
    finally:
        with suppress(OSError):
            folder.progress.rmdir()
        lock.release()
        with suppress(OSError):
            if made:
                _remove_if_empty(path)
                for place in made[1:]:
                    place.rmdir()


def _remove_if_empty(path: Path) -> None:
    if all(entry.name in (_LOCK, _WRITTEN) for entry in path.iterdir()):
        shutil.rmtree(path)


@dataclasses.dataclass(frozen=True)
class Folder:
    path: Path
    fingerprint: str  # of the study, its data and the code

    @property
    def progress(self) -> Path:
        """For finished cases and runs, until there is a result."""
        return self.path / f"{_PROGRESS}{self.fingerprint}"

    def take_up(self) -> Result | None:
        """The result that is here, if it answers the same question in full.

        Unfinished work is discarded if what the model read for it may have changed.
        """
        if not self._still_holds(kept_in(self.progress)):
            self.forget()
        elif any(stored != self.progress for stored in self.path.glob(f"{_PROGRESS}*")):
            _log.info(f"{self.path} has unfinished work from before the study or its code changed.")
        with suppress(InputError):
            return load(self.progress)  # it could not be put in its place
        facts = facts_of(self.path)
        if (
            facts.get("fingerprint") == self.fingerprint
            and not (self.progress / _DISOWNED).exists()
            and digest_at(self.path / RECORD) == facts["basis"][RECORD]
            and not _crashed(result := load(self.path))
            and self._still_holds(facts["reads"])
        ):
            return result
        return None

    def _still_holds(self, read: States) -> bool:
        if doubt := doubt_about(read):
            _log.info(f"The work in {self.path} is done again: {doubt}.")
        else:
            watching.current().reads.add(read)
        return not doubt

    def forget(self) -> None:
        with writing_to(self.path):
            shutil.rmtree(self.progress)
            self.progress.mkdir()
            if (self.path / RECORD).exists():
                (self.progress / _DISOWNED).touch()

    def write(
        self,
        result: Result,
        shown: Mapping[str, bytes],
        study: Mapping[str, bytes],
        facts: Mapping[str, Any],
        inputs: Places,
    ) -> Result:
        """Write result.json with the files that show it and the study's. Returns it as recorded."""
        reads = watching.current().reads
        reads.look_again()
        inputs |= places(reads.files())
        written = written_in(self.path, inputs)
        files = written.around_inputs({**shown, **study})
        identity = digest([json.dumps([self.fingerprint, reads.states], sort_keys=True).encode()])
        stamp = {"fingerprint": identity, "files": [*files, RECORD]}
        result = dataclasses.replace(result, provenance=result.provenance | stamp)
        record = {RECORD: result.to_json().encode()}
        files |= written.around_inputs(record)
        # result.json goes first and comes last, so that a kill never leaves it in stale company.
        old = sorted(written.digests.keys() - files.keys() | {RECORD}, key=RECORD.__ne__)
        with writing_to(self.path):
            faults = written.replace(files, remove=old)
            basis = {name: digest([content]) for name, content in {**study, **record}.items()}
            written.facts |= {**facts, "fingerprint": self.fingerprint, "basis": basis}
            written.facts["reads"] = reads.states
            written.save()
            if RECORD in faults and not _crashed(result):
                reads.keep(self.progress)
                write_atomically(self.progress / RECORD, record[RECORD])
        for stored in self.path.glob(f"{_PROGRESS}*"):
            # A case that crashed is tried again by the next command, and the others need not be.
            if stored != self.progress or not (_crashed(result) or RECORD in faults):
                shutil.rmtree(stored, ignore_errors=True)
        if errors := [*faults.values(), *self._remove_views_but_of(identity, inputs)]:
            raise together(errors)
        return result

    def _remove_views_but_of(self, identity: str, inputs: Places) -> list[InputError]:
        """The folders of single designs and cases that were made from an earlier result."""
        faults: list[InputError] = []
        for view in (*self.path.glob("design-*"), *self.path.glob("case-*")):
            with suppress(InputError, OSError):
                source = facts_of(view).get("view_of") or load(view).provenance.get("view_of")
                if not view.is_symlink() and source not in (None, identity):
                    written = written_in(view, inputs)
                    written.facts["view_of"] = source  # a file that is open now goes next time
                    faults += written.replace({}, remove=list(written.digests)).values()
                    for place in sorted(view.rglob("*"), reverse=True):
                        with suppress(OSError):
                            place.rmdir()
                    _remove_if_empty(view)
        return faults


def _crashed(result: Result) -> bool:
    return any(case["status"] == "crashed" for case in result.cases)
