"""The result folder. One command locks it at a time, and reuses only work that is up to date."""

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
from synth.execution.manifest import Manifest, PathKeys, file_digest, path_keys, writing_to
from synth.extensions import io_tracing
from synth.extensions.read_log import Reads, saved_reads, why_stale
from synth.model.load_result import load
from synth.model.result import Result
from synth.model.result_json import FORMAT
from synth.report.files import result_files

RESULT_JSON = "result.json"
_MANIFEST = ".drivesynth.written"
_LOCK = ".drivesynth-lock"
_PROGRESS_PREFIX = ".drivesynth-progress-"
_DO_NOT_REUSE = "fresh"  # a file in the progress folder: the earlier result is not to be reused
_ELSEWHERE = "Choose another folder with --out."

_log = logging.getLogger("synth")


def is_result_folder(path: Path) -> bool:
    """Whether this is a result folder, finished or not."""
    return any(path.glob(".drivesynth-*")) or bool(read_metadata(path) or _listed_files(path))


def read_metadata(path: Path) -> dict[str, Any]:
    """What the result was made from. A folder from version 0.1.0 does not say.

    fingerprint: of the study, its data and the code
    basis: the digests of result.json, the copy of the study and its data
    code, home: the digest and the path of the user's model; empty for a built-in problem
    reads: what that model read
    owner: the study file, as `ownership` records it
    view_of: in a design's or a case's folder, the fingerprint in its parent's result.json
    """
    return Manifest(path / _MANIFEST).metadata


def read_manifest(path: Path, inputs: PathKeys = frozenset()) -> Manifest:
    """If it does not know the result.json that is there, it adopts the files that this lists."""
    manifest = Manifest(path / _MANIFEST, inputs)
    if file_digest(path / RESULT_JSON) not in manifest.digests.get(RESULT_JSON, []):
        manifest.adopt(_reconstruct_digests(path))
    return manifest


def _listed_files(path: Path) -> list[str]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((path / RESULT_JSON).read_bytes())
        if record["format"] <= FORMAT and "drivesynth" in record["provenance"]["versions"]:
            return [name for name in record["provenance"]["files"] if isinstance(name, str)]
    return []


def _reconstruct_digests(path: Path) -> dict[str, list[str]]:
    """With no digests to go by, a file is unedited if result.json gives the same one again.

    So any change in how a report is written makes an earlier one count as edited, and be kept.
    """
    digests: dict[str, list[str]] = {name: [] for name in _listed_files(path)}
    with suppress(Exception):  # an edit may have left anything in result.json
        result = load(path)
        shown = {name: digest([content]) for name, content in result_files(result).items()}
        if all(file_digest(path / name) in (None, known) for name, known in shown.items()):
            shown[RESULT_JSON] = digest([result.to_json().encode()])
        digests |= {name: [known] for name, known in shown.items() if name in digests}
    return digests


def check_writable(path: Path) -> None:
    """Refuse, before any work is done, a place that holds someone else's files."""
    with writing_to(path):
        nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
        if not nearest.is_dir():
            raise InputError(f"is a file, not a folder. {_ELSEWHERE}", file=str(nearest))
        if nearest == path and any(path.iterdir()) and not is_result_folder(path):
            raise InputError(
                f"this folder is not a drivesynth result, so it is left as it is. {_ELSEWHERE}",
                file=str(path),
            )
        if not os.access(nearest, os.W_OK):
            raise InputError(f"this folder is read-only. {_ELSEWHERE}", file=str(nearest))


@contextmanager
def lock_folder(path: Path, fingerprint: str, owner: Mapping[str, str]) -> Iterator["ResultFolder"]:
    """Wait until no other command has the folder. A new one that stays empty is removed again."""
    import filelock

    check_writable(path)
    created = [place for place in (path.absolute(), *path.absolute().parents) if not place.exists()]
    lock, folder = filelock.FileLock(path / _LOCK), ResultFolder(path, fingerprint)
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
            manifest = Manifest(path / _MANIFEST)
            if not manifest.metadata and not (path / RESULT_JSON).exists():
                manifest.metadata["owner"] = owner  # of unfinished work too
                manifest.save()
        yield folder
    finally:
        with suppress(OSError):
            folder.progress.rmdir()
        lock.release()
        with suppress(OSError):
            if created:
                _remove_if_empty(path)
                for place in created[1:]:
                    place.rmdir()


def _remove_if_empty(path: Path) -> None:
    if all(entry.name in (_LOCK, _MANIFEST) for entry in path.iterdir()):
        shutil.rmtree(path)


