"""One pair as two parts, and the picture of its teeth in mesh."""

import math
from collections.abc import Sequence

import numpy as np

from problems.gears.geometry import Rack
from problems.gears.iso6336.steps import RING_RIM
from problems.gears.shop.parts import Gear, Part, on_axis
from problems.gears.shop.section import CIRCLE, from_the_end
from problems.gears.shop.teeth import RIGHT, Teeth
from synth import Curve, Figure
from synth.authoring import Design


def parts_of(design: Design, rack: Rack) -> list[Part]:
    """Gear 1 is at the origin with a right hand, and touches gear 2 on the x axis."""
    side = int(math.copysign(1, design["teeth_2"]))
    first = Gear("gear_1", Teeth.of(rack, design, 1, RIGHT), {"gear_2": design})
    second = Gear("gear_2", Teeth.of(rack, design, 2, -side * RIGHT), {"gear_1": design})
    outside = design["root_diameter_2"] + 2 * RING_RIM * design["module"] if side < 0 else 0.0
    turned = first.teeth.angle_of_mate(0.0, 0.0, second.teeth)
    return [
        Part(gear.name, "", [segment], [on_axis(centre)], [gear])
        for gear, segment, centre in (
            (first, first.segment(0.0, 0.0), 0j),
            (second, second.segment(0.0, turned, outside), side * design["centre_distance"]),
        )
    ]


def teeth_in_mesh(design: Design, parts: Sequence[Part]) -> Figure:
    curves, guides, total = [], [], design["teeth_1"] + design["teeth_2"]
    for number, part in enumerate(parts, 1):
        [place], teeth = part.places, abs(design[f"teeth_{number}"])
        points = from_the_end(part, part.segments[0], place).round(4)
        curves.append(Curve(f"gear {number}, {teeth} teeth", points.real, points.imag, "solid"))
        guides += [*(place.x + abs(design["centre_distance"] * teeth / total) * CIRCLE), np.nan]
    lines = np.array([*guides, *(part.places[0].x for part in parts)])
    curves.append(Curve("working pitch circles", lines.real, lines.imag, "guide"))
    caption = "The transverse section."
    return Figure("The pair", "x (mm)", "y (mm)", curves, to_scale=True, caption=caption)
