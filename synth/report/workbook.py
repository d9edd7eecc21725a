"""results.xlsx: a sheet for each table, units in the headers, numbers as numbers."""

import io
import math
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import xlsxwriter  # it imports and writes several times faster than openpyxl

from synth.report.sheets import Sheet
from synth.report.tables import column_names, looks_like_formula
from synth.report.words import in_full, label, number

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_MAX_TAB_NAME = 31  # Excel's limit
_ROWS_FOR_WIDTH = 100  # a column is as wide as its first cells need
_MIN_WIDTH, _MAX_WIDTH, _PADDING = 11, 70, 3  # characters
_CREATED = datetime(2000, 1, 1)  # fixed, so that the same result gives the same bytes


class _ExactFloat(float):
    """XlsxWriter formats 16 figures, one short of what brings every float back."""

    def __format__(self, _: str) -> str:
        return repr(self).removesuffix(".0").upper()


def to_xlsx(sheets: Sequence[tuple[str, Sheet]]) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        # Quoted text stays text when its cell is edited.
        quoted, bold = (book.add_format({"quote_prefix": True, "bold": b}) for b in (False, True))
        for tab, (_, sheet) in zip(_tab_names([name for name, _ in sheets]), sheets, strict=True):
            worksheet = book.add_worksheet(tab)
            worksheet.freeze_panes(1, 0)
            for column, name in enumerate(column_names(sheet.rows)):
                head = label(name, sheet.units)
                worksheet.set_column(column, column, _width(head, sheet, name))
                _write_text(worksheet, 0, column, head, bold)
                for line, row in enumerate(sheet.rows, 1):
                    _write(worksheet, line, column, row.get(name), quoted)
    return stream.getvalue()


def _write(worksheet: Any, line: int, column: int, value: Any, quoted: Any) -> None:
    if isinstance(value, bool):
        worksheet.write_boolean(line, column, value)
    elif isinstance(value, int | float):
        if math.isfinite(value):
            worksheet.write_number(line, column, _ExactFloat(value))
    elif text := in_full(value):
        _write_text(worksheet, line, column, text, quoted if looks_like_formula(text) else None)


def _write_text(worksheet: Any, line: int, column: int, text: str, style: Any) -> None:
    # XlsxWriter would take text within <r> and </r> for its own markup.
    text = _NOT_XML.sub(" ", text) + " " * text.endswith("</r>")
    worksheet.write_string(line, column, text, style)


def _width(head: str, sheet: Sheet, name: str) -> int:
    cells = (number(row.get(name)) for row in sheet.rows[:_ROWS_FOR_WIDTH])
    longest = max(len(head), *map(len, cells))
    return min(max(longest + _PADDING, _MIN_WIDTH), _MAX_WIDTH)


def _tab_names(names: list[str]) -> list[str]:
    taken = {"history"}  # Excel keeps this name for itself
    tabs = []
    for name in names:
        tab = stem = re.sub(r"[^\w .=()-]", "_", name)[:_MAX_TAB_NAME] or "_"
        copy = 1
        while tab.casefold() in taken:
            copy += 1
            tab = f"{stem[: _MAX_TAB_NAME - 5]} {copy}"
        taken.add(tab.casefold())
        tabs.append(tab)
    return tabs
