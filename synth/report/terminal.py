"""The summary of a result, as plain text in 80 columns. The report has the rest."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from synth.model.problem import Table
from synth.model.records import ClaimRecord
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings
from synth.report.words import (
    counted,
    label,
    listed,
    number,
    quantity,
    rough,
    subsample,
    yield_percent,
)

WIDTH = 80
_MAX_ROWS = 12
_SAMPLED_ROWS = 7  # of a table that is too long to show whole
_MAX_COLUMNS = 10
_MAX_NAMED = 3
_MAX_CELL_WIDTH = 36
_CLAIM_INDENT = " " * 14  # the verdict stands in it


def summary(result: Result) -> str:
    heading = f"{result.title} ({result.problem})" if result.problem else result.title
    status = findings.status(result)
    sections = [
        [*wrap(heading), *wrap(status if result.cases else f"{result.status}: {status}")],
        _titled("Cases", _cases(result)),
        _titled(_design_title(result), _design(result)),
        _titled(f"Front of {len(result.designs):,} designs", _front(result)),
        _detail_table(result),
        _limits(result),
        _conflict(result),
        _titled("Tolerances", _tolerances(result)),
        _titled("Claims", [line for claim in result.claims for line in _claim(claim, result)]),
        _titled("Notes", _items(result.notes)),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def wrap(text: str, first: str = "", rest: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text), WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def printable(text: str) -> str:
    """Without the control characters by which a study's text could steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _titled(title: str, lines: list[str]) -> list[str]:
    return [*wrap(title), *lines] if lines else []


def _items(texts: Sequence[str]) -> list[str]:
    return [line for text in texts for line in wrap(text, "  - ", "    ")]


def _cell(value: Any) -> str:
    text = printable(number(value))
    return text if len(text) <= _MAX_CELL_WIDTH else text[: _MAX_CELL_WIDTH - 3] + "..."


