"""Draw each problem's picture for the first page of `drivesynth serve`, from its template."""

import tempfile
from pathlib import Path

import numpy as np

import synth
from synth.extensions import registry
from synth.report import plots
from synth.report.display import Display
from synth.studies.template import template
from synth.web.catalogue import PICTURES

WIDTH, HEIGHT, MARGIN = 900, 440, 8
MOST_POINTS = 2500  # of one curve


def picture(result: synth.Result) -> str:
    """The report's own picture, with no axes or words."""
    figure = min(result.figures, key=lambda figure: not figure.to_scale)
    series = [s for s in plots.chart_of(figure, Display(result)).series if s.style != "label"]
    curves = [np.array([s.x, np.log(s.y) if figure.log_y else s.y]).T for s in series]
    low, high = (end(np.vstack(curves), axis=0) for end in (np.nanmin, np.nanmax))
    scale = (np.array([WIDTH, HEIGHT]) - 2 * MARGIN) / (high - low)
    scale = np.array([1, -1]) * (scale.min() if figure.to_scale else scale)
    paths = []
    for each, points in zip(series, curves, strict=True):
        points = (points - (low + high) / 2) * scale + [WIDTH / 2, HEIGHT / 2]
        paths.append(path(each, points.round()))
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}"'
    return "\n".join(
        [f'{head} stroke-linecap="round" stroke-linejoin="round">', *paths, "</svg>\n"]
    )


def path(series: plots.Series, points: np.ndarray) -> str:
    strokes = []
    for run in np.split(points, np.flatnonzero(np.isnan(points).any(axis=1))):
        run = run[np.isfinite(run).all(axis=1)].astype(int)
        if series.style in ("points", "bars"):
            end = f"V{HEIGHT}" if series.style == "bars" else "h0"
            strokes += [f"M{x} {y}{end}" for x, y in run]
        elif len(run) > 1:
            steps = np.diff(run[:: len(points) // MOST_POINTS + 1], axis=0)
            moves = " ".join(f"{x} {y}" for x, y in steps if x or y)
            strokes.append(
                f"M{run[0, 0]} {run[0, 1]}l{moves or '0 0'}" + "z" * (series.style == "solid")
            )
    width = {"solid": 3, "guide": 2, "points": 14, "bars": 24}.get(series.style, 6)
    fill = f'{series.colour}" fill-opacity=".25' if series.style == "solid" else "none"
    paint = f'fill="{fill}" stroke="{series.colour}" stroke-width="{width}"'
    return f'<path d="{"".join(strokes)}" {paint}/>'


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in registry.summaries():
            (study := Path(folder, "study.toml")).write_text(template(name), encoding="utf-8")
            text = picture(synth.run(study))
            (PICTURES / f"{name}.svg").write_text(text, encoding="utf-8", newline="\n")
