"""The cells of a text or xlsx file, with no regard yet to what they mean."""

import csv
import io
import re
import warnings
from collections.abc import Iterator

from synth._util.errors import InputError
from synth.parsing.encoding import decode
from synth.parsing.tables.aligned import count_spaced_columns, split_at_spaces
from synth.parsing.tables.lines import Line, Sheet, is_numeric, non_blank_lines
from synth.parsing.tables.workbooks import workbook_sheets

_DELIMITERS = "\t;,|"  # the first wins a tie
_SAMPLE_LINES = 50
_SAMPLE_CHARACTERS = 20_000
_OTHER_FORMAT = "Save it as .xlsx or CSV, with no password."


def read_sheets(content: bytes) -> list[Sheet]:
    """The format is told from the content, as exports are often misnamed."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"is an old or protected Excel file. {_OTHER_FORMAT}")
    if not content.startswith(b"PK\x03\x04"):
        return [_text_sheet(content)]
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl does not keep
            return workbook_sheets(content)
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in many ways
        raise InputError(f"is not a readable xlsx workbook. {_OTHER_FORMAT}") from None


def _text_sheet(content: bytes) -> Sheet:
    text, notes = decode(content)
    if hint := re.match(r'"?sep=(.)"?[^\n]*', text):  # Excel's
        delimiter, text = hint[1], text[hint.end() :]
    elif width := count_spaced_columns(_last_lines(text)):
        return Sheet(non_blank_lines(split_at_spaces(text, width)), delimiter=" ", notes=notes)
    else:
        delimiter = _delimiter(text)
    return Sheet(non_blank_lines(_split(text, delimiter)), delimiter=delimiter, notes=notes)


def _last_lines(text: str) -> list[str]:
    """Those with digits in them, if there are any."""
    tail = text.rstrip(f"{_DELIMITERS} \n")[-_SAMPLE_CHARACTERS:]
    lines = [line for line in tail.split("\n") if line.strip()]
    return ([line for line in lines if re.search(r"\d", line)] or lines)[-_SAMPLE_LINES:]


def _split(text: str, delimiter: str) -> Iterator[Line]:
    if delimiter not in _DELIMITERS:
        raise InputError('has an unusual "sep=" line. Separate cells by commas, ";" or tabs.')
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            # An open quote would swallow the rows below it without a word.
            if reader.line_num > start and any(
                re.search(rf"\n[^\n]*\d ?{re.escape(delimiter)} ?\d", cell) for cell in cells
            ):
                raise csv.Error
            yield Line(start, cells)
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "has a quote that is not closed, or an endless cell. Fix the line.", f"line {start}"
        ) from None


def _delimiter(text: str) -> str:
    """The one that splits the last lines into the most numbers, and then into the most cells."""
    sample, start = _last_lines(text), text[:_SAMPLE_CHARACTERS]
    # A lone column of decimal commas has no comma in its header.
    lone = re.search(r"[^\W\d]", start) and not re.search(r"[^\d\n],|,[^\d\n]", start)

    def score(delimiter: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=delimiter)) for line in sample]
        numbers = sum(is_numeric(cell) for row in rows for cell in row)
        return numbers, sum(len(row) > 1 for row in rows)

    return max(_DELIMITERS.replace(",", "") if lone else _DELIMITERS, key=score)
