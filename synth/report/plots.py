"""A `Figure` as the plain data that plotly.js draws. Plotly's slow Python classes are not used."""

import json
import math
from collections.abc import Sequence
from typing import Any

from synth.model.figures import Curve, Figure
from synth.report.markup import Html, tag

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#8c6d31")
GREY = "#5b6570"
_FLAT = 0.6  # a drawing of less height for its width gets the whole width of the page
_PADDING = 0.03  # of a drawing's extent
_MANY_POINTS = 200  # from here on, markers are small
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;"})


def escape_text(text: str) -> str:
    """Plotly reads tags and %{templates} in its text. This keeps them as they are typed."""
    return text.translate(_ENTITIES)


def embed(data: Any) -> Html:
    """Data for the page's script, in a form that cannot end its element."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Html(text), type="application/json")


def rounded(values: Sequence[float]) -> list[float | None]:
    return [float(f"{value:.8g}") if math.isfinite(value) else None for value in values]


def frame(spec: dict[str, Any], title: str, caption: str, kind: str = "") -> Html:
    """The element that report.js draws one plot in."""
    return tag(
        "figure",
        tag("h3", title),
        tag("div", class_="plot", role="img", aria_label=title),
        embed(spec),
        tag("figcaption", caption) if caption else Html(),
        class_=kind,
    )


def axis(label: str, **settings: Any) -> dict[str, Any]:
    return {"title": {"text": escape_text(label)}, **settings}


def draw(figure: Figure) -> Html:
    names = list(dict.fromkeys(c.name for c in figure.curves if c.name and _is_series(c)))
    listed: set[str] = set()
    traces = []
    for curve in figure.curves:
        if not any(math.isfinite(x + y) for x, y in zip(curve.x, curve.y, strict=True)):
            continue
        named = curve.name in names and _is_series(curve)
        trace = _trace(curve, COLOURS[names.index(curve.name) % len(COLOURS)] if named else GREY)
        in_legend = bool(curve.name) and curve.style != "label" and curve.name not in listed
        listed |= {curve.name} if in_legend else set()
        traces.append({**trace, "showlegend": in_legend})
    layout: dict[str, Any] = {
        "xaxis": axis(figure.x_label),
        "yaxis": axis(figure.y_label, type="log" if figure.log_y else "linear"),
        "showlegend": bool(listed),
    }
    spec = {"data": traces, "layout": layout}
    if not figure.to_scale:
        return frame(spec, figure.title, figure.caption)
    layout["yaxis"] |= {"scaleanchor": "x", "scaleratio": 1}
    extents = []
    for side in "xy":
        values = [value for curve in figure.curves for value in getattr(curve, side)]
        low, high = _axis_range(values)
        extents.append(high - low)
        layout[f"{side}axis"]["autorangeoptions"] = {"include": [low, high]}
    aspect = extents[1] / extents[0]
    kind = "wide" * (aspect < _FLAT)
    return frame({**spec, "aspect": aspect}, figure.title, figure.caption, kind)


def _is_series(curve: Curve) -> bool:
    return curve.style not in ("guide", "label")


def _axis_range(values: list[float]) -> tuple[float, float]:
    """Padded, so that a drawing does not touch its edges."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    padding = _PADDING * (max(finite) - min(finite)) or 0.5
    return min(finite) - padding, max(finite) + padding


def _trace(curve: Curve, colour: str) -> dict[str, Any]:
    x, y = _closed(curve) if curve.style == "solid" else (curve.x, curve.y)
    name = escape_text(curve.name)
    trace = {"x": rounded(x), "y": rounded(y), "name": name, "legendgroup": name}
    hover = {"hoverinfo": "x+y+name" if name else "x+y"}
    line = {"mode": "lines", **hover}
    dot = 7 if len(x) < _MANY_POINTS else 3
    styles: dict[str, dict[str, Any]] = {
        "line": {**line, "line": {"color": colour, "width": 2}},
        "dashed": {**line, "line": {"color": colour, "width": 1.75, "dash": "6px,4px"}},
        "guide": {**line, "line": {"color": colour, "width": 0.8, "dash": "10px,3px,2px,3px"}},
        "solid": {
            **line,
            "line": {"color": colour, "width": 1.25, "simplify": False},
            "fill": "toself",
            "fillcolor": colour + "40",
            "hoveron": "points",
        },
        "points": {**hover, "mode": "markers", "marker": {"color": colour, "size": dot}},
        "bars": {**hover, "type": "bar", "marker": {"color": colour}},
        "label": {"mode": "text", "text": name, "hoverinfo": "skip", "cliponaxis": False},
    }
    return trace | styles[curve.style]


def _closed(curve: Curve) -> tuple[list[float], list[float]]:
    """Each shape of the curve, brought back to its first point."""
    points: list[tuple[float, float]] = []
    start = 0
    for point in (*zip(curve.x, curve.y, strict=True), (math.nan, math.nan)):
        if math.isfinite(sum(point)):
            points.append(point)
        elif len(points) > start:
            points += [points[start], (math.nan, math.nan)]
            start = len(points)
    return [x for x, _ in points], [y for _, y in points]
