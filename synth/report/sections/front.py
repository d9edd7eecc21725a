"""The trade-off. report.js ties its plots to the panel that shows one design."""

from typing import Any

import numpy as np

from synth.model.pareto import knee, spans
from synth.model.result import Result
from synth.model.variables import Array
from synth.report.markup import Html, aside, breakable, join, table, tag
from synth.report.plots import COLOURS, axis, embed, escape_text, frame, rounded
from synth.report.words import is_number, label, listed, number, subsample

_MAX_POINTS = 1500  # more would overlap, and only slow the page
_MAX_LINES = 400  # of parallel coordinates; more would be one blot
_MANY_POINTS = 300  # beyond it, markers are small
_KNEE, _CHOSEN = COLOURS[1], "#1c232b"


def trade_off(result: Result) -> Html:
    if len(result.objectives) < 2 or not result.designs:
        return Html()
    goals = [f"less {n}" if n in result.minimise else f"more {n}" for n in result.objectives]
    if len(result.designs) == 1:
        return tag("p", f"There is no trade-off: one design is the best found for {listed(goals)}.")
    values = np.array([[row[name] for name in result.objectives] for row in result.designs], float)
    signs = np.array([1.0 if name in result.minimise else -1.0 for name in result.objectives])
    knee_row = knee(values * signs)
    charts = [_scatter(result, values, knee_row)]
    if len(goals) > 2:
        charts.insert(0, _parallel_coordinates(result, values, signs, knee_row))
    text = (
        f"The study asks for {listed(goals)}. None of these {len(values):,} designs beats "
        f"another in every objective. Design {knee_row + 1} is the knee, the best compromise."
    )
    if result.design not in (None, knee_row + 1):
        text += f" This report is of design {result.design}."
    body = tag("div", tag("div", *charts), _panel(result, knee_row), class_="front")
    return join([tag("p", text), body])


def _panel(result: Result, knee_row: int) -> Html:
    first = result.designs[0]
    names = [n for n in dict.fromkeys([*result.objectives, *result.summary, *first]) if n in first]
    chosen = result.designs[(result.design or 1) - 1]
    columns = [_column([row[name] for row in result.designs]) for name in names]
    picker = Html(
        f'<input type="number" min="1" max="{len(result.designs)}" '
        f'value="{int(result.design or 1)}" aria-label="Number of the design">'
    )
    return tag(
        "div",
        tag("h3", "Design ", picker, tag("span", " (the knee)", class_="knee")),
        tag("p", "Point at a design to see it; click to keep it.", class_="aside screen"),
        table([], [(breakable(label(name, result.units)), chosen[name]) for name in names]),
        tag("p", "Its own report: ", tag("code", ""), class_="aside screen")
        if result.problem
        else aside(""),
        embed({"columns": columns, "knee": knee_row}),
        id="design",
    )


def _column(values: list[Any]) -> list[Any]:
    """A value that every design shares is sent once."""
    values = values[:1] if values.count(values[0]) == len(values) else values
    if all(isinstance(value, float) for value in values):
        return rounded(values)
    return [value if is_number(value) else number(value) for value in values]


def _scatter(result: Result, values: Array, knee_row: int) -> Html:
    labels = [label(name, result.units) for name in result.objectives]
    drawn = subsample(range(len(values)), _MAX_POINTS)
    x, y, *third = (rounded(column) for column in values[drawn, :3].T.tolist())
    marker: dict[str, Any] = {"color": COLOURS[0], "size": 8 if len(x) <= _MANY_POINTS else 4}
    if third:
        bar = {"title": {"text": escape_text(labels[2]), "side": "right"}, "thickness": 10}
        marker |= {"color": third[0], "colorscale": "Viridis", "colorbar": bar}
    points = {"mode": "markers", "hoverinfo": "skip"}
    every = {"x": x, "y": y, "customdata": drawn, "hoverinfo": "x+y"}
    at_knee = {"x": [values[knee_row, 0]], "y": [values[knee_row, 1]]}
    star = {"symbol": "star", "size": 16, "color": _KNEE}
    ring = {"symbol": "circle-open", "size": 22, "color": _CHOSEN, "line": {"width": 2}}
    traces = [
        {**points, **every, "name": "front", "marker": marker},
        {**points, **at_knee, "name": "knee", "marker": star},
        {**points, **at_knee, "name": "chosen", "marker": ring},
    ]
    layout = {"xaxis": axis(labels[0]), "yaxis": axis(labels[1])}
    spec = {"data": traces, "layout": layout, "front": True}
    return frame(spec, "The front", _subsample_note(drawn, values))


def _subsample_note(drawn: list[int], values: Array) -> str:
    text = f"{len(drawn):,} of the designs are drawn. Any other can be chosen by its number."
    return text * (len(drawn) < len(values))


def _parallel_coordinates(result: Result, values: Array, signs: Array, knee_row: int) -> Html:
    """Drawn as plain lines: plotly's own parallel coordinates need WebGL, and take no clicks."""
    costs = values * signs
    heights = np.round(1 - (costs - costs.min(axis=0)) / spans(costs), 4)
    columns = list(range(len(signs)))
    drawn = subsample(range(len(values)), _MAX_LINES)
    line = {"mode": "lines", "x": columns, "hoverinfo": "skip"}
    every = {
        "x": [*columns, None] * len(drawn),
        "y": [height for row in drawn for height in (*heights[row].tolist(), None)],
        "customdata": [row for row in drawn for _ in range(len(columns) + 1)],
        "hoverinfo": "none",
    }
    at_knee = {"color": _KNEE, "width": 3}
    chosen = {"color": _CHOSEN, "width": 2, "dash": "6px,4px"}
    traces = [
        {**line, **every, "name": "front", "line": {"color": COLOURS[0] + "70", "width": 0.7}},
        {**line, "y": heights[knee_row].tolist(), "name": "knee", "line": at_knee},
        {**line, "y": [], "name": "chosen", "line": chosen},
    ]
    ends = [
        {"x": column, "y": y, "text": number(float(values[row, column])), "showarrow": False}
        for column in columns
        for y, row in ((1.06, costs[:, column].argmin()), (-0.06, costs[:, column].argmax()))
    ]
    ticks = [
        escape_text(label(name, result.units)).replace(" (", "<br>(") for name in result.objectives
    ]
    layout = {
        "xaxis": {"tickvals": columns, "ticktext": ticks, "range": [-0.3, columns[-1] + 0.3]},
        "yaxis": {"visible": False, "range": [-0.12, 1.12]},
        "annotations": ends,
    }
    return frame(
        {"data": traces, "layout": layout, "front": True, "heights": heights.tolist()},
        "Parallel coordinates",
        f"Each line is a design. Higher is better on every axis. {_subsample_note(drawn, values)}",
    )