@dataclasses.dataclass(frozen=True)
class ResultFolder:
    path: Path
    fingerprint: str  # of the study, its data and the code

    @property
    def progress(self) -> Path:
        """For finished cases and runs, until there is a result."""
        return self.path / f"{_PROGRESS_PREFIX}{self.fingerprint}"

    def resume(self) -> Result | None:
        """The result that is here, if it answers the same question in full.

        Unfinished work is discarded if what the model read for it may have changed.
        """
        if not self._is_up_to_date(saved_reads(self.progress)):
            self.start_afresh()
        elif any(stored != self.progress for stored in self.path.glob(f"{_PROGRESS_PREFIX}*")):
            _log.info(f"{self.path} has unfinished work from before the study or its code changed.")
        with suppress(InputError):
            return load(self.progress)  # a finished result that could not be put in its place
        metadata = read_metadata(self.path)
        if (
            metadata.get("fingerprint") == self.fingerprint
            and not (self.progress / _DO_NOT_REUSE).exists()
            and file_digest(self.path / RESULT_JSON) == metadata["basis"][RESULT_JSON]
            and not _crashed(result := load(self.path))
            and self._is_up_to_date(metadata["reads"])
        ):
            return result
        return None

    def _is_up_to_date(self, reads: Reads) -> bool:
        """If so, these reads count as this command's too."""
        if reason := why_stale(reads):
            _log.info(f"The work in {self.path} is done again: {reason}.")
        else:
            io_tracing.current().reads.merge(reads)
        return not reason

    def start_afresh(self) -> None:
        """Discard unfinished work. A result stays until it is replaced, but is not reused."""
        with writing_to(self.path):
            shutil.rmtree(self.progress)
            self.progress.mkdir()
            if (self.path / RESULT_JSON).exists():
                (self.progress / _DO_NOT_REUSE).touch()

    def write(
        self,
        result: Result,
        reports: Mapping[str, bytes],
        study: Mapping[str, bytes],
        metadata: Mapping[str, Any],
        inputs: PathKeys,
    ) -> Result:
        """Write result.json, its reports and the study's files. Returns the result as written."""
        reads = io_tracing.current().reads
        reads.recheck()
        inputs |= path_keys(reads.files())
        manifest = read_manifest(self.path, inputs)
        files = manifest.avoid_inputs({**reports, **study})
        identity = digest([json.dumps([self.fingerprint, reads.digests], sort_keys=True).encode()])
        stamp = {"fingerprint": identity, "files": [*files, RESULT_JSON]}
        result = dataclasses.replace(result, provenance=result.provenance | stamp)
        record = {RESULT_JSON: result.to_json().encode()}
        files |= manifest.avoid_inputs(record)
        # result.json goes first and comes last, so that a kill never leaves it beside stale files.
        old = sorted(manifest.digests.keys() - files.keys() | {RESULT_JSON}, key=RESULT_JSON.__ne__)
        with writing_to(self.path):
            failed = manifest.replace(files, remove=old)
            basis = {name: digest([content]) for name, content in {**study, **record}.items()}
            manifest.metadata |= {**metadata, "fingerprint": self.fingerprint, "basis": basis}
            manifest.metadata["reads"] = reads.digests
            manifest.save()
            if RESULT_JSON in failed and not _crashed(result):
                reads.keep(self.progress)
                write_atomically(self.progress / RESULT_JSON, record[RESULT_JSON])
        for stored in self.path.glob(f"{_PROGRESS_PREFIX}*"):
            # A case that crashed is tried again by the next command, and the others need not be.
            if stored != self.progress or not (_crashed(result) or RESULT_JSON in failed):
                shutil.rmtree(stored, ignore_errors=True)
        if errors := [*failed.values(), *self._remove_stale_views(identity, inputs)]:
            raise together(errors)
        return result

    def _remove_stale_views(self, identity: str, inputs: PathKeys) -> list[InputError]:
        """The folders of single designs and cases that were made from an earlier result."""
        errors: list[InputError] = []
        for view in (*self.path.glob("design-*"), *self.path.glob("case-*")):
            with suppress(InputError, OSError):
                source = read_metadata(view).get("view_of") or load(view).provenance.get("view_of")
                if not view.is_symlink() and source not in (None, identity):
                    manifest = read_manifest(view, inputs)
                    manifest.metadata["view_of"] = source  # a file that is open now goes next time
                    errors += manifest.replace({}, remove=list(manifest.digests)).values()
                    for place in sorted(view.rglob("*"), reverse=True):
                        with suppress(OSError):
                            place.rmdir()
                    _remove_if_empty(view)
        return errors


def _crashed(result: Result) -> bool:
    return any(case["status"] == "crashed" for case in result.cases)
