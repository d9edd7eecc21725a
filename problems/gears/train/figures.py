"""Pictures of a train: its stages to scale, its safety factors, and its load spectrum."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from problems.gears.shop.parts import Part
from problems.gears.shop.section import CIRCLE, Shapes, curves, from_the_end
from synth import Curve, Figure, Limit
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


def safety_factors(gears: Table, limits: Mapping[str, Limit]) -> Figure:
    """Each gear at the worse of its meshes, side by side within its stage."""
    places: dict[tuple[int, str], float] = {}
    for stage, rows in groupby(gears, key=lambda row: row["stage"]):
        names = list(dict.fromkeys(row["gear"] for row in rows))
        places |= {
            (stage, name): stage + (k - (len(names) - 1) / 2) / max(len(names), 3)
            for k, name in enumerate(names)
        }
    x, series = list(places.values()), []
    for column, name in (("contact_safety", "pitting, S_H"), ("root_safety", "bending, S_F")):
        worst = [
            min(row[column] for row in gears if (row["stage"], row["gear"]) == key)
            for key in places
        ]
        series.append(Curve(name, x, worst, "points"))
        if column in limits and (least := limits[column].min):
            series.append(Curve(name, [x[0] - 0.2, x[-1] + 0.2], [least] * 2, "dashed"))
    series += [Curve(gear, [place], [0.5], "label") for (_, gear), place in places.items()]
    return Figure(
        "Safety factors of each gear",
        "Stage",
        "Safety factor",
        series,
        caption="The dashed lines are the limits. A gear on one decides the size of its stage.",
    )


def spectrum(bins: Table) -> Figure:
    ends = np.cumsum([0.0, *(row["hours"] for row in bins)])
    torques = np.repeat([row["torque"] for row in bins], 2)
    return Figure(
        "Load spectrum",
        "Time at or above the torque (h)",
        "Input torque (N*m)",
        [Curve("", [*np.repeat(ends, 2)[1:]], [*torques, 0.0])],
    )
