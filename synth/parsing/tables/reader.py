"""Read the bytes of a text or xlsx file as headers and rows. This is the one table reader."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

from synth._util.errors import InputError, located, placed, quoted, shortened
from synth._util.size_limits import MOST_ROWS
from synth.parsing.numerals import split_number, tidy
from synth.parsing.quantities import ambiguous, has_unit, is_quantity
from synth.parsing.tables.aligned import is_aligned_by_tabs, without_blank_cells
from synth.parsing.tables.decimals import decimal_mark, uses_decimal_point
from synth.parsing.tables.headers import Header, HeaderBlock, Known, find_header_block
from synth.parsing.tables.lines import (
    Line,
    Sheet,
    StoredNumber,
    Uncalculated,
    has_text,
    is_numeric,
    too_many,
)
from synth.parsing.tables.sheets import read_sheets
from synth.parsing.unit_conversion import is_unit

_BLANK = ("", "-", "—")
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt|итого|всего|разом|σ):?")
_STATISTIC = re.compile(r"(?i)(max|min|avg|average|mean|median|peak|std)\w*\b.*")
_SPREADSHEET_ERROR = re.compile(r"#[^\s]*[!?]|#N/A|#+")
_UNCALCULATED = (
    "has a formula that was never calculated. Open the file in a spreadsheet and save it."
)
_SAMPLE_CELLS = 50_000  # that are searched for a decimal mark
_SAMPLE_LINES = 10  # that are searched for a number


@dataclass(frozen=True)
class Table:
    """A cell is None if blank, or else text as a study would have it: "1450.5 rpm"."""

    headers: tuple[Header, ...]
    _sheet: Sheet
    _body: list[Line]
    _columns: tuple[int, ...]  # of the headers in the sheet; a column with no name is left out
    notes: list[str] = field(default_factory=list)  # reading a column may add one

    @cached_property
    def lines(self) -> tuple[int, ...]:
        """Where each row is in the file."""
        return tuple(line.number for line in self._body)

    def column(self, index: int, unit: str = "") -> list[str | None]:
        """The cells under one header, in `unit` if that gives none. No other cell is checked."""
        at, header = self._columns[index], self.headers[index]
        unit = header.unit or unit
        typed = [line.cells[at] if at < len(line.cells) else "" for line in self._body]
        self._check_workbook_cells(typed, at, header)
        cells = [cell if isinstance(cell, StoredNumber) else tidy(cell) for cell in typed]
        self._check_unit_applies(cells, header, unit)
        self._resolve_decimal_marks(cells, header)
        self._apply_multiplier(cells, header, unit)
        return [
            None if cell in _BLANK else _with_unit(cell, unit) if is_quantity(cell) else raw.strip()
            for cell, raw in zip(cells, typed, strict=True)
        ]

    def _check_workbook_cells(self, typed: list[str], at: int, header: Header) -> None:
        for line, cell in zip(self.lines, typed, strict=True):
            if isinstance(cell, Uncalculated):
                raise InputError(_UNCALCULATED, cell_key(line, header))
        merged = ((line.number, line.merged[at]) for line in self._body if at in line.merged)
        if any(cell.text and cell.line < number for number, cell in merged):
            self.notes.append(f"under {quoted(header)}, a merged cell counts in each of its rows.")

    def _apply_multiplier(self, cells: list[str], header: Header, unit: str) -> None:
        if header.multiplier is None:
            return
        with located(column_key(header)):
            header.multiplier.check(unit)
        factor = 10**header.multiplier.power
        for row, cell in enumerate(cells):
            numeral = split_number(cell)
            if numeral and not numeral.rest:
                cells[row] = f"{float(numeral.usual) * factor:.15g}"
            elif numeral or cell.startswith(("[", "{")):
                message = "cannot take the header's multiplier. Give one bare number."
                raise InputError(message, cell_key(self.lines[row], header))
        self.notes.append(f"the numbers under {quoted(header.name)} are multiplied by {factor:,}.")

    def _check_unit_applies(self, cells: list[str], header: Header, unit: str) -> None:
        if unit[:1].isdigit() and not is_unit(unit):
            message = f"{quoted(unit)} is not a unit. Give the numbers unscaled."
            raise InputError(message, column_key(header))
        for line, cell in zip(self.lines, cells, strict=True):
            if unit and cell.startswith(("[", "{", '"', "'")):
                message = "cannot take the header's unit. Give each number its own."
                raise InputError(message, cell_key(line, header))

    def _resolve_decimal_marks(self, cells: list[str], header: Header) -> None:
        """Rewrite each cell like "1,450" or "1.450" so that it has one reading."""
        if uses_decimal_point(cells):
            return
        unresolved = {
            row: numeral
            for row, cell in enumerate(cells)
            if not isinstance(cell, StoredNumber) and re.search(r"\d[.,]\d{3}(?!\d)", cell)
            if (numeral := split_number(cell)) and numeral.is_ambiguous and is_quantity(cell)
        }
        if not unresolved:
            return
        sample = self._body[: _SAMPLE_CELLS // len(self.headers)]
        others = [cell for line in sample for cell in line.cells]
        mark, certain = decimal_mark(cells, others, self._sheet)
        row, numeral = next(iter(unresolved.items()))
        if mark is None:
            fix = "Save the table without thousands separators, or with one more decimal place."
            error = ambiguous(cells[row], map(str, numeral[:2]), fix)
            raise placed(error, cell_key(self.lines[row], header))
        example = cells[row]
        for each, (by_point, by_comma, rest) in unresolved.items():
            cells[each] = f"{by_point if mark == '.' else by_comma} {rest}".strip()
        if not certain or "." not in cells[row].partition(" ")[0]:
            self.notes.append(
                f"under {quoted(header)}, {example} is read as {float(cells[row].split()[0]):g}: "
                f'the decimal mark is taken to be "{mark}".'
            )


def column_key(header: Header) -> str:
    return f"column {quoted(header.name)}"


def cell_key(line: int, header: Header) -> str:
    return f"line {line}, {column_key(header)}"


def read_table(content: bytes, known: Known = lambda header: False) -> Table:
    """`known` tells the headers that the caller wants, which helps to find their line and sheet."""
    sheet, head, notes = _choose_sheet(read_sheets(content), known)
    body, footer = _body(sheet, head)
    if sheet.delimiter == "\t" and is_aligned_by_tabs(sheet.lines[head.line], body):
        sheet = replace(sheet, lines=list(map(without_blank_cells, sheet.lines)))
        head = find_header_block(sheet.lines, known) or head
        body, footer = _body(sheet, head)
        notes.append("several tabs in a row are read as one.")
    if any(isinstance(cell, Uncalculated) for cell in sheet.lines[head.line].cells):
        raise InputError(_UNCALCULATED, f"line {sheet.lines[head.line].number}")
    columns = tuple(index for index, header in enumerate(head.headers) if header.name)
    if footer:
        notes.append(f"the data end before line {footer.number} ({_first_cell(footer)[1]}).")
    if not body or not columns:
        raise InputError("has no rows below its header. Add some.")
    if len(body) > MOST_ROWS:
        raise too_many(MOST_ROWS, "rows")
    _check_widths(sheet.delimiter, body, len(head.headers), columns[-1] + 1)
    return Table(tuple(head.headers[index] for index in columns), sheet, body, columns, notes)


def _choose_sheet(sheets: list[Sheet], known: Known) -> tuple[Sheet, HeaderBlock, list[str]]:
    """The first of those with the most known headers and with numbers; its header; and notes."""
    ranked = []
    for sheet in sheets:
        if head := find_header_block(sheet.lines, known):
            ranked.append(((head.known, _has_numbers(sheet.lines[head.body :])), sheet, head))
    if not ranked:
        if any(sheet.lines for sheet in sheets):
            raise InputError("has no header. Put a line of column names above the numbers.")
        raise InputError("is empty. Give a line of column names, and rows below it.")
    best = max(rank for rank, _, _ in ranked)
    (sheet, head), *tied = [(sheet, head) for rank, sheet, head in ranked if rank == best]
    notes = list(sheet.notes)
    if tied:
        notes.append(
            f"the sheet {quoted(sheet.name)} is read, and not {quoted(tied[0][0].name)}. "
            "To read another, move it to the front."
        )
    return sheet, head, notes


def _body(sheet: Sheet, head: HeaderBlock) -> tuple[list[Line], Line | None]:
    """The rows of data, and the first line of what follows them."""
    body = [line for line in sheet.lines[head.body :] if not _is_comment(line)]
    footer, columns = None, sum(bool(header.name) for header in head.headers)
    while len(body) > 1 and columns > 1 and _is_footer(body):
        footer = body.pop()
    return [line._replace(cells=line.unmerged()) if line.merged else line for line in body], footer


def _with_unit(cell: str, unit: str) -> str:
    return f"{cell} {unit}" if unit and not has_unit(cell) else str(cell)


def _has_numbers(lines: list[Line]) -> bool:
    return any(is_numeric(cell) for line in lines[:_SAMPLE_LINES] for cell in line.cells)


def _first_cell(line: Line) -> tuple[int, str]:
    """The place and text of a line's first filled cell."""
    at = next(index for index, cell in enumerate(line.cells) if cell.strip())
    return at, shortened(tidy(line.cells[at]))


