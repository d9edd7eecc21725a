"""Which study a result folder belongs to, so that two of one name do not replace each other."""

import itertools
import os
from collections.abc import Collection
from contextlib import suppress
from difflib import SequenceMatcher
from glob import escape
from pathlib import Path

from synth.execution.folder import facts_of
from synth.execution.study_copy import STUDY
from synth.execution.written import digest_at


def owner_entry(study: Path, folder: Path) -> dict[str, str]:
    """The relative path holds when the two move together, the absolute when the folder moves."""
    absolute = relative = os.path.realpath(study.parent) + os.sep + study.name
    with suppress(ValueError):  # on two drives
        relative = Path(os.path.relpath(absolute, folder.resolve())).as_posix()
    return {"relative": relative, "absolute": absolute, "digest": digest_at(study) or ""}


def folder_for(study: Path, usual: Path, taken: Collection[Path]) -> Path:
    """The usual folder, unless it is another study's: then results/g-b for b/g.toml."""
    if _is_of(study, usual):
        return usual
    for other in sorted(usual.parent.glob(f"{escape(usual.name)}-*")):
        if other not in taken and facts_of(other) and _is_of(study, other):
            return other
    if not facts_of(usual) and not (usual / STUDY).is_file():
        return usual
    name = f"{usual.name}-{study.resolve().parent.name}"
    others = (usual.with_name(name + f"-{n}" * (n > 1)) for n in itertools.count(1))
    return next(other for other in others if other not in taken and not other.exists())


def other_owner(folder: Path, study: Path) -> str | None:
    """The path of the study whose result is there, if that is known to be another."""
    owner = facts_of(folder).get("owner")
    is_copy = study.resolve().parent == folder.resolve()
    return owner["absolute"] if owner and not is_copy and not _is_of(study, folder) else None


def _is_of(study: Path, folder: Path) -> bool:
    if not (owner := facts_of(folder).get("owner")):
        return (folder / STUDY).is_file() and _is_most_like(folder / STUDY, study)
    places = [
        Path(os.path.normpath(folder.resolve() / owner[way])) for way in ("relative", "absolute")
    ]
    with suppress(OSError):
        for place in filter(Path.is_file, places):
            return place.samefile(study) and place.parent.samefile(study.parent)
    return places[0].name == study.name and owner["digest"] == digest_at(study)  # it has moved


def _is_most_like(copy: Path, study: Path) -> bool:
    """For a folder that names no owner: whether no namesake nearby is as like its copy."""

    def likeness(file: Path) -> float:
        return SequenceMatcher(None, copy.read_bytes().split(), file.read_bytes().split()).ratio()

    name = escape(study.name)
    with suppress(OSError):
        near = [file for depth in range(4) for file in Path().glob("*/" * depth + name)]
        if not study.parent.samefile(Path()):  # beside the working folder are other projects
            near += study.resolve().parent.parent.glob(f"*/{name}")
        rivals = [f for f in near if f.is_file() and not (f.samefile(study) or f.samefile(copy))]
        own = likeness(study)
        return own == 1 or all(likeness(rival) < own for rival in rivals)
    return True  # the run reports a study that cannot be read
