"""The files in which a result is shown."""

import re

from synth.model.result import Result
from synth.report.dxf import figure_to_dxf, to_dxf
from synth.report.page import page
from synth.report.sheets import data_sheets, workbook_sheets
from synth.report.tables import to_csv
from synth.report.workbook import to_xlsx

REPORT = "report.html"
STUDY_COPY = "study.toml"

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_MAX_STEM = 60


def result_files(result: Result) -> dict[str, bytes]:
    """By name: all that a result folder holds but result.json and the copy of the study."""
    files: dict[str, bytes] = {}
    for name, sheet in data_sheets(result):
        files[_file_name(name, ".csv", files)] = to_csv(sheet.rows)
    for profile in result.profiles:
        notes = [*_heading(result, profile.name), profile.note]
        files[_file_name(profile.name, ".dxf", files)] = to_dxf(profile, notes)
    for name, figure in result.drawings.items():
        files[_file_name(name, ".dxf", files)] = figure_to_dxf(figure, _heading(result, name))
    for name, text in result.studies.items():
        files[_file_name(name, ".toml", {**files, STUDY_COPY: b""})] = text.encode()
    return {**files, "results.xlsx": to_xlsx(workbook_sheets(result)), REPORT: page(result)}


def _file_name(name: str, suffix: str, taken: dict[str, bytes]) -> str:
    """A name that every system takes, and that differs from the others in more than case."""
    stem = re.sub(r"[^\w-]", "_", name)[:_MAX_STEM] or "_"
    used = {file.casefold() for file in taken}
    while (stem + suffix).casefold() in used or _WINDOWS_DEVICE.fullmatch(stem):
        stem += "_"
    return stem + suffix


def _heading(result: Result, name: str) -> list[str]:
    """What the shop must know, as the drawing may travel without the report."""
    which = f", design {result.design}" if len(result.designs) > 1 else ""
    warning = "INFEASIBLE: this design misses a limit. Do not machine it."
    return [
        warning * (result.status == "infeasible"),
        result.title,
        f"{name}{which}. Dimensions in mm, full size.",
    ]
