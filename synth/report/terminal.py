"""The summary of a result, as plain text in 80 columns. The report has the rest."""

from collections.abc import Callable, Iterator
from functools import partial

from synth.model.problem import Table
from synth.model.records import ClaimRecord
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings, limit_findings
from synth.report.display import Display, Shown
from synth.report.headline import headline
from synth.report.limit_findings import Standing, standings
from synth.report.plain_text import MAX_CELL_WIDTH, grid, items, keyed_grid, shortened, titled, wrap
from synth.report.words import (
    counted,
    listed,
    rough,
    subsample,
    yield_percent,
)

_MAX_ROWS = 12
_SAMPLED_ROWS = 7  # of a table that is too long to show whole
_MAX_COLUMNS = 10
_MAX_NAMED = 3
_CLAIM_INDENT = " " * 14  # the verdict stands in it


def summary(result: Result) -> str:
    heading = f"{result.title} ({result.problem})" if result.problem else result.title
    status = findings.status(result)
    sections = [
        [*wrap(heading), *wrap(status if result.cases else f"{result.status}: {status}")],
        wrap(headline(result)),
        [line for warning in findings.warnings(result) for line in wrap(warning, rest="  ")],
        titled("Cases", _cases(result)),
        titled(_design_title(result), _design(result)),
        titled(f"Front of {len(result.designs):,} designs", _front(result)),
        _detail_table(result),
        _limits(result),
        _conflict(result),
        titled("Tolerances", _tolerances(result)),
        titled("Claims", [line for claim in result.claims for line in _claim(claim, result)]),
        titled("Not checked", items(findings.unchecked(result))),
        titled("Notes", items(findings.remarks(result))),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _table(table: Table, column: Callable[[str], Shown]) -> list[str]:
    columns = list(table[0])
    names = columns[:_MAX_COLUMNS]
    some = table if len(table) <= _MAX_ROWS else subsample(table, _SAMPLED_ROWS)
    on_its_side = [
        [_heading(shown), *shown.numbers([row.get(shown.key) for row in some])]
        for shown in map(column, names)
    ]
    # A few rows of many columns read better on their side.
    lines = min(grid(list(zip(*on_its_side, strict=True))), grid(on_its_side), key=_block_breaks)
    parts = (("rows", len(some), len(table)), ("columns", len(names), len(columns)))
    if cut := [f"{part} of {total:,} {what}" for what, part, total in parts if part < total]:
        lines.append(f"  ({listed(cut)}; the result folder has all)")
    return lines


def _heading(shown: Shown) -> str:
    """A long label is cut short of its unit."""
    unit = shown.heading.removeprefix(shown.label)
    return shortened(shown.label, max(MAX_CELL_WIDTH - len(unit), 4)) + unit


def _block_breaks(lines: list[str]) -> int:
    return lines.count("")


def _design_title(result: Result) -> str:
    if case := findings.best_case(result):
        return f"Design of case {case['case']}"
    return f"Design {result.design} of the front" if len(result.designs) > 1 else "Design"


def _design(result: Result) -> list[str]:
    rows = findings.value_rows(result, findings.shown_names(result))
    if all(len(row) == 2 for row in rows):
        return keyed_grid(rows)
    about = wrap(f"The baseline is {result.baseline}.", "  ", "  ") if result.baseline else []
    return [*keyed_grid(rows, ("design", "baseline")), *about]


def _front(result: Result) -> list[str]:
    if len(result.designs) < 2:
        return []
    return _table(findings.front_rows(result), Display(result).__getitem__)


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
    display = Display(result)

    def column(name: str) -> Shown:
        return display.key(name, result.swept[name]) if name in result.swept else display[name]

    return [*_table(rows, column), *items(reasons)] if rows else []


def _detail_table(result: Result) -> list[str]:
    """The first that can be shown whole; failing that, some rows of the first."""
    names = [name for name in findings.own_tables(result) if any(result.tables[name][:1])]
    if not names or result.cases:
        return []
    name, display = (
        min(names, key=lambda name: len(result.tables[name]) > _MAX_ROWS),
        Display(result),
    )
    return titled(display[name].label, _table(result.tables[name], partial(display.column, name)))


def _limits(result: Result) -> list[str]:
    wanted = "missed" if result.status == "infeasible" else "binds"
    every = [each for each in standings(result) if each.state == wanted]
    lines = [line for each in every if not each.is_formality for line in _limit(result, each)]
    if wanted == "missed":
        return titled("Limits that are missed", lines)
    tried = {row["limit"] for row in result.sensitivities}
    keys = [each.shown.key for each in every if each.shown.key in tried and not each.is_formality]
    if keys and not any(each.gains for each in every):
        lines += wrap(f"No gain was found in relaxing {listed(keys, 'or')} by 1 %.", "  ", "    ")
    if formalities := [each.shown.key for each in every if each.is_formality]:
        lines += wrap(f"Just met, at a bound of 0: {', '.join(formalities)}.", "  ", "    ")
    return titled("Limits that bind", lines or ["  none"] * bool(result.margins))


def _limit(result: Result, standing: Standing) -> list[str]:
    """By its key, which is what [limits] takes."""
    shown = standing.shown
    gap = f"{'margin' if standing.margin >= 0 else 'missed by'} {standing.margin_size}"
    lines = wrap(f"{shown.key} = {standing.quantity}, {standing.requirement}: {gap}", "  ", "    ")
    if standing.gains:
        step = "1 %" if standing.has_share else shown.difference(0.01 * standing.bound.scale)
        gain = limit_findings.relaxation_gain(result, shown.key)
        lines += wrap(f"relaxed by {step}, it gains {gain}", "    ", "    ")
    return lines


def _conflict(result: Result) -> list[str]:
    if not result.conflict:
        return []
    options = [
        limit_findings.relaxation(result, option) for option in result.conflict["relaxations"]
    ]
    lead = limit_findings.relaxations_lead(result)
    return [*wrap(limit_findings.conflict(result)), *titled(lead, items(options))]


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
        texts.append(f"Samples that meet each: {', '.join(failing)}.")
    if most := [row for row in result.tolerances["influences"] if row["influence"] >= 1]:
        named = (f"{row['key']} ({rough(row['influence'])} %)" for row in most[:_MAX_NAMED])
        texts.append(f"Most influence: {', '.join(named)}.")
    return [line for text in texts for line in wrap(text, "  ", "    ")]


def _claim(claim: ClaimRecord, result: Result) -> Iterator[str]:
    verdict = claim["verdict"].upper() if claim["verdict"] == "failed" else claim["verdict"]
    if "output" in claim:
        found, terms = findings.claim_found(result, claim), findings.claim_terms(result, claim)
        text = f"{claim['output']} = {found} ({terms})"
    else:
        text = f"{claim['statement']} ({claim['unchecked']})"
    yield from wrap(text, f"  {verdict}".ljust(len(_CLAIM_INDENT)), _CLAIM_INDENT)
    if "printed" in claim:
        correction = f"Printed: {claim['printed']}. {claim['why']}"
        yield from wrap(correction, _CLAIM_INDENT, _CLAIM_INDENT)
