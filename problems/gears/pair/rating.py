"""Evaluate columns of pairs: their geometry, and their rating under the study's duty."""

import numpy as np

from problems.gears.geometry import Rack
from problems.gears.pair.inputs import Inputs
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.shifts import centre_distances, pinion_shift_margin, shift_sums
from synth.authoring import Array, Columns

SPACING = ("shift_1", "shift_2", "centre_distance")  # any two decide the third
_DIMENSIONS = ("teeth_1", "teeth_2", "module", "helix_angle", "face_width")


def spacing(rack: Rack, design: Columns) -> dict[str, Array]:
    """Both shifts and the centre distance, from whichever two of them the design has."""
    mesh = (design["teeth_1"] + design["teeth_2"], design["module"], design["helix_angle"])
    known = {name: design[name] for name in SPACING if name in design}
    if "centre_distance" not in known:
        total = known["shift_1"] + known["shift_2"]
        return known | {"centre_distance": centre_distances(*mesh, total, rack)}
    total = shift_sums(*mesh, known["centre_distance"], rack)
    given, other = ("shift_1", "shift_2") if "shift_1" in known else ("shift_2", "shift_1")
    return known | {other: np.round(total - known[given], 12) + 0.0}


def as_built(inputs: Inputs, cut: Columns, distance: Array) -> dict[str, Array]:
    """Gears with both shifts as `cut`, at any centre distance: its error changes the backlash."""
    gears = {name: cut[name] for name in (*_DIMENSIONS, "shift_1", "shift_2")}
    rated = evaluate(inputs, inputs.conditions(), inputs.load_bins(), gears, distance)
    return gears | rated | {"centre_distance": distance}


def evaluate(
    inputs: Inputs,
    conditions: Conditions,
    bins: Array | None,
    design: Columns,
    mounted_distance: Array | None = None,
) -> dict[str, Array]:
    spaced = spacing(conditions.rack, design)
    distance, width = spaced["centre_distance"], design["face_width"]
    rated = rate_pairs(
        conditions,
        **{name: design[name] for name in _DIMENSIONS},
        shift_1=spaced["shift_1"],
        centre_distance=distance,
        torque=inputs.torque,
        speed=inputs.speed,
        hours=inputs.life,
        spectrum=bins,
        shaft_slope=inputs.shaft_slope / 1000,
        mounted_distance=mounted_distance,
    )
    ratio = design["teeth_2"] / design["teeth_1"]
    outputs = spaced | rated | spaced  # the spacing comes first, and keeps its own shift_2
    outputs["ratio"] = ratio
    outputs["pinion_shift_margin"] = pinion_shift_margin(
        design["teeth_1"], design["teeth_2"], spaced["shift_1"], spaced["shift_2"]
    )
    # Rounded, so that a design exactly on its limit is not lost to the last bit.
    outputs["width_ratio"] = np.round(width / distance, 12)
    if inputs.ratio is not None:
        outputs["ratio_error"] = np.round(100 * np.abs(np.abs(ratio / inputs.ratio) - 1), 9)
    min_safeties = {"contact": inputs.min_contact_safety, "root": inputs.min_root_safety}
    for kind, min_safety in min_safeties.items():
        for gear in (1, 2):
            strength = rated[f"{kind}_stress_{gear}"] * rated[f"{kind}_safety_{gear}"]
            outputs[f"{kind}_stress_permissible_{gear}"] = strength / min_safety
    if not inputs.shorten_tips:
        mounted = distance if mounted_distance is None else mounted_distance
        outputs["tip_clearance_ratio"] = _tip_clearance(rated, mounted, ratio) / design["module"]
    if shaft := inputs.pinion_shaft:
        root = np.where(np.abs(ratio) >= 1, rated["root_diameter_1"], rated["root_diameter_2"])
        outputs["shaft_clearance"] = (root - shaft.diameter) / 2
        outputs["bearing_clearance"] = abs(shaft.offset - shaft.bearing_span / 2) - width / 2
    return outputs


def _tip_clearance(rated: Columns, distance: Array, ratio: Array) -> Array:
    """Between a tip and its mate's root circle, in mm; the lesser of the two."""
    side = np.sign(ratio)  # -1 for a ring
    tip_1 = side * (distance - rated["root_diameter_2"] / 2) - rated["tip_diameter_1"] / 2
    tip_2 = side * (distance - rated["tip_diameter_2"] / 2) - rated["root_diameter_1"] / 2
    return np.asarray(np.minimum(tip_1, tip_2))
