"""The like figures of two results, each pair on one pair of axes."""

from dataclasses import replace

from synth.report import plots
from synth.report.comparison.differences import LETTERS, Comparison
from synth.report.plots import Axis, Chart, Series
from synth.report.sections.front import MAX_POINTS
from synth.report.units import split_axis_label
from synth.report.words import subsample

# Cool colours for the first result, and warm ones for the second.
_PALETTES = (
    ("#0072b2", "#009e73", "#56b4e9", "#6b4c9a", "#003f5c", "#7fbf3f", "#00b8b8"),
    ("#d55e00", "#cc79a7", "#e69f00", "#a01818", "#8c6d31", "#f08080", "#c8b400"),
)


def charts(comparison: Comparison) -> list[Chart]:
    """A figure that only one result has is drawn alone, after the others."""
    alike: dict[tuple[object, ...], list[tuple[int, Chart]]] = {}
    for side, (result, display) in enumerate(
        zip(comparison.results, comparison.displays, strict=True)
    ):
        for figure in result.figures:
            chart = plots.chart_of(figure, display, _PALETTES[side])
            units = (split_axis_label(axis.label)[1] for axis in (chart.x, chart.y))
            kind = (chart.title, chart.to_scale, chart.y.log, *units)
            alike.setdefault(kind, []).append((side, _marked(chart, side)))
    groups = sorted(alike.values(), key=lambda group: len({side for side, _ in group}) == 1)
    together = [_together([chart for _, chart in group]) for group in groups]
    return plots.within_budget([*_fronts(comparison), *together])


def _marked(chart: Chart, side: int) -> Chart:
    """A drawing takes one colour and loses its labels, so that the outlines stay apart."""
    letter, colour = LETTERS[side], _PALETTES[side][0]
    series = []
    for each in chart.series:
        if each.style == "label":
            series += [] if chart.to_scale else [replace(each, colour=colour)]
        elif chart.to_scale or not each.name:
            series.append(replace(each, name=letter, colour=colour))
        else:
            own = colour if each.style == "guide" else each.colour
            series.append(replace(each, name=f"{letter}: {each.name}", colour=own))
    return replace(chart, series=series, caption="")


def _together(group: list[Chart]) -> Chart:
    x, y = (
        replace(axes[0], label=" / ".join(dict.fromkeys(axis.label for axis in axes)))
        for axes in ([chart.x for chart in group], [chart.y for chart in group])
    )
    return replace(group[0], x=x, y=y, series=[each for chart in group for each in chart.series])


def _fronts(comparison: Comparison) -> list[Chart]:
    """In the first two objectives, if those are the same in both."""
    first, second = comparison.results
    names = first.objectives[:2]
    alike = [
        n for n in names if n in second.objectives and first.units.get(n) == second.units.get(n)
    ]
    if len(alike) < 2:
        return []
    axes = [comparison.displays[0][name] for name in names]
    series = []
    for letter, palette, result in zip(LETTERS, _PALETTES, comparison.results, strict=True):
        rows = subsample(range(len(result.designs)), MAX_POINTS)
        x, y = (each.convert([result.designs[row][each.key] for row in rows]) for each in axes)
        notes = [f"{letter}, design {row + 1}" for row in rows]
        series.append(Series(letter, x, y, "points", palette[0], notes=notes))
    return [Chart("The fronts", Axis(axes[0].heading), Axis(axes[1].heading), series)]
