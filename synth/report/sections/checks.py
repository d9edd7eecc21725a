"""What a reviewer checks: the search, the claims, the inputs, the sources and the versions."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from synth.model.figures import Curve, Figure
from synth.model.records import ClaimRecord
from synth.model.result import Result
from synth.report import findings, plots
from synth.report.display import Display, Shown
from synth.report.markup import (
    Html,
    aside,
    badge,
    bullets,
    collapsible,
    join,
    named,
    table,
    tag,
)
from synth.report.sections.detail_tables import detail_table
from synth.report.sheets import Sheet, input_tables
from synth.report.words import counted, rough, subsample
from synth.studies.claims import kind_of

_KINDS = {
    "figure": "A figure that the source prints.",
    "effect": "An effect that the source describes; the numbers that test it are the study's.",
    "own": "The study's own value.",
}

_MAX_NAMED_RUNS = 8
_MAX_RUNS_DRAWN = 40
_MAX_POINTS = 100  # of a run
_LOG_SCALE_RATIO = 20  # values that span more get a logarithmic axis


def checks(result: Result) -> Html:
    parts = {
        "The search": _search(result),
        "Claims": claims(result),
        "Inputs, as understood": _inputs(result),
        "Sources": bullets(result.sources),
        "Versions": aside(", ".join(map(" ".join, result.provenance.get("versions", {}).items()))),
    }
    return join(join([tag("h3", title), part]) for title, part in parts.items() if part)


def _search(result: Result) -> Html:
    facts = result.provenance
    if "evaluations" not in facts:
        return Html()
    settings = [f"{key} {facts[key]}" for key in ("driver", "seed") if key in facts]
    effort = counted(facts["evaluations"], "evaluation")
    took = f" in {rough(facts['seconds'])} s" if "seconds" in facts else ""
    lines = [f"{effort}{took} ({', '.join(settings)})."]
    if result.status == "optimal":
        lines.append("The search is exact, so there is no convergence to judge.")
    elif not result.convergence:
        lines.append("No sampled search was run, so there are no runs to compare.")
    elif len(result.convergence) == 1:
        lines.append("There was one run. To see how far runs agree, set runs = 4 under [search].")
    names = [name for name in result.objectives if any(name in run for run in result.convergence)]
    if len(result.convergence) > 1:
        lines += [_agreement(result, name) for name in names]
    charts = [chart for name in names if (chart := _convergence(result, name))]
    return join([tag("p", " ".join(lines)), plots.gallery(charts)])


def _agreement(result: Result, name: str) -> str:
    runs = len(result.convergence)
    ends = [run[name][-1] for run in result.convergence if run[name]]
    ends = sorted(filter(math.isfinite, ends), reverse=name in result.maximise)
    if len(ends) < 2:
        return f"{len(ends)} of the {runs} runs found a feasible design."
    gap, shown = abs(ends[-1] - ends[0]), Display(result)[name]
    size = shown.difference(gap, 2)
    if ends[0] and not shown.is_temperature:
        size = f"{rough(max(100 * gap / abs(ends[0]), 0.001))} %"
    who = f"The {runs} runs" if len(ends) == runs else f"The {len(ends)} feasible runs of {runs}"
    return (
        f"{who} agree on the best {shown.in_a_sentence} within {size} "
        f"({shown.quantity(ends[0])} to {shown.quantity(ends[-1])})."
    )


def _convergence(result: Result, name: str) -> plots.Chart | None:
    display = Display(result)
    has_names = 1 < len(result.convergence) <= _MAX_NAMED_RUNS
    curves = [
        Curve(
            f"run {number}" * has_names,
            *(subsample(run[key], _MAX_POINTS) for key in ("evaluations", name)),
        )
        for number, run in enumerate(result.convergence[:_MAX_RUNS_DRAWN], 1)
    ]
    finite = [value for curve in curves for value in curve.y if math.isfinite(value)]
    if not finite:
        return None
    steep = 0 < _LOG_SCALE_RATIO * min(finite) < max(finite)
    title = f"Best feasible {display[name].in_a_sentence} so far"
    figure = Figure(title, "Evaluations", "", curves, log_y=steep)
    return plots.chart_of(figure, display, y=display[name])


def claims(result: Result) -> Html:
    if not result.claims:
        return Html()
    rows = [[badge(claim["verdict"]), _claim(result, claim)] for claim in result.claims]
    which = "Claims are checked against the design that the run put forward."
    return join([table([], rows, words=(0, 1)), aside(which * (len(result.designs) > 1))])


def _claim(result: Result, claim: ClaimRecord) -> Html:
    lines = [claim.get("statement", "")]
    if "output" in claim:
        found, terms = findings.claim_found(result, claim), findings.claim_terms(result, claim)
        lines.append(f"{claim['output']} = {found}; claimed: {terms.replace('+/-', '±')}")
    remarks = [
        f"The source prints: {claim['printed']}." if "printed" in claim else "",
        claim.get("why", ""),
        f"Not checked: {claim['unchecked']}" if "unchecked" in claim else "",
        _KINDS[kind_of(claim)] if "output" in claim else "",
        f"({claim['source']})" if "source" in claim else "",
    ]
    small_print = tag("div", " ".join(filter(None, remarks)), class_="aside")
    return join([*(tag("div", line) for line in lines if line), small_print])


def _inputs(result: Result) -> Html:
    display = Display(result)
    unset = [row["key"] for row in result.input_details if row.get("value", 0) in (None, [])]
    rows = []
    for row in result.input_details:
        if row["key"] not in unset:
            shown = display.key(row["key"], row.get("unit", ""))
            about = join([named(shown), tag("div", row["description"], class_="aside")])
            rows.append([about, _input_value(result, row, shown), badge(row["origin"])])
    ranges = [
        [named(display[name], with_unit=True), findings.variable_range(display[name], span)]
        for name, span in result.variables.items()
    ]
    return join(
        [
            table(["Input", "Value", ""], rows, words=(0, 1)) if rows else Html(),
            aside(f"Not set: {', '.join(unset)}." if unset else ""),
            *(_input_table(display, key, sheet) for key, sheet in input_tables(result).items()),
            collapsible("Ranges of the variables", table([], ranges, words=(0, 1)))
            if ranges
            else "",
        ]
    )


def _input_table(display: Display, key: str, sheet: Sheet) -> Html:
    title = f"Input: {display.key(key, '').in_a_sentence}"
    return detail_table(title, sheet.rows, partial(display.input_column, key), stated=True)


def _input_value(result: Result, row: Mapping[str, Any], shown: Shown) -> str:
    if "columns" in row:
        return "the table below"
    if row["key"] in result.swept:
        return "swept"
    return shown.statement(row["value"])
