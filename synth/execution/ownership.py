"""Which study a result folder belongs to, so that two of one name do not replace each other."""

import itertools
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from glob import escape
from pathlib import Path

from synth.execution.manifest import file_digest
from synth.execution.result_folder import read_metadata
from synth.report.files import STUDY_COPY


def absolute_path(study: Path) -> str:
    """A link to a study file is not followed, as the data lie beside the link."""
    return os.path.realpath(study.parent) + os.sep + study.name


def owner_entry(study: Path, folder: Path) -> dict[str, str]:
    """The relative path holds when the two move together, the absolute when the folder moves."""
    absolute = relative = absolute_path(study)
    with suppress(ValueError):  # on two drives
        relative = Path(os.path.relpath(absolute, folder.resolve())).as_posix()
    return {"relative": relative, "absolute": absolute, "digest": file_digest(study) or ""}


def folder_for(study: Path, default: Path, taken: Collection[Path]) -> Path:
    """The default folder, unless it is another study's: then results/g-b for b/g.toml."""
    if _owns(study, default):
        return default
    for other in sorted(default.parent.glob(f"{escape(default.name)}-*")):
        if other not in taken and read_metadata(other) and _owns(study, other):
            return other
    if not read_metadata(default) and not (default / STUDY_COPY).is_file():
        return default
    name = f"{default.name}-{study.resolve().parent.name}"
    others = (default.with_name(name + f"-{n}" * (n > 1)) for n in itertools.count(1))
    return next(other for other in others if other not in taken and not other.exists())


def other_owner(folder: Path, study: Path) -> str | None:
    """The path of the study whose result is there, if that is known to be another."""
    owner = read_metadata(folder).get("owner")
    is_copy = study.resolve().parent == folder.resolve()
    return owner["absolute"] if owner and not is_copy and not _owns(study, folder) else None


def owner_of(folder: Path) -> Path | None:
    """The study whose result is there, if that is recorded and is still a file."""
    owner = read_metadata(folder).get("owner")
    return next(filter(Path.is_file, _recorded_paths(folder, owner)), None) if owner else None


def _recorded_paths(folder: Path, owner: Mapping[str, str]) -> list[Path]:
    ways = ("relative", "absolute")
    return [Path(os.path.normpath(folder.resolve() / owner[way])) for way in ways]


def _owns(study: Path, folder: Path) -> bool:
    if not (owner := read_metadata(folder).get("owner")):
        return (folder / STUDY_COPY).is_file() and _is_best_match(folder / STUDY_COPY, study)
    paths = _recorded_paths(folder, owner)
    with suppress(OSError):
        for path in filter(Path.is_file, paths):
            return path.samefile(study) and path.parent.samefile(study.parent)
    return paths[0].name == study.name and owner["digest"] == file_digest(study)  # it has moved


def _is_best_match(copy: Path, study: Path) -> bool:
    """Where no owner is recorded: whether no nearby study of that name is as like the copy."""

    def similarity(file: Path) -> float:
        return SequenceMatcher(None, copy.read_bytes().split(), file.read_bytes().split()).ratio()

    name = escape(study.name)
    with suppress(OSError):
        near = [file for depth in range(4) for file in Path().glob("*/" * depth + name)]
        if not study.parent.samefile(Path()):  # beside the working folder are other projects
            near += study.resolve().parent.parent.glob(f"*/{name}")
        rivals = [f for f in near if f.is_file() and not (f.samefile(study) or f.samefile(copy))]
        own = similarity(study)
        return own == 1 or all(similarity(rival) < own for rival in rivals)
    return True  # the run reports a study that cannot be read
