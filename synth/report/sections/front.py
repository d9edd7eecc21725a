"""The trade-off. report.js ties its charts to the panel that shows one design."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from synth.model.pareto import knee, spans
from synth.model.result import Result
from synth.model.variables import Array
from synth.report.display import Display, Shown
from synth.report.markup import Html, aside, join, named, table, tag
from synth.report.plots import COLOURS, Axis, Chart, Series, draw, embed, rounded
from synth.report.words import listed, subsample

MAX_POINTS = 1500  # more would overlap, and only slow the page
_MAX_LINES = 400  # of parallel coordinates; more would be one blot
_MAX_HELD = 10_000  # designs in the panel, with up to three objectives; fewer with more
_MAX_CELLS = 60_000  # in the panel, which keeps it to about 0.5 MB
_NARROW = 0.05  # of an objective's size, the span of a front
_KNEE, _CHOSEN = COLOURS[1], "#1c232b"


def trade_off(result: Result) -> Html:
    if len(result.objectives) < 2 or not result.designs:
        return Html()
    objectives = [Display(result)[name] for name in result.objectives]
    goals = ", and ".join(
        f"{verb} {listed([Display(result)[name].in_a_sentence for name in names])}"
        for verb, names in (("minimises", result.minimise), ("maximises", result.maximise))
        if names
    )
    if len(result.designs) == 1:
        return tag("p", f"There is no trade-off: of the designs found, one {goals}.")
    declared = np.array(
        [[row[name] for name in result.objectives] for row in result.designs], float
    )
    signs = np.array([1.0 if name in result.minimise else -1.0 for name in result.objectives])
    knee_row = knee(declared * signs)
    values = np.array(
        [o.convert(c) for o, c in zip(objectives, declared.T.tolist(), strict=True)]
    ).T
    most = _MAX_HELD * 3 // max(len(objectives), 3)
    held = sorted({*subsample(range(len(values)), most), knee_row, (result.design or 1) - 1})
    charts = [_scatter(objectives, values, held, knee_row)]
    costs = declared * signs
    heights = 1 - (costs - costs.min(axis=0)) / spans(costs)
    if len(objectives) > 2:
        charts.insert(0, _parallel_coordinates(objectives, declared, heights, held, knee_row))
    # An objective's height is a linear function of its value: height = base + slope * value.
    slopes = -signs / spans(values)
    marks = {
        "places": [rounded(column) for column in values[held].T.tolist()],
        "lines": np.array([heights[0] - slopes * values[0], slopes]).T.tolist(),
        "knee": knee_row + 1,
    }
    text = (
        f"The study {goals}. None of these {len(values):,} designs beats "
        f"another in every objective. Design {knee_row + 1} is the knee, the best compromise."
    )
    if result.design not in (None, knee_row + 1):
        text += f" This report is of design {result.design}."
    body = tag("div", tag("div", *map(draw, charts)), _panel(result, held, marks), class_="front")
    return join([tag("p", text), body])


def _panel(result: Result, held: list[int], marks: dict[str, Any]) -> Html:
    display, first = Display(result), result.designs[0]
    wanted = dict.fromkeys([*result.objectives, *result.summary, *result.variables, *first])
    names = [name for name in wanted if name in first]
    columns: dict[str, list[str]] = {}
    room = _MAX_CELLS
    for name in names:
        values = [result.designs[row][name] for row in held]
        if values.count(values[0]) == len(values):  # it is sent once
            values = values[:1]
        if len(values) <= max(room, 1) or name in result.objectives:
            shown = _finer(display[name], values) if name in result.objectives else display[name]
            columns[name] = shown.numbers(values)
            room -= len(values)
    chosen = held.index((result.design or 1) - 1)
    rows = [
        (named(display[name], with_unit=True), column[chosen % len(column)])
        for name, column in columns.items()
    ]
    picker = Html(
        f'<input type="number" min="1" max="{len(result.designs)}" '
        f'value="{int(result.design or 1)}" aria-label="Number of the design">'
    )
    is_cut = len(columns) < len(names) or len(held) < len(result.designs)
    return tag(
        "div",
        tag("h3", "Design ", picker, tag("span", " (the knee)", class_="knee")),
        tag("p", "Point at a design to see it; click to keep it.", class_="aside screen"),
        table([], rows),
        aside("So large a front is shown in part. designs.csv has all of it." * is_cut),
        tag("p", "Its own report: ", tag("code", class_="command"), class_="aside screen")
        if result.problem
        else Html(),
        embed({"numbers": [row + 1 for row in held], "columns": list(columns.values()), **marks}),
        id="design",
    )


def _finer(objective: Shown, values: list[float]) -> Shown:
    """On a narrow front, with the decimals that tell one design from the next."""
    span = max(values) - min(values)
    if not 0 < span < _NARROW * max(map(abs, values)):
        return objective
    return replace(
        objective, decimals=max(2 - math.floor(math.log10(span)), objective.decimals or 0)
    )


def _scatter(objectives: Sequence[Shown], values: Array, held: list[int], knee_row: int) -> Chart:
    drawn = subsample(held, MAX_POINTS)
    x, y, *third = values[drawn, :3].T.tolist()
    numbers = [row + 1 for row in drawn]
    notes = [f"Design {number}" for number in numbers]
    shades = third[0] if third else ()
    at_knee = [values[knee_row, 0]], [values[knee_row, 1]]
    series = [
        Series("front", x, y, "points", COLOURS[0], notes=notes, designs=numbers, shades=shades),
        Series("knee", *at_knee, "star", _KNEE),
        Series("chosen", *at_knee, "ring", _CHOSEN),
    ]
    return Chart(
        "The front",
        Axis(objectives[0].heading),
        Axis(objectives[1].heading),
        series,
        caption=_subsample_note(drawn, values),
        shade_label=objectives[2].heading if third else "",
    )


def _subsample_note(drawn: list[int], values: Array) -> str:
    text = f"{len(drawn):,} of the designs are drawn. Any other can be chosen by its number."
    return text * (len(drawn) < len(values))


def _parallel_coordinates(
    objectives: Sequence[Shown], declared: Array, heights: Array, held: list[int], knee_row: int
) -> Chart:
    places = list(range(len(objectives)))
    drawn = subsample(held, _MAX_LINES)
    x = [*places, math.nan] * len(drawn)
    y = [height for row in drawn for height in (*heights[row].round(4).tolist(), math.nan)]
    numbers = [row + 1 for row in drawn for _ in range(len(places) + 1)]
    ends = [
        Series(shown.number(float(declared[row, place])), [place], [at], "label", _CHOSEN)
        for place, shown in enumerate(objectives)
        for at, row in ((1.06, heights[:, place].argmax()), (-0.06, heights[:, place].argmin()))
    ]
    series = [
        Series("front", x, y, "faint", COLOURS[0], designs=numbers),
        Series("knee", places, heights[knee_row].tolist(), "line", _KNEE),
        *ends,
        Series("chosen", places, heights[knee_row].tolist(), "dashed", _CHOSEN),
    ]
    note = _subsample_note(drawn, declared)
    return Chart(
        "Parallel coordinates",
        Axis("", names=[shown.heading for shown in objectives]),
        Axis("", hidden=True),
        series,
        caption=f"Each line is a design. Higher is better on every axis. {note}",
    )
