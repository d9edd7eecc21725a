"""Decide whether "1,450" and "1.450" in a table are decimals or thousands."""

import re
from collections.abc import Iterable

from synth.parsing.numerals import split_number, tidy
from synth.parsing.quantities import is_quantity
from synth.parsing.tables.lines import Sheet, StoredNumber

_FIRST_CELLS = 100


def uses_decimal_point(column: list[str]) -> bool:
    """Whether a column has no comma and shows its decimal point early, as most long ones do."""
    return not any("," in cell for cell in column) and _shown_marks(column[:_FIRST_CELLS]) == {"."}


def _shown_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt, as "18,5" and "1,450.0" do."""
    marks = set()
    for cell in cells:
        if isinstance(cell, StoredNumber) or not ("." in cell or "," in cell):
            continue
        numeral = split_number(text := tidy(cell))
        if numeral and None in numeral[:2] and is_quantity(text):
            marks.add("." if numeral.by_point else ",")
    return marks


def decimal_mark(column: list[str], others: list[str], sheet: Sheet) -> tuple[str | None, bool]:
    """The mark of a column, if it can be told, and whether that is more than a convention.

    The column's own cells decide first, then the others', and then the file's delimiter.
    """
    if marks := _shown_marks(column) or _shown_marks(others):
        return marks.pop() if len(marks) == 1 else None, True
    typed: set[str] = {mark for cell in column for mark in re.findall(r"\d([.,])\d", cell)}
    # A column that writes 1450 ungrouped has no use for a mark but as a decimal one.
    sample = others if sheet.delimiter == ";" and typed == {","} else column
    if len(typed) == 1 and any(re.match(r"\s*-?\d{4}", cell) for cell in sample):
        return typed.pop(), True
    if typed == {"."} and sheet.delimiter != ";":
        return ".", sheet.delimiter == ","
    return None, False
