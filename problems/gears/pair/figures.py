"""The picture of one pair: its teeth in mesh."""

import numpy as np

from problems.gears.iso6336.steps import RING_RIM
from problems.gears.outline import gear_outline
from synth import Curve, Figure
from synth.authoring import Design


def pair_figures(design: Design, pressure_angle: float) -> list[Figure]:
    distance, teeth = design["centre_distance"], (design["teeth_1"], design["teeth_2"])
    first = gear_outline(design, 1, pressure_angle)
    turn = np.append(np.exp(1j * np.linspace(0, 2 * np.pi, 181)), np.nan)
    second = gear_outline(design, 2, pressure_angle)
    if teeth[1] > 0:
        centre, second = distance, distance - second * np.exp(1j * np.pi / teeth[1])
    else:
        outside = design["root_diameter_2"] / 2 + RING_RIM * design["module"]
        rim = outside * turn[-2::-1] * second[0] / abs(second[0])
        centre, second = -distance, np.concatenate([second, second[:1], rim]) - distance
    pitch = np.abs(distance * np.array(teeth) / sum(teeth))
    circles = np.concatenate([pitch[0] * turn, centre + pitch[1] * turn, [0, centre]])
    curves = [
        Curve(f"gear 1, {teeth[0]} teeth", first.real.round(4), first.imag.round(4), "solid"),
        Curve(
            f"gear 2, {abs(teeth[1])} teeth", second.real.round(4), second.imag.round(4), "solid"
        ),
        Curve("working pitch circles", circles.real, circles.imag, "guide"),
    ]
    caption = "The transverse section. Root fillets and backlash are not drawn."
    return [Figure("The pair", "x (mm)", "y (mm)", curves, to_scale=True, caption=caption)]
