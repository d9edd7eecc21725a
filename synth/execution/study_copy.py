"""The copy of a study in its result folder. It runs from there as it is, with its data."""

from collections.abc import Collection
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any

from synth.execution.manifest import stays_inside
from synth.execution.result_folder import RESULT_JSON
from synth.report.files import STUDY_COPY
from synth.studies.source import StudyFile


def study_copy(file: StudyFile, table: dict[str, Any], taken: Collection[str]) -> dict[str, bytes]:
    """The file as it was written, unless `table` differs from it or a data file has to move."""
    used = {name.casefold() for name in (*taken, STUDY_COPY, RESULT_JSON)}
    files, moved = {}, {}
    for given, content in sorted(file.data.items()):
        name, number = PurePosixPath(given).as_posix(), 0
        while name.casefold() in used or not stays_inside(name):
            number += 1
            base = PureWindowsPath(given).name.lstrip(".").replace(":", "_")
            name = moved[given] = f"data/{base}" if number == 1 else f"data/{number}-{base}"
        used.add(name.casefold())
        files[name] = content
    if not moved and table == file.parse():
        return {STUDY_COPY: file.content, **files}
    import tomli_w

    text = "# The study as it was run, with any --set, and its data in this folder.\n"
    return {STUDY_COPY: (text + tomli_w.dumps(_renamed(table, moved))).encode(), **files}


def _renamed(value: Any, names: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(item, names) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, names) for item in value]
    return names.get(value, value) if isinstance(value, str) else value
