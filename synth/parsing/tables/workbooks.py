"""The cells of an xlsx file, as a spreadsheet shows them."""

import bisect
import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from synth._util.errors import InputError
from synth._util.size_limits import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    MOST_UNPACKED_BYTES,
    MOST_WORKBOOK_CELLS,
)
from synth.parsing.tables.lines import (
    MOST_TITLE_ROWS,
    Line,
    Merged,
    Sheet,
    StoredNumber,
    Uncalculated,
    has_text,
    non_blank_lines,
    too_many,
)
from synth.parsing.tables.number_formats import as_shown

_WIDEST_ROW = 2**14  # a spreadsheet's width
_MOST_ELEMENTS = 2 * MOST_WORKBOOK_CELLS  # of XML: a cell, and its value
# openpyxl's fast reader drops merged cells, and reports fullCalcOnLoad where it is not set.
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_TO_BE_CALCULATED = re.compile(
    rb"""fullCalcOnLoad=["'](?:1|true)|calc(?:OnSave|Completed)=["'](?:0|false)"""
)
_STALE = (
    "it is marked to be recalculated, so the saved values of its formulas may be out of date. "
    "Open it in a spreadsheet and save it."
)


def workbook_sheets(content: bytes) -> list[Sheet]:
    """The visible sheets."""
    parts = _xml_parts(content)
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False
        )
        for data_only in (True, False)
    )
    pending = bool(_TO_BE_CALCULATED.search(parts.get("xl/workbook.xml", b"")))
    sheets = []
    for sheet in values.worksheets:
        if sheet.sheet_state != "visible":
            continue
        xml = parts[sheet._worksheet_path]
        places = _formula_places(formulas[sheet.title]) if _FORMULA.search(xml) else set()
        lines = non_blank_lines(_lines(sheet, places, pending))
        lines = _with_merged(lines, _MERGED.findall(xml))
        sheets.append(Sheet(lines, sheet.title, notes=[_STALE] if pending and places else []))
    return sheets


def _xml_parts(content: bytes) -> dict[str, bytes]:
    """Refuses what is too large, before openpyxl spends its time on it."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the limit. "
                "Save the one sheet as CSV."
            )
        parts, elements = {}, 0
        for part in archive.infolist():
            if not part.filename.endswith(".xml"):
                continue
            with archive.open(part) as stream:
                xml = parts[part.filename] = stream.read(part.file_size)
            if (elements := elements + xml.count(b"<") - xml.count(b"</")) > _MOST_ELEMENTS:
                raise too_many(MOST_WORKBOOK_CELLS, "cells")
            if "worksheets/" in part.filename:
                _check_size(xml)
    return parts


def _check_size(xml: bytes) -> None:
    if xml.count(b"</c></row>") > MOST_ROWS + MOST_TITLE_ROWS:
        raise too_many(MOST_ROWS, "rows")
    if any(row.count(b"<c") > _WIDEST_ROW for row in xml.split(b"<row")):
        raise too_many(MOST_COLUMNS, "columns")


def _rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state a wrong size
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if (cells := cells + max(len(row), 1)) > MOST_CELLS:
            raise too_many(MOST_CELLS, "cells")
        yield number, row


def _formula_places(sheet: Any) -> set[tuple[int, int]]:
    return {
        (number, at)
        for number, row in _rows(sheet)
        for at, cell in enumerate(row)
        if cell.data_type == "f"
    }


def _lines(sheet: Any, formulas: set[tuple[int, int]], pending: bool) -> Iterator[Line]:
    for number, row in _rows(sheet):
        cells = [
            Uncalculated("0")
            if (number, at) in formulas and _lacks_value(cell, pending)
            else _text(cell)
            for at, cell in enumerate(row)
        ]
        yield Line(number, cells)


def _lacks_value(formula: Any, pending: bool) -> bool:
    """Programs that cannot calculate save no value, or else 0 and a request to calculate."""
    if pending:
        return not formula.value or formula.value == datetime.time()
    return formula.value is None and formula.data_type != "str"  # which is a result of ""


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.timedelta):
        return StoredNumber(f"{value.total_seconds()!r} s")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    return StoredNumber(as_shown(value, cell.number_format or ""))


def _with_merged(lines: list[Line], ranges: list[bytes]) -> list[Line]:
    from openpyxl.utils import range_boundaries

    numbers = [line.number for line in lines]
    merged: dict[int, dict[int, Merged]] = {}
    covered = 0
    for reference in ranges:
        left, top, right, bottom = range_boundaries(reference.decode())
        rows = range(bisect.bisect_left(numbers, top), bisect.bisect_right(numbers, bottom))
        columns = range(left - 1, min(right, MOST_COLUMNS))
        if (covered := covered + max(len(columns), 1) * len(rows)) > MOST_CELLS:
            raise too_many(MOST_CELLS, "cells")
        first = lines[rows[0]].cells[left - 1 : left] if rows and numbers[rows[0]] == top else []
        cell = Merged(first[0] if first else "", top, left - 1)
        for row in rows:
            merged.setdefault(row, {}).update(dict.fromkeys(columns, cell))
    for row, cells in merged.items():
        number, own, _ = lines[row]
        # LibreOffice keeps what a merge hides.
        hidden = {at for at, cell in cells.items() if (cell.line, cell.column) != (number, at)}
        lines[row] = Line(number, ["" if at in hidden else c for at, c in enumerate(own)], cells)
    return [line for line in lines if has_text(line.cells)]
