"""Which studies a command names, and where the result of each goes."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from synth._util.errors import InputError
from synth.execution.ownership import absolute_path, folder_for
from synth.execution.result_folder import is_result_folder


def result_folders(paths: list[Path], out: Path | None) -> dict[Path, Path]:
    """Each study file with its result folder. Results mirror the folders that hold the studies."""
    names: dict[Path, Path] = {}
    for path in paths:
        if not path.is_dir():
            names[path] = Path(path.stem)
            continue
        found = list(_studies_under(path))
        if not found:
            raise InputError("holds no study. Name a .toml file or its folder.", file=str(path))
        names |= {study: study.relative_to(path).with_suffix("") for study in found}
    unique = {absolute_path(study): study for study in names}
    names = {study: names[study] for study in unique.values()}
    if out is not None and len(names) == 1:
        return dict.fromkeys(names, out)
    if _clash(names):
        with suppress(ValueError):  # on two drives
            common = os.path.commonpath(list(unique))
            for absolute, study in unique.items():
                names[study] = Path(absolute).relative_to(common).with_suffix("")
    if clash := _clash(names):
        message = f"would share its result folder with {clash[0]}. Rename one of them."
        raise InputError(message, file=str(clash[1]))
    folders = {study: (out or Path("results")) / name for study, name in names.items()}
    taken = set(folders.values())
    for study, default in folders.items():
        folders[study] = folder_for(study, default, taken)
        taken.add(folders[study])
    return folders


def _clash(names: dict[Path, Path]) -> tuple[Path, Path] | None:
    """The first two studies that would share a folder."""
    owners: dict[str, Path] = {}
    for study, name in names.items():
        # Folded, as Windows and macOS do not tell names apart by case.
        if (owner := owners.setdefault(str(name).casefold(), study)) != study:
            return owner, study
    return None


def _studies_under(folder: Path) -> Iterator[Path]:
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        message = f"cannot be read ({error.strerror}). Give a readable folder."
        raise InputError(message, file=str(folder)) from None
    for entry in entries:
        if entry.is_dir():
            # A result folder holds a copy of its study.
            if not entry.is_symlink() and not is_result_folder(entry):
                yield from _studies_under(entry)
        elif entry.suffix.lower() == ".toml" and entry.name != "pyproject.toml":
            yield entry
