"""Tables as CSV files that Excel and pandas both read correctly."""

import csv
import io
import math
from typing import Any

from synth.model.problem import Table
from synth.report.words import in_full

_FORMULA_STARTS = ("=", "+", "-", "@")


def column_names(table: Table) -> list[str]:
    """Of all the rows, in the order in which they first appear."""
    names: dict[str, Any] = {}
    for row in table:
        names.update(row)
    return list(names)


def to_csv(table: Table) -> bytes:
    names = column_names(table)
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_cell, names))
    writer.writerows(map(_cell, map(row.get, names)) for row in table)
    text = stream.getvalue()
    # Excel needs the byte-order mark to see UTF-8; other readers are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def looks_like_formula(text: str) -> bool:
    return text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r"))


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else ""
    if value is None or isinstance(value, int):
        return value
    text = in_full(value)
    return "'" + text if looks_like_formula(text) else text  # or a spreadsheet would run it
