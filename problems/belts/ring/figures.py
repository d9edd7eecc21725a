"""Figures of a ring drive, each beside the conventional drive."""

import numpy as np

from problems.belts.layout import arc, belt_path
from problems.belts.ring.rating import LoadedBelt, scaling_outputs
from synth import Curve, Figure
from synth.authoring import Design

_CONVENTIONAL = "Conventional drive"


def layout(values: Design) -> Figure:
    """The driven shafts coincide, so that the two drives can be compared."""
    groove, pulley = values["groove_diameter"], values["pulley_diameter"]
    ring_x = -values["centre_distance"]
    roller_x = ring_x - values["eccentricity"]
    curves = [
        Curve("Ring", *arc(values["ring_diameter"], ring_x)),
        Curve("Roller", *arc(values["roller_diameter"], roller_x), "solid"),
        Curve("Pulley", *arc(pulley), "solid"),
        Curve("Belt", *belt_path(groove, pulley, -ring_x, ring_x)),
        Curve("", *arc(groove, ring_x), "guide"),
        Curve("", [roller_x, ring_x, 0], [0, 0, 0], "points"),
    ]
    if (distance := values["conventional_centre_distance"]) is not None:
        driver, driven = (values[f"conventional_{name}_diameter"] for name in ("driver", "driven"))
        outline = belt_path(driver, driven, distance, -distance)
        curves.append(Curve(_CONVENTIONAL, *outline, "dashed"))
    caption = (
        "At no load. The belt runs in the ring's groove, and the roller drives it from inside. "
        "Under load the ring swings about the roller and tightens the belt."
    )
    return Figure("The drive", "x (mm)", "y (mm)", curves, to_scale=True, caption=caption)


def life_against_size(ring: LoadedBelt, conventional: LoadedBelt, values: Design) -> Figure:
    needed = values["capacity_ratio"] ** -0.5  # of the chosen size, to carry the power
    scale = np.union1d(np.geomspace(0.85 * min(needed, 1), 1.25 * max(needed, 1), 81), [needed])
    design = {name: values[name] for name in ("ring_ratio", "groove_ratio")}
    design["roller_diameter"] = scale * values["roller_diameter"]
    sized = scaling_outputs(ring.inputs, ring.power, design)
    size, life = sized["ring_diameter"], sized["life"]
    carries = sized["capacity_ratio"] >= 1 - 1e-9
    slips = sized["capacity_ratio"] <= 1 + 1e-9
    curves = [
        Curve("Ring drive", size[carries], life[carries]),
        Curve("Too small to carry the power", size[slips], life[slips], "dashed"),
        Curve(_CONVENTIONAL, size[[0, -1]], [conventional.life()] * 2, "dashed"),
        Curve("Chosen", [values["ring_diameter"]], [values["life"]], "points"),
    ]
    return Figure(
        "Belt life against ring size",
        "Ring diameter (mm)",
        "Life (h)",
        curves,
        log_y=True,
        caption="With the chosen ratios, over the duty.",
    )


def life_against_load(ring: LoadedBelt, conventional: LoadedBelt) -> Figure:
    load = np.linspace(0.2, 1, 41)
    curves = [
        Curve("Ring drive", 100 * load, ring.life_at(load)),
        Curve(_CONVENTIONAL, 100 * load, conventional.life_at(load), "dashed"),
    ]
    return Figure(
        "Belt life against load",
        "Steady load (% of full power)",
        "Life (h)",
        curves,
        log_y=True,
        caption="The ring slackens the belt at part load; a conventional drive stays tensioned.",
    )
