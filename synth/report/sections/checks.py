"""What a reviewer checks: the search, the claims, the inputs, the sources and the versions."""

import math
from collections.abc import Mapping
from typing import Any

from synth.model.figures import Curve, Figure
from synth.model.records import ClaimRecord
from synth.model.result import Result
from synth.report import findings, plots
from synth.report.markup import Html, aside, breakable, bullets, collapsible, join, table, tag
from synth.report.sections.answer import badge, detail_table
from synth.report.sheets import input_tables
from synth.report.words import counted, in_full, label, quantity, rough, subsample
from synth.studies.claims import kind_of

_KINDS = {
    "figure": "A figure that the source prints.",
    "effect": "An effect that the source describes; the numbers that test it are the study's.",
    "own": "The study's own value.",
}

_MAX_NAMED_RUNS = 8
_MAX_RUNS_DRAWN = 40
_MAX_CHOICES = 16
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
    return join([tag("p", " ".join(lines)), tag("div", *charts, class_="figures")])


def _agreement(result: Result, name: str) -> str:
    runs = len(result.convergence)
    ends = [run[name][-1] for run in result.convergence if run[name]]
    ends = sorted(filter(math.isfinite, ends), reverse=name in result.maximise)
    if len(ends) < 2:
        return f"{len(ends)} of the {runs} runs found a feasible design."
    gap, unit = abs(ends[-1] - ends[0]), result.units.get(name, "")
    if ends[0]:
        size = f"{rough(max(100 * gap / abs(ends[0]), 0.001))} %"
    else:
        size = quantity(rough(gap), unit)
    who = f"The {runs} runs" if len(ends) == runs else f"The {len(ends)} feasible runs of {runs}"
    return (
        f"{who} agree on the best {name} within {size} "
        f"({quantity(ends[0], unit)} to {quantity(ends[-1], unit)})."
    )


def _convergence(result: Result, name: str) -> Html:
    named = 1 < len(result.convergence) <= _MAX_NAMED_RUNS
    curves = [
        Curve(f"run {number}" * named, run["evaluations"], run[name])
        for number, run in enumerate(result.convergence[:_MAX_RUNS_DRAWN], 1)
    ]
    finite = [value for curve in curves for value in curve.y if math.isfinite(value)]
    if not finite:
        return Html()
    steep = 0 < _LOG_SCALE_RATIO * min(finite) < max(finite)
    title = f"Best feasible {name} so far"
    return plots.draw(Figure(title, "Evaluations", label(name, result.units), curves, log_y=steep))


def claims(result: Result) -> Html:
    if not result.claims:
        return Html()
    rows = [[badge(claim["verdict"]), _claim(result, claim)] for claim in result.claims]
    which = "Claims are checked against the design that the run put forward."
    return join([table([], rows, words=(0, 1)), aside(which * (len(result.designs) > 1))])


def _claim(result: Result, claim: ClaimRecord) -> Html:
    lines = [claim.get("statement", "")]
    if "output" in claim:
        found, terms = findings.claim_found(result, claim), findings.claim_terms(claim)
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
    unset = [row["key"] for row in result.input_details if row.get("value", 0) in (None, [])]
    rows = [
        [
            join([breakable(row["key"]), " ", tag("span", row["description"], class_="aside")]),
            _input_value(result, row),
            badge(row["origin"]),
        ]
        for row in result.input_details
        if row["key"] not in unset
    ]
    ranges = [
        [breakable(label(name, result.units)), _range(span)]
        for name, span in result.variables.items()
    ]
    return join(
        [
            table(["Input", "Value", ""], rows, words=(0, 1)) if rows else Html(),
            aside(f"Not set: {', '.join(unset)}." if unset else ""),
            *(detail_table(key, *sheet) for key, sheet in input_tables(result).items()),
            collapsible("Ranges of the variables", table([], ranges, words=(0, 1)))
            if ranges
            else "",
        ]
    )


def _input_value(result: Result, row: Mapping[str, Any]) -> str:
    if "columns" in row:
        return "the table below"
    if row["key"] in result.swept:
        return "swept"
    return quantity(in_full(row["value"]), row["unit"])


def _range(span: Mapping[str, Any]) -> str:
    if "values" not in span:
        steps = f" in steps of {in_full(span['step'])}" if span.get("step", 1) != 1 else ""
        return f"{in_full(span['min'])} to {in_full(span['max'])}{steps}"
    values = span["values"]
    if len(values) > _MAX_CHOICES:
        return f"{len(values)} values, among them {in_full(subsample(values, 4))}"
    return f"fixed at {in_full(values)}" if len(values) == 1 else f"one of {in_full(values)}"
