"""One pair as two parts."""

import math

from problems.gears.geometry import Rack
from problems.gears.iso6336.steps import RING_RIM
from problems.gears.shop.parts import Gear, Part, on_axis
from problems.gears.shop.teeth import RIGHT, Teeth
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
