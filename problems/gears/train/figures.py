"""Pictures of a train: its stages from the end, and its load spectrum."""

from collections.abc import Sequence

import numpy as np

from problems.gears.shop.parts import Part
from problems.gears.shop.section import CIRCLE, Shapes, curves, from_the_end
from synth import Curve, Figure
from synth.authoring import Array, Table

_GAP = 0.06  # between stages, as a share of the greatest outer diameter


def end_view(stages: Sequence[Sequence[Part]]) -> Figure:
    """From the parts of each stage."""
    drawn = [list(_from_the_end(parts)) for parts in stages]
    points = [np.concatenate([shape for _, shape in own]) for own in drawn]
    size, start = max(np.ptp(each.imag) for each in points), points[0].real.min()
    shapes: list[tuple[str, Array]] = []
    labels = []
    for number, (own, each) in enumerate(zip(drawn, points, strict=True), 1):
        left, width, height = each.real.min(), np.ptp(each.real), np.ptp(each.imag)
        moved = start - left - 1j * (each.imag.min() + height / 2) if len(stages) > 1 else 0
        shapes += [(name, shape + moved) for name, shape in own]
        if len(stages) > 1:
            labels.append(Curve(f"stage {number}", [start + width / 2], [-0.55 * size], "label"))
        start += width + _GAP * size
    bores = ", with each planet's bore" * any(not name for name, _ in shapes)
    return Figure(
        "The stages, from the input on" if len(stages) > 1 else "The stage",
        "x (mm)",
        "y (mm)",
        [*curves(shapes), *labels],
        to_scale=True,
        caption=f"Transverse sections{bores}.",
    )


def _from_the_end(parts: Sequence[Part]) -> Shapes:
    for part in (part for part in parts if part.gears):
        faces = [part.segments[0], part.segments[-1]][: len(part.gears)]
        for place in part.places:
            for name, face in zip((part.group, f"small {part.group}"), faces, strict=False):
                yield name, from_the_end(part, face, place)
            if part.group == "planets":
                yield "", complex(place.x, place.y) + float(faces[-1].inside) / 2 * CIRCLE


def spectrum(bins: Table) -> Figure:
    ends = np.cumsum([0.0, *(row["hours"] for row in bins)])
    torques = np.repeat([row["torque"] for row in bins], 2)
    return Figure(
        "Load spectrum",
        "Time at or above the torque (h)",
        "Input torque (N*m)",
        [Curve("", [*np.repeat(ends, 2)[1:]], [*torques, 0.0])],
    )
