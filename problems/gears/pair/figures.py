"""The picture of one pair: its teeth in mesh."""

import numpy as np

from problems.gears.iso6336.steps import RING_RIM
from problems.gears.outline import gear_outline
from synth import Curve, Figure
from synth.authoring import Design


def teeth_in_mesh(design: Design, pressure_angle: float) -> Figure:
    """Points are complex numbers, with gear 1 at the origin. A NaN ends a line."""
    distance, teeth = design["centre_distance"], (design["teeth_1"], design["teeth_2"])
    first = gear_outline(design, 1, pressure_angle)
    unit_circle = np.append(np.exp(1j * np.linspace(0, 2 * np.pi, 181)), np.nan)
    second = gear_outline(design, 2, pressure_angle)
    if teeth[1] > 0:
        centre, second = distance, distance - second * np.exp(1j * np.pi / teeth[1])
    else:
        outside = design["root_diameter_2"] / 2 + RING_RIM * design["module"]
        rim = outside * unit_circle[-2::-1] * second[0] / abs(second[0])
        centre, second = -distance, np.concatenate([second, second[:1], rim]) - distance
    pitch = np.abs(distance * np.array(teeth) / sum(teeth))
    circles = np.concatenate([pitch[0] * unit_circle, centre + pitch[1] * unit_circle, [0, centre]])
    first, second = first.round(4), second.round(4)
    curves = [
        Curve(f"gear 1, {teeth[0]} teeth", first.real, first.imag, "solid"),
        Curve(f"gear 2, {abs(teeth[1])} teeth", second.real, second.imag, "solid"),
        Curve("working pitch circles", circles.real, circles.imag, "guide"),
    ]
    caption = "The transverse section. Root fillets and backlash are not drawn."
    return Figure("The pair", "x (mm)", "y (mm)", curves, to_scale=True, caption=caption)
