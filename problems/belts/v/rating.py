"""Evaluate V-belt drives: columns of variables in, columns of outputs out."""

from typing import Any

import numpy as np

from problems.belts import fitting
from problems.belts.duty import PULLEYS
from problems.belts.ordering import STOCK_OUTPUTS
from problems.belts.sections import SECTIONS
from problems.belts.stock import mismatch
from problems.belts.v import relations
from problems.belts.v.inputs import Inputs
from problems.belts.v.makers import RANGES
from synth.authoring import Array, Columns, take

# By datum width: the pitch of the grooves, and from the last groove to the edge. DIN 2211, in mm.
_GROOVES = {8.5: (12, 8), 11: (15, 10), 14: (19, 12.5), 19: (25.5, 17), 27: (37, 24)}
_MAX_WEDGE_FLEX, _MAX_CLASSICAL_FLEX = 100, 80  # bends a second


def has_pulley(section: str, diameter: Any, grooves: Any) -> Any:
    stocked = np.zeros(np.broadcast(diameter, grooves).shape, dtype=bool)
    for counts, diameters in RANGES[section].pulleys.items():
        stocked |= (mismatch(diameters, diameter) == 0) & (mismatch(np.array(counts), grooves) == 0)
    return stocked


def special_pulleys(section: str, design: Columns) -> Any:
    """How many of the two pulleys are not in stock."""
    return sum(
        ~has_pulley(section, design[f"{name}_diameter"], design["belts"]) for name in PULLEYS
    )


def evaluate(inputs: Inputs, design: Columns) -> dict[str, Array]:
    sizes = (design[name] for name in ("driver_diameter", "driven_diameter", "belt_length"))
    outputs = fitting.layout(inputs, *sizes)
    known = {**design, **outputs}
    for section in np.unique(design["section"]):
        rows = np.flatnonzero(design["section"] == section)
        for name, values in _of_section(inputs, str(section), take(known, rows)).items():
            if name not in outputs:
                outputs[name] = np.zeros(len(design["section"]), dtype=np.asarray(values).dtype)
            outputs[name][rows] = values
    return outputs


def as_built(inputs: Inputs, designed: Columns, built: Columns) -> Columns:
    """A part that deviates from its size is still the one from stock."""
    ordered = evaluate(inputs, designed)
    return evaluate(inputs, built) | {name: ordered[name] for name in STOCK_OUTPUTS}


def _of_section(inputs: Inputs, section: str, design: Columns) -> dict[str, Any]:
    shape, belts, length = SECTIONS[section], design["belts"], design["belt_length"]
    smaller = np.minimum(design["driver_diameter"], design["driven_diameter"]).astype(float)
    speed = inputs.speed * design["driver_diameter"] / smaller
    basic = relations.basic_power(section, smaller, speed, design["pulley_diameter"] / smaller)
    for_wrap = relations.wrap_factor(np.maximum(design["wrap_angle"], 1))
    for_length = relations.length_factor(section, length)
    rated = basic * for_wrap * for_length
    pitch, edge = _GROOVES[shape.pitch_width]
    flex_rate = 2000 * design["belt_speed"] / length
    return {
        "pulley_width": (belts - 1.0) * pitch + 2 * edge,
        "basic_power": basic,
        "wrap_factor": for_wrap,
        "length_factor": for_length,
        "rated_power": rated,
        "load_safety": belts * rated / (inputs.design_factor * inputs.power),
        "flex_rate": flex_rate,
        "flex_safety": (_MAX_WEDGE_FLEX if shape.is_wedge else _MAX_CLASSICAL_FLEX) / flex_rate,
        "diameter_safety": smaller / shape.least_diameter,
        **_tensions(inputs, shape.mass_per_length, design, for_wrap),
        "special_pulleys": special_pulleys(section, design),
        "length_mismatch": mismatch(RANGES[section].lengths, length).astype(float),
    }


def _tensions(inputs: Inputs, mass: float, design: Columns, for_wrap: Array) -> dict[str, Any]:
    """The maker's tension, but never so little that a new belt would slip by Euler's law."""
    belts, wrap, span = design["belts"], design["wrap_angle"], design["span_length"]
    pull = 1000 * inputs.power / (belts * design["belt_speed"])
    centrifugal = mass * design["belt_speed"] ** 2
    makers = relations.run_in_tension(inputs.design_factor * pull, for_wrap, centrifugal)
    gripping = relations.gripping_tension(pull, np.maximum(wrap, 1), centrifugal)
    new = np.maximum(relations.NEW_BELT_FACTOR * makers, gripping)
    run_in = new / relations.NEW_BELT_FACTOR
    return {
        "installation_tension": new,
        "installation_frequency": fitting.pluck_frequency(new, span, mass),
        "run_in_tension": run_in,
        "run_in_frequency": fitting.pluck_frequency(run_in, span, mass),
        "shaft_load": belts * fitting.shaft_load(new, pull, wrap, centrifugal),
    }
