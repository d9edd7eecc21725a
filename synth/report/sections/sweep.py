"""A sweep: the objective against each swept input, and the cases."""

from collections import defaultdict
from statistics import median
from typing import Any

from synth.model.records import CaseRecord
from synth.model.result import Result
from synth.report import findings
from synth.report.markup import Html, aside, breakable, bullets, join, table, tag
from synth.report.plots import COLOURS, GREY, axis, escape_text, frame
from synth.report.sections.answer import badge
from synth.report.words import counted, is_number, label, number, quantity, subsample

_MAX_ROWS = 100
_MAX_POINTS = 1500
_MAX_PLOTS = 8
_MAX_REASONS = 10
_MAX_MARKERS = 40  # on a line


def sweep(result: Result) -> Html:
    if not result.cases:
        return Html()
    keys = [key for key in result.swept if len({_coordinate(c, key) for c in result.cases}) > 1]
    pairs = [(name, key) for name in findings.case_outputs(result) for key in keys]
    charts = [_chart(result, name, key, keys) for name, key in pairs[:_MAX_PLOTS]]
    fronts = "Where a case has a front, its knee is shown." * (len(result.objectives) > 1)
    return join(
        [
            tag("p", f"This is {findings.status(result)}."),
            tag("div", *charts, class_="figures"),
            aside(fronts),
            cases(result),
            _reasons(result),
        ]
    )


def cases(result: Result, most: int = _MAX_ROWS) -> Html:
    outputs = findings.case_outputs(result)
    shown = subsample(result.cases, most)
    heads = [
        "Case",
        *(breakable(label(key, result.swept)) for key in result.swept),
        *(breakable(label(name, result.units)) for name in outputs),
        "Status",
    ]
    rows = [
        [
            case["case"],
            *(case["inputs"].get(key) for key in result.swept),
            *(_value(case, name) for name in outputs),
            join([badge(case["status"]), *_failed_claims(case)]),
        ]
        for case in shown
    ]
    cut = f"{len(shown)} of the {len(result.cases):,} cases are shown. cases.csv has all."
    return join([table(heads, rows), aside(cut * (len(shown) < len(result.cases)))])


def _failed_claims(case: CaseRecord) -> list[str]:
    failed = findings.failed_claims(case)
    return [" ", badge("failed"), f" {counted(failed, 'claim')}"] if failed else []


def _reasons(result: Result) -> Html:
    numbers = defaultdict(list)
    for case in result.cases:
        if case.get("reason"):
            numbers[case["reason"]].append(case["case"])
    lines = [
        f"Case {first}" + (f" and {len(more):,} more" if more else "") + f": {reason}"
        for reason, (first, *more) in list(numbers.items())[:_MAX_REASONS]
    ]
    if len(numbers) > _MAX_REASONS:
        lines.append("cases.csv has the other reasons.")
    return join([tag("h3", "Cases that were not solved"), bullets(lines)]) if lines else Html()


def _value(case: CaseRecord, name: str) -> Any:
    return findings.case_design(case).get(name)


def _coordinate(case: CaseRecord, key: str) -> Any:
    """Where a case lies along an axis: at a number, or at a name."""
    value = case["inputs"].get(key)
    return value if is_number(value) else escape_text(number(value))


def _chart(result: Result, name: str, key: str, keys: list[str]) -> Html:
    evaluated = [case for case in result.cases if is_number(_value(case, name))]
    solved = [case for case in evaluated if case["status"] in findings.SOLVED]
    numeric = all(is_number(_coordinate(case, key)) for case in evaluated)
    others = [other for other in keys if other != key]
    groups, columns = defaultdict(list), defaultdict(list)
    for case in solved:
        groups[tuple(_coordinate(case, other) for other in others)].append(case)
        columns[_coordinate(case, key)].append(_value(case, name))

    def points(some: list[CaseRecord]) -> dict[str, Any]:
        ordered = sorted(some, key=lambda case: _coordinate(case, key)) if numeric else some
        kept = subsample(ordered, _MAX_POINTS)
        return {
            "x": [_coordinate(case, key) for case in kept],
            "y": [_value(case, name) for case in kept],
            "text": [f"case {case['case']}" for case in kept],
            "hoverinfo": "x+y+text",
            "mode": "markers",
        }

    caption = ""
    if len(groups) <= len(COLOURS):
        style = "lines+markers" if len(columns) <= _MAX_MARKERS else "lines"
        traces = [
            {**points(some), "name": _setting(result, some[0], others)}
            | ({"mode": style} if numeric and len(some) > 1 else {})
            for _, some in sorted(groups.items(), key=lambda group: group[1][-1]["case"])
        ]
    elif len(solved) > _MAX_POINTS and len(columns) <= len(solved) / 3:
        x = sorted(columns) if numeric else list(columns)
        measures: dict[str, Any] = {"most": max, "median": median, "least": min}
        traces = [
            {"x": x, "y": [measure(columns[each]) for each in x], "name": word}
            for word, measure in measures.items()
        ]
        caption = "Over all values of the other swept inputs."
    else:
        traces = [{**points(solved), "name": ""}]
        caption = f"{_MAX_POINTS:,} of the cases are drawn." * (len(solved) > _MAX_POINTS)
    traces = [{**trace, "showlegend": bool(trace["name"])} for trace in traces]
    if missed := [case for case in evaluated if case["status"] not in findings.SOLVED]:
        cross = {"symbol": "x-thin-open", "color": GREY}
        traces.append({**points(missed), "name": "infeasible (nearest design)", "marker": cross})
    layout = {
        "xaxis": axis(label(key, result.swept), type="linear" if numeric else "category"),
        "yaxis": axis(label(name, result.units)),
        "colorway": COLOURS,
        "showlegend": True,
    }
    return frame({"data": traces, "layout": layout}, f"{name} against {key}", caption)


def _setting(result: Result, case: CaseRecord, keys: list[str]) -> str:
    parts = (f"{key} {quantity(case['inputs'].get(key), result.swept[key])}" for key in keys)
    return escape_text(", ".join(parts))
