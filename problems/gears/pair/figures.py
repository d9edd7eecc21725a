"""The picture of one pair: its teeth in mesh."""

from collections.abc import Sequence

import numpy as np

from problems.gears.shop.parts import Part
from problems.gears.shop.section import CIRCLE, from_the_end
from synth import Curve, Figure
from synth.authoring import Design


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
