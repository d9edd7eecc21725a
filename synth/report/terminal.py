"""The summary of a result, as plain text in 80 columns. The report has the rest."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from synth.model.problem import Table
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings
from synth.report.words import counted, evenly, label, listed, number, quantity, rough, share

WIDTH = 80
_MOST_ROWS = 12
_SAMPLED_ROWS = 7  # of a table that is too long to show whole
_MOST_COLUMNS = 10
_MOST_NAMED = 3
_WIDEST_CELL = 36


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
    return text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 3] + "..."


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
    names = columns[:_MOST_COLUMNS]
    shown = table if len(table) <= _MOST_ROWS else evenly(table, _SAMPLED_ROWS)
    rows: list[list[Any]] = [[label(name, units) for name in names]]
    rows += [[row.get(name) for name in names] for row in shown]
    # A few rows of many columns read better on their side.
    lines = min(_grid(rows), _grid(list(zip(*rows, strict=True))), key=_untidiness)
    parts = (("rows", len(shown), len(table)), ("columns", len(names), len(columns)))
    if cut := [f"{some} of {total:,} {what}" for what, some, total in parts if some < total]:
        lines.append(f"  ({listed(cut)}; the result folder has all)")
    return lines


def _untidiness(lines: list[str]) -> int:
    return lines.count("")


def _design_title(result: Result) -> str:
    if case := findings.best_case(result):
        return f"Design of case {case['case']}"
    return f"Design {result.design} of the front" if len(result.designs) > 1 else "Design"


def _design(result: Result) -> list[str]:
    best = result.best
    rows = [
        (label(name, result.units), best[name], best.get(f"baseline_{name}"))
        for name in findings.shown_names(result)
    ]
    if all(row[2] is None for row in rows):
        return _grid([row[:2] for row in rows])
    about = wrap(f"The baseline is {result.baseline}.", "  ", "  ") if result.baseline else []
    return [*_grid([("", "design", "baseline"), *rows]), *about]


def _front(result: Result) -> list[str]:
    if len(result.designs) < 2:
        return []
    rows = [
        {"design": place, **{name: design[name] for name in result.objectives}}
        for place, design in enumerate(result.designs, 1)
    ]
    return _table(rows, result.units)


def _cases(result: Result) -> list[str]:
    outputs = [name for name in findings.case_outputs(result) if name not in result.swept]
    rows = [
        {
            "case": case["case"],
            **{key: case["inputs"].get(key) for key in list(result.swept)[:_MOST_NAMED]},
            "status": case["status"],
            **{name: (case.get("best") or {}).get(name) for name in outputs},
        }
        for case in result.cases
    ]
    unsolved = [case for case in result.cases if case.get("reason")]
    reasons = [f"Case {case['case']}: {case['reason']}" for case in unsolved[:_MOST_NAMED]]
    if len(unsolved) > _MOST_NAMED:
        reasons.append(f"cases.csv has the reasons for {len(unsolved) - _MOST_NAMED:,} more.")
    if failed := [str(case["case"]) for case in result.cases if findings.failed_claims(case)]:
        reasons.append(f"A claim FAILED in {counted(len(failed), 'case')}, first in {failed[0]}.")
    return [*_table(rows, result.units | result.swept), *_items(reasons)] if rows else []


def _detail_table(result: Result) -> list[str]:
    """The first that can be shown whole; failing that, some rows of the first."""
    tables = {name: rows for name, rows in result.tables.items() if rows and rows[0]}
    if not tables or result.cases:
        return []
    name = min(tables, key=lambda name: len(tables[name]) > _MOST_ROWS)
    return _titled(f"Table {name}", _table(tables[name], result.units))


def _limits(result: Result) -> list[str]:
    wanted = "missed" if result.status == "infeasible" else "binds"
    lines = []
    for name, margin in result.margins.items():
        if findings.state(margin) != wanted:
            continue
        unit = result.units.get(name, "")
        lines += wrap(
            f"{name} = {quantity(result.best[name], unit)}, "
            f"{findings.demand(findings.nearer_bound(result, name), unit)}: "
            f"{'margin' if margin >= 0 else 'missed by'} {findings.margin_size(result, name)}",
            "  ",
            "    ",
        )
        if any(row["gain"] for row in result.sensitivities if row["limit"] == name):
            bound = findings.nearer_bound(result, name)
            step = "1 %" if bound.value else quantity(0.01, unit)
            lines += wrap(
                f"relaxed by {step}, it gains {findings.worth(result, name)}", "    ", "    "
            )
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
    lead = "Any one of these gives a design" if len(options) > 1 else "This gives a design"
    return [
        *wrap(findings.conflict(result)),
        *_titled(f"{lead} (the least relaxation found):", _items(options)),
    ]


def _tolerances(result: Result) -> list[str]:
    if not result.tolerances:
        return []
    texts = [findings.passing(result)]
    failing = [r for r in result.tolerances["outputs"] if r[PASSING_SHARE] not in (None, 100)]
    if failing:
        shares = (f"{row['output']} {share(row[PASSING_SHARE])}" for row in failing)
        texts.append(f"Builds that meet each: {', '.join(shares)}.")
    if most := [row for row in result.tolerances["influences"] if row["influence"] >= 1]:
        named = (f"{row['key']} ({rough(row['influence'])} %)" for row in most[:_MOST_NAMED])
        texts.append(f"Most influence: {', '.join(named)}.")
    return [line for text in texts for line in wrap(text, "  ", "    ")]


def _claim(claim: dict[str, Any], result: Result) -> Iterator[str]:
    verdict = claim["verdict"].upper() if claim["verdict"] == "failed" else claim["verdict"]
    if "output" in claim:
        found, terms = findings.claim_found(result, claim), findings.claim_terms(claim)
        text = f"{claim['output']} = {found} ({terms})"
    else:
        text = f"{claim['statement']} ({claim['unchecked']})"
    yield from wrap(text, f"  {verdict:<12}", " " * 14)
    if "printed" in claim:
        yield from wrap(f"Printed: {claim['printed']}. {claim['why']}", " " * 14, " " * 14)
