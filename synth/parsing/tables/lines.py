"""The lines and cells that every kind of table file is read into."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from synth._util.errors import InputError
from synth._util.size_limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from synth.parsing.numerals import tidy
from synth.parsing.quantities import is_quantity

MOST_TITLE_ROWS = 200  # above the data, headers included
_MOST_LINES = 2**20  # a spreadsheet's height; blank lines count here, but not as rows


class StoredNumber(str):
    """A workbook's number as text. Its point is a decimal point in any locale."""


class Uncalculated(StoredNumber):
    """A formula that has no value yet. It is an error only where it is read."""


class Merged(NamedTuple):
    """What a merged cell shows, and where it starts."""

    text: str
    line: int
    column: int


class Line(NamedTuple):
    number: int
    cells: Sequence[str]  # a merged cell's text is in its first place only
    merged: Mapping[int, Merged] = MappingProxyType({})  # by each column that it covers here

    def unmerged(self, *, down: bool = True, across: bool = True) -> Sequence[str]:
        """The cells, with merged ones repeated in the places that they cover."""
        if not self.merged:
            return self.cells
        cells = [*self.cells, *[""] * (max(self.merged) + 1 - len(self.cells))]
        for at, (text, line, column) in self.merged.items():
            if (down or line == self.number) and (across or column == at):
                cells[at] = text
        return cells


@dataclass(frozen=True)
class Sheet:
    lines: list[Line]  # but for the blank ones
    name: str = ""  # in a workbook
    delimiter: str = ""  # in a text file
    notes: Sequence[str] = ()


def has_text(cells: Iterable[str]) -> bool:
    return bool("".join(cells).strip())


def is_numeric(cell: str) -> bool:
    """Whether a cell, as it was typed, is a number with or without a unit."""
    return is_quantity(tidy(cell))


def too_many(most: int, things: str) -> InputError:
    return InputError(f"has more than {most:,} {things}, which is the limit. Keep fewer.")


def non_blank_lines(lines: Iterable[Line]) -> list[Line]:
    """The lines that are not blank, if they are within the size limits."""
    kept: list[Line] = []
    cells = 0
    for line in lines:
        if line.number > _MOST_LINES or len(kept) > MOST_ROWS + MOST_TITLE_ROWS:
            raise too_many(MOST_ROWS, "rows")
        if has_text(line.cells):
            if has_text(line.cells[MOST_COLUMNS:]):
                raise too_many(MOST_COLUMNS, "columns")
            line = Line(line.number, line.cells[:MOST_COLUMNS])
            if (cells := cells + len(line.cells)) > MOST_CELLS:
                raise too_many(MOST_CELLS, "cells")
            kept.append(line)
    return kept
