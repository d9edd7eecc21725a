"""A sweep: the objective against each swept input, and the cases."""

from collections import defaultdict
from statistics import median
from typing import Any

from synth.model.records import CaseRecord
from synth.model.result import Result
from synth.report import findings
from synth.report.display import Display
from synth.report.markup import Html, aside, badge, bullets, join, named, table, tag
from synth.report.plots import COLOURS, GREY, Axis, Chart, Series, gallery
from synth.report.words import counted, is_number, number, subsample

_MAX_ROWS = 100
_MAX_POINTS = 1500  # in a chart, and half as many again of infeasible cases
_MAX_PLOTS = 8
_MAX_REASONS = 10
_MAX_MARKERS = 40  # on a line


def sweep(result: Result) -> Html:
    if not result.cases:
        return Html()
    keys = [key for key in result.swept if len({_coordinate(c, key) for c in result.cases}) > 1]
    pairs = [(name, key) for name in findings.case_outputs(result) for key in keys]
    fronts = "Where a case has a front, its knee is shown." * (len(result.objectives) > 1)
    return join(
        [
            tag("p", f"This is {findings.status(result)}."),
            gallery([_chart(result, name, key, keys) for name, key in pairs[:_MAX_PLOTS]]),
            aside(fronts),
            cases(result),
            _reasons(result),
        ]
    )


def cases(result: Result, most: int = _MAX_ROWS) -> Html:
    display, some = Display(result), subsample(result.cases, most)
    swept = [display.key(key, unit) for key, unit in result.swept.items()]
    outputs = [display[name] for name in findings.case_outputs(result)]
    heads = ["Case", *(named(each, with_unit=True) for each in (*swept, *outputs)), "Status"]
    columns = [
        [case["case"] for case in some],
        *([each.setting(case["inputs"].get(each.key)) for case in some] for each in swept),
        *(each.numbers([_value(case, each.key) for case in some]) for each in outputs),
        [join([badge(case["status"]), *_failed_claims(case)]) for case in some],
    ]
    cut = f"{len(some)} of the {len(result.cases):,} cases are shown. cases.csv has all."
    rows = list(zip(*columns, strict=True))
    return join([table(heads, rows), aside(cut * (len(some) < len(result.cases)))])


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
    return value if is_number(value) else number(value)


def _chart(result: Result, name: str, key: str, keys: list[str]) -> Chart:
    across, up = Display(result).key(key, result.swept[key]), Display(result)[name]
    evaluated = [case for case in result.cases if is_number(_value(case, name))]
    solved = [case for case in evaluated if case["status"] in findings.SOLVED]
    settings = {_coordinate(case, key): case["inputs"].get(key) for case in evaluated}
    numeric = all(map(is_number, settings))
    places = {each: across.convert(each) if numeric else n for n, each in enumerate(settings)}
    others = [other for other in keys if other != key]
    groups, columns = defaultdict(list), defaultdict(list)
    for case in solved:
        groups[tuple(_coordinate(case, other) for other in others)].append(case)
        columns[places[_coordinate(case, key)]].append(up.convert(_value(case, name)))

    def series(label: str, some: list[CaseRecord], style: str, colour: str, most: int) -> Series:
        kept = subsample(sorted(some, key=lambda case: places[_coordinate(case, key)]), most)
        x = [places[_coordinate(case, key)] for case in kept]
        y = [up.convert(_value(case, name)) for case in kept]
        style = style if len(kept) > 1 or style == "crosses" else "points"
        return Series(label, x, y, style, colour, notes=[f"Case {case['case']}" for case in kept])

    line = "points" if not numeric else "marked" if len(columns) <= _MAX_MARKERS else "line"
    if len(groups) <= len(COLOURS):
        ordered = sorted(groups.values(), key=lambda group: group[-1]["case"])
        most = _MAX_POINTS // max(len(groups), 1)
        drawn = [
            series(findings.case_settings(result, some[0], others), some, line, colour, most)
            for some, colour in zip(ordered, COLOURS, strict=False)
        ]
        caption = "Not every case is drawn." * any(len(some) > most for some in ordered)
    elif len(solved) > _MAX_POINTS and len(columns) <= len(solved) / 3:
        x = subsample(sorted(columns), _MAX_POINTS // 3)
        measures: dict[str, Any] = {"most": max, "median": median, "least": min}
        drawn = [
            Series(word, x, [measure(columns[each]) for each in x], line, colour)
            for (word, measure), colour in zip(measures.items(), COLOURS, strict=False)
        ]
        caption = "Over all values of the other swept inputs."
    else:
        drawn = [series("", solved, "points", COLOURS[0], _MAX_POINTS)]
        caption = f"{_MAX_POINTS:,} of the cases are drawn." * (len(solved) > _MAX_POINTS)
    if missed := [case for case in evaluated if case["status"] not in findings.SOLVED]:
        drawn.append(
            series("infeasible (nearest design)", missed, "crosses", GREY, _MAX_POINTS // 2)
        )
    names = () if numeric else list(map(across.setting, settings.values()))
    title = f"{up.label} against {across.in_a_sentence}"
    return Chart(title, Axis(across.heading, names=names), Axis(up.heading), drawn, caption=caption)
