"""A profile as a DXF drawing in millimetres, at full size."""

import io
import math
import textwrap
from collections.abc import Sequence
from itertools import groupby

from synth.model.figures import Profile
from synth.report.terminal import printable

_NOTE_WIDTH = 70  # characters
_SAME_POINT = 1e-9  # mm


def to_dxf(profile: Profile, notes: Sequence[str]) -> bytes:
    """The outline is alone on the layer PROFILE. The notes are below it, on NOTES."""
    import ezdxf

    drawing = ezdxf.new("R2010", units=ezdxf.units.MM)
    drawing.layers.add("PROFILE")
    drawing.layers.add("NOTES", color=8)
    space = drawing.modelspace()
    strokes = _strokes(profile)
    for stroke in strokes:
        space.add_lwpolyline(stroke, "xy", close=profile.closed, dxfattribs={"layer": "PROFILE"})

    x, y = zip(*([point for stroke in strokes for point in stroke] or [(0.0, 0.0)]), strict=True)
    size = max(max(x) - min(x), max(y) - min(y)) or 1.0
    height = size / 50
    lines = [line for note in notes for line in textwrap.wrap(printable(note), _NOTE_WIDTH)]
    for place, line in enumerate(lines, 2):
        corner = (min(x), min(y) - 1.6 * height * place)
        space.add_text(
            _literal(line), height=height, dxfattribs={"layer": "NOTES", "insert": corner}
        )
    drawing.set_modelspace_vport(1.8 * size, center=((min(x) + max(x)) / 2, (min(y) + max(y)) / 2))
    stream = io.StringIO()
    drawing.write(stream)
    return bytes(drawing.encode(stream.getvalue()))


def _strokes(profile: Profile) -> list[list[tuple[float, float]]]:
    """The runs of finite points, without the segments of no length that CAM programs refuse."""
    strokes = []
    points = zip(profile.x, profile.y, strict=True)
    for finite, run in groupby(points, key=lambda point: math.isfinite(sum(point))):
        stroke: list[tuple[float, float]] = []
        for point in run if finite else ():
            if not stroke or math.dist(point, stroke[-1]) > _SAME_POINT:
                stroke.append(point)
        if len(stroke) > 1:
            repeats = profile.closed and math.dist(stroke[0], stroke[-1]) <= _SAME_POINT
            strokes.append(stroke[:-1] if repeats else stroke)
    return strokes


def _literal(text: str) -> str:
    r"""CAD reads %%d, ^J, \U+00B0 and %<field>% as codes. A space between leaves plain text."""
    for code in ("%%", "%%", "%<", "\\U", "\\u", "\\M"):  # twice, for a run of three or more
        text = text.replace(code, " ".join(code))
    return text.replace("^", "^ ")  # DXF's own way to write a caret
