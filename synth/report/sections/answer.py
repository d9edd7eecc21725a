"""The answer and its pictures."""

import math
from collections.abc import Mapping
from typing import Any

from synth.model.problem import Table
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings, plots
from synth.report.markup import Html, aside, breakable, bullets, collapsible, join, table, tag
from synth.report.tables import column_names
from synth.report.words import counted, label, quantity, subsample

_MAX_UNFOLDED = 14  # rows; a longer table is folded away
_MAX_ROWS, _MAX_COLUMNS = 41, 9
_MAX_TILES = 6
_NEVER_TRANSPOSED = 8  # columns


def answer(result: Result) -> Html:
    names = findings.shown_names(result)
    rest = [n for n in result.best if n not in names and n.removeprefix("baseline_") not in names]
    design = [tag("h3", _design_title(result)), values(result, names)] if names else []
    if rest:
        design.append(collapsible(f"Other values ({len(rest)})", values(result, rest)))
    notes = [tag("h3", "Notes"), bullets(result.notes)] if result.notes else []
    tables = [
        detail_table(name, rows, result.units, fold=index > 0 and name.startswith("baseline"))
        for index, (name, rows) in enumerate(result.tables.items())
    ]
    columns = tag("div", tag("div", *design), tag("div", *notes), class_="beside")
    return join([verdict(result), conflict(result), _tiles(result), columns, *tables])


def pictures(result: Result) -> Html:
    if not result.figures:
        return Html()
    return tag("div", *map(plots.draw, result.figures), class_="figures")


def badge(word: str) -> Html:
    return tag("span", word, class_=f"badge {word}")


def verdict(result: Result) -> Html:
    meaning = "the best case of the sweep" if result.cases else findings.status(result)
    failed = findings.count_failed(result.claims)
    warning = [" ", badge("failed"), f" {counted(failed, 'claim')}."] if failed else []
    return tag("p", badge(result.status), f" {meaning[0].upper()}{meaning[1:]}.", *warning)


def conflict(result: Result) -> Html:
    if not result.conflict:
        return Html()
    options = []
    for option in result.conflict["relaxations"]:
        gives = ", ".join(
            f"{name} = {quantity(option['design'][name], result.units.get(name, ''))}"
            for name in result.objectives
        )
        outcome = f" A design that meets it has {gives}." if gives else ""
        options.append(join([tag("b", findings.relaxation(result, option)), ".", outcome]))
    return tag(
        "div",
        tag("p", findings.conflict(result)),
        tag("p", findings.relaxations_lead(result)) if options else Html(),
        bullets(options),
        class_="alert",
    )


def values(result: Result, names: list[str]) -> Html:
    rows = [(breakable(name), *cells) for name, *cells in findings.value_rows(result, names)]
    return table(["", "Design", "Baseline"] if any(len(row) > 2 for row in rows) else [], rows)


def detail_table(name: str, rows: Table, units: Mapping[str, str], fold: bool = False) -> Html:
    names = column_names(rows)
    if not names:
        return Html()
    shown = subsample(rows, _MAX_ROWS)
    grid: list[list[Any]] = [[breakable(label(key, units)) for key in names]]
    grid += [[row.get(key) for key in names] for row in shown]
    # A few rows of many columns read better on their side.
    if len(names) > max(len(rows), _NEVER_TRANSPOSED):
        grid = [list(column) for column in zip(*grid, strict=True)]
    # Columns that would run off the paper go below, with the first one repeated.
    others = len(grid[0]) - 1
    step = math.ceil(others / math.ceil(others / _MAX_COLUMNS)) if others else 1
    blocks = (
        [[line[0], *line[first : first + step]] for line in grid]
        for first in range(1, max(others, 1) + 1, step)
    )
    body = join(table(block[0], block[1:]) for block in blocks)
    if len(shown) < len(rows):
        body = join([body, aside(f"{len(shown)} of the rows are shown. The workbook has all.")])
    if fold or len(rows) > _MAX_UNFOLDED:
        return collapsible(f"Table {name}, {counted(len(rows), 'row')}", body)
    return tag("div", tag("h3", f"Table {name}"), body, class_="whole")


def _design_title(result: Result) -> str:
    if case := findings.best_case(result):
        settings = (f"{k} = {quantity(v, result.swept[k])}" for k, v in case["inputs"].items())
        return f"Case {case['case']}: {', '.join(settings)}"
    if len(result.designs) > 1:
        return f"Design {result.design} of {len(result.designs):,} on the front"
    return "The nearest design" if result.status == "infeasible" else "The design"


def _tiles(result: Result) -> Html:
    gains = findings.gains(result) if result.status != "infeasible" else []
    names = dict.fromkeys([*result.objectives, PASSING_SHARE, *gains])
    tiles = [
        tag("div", tag("b", quantity(result.best[n], result.units.get(n, ""))), breakable(n))
        for n in names
        if n in result.best
    ]
    about = f"The baseline is {result.baseline}." if result.baseline and gains else ""
    return join([tag("div", *tiles[:_MAX_TILES], class_="tiles"), aside(about)])
