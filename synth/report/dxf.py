"""Profiles and drawings as DXF files, in millimetres and at full size."""

import io
import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from synth.model.figures import Figure, Profile
from synth.model.variables import Array
from synth.report.plain_text import printable

_TEXT_HEIGHT = 1 / 80  # of the drawing's size
_NOTE_WIDTH = 110  # characters, which at that height span it
_LINE_SPACING = 1.6  # times the height of the text
_GREY, _COLOURS = 8, (7, 5, 1, 3, 6, 30, 4)  # AutoCAD's colour indices
_SAME_POINT = 1e-9  # mm
_DECIMALS = 7


def to_dxf(profile: Profile, notes: Sequence[str]) -> bytes:
    """The outline is alone on the layer PROFILE. The notes are below it, on NOTES."""
    drawing, points = _new_drawing(), profile.points()
    drawing.layers.add("PROFILE")
    _add_polylines(
        drawing,
        points.round(_DECIMALS) if profile.repeats > 1 else points,
        profile.closed,
        "PROFILE",
    )
    return _with_notes(drawing, points, notes)


def figure_to_dxf(figure: Figure, notes: Sequence[str]) -> bytes:
    """Each named curve has its layer. The others are on CONSTRUCTION, and the labels on LABELS."""
    drawing = _new_drawing()
    curves = [(curve, np.array(curve.x) + 1j * np.array(curve.y)) for curve in figure.curves]
    every = np.concatenate([np.zeros(0), *(points for _, points in curves)])
    height = _size(every) * _TEXT_HEIGHT
    for curve, points in curves:
        name = "labels" if curve.style == "label" else curve.name or "construction"
        layer = re.sub(r"\W+", "_", name).strip("_").upper()[:60] or "_"
        if layer not in drawing.layers:
            colour = _COLOURS[(len(drawing.layers) - 3) % len(_COLOURS)]
            drawing.layers.add(layer, color=_GREY if curve.style == "guide" else colour)
        if curve.style == "label":
            _add_labels(drawing, curve.name, points, height, layer)
        else:
            _add_polylines(drawing, points, curve.style == "solid", layer)
    return _with_notes(drawing, every, [*notes, *figure.caption.splitlines()])


def _new_drawing() -> Any:
    import ezdxf

    drawing = ezdxf.new("R2010", units=ezdxf.units.MM)
    drawing.layers.add("NOTES", color=_GREY)
    return drawing


def _add_polylines(drawing: Any, points: Array, closed: bool, layer: str) -> None:
    for run in _runs(points, closed):
        polyline = drawing.modelspace().add_lwpolyline(
            [], close=closed, dxfattribs={"layer": layer}
        )
        # All at once, with no widths or bulges: adding them one by one takes quadratic time.
        polyline.lwpoints.extend(np.column_stack([run.real, run.imag, np.zeros((len(run), 3))]))


def _add_labels(drawing: Any, text: str, points: Array, height: float, layer: str) -> None:
    from ezdxf.enums import TextEntityAlignment

    for point in points[np.isfinite(points)]:
        label = drawing.modelspace().add_text(
            _escape(printable(text)), height=height, dxfattribs={"layer": layer}
        )
        label.set_placement((point.real, point.imag), align=TextEntityAlignment.MIDDLE_CENTER)


def _size(points: Array) -> float:
    finite = points[np.isfinite(points)]
    return float(max(np.ptp(finite.real), np.ptp(finite.imag))) or 1.0 if len(finite) else 1.0


def _with_notes(drawing: Any, points: Array, notes: Sequence[str]) -> bytes:
    size, finite = _size(points), points[np.isfinite(points)]
    x, y = (finite.real, finite.imag) if len(finite) else (np.zeros(1), np.zeros(1))
    height = size * _TEXT_HEIGHT
    lines = [line for note in notes for line in textwrap.wrap(printable(note), _NOTE_WIDTH)]
    for row, line in enumerate(lines, 2):
        corner = (x.min(), y.min() - _LINE_SPACING * height * row)
        drawing.modelspace().add_text(
            _escape(line), height=height, dxfattribs={"layer": "NOTES", "insert": corner}
        )
    middle = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
    drawing.set_modelspace_vport(1.8 * size, center=middle)
    stream = io.StringIO()
    drawing.write(stream)
    return bytes(drawing.encode(stream.getvalue()))


def _runs(points: Array, closed: bool) -> Iterator[Array]:
    """Of finite points, without the segments of no length that CAM programs refuse."""
    for run in np.split(points, np.flatnonzero(~np.isfinite(points))):
        run = run[np.isfinite(run)]
        run = run[np.abs(np.diff(run, prepend=math.inf)) > _SAME_POINT]
        if len(run) > 1:
            yield run[:-1] if closed and abs(run[0] - run[-1]) <= _SAME_POINT else run


def _escape(text: str) -> str:
    r"""CAD reads %%d, ^J, \U+00B0 and %<field>% as codes. A space between leaves plain text."""
    for code in ("%%", "%%", "%<", "\\U", "\\u", "\\M"):  # twice, for a run of three or more
        text = text.replace(code, " ".join(code))
    return text.replace("^", "^ ")  # DXF's own way to write a caret