def _is_comment(line: Line) -> bool:
    start = line.cells[0].strip()
    if not start.startswith(("#", "```")) or _SPREADSHEET_ERROR.fullmatch(start):
        return False
    return not re.match(r"#\d", start) and not _has_numbers([line])


def _is_footer(body: list[Line]) -> bool:
    """Whether the last line is a total, or a statistic or remark under a column of numbers."""
    at, label = _first_cell(body[-1])
    if _TOTAL.fullmatch(label):
        return True
    if not any(map(is_numeric, body[0].cells[at : at + 1])):
        return False
    alone = not has_text(body[-1].cells[at + 1 :])
    return bool(_STATISTIC.fullmatch(label)) or (alone and label[:1].isalpha() and " " in label)


def _check_widths(delimiter: str, body: list[Line], width: int, named: int) -> None:
    """A comma inside a number, a further tab or a blank among spaces shifts the cells after it."""
    for number, cells, _ in body:
        beyond = len(cells) > width and any(map(is_numeric, cells[named:]))
        if delimiter == "," and beyond:
            raise InputError(
                "has more numbers than the header has names. If a number has a comma in it, "
                "use a decimal point, or separate the cells by semicolons.",
                f"line {number}",
            )
        if (delimiter == " " and len(cells) != width) or (
            delimiter == "\t" and beyond and not all(cell.strip() for cell in cells[1:named])
        ):
            raise InputError(
                "does not have one cell under each name of the header. Separate the names and "
                "the cells by semicolons, or by single tabs.",
                f"line {number}",
            )
