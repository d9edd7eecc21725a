"""The files in which a result is shown."""

import re

from synth.model.result import Result
from synth.report.dxf import figure_to_dxf, to_dxf
from synth.report.page import page
from synth.report.sheets import data_sheets, workbook_sheets
from synth.report.shop_sheets import SHOP_SHEETS, sheets_of, shop_sheets
from synth.report.tables import to_csv
from synth.report.workbook import to_xlsx

REPORT = "report.html"
STUDY_COPY = "study.toml"

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_MAX_STEM = 60
_FULL_SIZE = "Dimensions in mm, full size."


def result_files(result: Result) -> dict[str, bytes]:
    """By name: all that a result folder holds but result.json and the copy of the study."""
    files: dict[str, bytes] = {}
    for name, sheet in data_sheets(result):
        files[file_name(name, ".csv", files)] = to_csv(sheet.rows)
    for profile in result.profiles:
        notes = [*_heading(result), f"{profile.name}. {_FULL_SIZE}", profile.note]
        files[file_name(profile.name, ".dxf", files)] = to_dxf(profile, notes)
    for name, figure in result.drawings.items():
        notes = [*_heading(result), f"{figure.title}. {_FULL_SIZE}"]
        files[file_name(name, ".dxf", files)] = figure_to_dxf(figure, notes)
    if any(sheets_of(result)):
        files[SHOP_SHEETS] = shop_sheets(result, *_heading(result))
    for name, text in result.studies.items():
        files[file_name(name, ".toml", {**files, STUDY_COPY: b""})] = text.encode()
    return {**files, "results.xlsx": to_xlsx(workbook_sheets(result)), REPORT: page(result)}


def file_name(name: str, suffix: str, taken: dict[str, bytes]) -> str:
    """A name that every system takes, and that differs from the others in more than case."""
    stem = re.sub(r"[^\w-]", "_", name)[:_MAX_STEM] or "_"
    used = {file.casefold() for file in taken}
    while (stem + suffix).casefold() in used or _WINDOWS_DEVICE.fullmatch(stem):
        stem += "_"
    return stem + suffix


def _heading(result: Result) -> tuple[str, str]:
    """Any warning, and the design's title, as a drawing may travel without the report."""
    which = f", design {result.design}" if len(result.designs) > 1 else ""
    warning = "INFEASIBLE: this design misses a limit. Do not machine it."
    return warning * (result.status == "infeasible"), result.title + which