def _grid(table: Sequence[Sequence[Any]]) -> list[str]:
    """Aligned columns. Those that do not fit go below, with the first column repeated."""
    rows = [list(map(_cell, row)) for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    blocks: list[list[int]] = [[]]
    for column in range(1, len(widths)):
        if blocks[-1] and sum(widths[c] + 2 for c in (0, *blocks[-1], column)) > WIDTH:
            blocks.append([])
        blocks[-1].append(column)
    lines = []
    for block in blocks:
        for row in rows:
            cells = (row[0].ljust(widths[0]), *(row[c].rjust(widths[c]) for c in block))
            lines.append(("  " + "  ".join(cells)).rstrip())
        lines.append("")
    return lines[:-1]


def _table(table: Table, units: Mapping[str, str]) -> list[str]:
    columns = list(table[0])
    names = columns[:_MAX_COLUMNS]
    shown = table if len(table) <= _MAX_ROWS else subsample(table, _SAMPLED_ROWS)
    rows: list[list[Any]] = [[label(name, units) for name in names]]
    rows += [[row.get(name) for name in names] for row in shown]
    # A few rows of many columns read better on their side.
    lines = min(_grid(rows), _grid(list(zip(*rows, strict=True))), key=_block_breaks)
    parts = (("rows", len(shown), len(table)), ("columns", len(names), len(columns)))
    if cut := [f"{some} of {total:,} {what}" for what, some, total in parts if some < total]:
        lines.append(f"  ({listed(cut)}; the result folder has all)")
    return lines


def _block_breaks(lines: list[str]) -> int:
    return lines.count("")


def _design_title(result: Result) -> str:
    if case := findings.best_case(result):
        return f"Design of case {case['case']}"
    return f"Design {result.design} of the front" if len(result.designs) > 1 else "Design"


def _design(result: Result) -> list[str]:
    rows = findings.value_rows(result, findings.shown_names(result))
    if all(len(row) == 2 for row in rows):
        return _grid(rows)
    about = wrap(f"The baseline is {result.baseline}.", "  ", "  ") if result.baseline else []
    return [*_grid([("", "design", "baseline"), *rows]), *about]


def _front(result: Result) -> list[str]:
    return _table(findings.front_rows(result), result.units) if len(result.designs) > 1 else []


def _cases(result: Result) -> list[str]:
    outputs = [name for name in findings.case_outputs(result) if name not in result.swept]
    rows = [
        {
            "case": case["case"],
            **{key: case["inputs"].get(key) for key in list(result.swept)[:_MAX_NAMED]},
            "status": case["status"],
            **{name: findings.case_design(case).get(name) for name in outputs},
        }
        for case in result.cases
    ]
    unsolved = [case for case in result.cases if case.get("reason")]
    reasons = [f"Case {case['case']}: {case['reason']}" for case in unsolved[:_MAX_NAMED]]
    if len(unsolved) > _MAX_NAMED:
        reasons.append(f"cases.csv has the reasons for {len(unsolved) - _MAX_NAMED:,} more.")
    if failed := [case["case"] for case in result.cases if findings.failed_claims(case)]:
        reasons.append(f"A claim FAILED in {counted(len(failed), 'case')}, first in {failed[0]}.")
    return [*_table(rows, result.units | result.swept), *_items(reasons)] if rows else []


def _detail_table(result: Result) -> list[str]:
    """The first that can be shown whole; failing that, some rows of the first."""
    tables = {name: rows for name, rows in result.tables.items() if rows and rows[0]}
    if not tables or result.cases:
        return []
    name = min(tables, key=lambda name: len(tables[name]) > _MAX_ROWS)
    return _titled(f"Table {name}", _table(tables[name], result.units))


def _limits(result: Result) -> list[str]:
    wanted = "missed" if result.status == "infeasible" else "binds"
    lines = []
    for name, margin in result.margins.items():
        if findings.limit_state(margin) != wanted:
            continue
        unit, bound = result.units.get(name, ""), findings.nearer_bound(result, name)
        value, required = quantity(result.best[name], unit), findings.requirement(bound, unit)
        gap = f"{'margin' if margin >= 0 else 'missed by'} {findings.margin_size(result, name)}"
        lines += wrap(f"{name} = {value}, {required}: {gap}", "  ", "    ")
        if any(row["gain"] for row in result.sensitivities if row["limit"] == name):
            step = "1 %" if bound.value else quantity(0.01, unit)
            gain = findings.relaxation_gain(result, name)
            lines += wrap(f"relaxed by {step}, it gains {gain}", "    ", "    ")
    if result.sensitivities and not any(row["gain"] for row in result.sensitivities):
        tried = listed(list(dict.fromkeys(row["limit"] for row in result.sensitivities)), "or")
        lines += wrap(f"No gain was found in relaxing {tried} by 1 %.", "  ", "    ")
    if wanted == "missed":
        return _titled("Limits that are missed", lines)
    return _titled("Limits that bind", lines or ["  none"] * bool(result.margins))


def _conflict(result: Result) -> list[str]:
    if not result.conflict:
        return []
    options = [findings.relaxation(result, option) for option in result.conflict["relaxations"]]
    lead = findings.relaxations_lead(result)
    return [*wrap(findings.conflict(result)), *_titled(lead, _items(options))]


def _tolerances(result: Result) -> list[str]:
    if not result.tolerances:
        return []
    texts = [findings.tolerance_yield(result)]
    failing = []
    for output in result.tolerances["outputs"]:
        percent = output[PASSING_SHARE]
        if percent is not None and percent != 100:
            failing.append(f"{output['output']} {yield_percent(percent)}")
    if failing:
        texts.append(f"Builds that meet each: {', '.join(failing)}.")
    if most := [row for row in result.tolerances["influences"] if row["influence"] >= 1]:
        named = (f"{row['key']} ({rough(row['influence'])} %)" for row in most[:_MAX_NAMED])
        texts.append(f"Most influence: {', '.join(named)}.")
    return [line for text in texts for line in wrap(text, "  ", "    ")]


def _claim(claim: ClaimRecord, result: Result) -> Iterator[str]:
    verdict = claim["verdict"].upper() if claim["verdict"] == "failed" else claim["verdict"]
    if "output" in claim:
        found, terms = findings.claim_found(result, claim), findings.claim_terms(claim)
        text = f"{claim['output']} = {found} ({terms})"
    else:
        text = f"{claim['statement']} ({claim['unchecked']})"
    yield from wrap(text, f"  {verdict}".ljust(len(_CLAIM_INDENT)), _CLAIM_INDENT)
    if "printed" in claim:
        correction = f"Printed: {claim['printed']}. {claim['why']}"
        yield from wrap(correction, _CLAIM_INDENT, _CLAIM_INDENT)
