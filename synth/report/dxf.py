"""A profile as a DXF drawing in millimetres, at full size."""

import io
import math
import textwrap
from collections.abc import Sequence
from itertools import groupby

from synth.model.figures import Profile
from synth.report.terminal import printable

_NOTE_WIDTH = 70  # characters
_LINE_SPACING = 1.6  # times the height of the text
_GREY = 8  # AutoCAD's colour index
_SAME_POINT = 1e-9  # mm


def to_dxf(profile: Profile, notes: Sequence[str]) -> bytes:
    """The outline is alone on the layer PROFILE. The notes are below it, on NOTES."""
    import ezdxf

    drawing = ezdxf.new("R2010", units=ezdxf.units.MM)
    drawing.layers.add("PROFILE")
    drawing.layers.add("NOTES", color=_GREY)
    space = drawing.modelspace()
    polylines = _polylines(profile)
    for points in polylines:
        space.add_lwpolyline(points, "xy", close=profile.closed, dxfattribs={"layer": "PROFILE"})

    points = [point for polyline in polylines for point in polyline] or [(0.0, 0.0)]
    x, y = zip(*points, strict=True)
    size = max(max(x) - min(x), max(y) - min(y)) or 1.0
    height = size / 50
    lines = [line for note in notes for line in textwrap.wrap(printable(note), _NOTE_WIDTH)]
    for row, line in enumerate(lines, 2):
        corner = (min(x), min(y) - _LINE_SPACING * height * row)
        space.add_text(
            _escape(line), height=height, dxfattribs={"layer": "NOTES", "insert": corner}
        )
    drawing.set_modelspace_vport(1.8 * size, center=((min(x) + max(x)) / 2, (min(y) + max(y)) / 2))
    stream = io.StringIO()
    drawing.write(stream)
    return bytes(drawing.encode(stream.getvalue()))


def _polylines(profile: Profile) -> list[list[tuple[float, float]]]:
    """The runs of finite points, without the segments of no length that CAM programs refuse."""
    polylines = []
    points = zip(profile.x, profile.y, strict=True)
    for finite, run in groupby(points, key=lambda point: math.isfinite(sum(point))):
        polyline: list[tuple[float, float]] = []
        for point in run if finite else ():
            if not polyline or math.dist(point, polyline[-1]) > _SAME_POINT:
                polyline.append(point)
        if len(polyline) > 1:
            repeats = profile.closed and math.dist(polyline[0], polyline[-1]) <= _SAME_POINT
            polylines.append(polyline[:-1] if repeats else polyline)
    return polylines


def _escape(text: str) -> str:
    r"""CAD reads %%d, ^J, \U+00B0 and %<field>% as codes. A space between leaves plain text."""
    for code in ("%%", "%%", "%<", "\\U", "\\u", "\\M"):  # twice, for a run of three or more
        text = text.replace(code, " ".join(code))
    return text.replace("^", "^ ")  # DXF's own way to write a caret
