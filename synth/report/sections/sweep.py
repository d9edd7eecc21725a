"""A sweep: the objective against each swept input, and the cases."""

from collections import defaultdict
from statistics import median
from typing import Any

from synth.model.problem import Table
from synth.model.result import Result
from synth.report import findings
from synth.report.markup import Html, aside, breakable, bullets, join, table, tag
from synth.report.plots import COLOURS, GREY, axis, frame, literal
from synth.report.sections.answer import badge
from synth.report.words import counted, evenly, is_number, label, number, quantity

_MOST_ROWS = 100
_MOST_POINTS = 1500
_MOST_PLOTS = 8
_MOST_REASONS = 10
_SOLVED = ("optimal", "feasible")


def sweep(result: Result) -> Html:
    if not result.cases:
        return Html()
    keys = [key for key in result.swept if len({_place(c, key) for c in result.cases}) > 1]
    pairs = [(name, key) for name in findings.case_outputs(result) for key in keys]
    charts = [_chart(result, name, key, keys) for name, key in pairs[:_MOST_PLOTS]]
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


def cases(result: Result, most: int = _MOST_ROWS) -> Html:
    outputs = findings.case_outputs(result)
    shown = evenly(result.cases, most)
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


def _failed_claims(case: dict[str, Any]) -> list[str]:
    failed = findings.failed_claims(case)
    return [" ", badge("failed"), f" {counted(failed, 'claim')}"] if failed else []


def _reasons(result: Result) -> Html:
    numbers = defaultdict(list)
    for case in result.cases:
        if case.get("reason"):
            numbers[case["reason"]].append(case["case"])
    lines = [
        f"Case {first}" + (f" and {len(more):,} more" if more else "") + f": {reason}"
        for reason, (first, *more) in list(numbers.items())[:_MOST_REASONS]
    ]
    if len(numbers) > _MOST_REASONS:
        lines.append("cases.csv has the other reasons.")
    return join([tag("h3", "Cases that were not solved"), bullets(lines)]) if lines else Html()


def _value(case: dict[str, Any], name: str) -> Any:
    return (case.get("best") or {}).get(name)


def _place(case: dict[str, Any], key: str) -> Any:
    """Where a case lies along an axis: at a number, or at a name."""
    value = case["inputs"].get(key)
    return value if is_number(value) else literal(number(value))


def _chart(result: Result, name: str, key: str, keys: list[str]) -> Html:
    rated = [case for case in result.cases if is_number(_value(case, name))]
    solved = [case for case in rated if case["status"] in _SOLVED]
    numeric = all(is_number(_place(case, key)) for case in rated)
    others = [other for other in keys if other != key]
    groups, columns = defaultdict(list), defaultdict(list)
    for case in solved:
        groups[tuple(_place(case, other) for other in others)].append(case)
        columns[_place(case, key)].append(_value(case, name))

    def points(some: Table) -> dict[str, Any]:
        ordered = sorted(some, key=lambda case: _place(case, key)) if numeric else some
        kept = evenly(ordered, _MOST_POINTS)
        return {
            "x": [_place(case, key) for case in kept],
            "y": [_value(case, name) for case in kept],
            "text": [f"case {case['case']}" for case in kept],
            "hoverinfo": "x+y+text",
            "mode": "markers",
        }

    caption = ""
    if len(groups) <= len(COLOURS):
        style = "lines+markers" if len(columns) <= 40 else "lines"
        traces = [
            {**points(some), "name": _setting(result, some[0], others)}
            | ({"mode": style} if numeric and len(some) > 1 else {})
            for _, some in sorted(groups.items(), key=lambda group: group[1][-1]["case"])
        ]
    elif len(solved) > _MOST_POINTS and len(columns) <= len(solved) / 3:
        x = sorted(columns) if numeric else list(columns)
        measures: dict[str, Any] = {"most": max, "median": median, "least": min}
        traces = [
            {"x": x, "y": [measure(columns[place]) for place in x], "name": word}
            for word, measure in measures.items()
        ]
        caption = "Over all values of the other swept inputs."
    else:
        traces = [{**points(solved), "name": ""}]
        caption = f"{_MOST_POINTS:,} of the cases are drawn." * (len(solved) > _MOST_POINTS)
    traces = [{**trace, "showlegend": bool(trace["name"])} for trace in traces]
    if missed := [case for case in rated if case["status"] not in _SOLVED]:
        cross = {"symbol": "x-thin-open", "color": GREY}
        traces.append({**points(missed), "name": "infeasible (nearest design)", "marker": cross})
    layout = {
        "xaxis": axis(label(key, result.swept), type="linear" if numeric else "category"),
        "yaxis": axis(label(name, result.units)),
        "colorway": COLOURS,
        "showlegend": True,
    }
    return frame({"data": traces, "layout": layout}, f"{name} against {key}", caption)


def _setting(result: Result, case: dict[str, Any], keys: list[str]) -> str:
    parts = (f"{key} {quantity(case['inputs'].get(key), result.swept[key])}" for key in keys)
    return literal(", ".join(parts))
