"""A table of a design's details or of an input, laid out to fit the screen and the paper."""

import math
from collections.abc import Callable
from functools import partial

from synth.model.problem import Table
from synth.model.result import Result
from synth.report.bars import with_safety_bar
from synth.report.display import Display, Shown
from synth.report.markup import Html, aside, collapsible, table, tag
from synth.report.tables import column_names
from synth.report.words import counted, is_number, subsample

_MAX_UNFOLDED = 24  # rows; a longer table is folded away
_MAX_ROWS, _MAX_COLUMNS = 41, 9
_NEVER_TRANSPOSED = 8  # columns


def result_table(result: Result, name: str, fold: bool = False, prefix: str = "") -> Html:
    display = Display(result)
    title, column = display[name], partial(display.column, name)
    return detail_table(prefix + title.label, result.tables[name], column, title.description, fold)


def detail_table(
    title: str,
    rows: Table,
    column: Callable[[str], Shown],
    description: str = "",
    fold: bool = False,
    stated: bool = False,
) -> Html:
    """Values that are `stated` in the study keep all their figures."""
    names = column_names(rows)
    if not names:
        return Html()
    some = subsample(rows, _MAX_ROWS)
    grid = [_line(column(name), [row.get(name) for row in some], stated) for name in names]
    texts = {0}
    # A few rows of many columns read better on their side.
    if len(names) <= max(len(rows), _NEVER_TRANSPOSED):
        grid = [list(line) for line in zip(*grid, strict=True)]
        texts |= {n for n, name in enumerate(names) if isinstance(some[0].get(name), str)}
    # Columns that would run off the paper go below, with the first one repeated.
    others = len(grid[0]) - 1
    step = math.ceil(others / math.ceil(others / _MAX_COLUMNS)) if others else 1
    parts = [aside(description and f"{description}.")]
    for first in range(1, max(others, 1) + 1, step):
        heads, *lines = ([line[0], *line[first : first + step]] for line in grid)
        parts.append(table(heads, lines, words=[0, *(n - first + 1 for n in texts if n >= first)]))
    if len(some) < len(rows):
        parts.append(aside(f"{len(some)} of the rows are shown. The workbook has all."))
    if fold or len(rows) > _MAX_UNFOLDED:
        printed = not fold and len(some) == len(rows)
        return collapsible(f"{title}, {counted(len(rows), 'row')}", *parts, printed=printed)
    return tag("div", tag("h3", title), *parts, class_="whole")


def _line(shown: Shown, values: list[object], stated: bool) -> list[str]:
    cells = list(map(shown.stated, values)) if stated else shown.numbers(values)
    if shown.is_safety_factor and not stated:
        greatest = max((v for v in values if isinstance(v, float) and is_number(v)), default=0.0)
        cells = [with_safety_bar(c, shown, v, greatest) for c, v in zip(cells, values, strict=True)]
    about = ": ".join(filter(None, (shown.key, shown.description)))
    return [tag("span", shown.heading, title=about), *cells]
