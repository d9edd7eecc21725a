"""Refuse a pair that cannot exist, with an error that names the key to change."""

from collections.abc import Mapping

import numpy as np

from problems.gears.common.validity import meshing_fault
from problems.gears.iso6336.steps import FEWEST_EXTRA_TEETH
from problems.gears.pair.inputs import Inputs
from problems.gears.pair.rating import SPACING
from problems.gears.shifts import centre_distances
from synth import Choice, InputError, Problem
from synth.authoring import Variable

MAX_SHIFT = 2.0  # of either gear, either way
_MIN_TEETH = 5
_SHIFT_ROUNDING = 0.005  # how far shifts and centre distance may disagree, as a drawing rounds them


def check_teeth(inputs: Inputs, variables: Mapping[str, Variable]) -> None:
    one, two = variables["teeth_1"], variables["teeth_2"]
    if one.low < _MIN_TEETH:
        fix = "Only gear 2 can be a ring: give the pinion's torque and speed, whichever drives."
        raise InputError(
            f"must be at least {_MIN_TEETH}. {fix if one.low < 0 else 'Use more teeth.'}",
            "variables.teeth_1",
        )
    if two.low < _MIN_TEETH and two.high > -_MIN_TEETH:
        kind = "list" if isinstance(two, Choice) and not two.is_fixed else "range"
        raise InputError(
            f"must be at least {_MIN_TEETH}, or negative for a ring. Keep a {kind} to one kind.",
            "variables.teeth_2",
        )
    if two.low < 0 and -two.low < one.low + FEWEST_EXTRA_TEETH:
        raise InputError(
            f"a ring needs {FEWEST_EXTRA_TEETH} more teeth than its pinion. Use "
            f"{-one.low - FEWEST_EXTRA_TEETH} or beyond.",
            "variables.teeth_2",
        )
    if inputs.ratio is None and not (one.is_fixed and two.is_fixed):
        raise InputError(
            "is missing. Give the ratio to size the pair for, or fix teeth_1 and teeth_2 under "
            "[variables].",
            "inputs.ratio",
        )
    if two.low > 0 and (inputs.ratio or 0) < 0:
        raise InputError(
            "is positive, but the negative ratio asks for a ring. Give a ring's teeth as negative.",
            "variables.teeth_2",
        )
    if two.low > 0 and inputs.ring_material is not None:
        raise InputError(
            "is given, but gear 2 is no ring. Remove it, or make teeth_2 or the ratio negative.",
            "inputs.ring_material",
        )


def checked_fixed_pair(
    inputs: Inputs, problem: Problem, stated_shift_2: float | None
) -> dict[str, float]:
    """Evaluate a pair in which at most the width is free, at its widest, and check it."""
    design = {name: np.array([variable.high]) for name, variable in problem.variables.items()}
    with np.errstate(all="ignore"):
        rated = {**design, **problem.evaluate(design)}
    pair = {name: float(column[0]) for name, column in rated.items()}
    mesh = (design["teeth_1"] + design["teeth_2"], design["module"], design["helix_angle"])
    unshifted = float(centre_distances(*mesh, 0.0, inputs.conditions().rack)[0])
    by_distance = "centre_distance" in design
    shift_1, shift_2 = pair["shift_1"], pair["shift_2"]
    if by_distance and not (abs(shift_1) <= MAX_SHIFT and abs(shift_2) <= MAX_SHIFT):
        raise InputError(
            f"these gears cannot mesh at {pair['centre_distance']:g} mm; without shift they need "
            f"{unshifted:.6g} mm. Use a value near that, or change teeth, module or helix angle.",
            "variables.centre_distance",
        )
    if stated_shift_2 is not None and abs(shift_2 - stated_shift_2) > _SHIFT_ROUNDING:
        raise InputError(
            f"the centre distance and shift_1 make it {shift_2:.4f}, not "
            f"{stated_shift_2:g}. Remove one of the three; for backlash, give the input backlash.",
            "variables.shift_2",
        )
    if fault := meshing_fault(pair):
        key = next(name for name in SPACING if name in design)
        if by_distance and abs(shift_1 + shift_2) > abs(shift_1):
            key = "centre_distance"
        more_teeth = "Use more teeth" + (" on the ring" if pair["teeth_2"] < 0 else "")
        reshift = "shift the pinion outwards"
        if shift_1 or shift_2:
            reshift = f"bring the shifts nearer to 0 (a centre distance of {unshifted:.6g} mm)"
        raise InputError(
            f"with shifts of {shift_1:.4g} and {shift_2:.4g}, {fault}. {more_teeth}, or {reshift}.",
            f"variables.{key}",
        )
    if pair.get("tip_clearance_ratio", 1.0) <= 0:
        raise InputError(
            "with these shifts, full tips would strike their mates' roots. Set it to true.",
            "inputs.shorten_tips",
        )
    tip = min(pair["tip_diameter_1"], pair["tip_diameter_2"])
    if inputs.pinion_shaft and inputs.pinion_shaft.diameter >= tip:
        root = min(pair["root_diameter_1"], pair["root_diameter_2"])
        raise InputError(
            f"{inputs.pinion_shaft.diameter:g} mm is more than the pinion itself, whose tips "
            f"measure {tip:.4g} mm. Use at most its root diameter, {root:.4g} mm.",
            "inputs.pinion_shaft.diameter",
        )
    return pair
