"""Charts as the plain data that assets/charts.js draws."""

import json
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from synth.model.figures import Curve, Figure
from synth.report.display import Display, Shown
from synth.report.markup import Html, tag
from synth.report.units import conversion

# The first six are Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#6b4c9a", "#8c6d31", "#7fa02a", "#a01818"),
)
GREY = "#5b6570"
_FLAT = 0.45  # a drawing of less height for its width gets the whole width of the page
_MAX_POINTS = 45_000  # in all the figures of a page, which keeps them under 1 MB
_FEWEST_POINTS = 16  # a curve is not thinned below this
_FIGURES = 6


@dataclass(frozen=True)
class Series:
    """Its `style` is that of a `Curve`, or another of `STYLES` in assets/marks.js."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    style: str
    colour: str
    _: KW_ONLY
    notes: Sequence[str] = ()  # for each point, shown with its values
    designs: Sequence[int] = ()  # for each point, the design that it picks
    shades: Sequence[float] = ()  # for each point, its value on the chart's colour scale


@dataclass(frozen=True)
class Axis:
    label: str
    _: KW_ONLY
    log: bool = False
    names: Sequence[str] = ()  # of the places 0, 1, 2, ..., in place of numbers
    hidden: bool = False


@dataclass(frozen=True)
class Chart:
    """Its values are in the units of its axes' labels."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    _: KW_ONLY
    caption: str = ""
    to_scale: bool = False
    shade_label: str = ""


def chart_of(
    figure: Figure,
    display: Display,
    colours: Sequence[str] = COLOURS,
    *,
    x: Shown | None = None,
    y: Shown | None = None,
) -> Chart:
    """An axis that shows an output may be given as `x` or `y`, in place of the figure's label."""
    x, y = x or display.axis(figure.x_label), y or display.axis(figure.y_label)
    if figure.to_scale and x.conversion.scale != y.conversion.scale:  # it would be distorted
        x, y = (replace(each, conversion=conversion(each.declared_unit)) for each in (x, y))
    names = list(dict.fromkeys(c.name for c in figure.curves if c.name and _is_coloured(c)))
    series = [
        Series(
            curve.name,
            x.convert(curve.x),
            y.convert(curve.y),
            curve.style,
            colours[names.index(curve.name) % len(colours)]
            if curve.name and _is_coloured(curve)
            else GREY,
        )
        for curve in figure.curves
    ]
    axes = Axis(x.heading), Axis(y.heading, log=figure.log_y)
    return Chart(figure.title, *axes, series, caption=figure.caption, to_scale=figure.to_scale)


def _is_coloured(curve: Curve) -> bool:
    return curve.style not in ("guide", "label")


def within_budget(charts: Sequence[Chart]) -> list[Chart]:
    """With the longest curves thinned, if all together are too many points for one page."""
    sizes = sorted(len(series.x) for chart in charts for series in chart.series)
    left, most = _MAX_POINTS, max(sizes, default=0)
    for place, size in enumerate(sizes):
        if size > (share := left // (len(sizes) - place)):
            most = max(share, _FEWEST_POINTS)
            break
        left -= size
    return [_thinned_chart(chart, most) for chart in charts]


def _thinned_chart(chart: Chart, most: int) -> Chart:
    if all(len(series.x) <= most for series in chart.series):
        return chart
    caption = f"{chart.caption} Long curves are thinned here; result.json has every point."
    return replace(chart, series=[_thinned(s, most) for s in chart.series], caption=caption.strip())


def _thinned(series: Series, most: int) -> Series:
    """Each run of points keeps its highest, its lowest and a break, so that no peak is lost."""
    if len(series.x) <= most:
        return series
    x, y = np.array(series.x), np.array(series.y)
    drawn = np.isfinite(x) & np.isfinite(y)
    kept = {0, len(x) - 1}
    for run in np.array_split(np.arange(len(x)), most // (2 if drawn.all() else 3)):
        if len(whole := run[drawn[run]]):
            kept |= {whole[y[whole].argmin()], whole[y[whole].argmax()]}
        kept |= set(run[~drawn[run]][:1])
    order = sorted(kept)
    return replace(series, x=x[order].tolist(), y=y[order].tolist())


def draw(chart: Chart) -> Html:
    """The element that charts.js draws in."""
    series = [_record(each) for each in chart.series]
    axes = {"x": _given(chart.x), "y": _given(chart.y)}
    spec = {**axes, "series": series, "toScale": chart.to_scale, "shade": chart.shade_label}
    is_flat = chart.to_scale and _extent(series, "y") < _FLAT * _extent(series, "x")
    return tag(
        "figure",
        tag("header", tag("h3", chart.title)),
        tag("div", class_="plot", role="img", aria_label=chart.title),
        embed(spec),
        tag("figcaption", chart.caption) if chart.caption else Html(),
        class_="wide" * is_flat,
    )


def gallery(charts: Sequence[Chart]) -> Html:
    return tag("div", *map(draw, charts), class_="figures") if charts else Html()


def embed(data: Any) -> Html:
    """Data for the page's script, in a form that cannot end its element."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Html(text), type="application/json")


def _given(part: Series | Axis) -> dict[str, Any]:
    return {key: value for key, value in vars(part).items() if value != ()}


def _record(series: Series) -> dict[str, Any]:
    shades = {"shades": rounded(series.shades)} if series.shades else {}
    return _given(series) | {"x": rounded(series.x), "y": rounded(series.y), **shades}


def rounded(values: Sequence[float]) -> list[float | None]:
    """To six figures, or more where the values lie close together."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    spread, size = max(finite) - min(finite), max(map(abs, finite))
    more = max(int(math.log10(size / spread)), 0) if 0 < spread < math.inf else 2
    form = f".{min(_FIGURES + more, 12)}g"
    return [float(format(value, form)) if math.isfinite(value) else None for value in values]


def _extent(series: Sequence[dict[str, Any]], side: str) -> float:
    values = [value for each in series for value in each[side] if value is not None] or [0.0]
    return float(max(values) - min(values))
