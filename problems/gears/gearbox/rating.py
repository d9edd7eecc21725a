"""Evaluate the gears of gearboxes: rate each pair under its own load, then take the worst."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import as_array
from problems.gears.gearbox.inputs import BoxInputs, MeshDuty
from problems.gears.gearbox.reverse import rate_reverse
from problems.gears.rating import Conditions, rate_pairs
from synth.authoring import Array, Columns

Pairs = dict[str, dict[str, Any]]  # the dimensions and the rating of each mesh, by its name
Slopes = Mapping[str, tuple[Any, Any]]  # of the shafts, at each mesh and at a reverse's second

# Outputs of the box that are the least of its pairs'.
LEAST_OF_THE_PAIRS = (*validity.LEAST, "shift_margin", "shaft_clearance", "reverse_clearance")


def split_of(inputs: BoxInputs, design: Columns) -> Array:
    """The input's speed over that of the shaft that drives the gears."""
    if inputs.has_layshaft:
        return np.asarray(design["constant_teeth_2"] / design["constant_teeth_1"])
    return np.ones(np.shape(design["centre_distance"]))


def rate_meshes(
    inputs: BoxInputs,
    conditions: Conditions,
    design: Columns,
    slopes: Slopes | None = None,
    mounted_distance: Array | None = None,
) -> Pairs:
    """Without `slopes` the shafts are rigid. A `mounted_distance` is that of a case as built."""
    split, distance, pairs = split_of(inputs, design), design["centre_distance"], {}
    for mesh in inputs.meshes():
        gears, upstream = mesh.dimensions(design), split if mesh.overall_ratio else 1.0
        slope = slopes[mesh.name] if slopes else (0.0, 0.0)
        duty: dict[str, Any] = {
            "torque": inputs.torque * upstream,
            "speed": inputs.speed / upstream,
        }
        duty |= {"hours": mesh.hours, "spectrum": as_array(mesh.spectrum)}
        if mesh.is_reverse:
            mounted = distance if mounted_distance is None else mounted_distance
            rated = rate_reverse(conditions, gears, mounted, duty, slope)
        else:
            duty |= {"shaft_slope": slope[0], "mounted_distance": mounted_distance}
            rated = rate_pairs(conditions, **gears, **duty, centre_distance=distance)
            rated = validity.with_extremes(rated)
        pairs[mesh.name] = _in_the_box(inputs, mesh, gears | rated, upstream, distance)
    return pairs


def _in_the_box(
    inputs: BoxInputs, mesh: MeshDuty, pair: Columns, upstream: Any, distance: Array
) -> dict[str, Array]:
    """Rounded, so that a design exactly on a limit is not lost to the last bit."""
    teeth = pair["teeth_1"], pair["teeth_2"]
    ratio = teeth[1] / teeth[0] * (-1 if mesh.is_reverse else 1)
    shafts = enumerate(inputs.cleared_diameters(mesh), 1)
    clearance = np.minimum(*(pair[f"root_diameter_{gear}"] - shaft for gear, shaft in shafts)) / 2
    outputs = {
        "shift_2": np.round(pair["shift_2"], 12) + 0.0,
        "ratio": ratio,
        "overall_ratio": ratio * upstream,
        "shaft_clearance": np.round(clearance, 9),
        "width_ratio": np.round(pair["face_width"] / distance, 9),
    }
    if mesh.is_reverse:  # its shifts are all variables
        factors = (np.gcd(each, pair["idler_teeth"]) for each in teeth)
        return {**pair, **outputs, "common_factor": np.maximum(*factors)}
    shift_2, shift_sum = pair["shift_2"], pair["shift_1"] + pair["shift_2"]
    shift_margins = (
        shift_2 - inputs.min_shift,
        inputs.max_shift - shift_2,
        shift_sum - inputs.min_shift_sum,
        inputs.max_shift_sum - shift_sum,
    )
    outputs["shift_margin"] = np.round(np.min(shift_margins, axis=0), 9) + 0.0
    return {**pair, **outputs, "common_factor": np.gcd(*teeth)}


def box_outputs(inputs: BoxInputs, pairs: Pairs) -> dict[str, Array]:
    def each(name: str, *meshes: MeshDuty) -> Array:
        names = [mesh.name for mesh in meshes] or pairs
        return np.array([pairs[mesh][name] for mesh in names if name in pairs[mesh]])

    gears = inputs.gear_meshes()
    forward = [mesh for mesh in inputs.meshes() if not mesh.is_reverse]
    wanted = np.array([[mesh.overall_ratio] for mesh in gears])
    error = 100 * np.abs(each("overall_ratio", *gears) / wanted - 1)
    constant = pairs.get("constant", {"efficiency": 100.0, "axial_force": 0.0})
    efficiency = each("efficiency", *(mesh for mesh in gears if mesh in forward)).min(axis=0)
    # The layshaft's gears all have one hand, so the driven and the driving one oppose.
    thrust = np.abs(each("axial_force", *gears) - constant["axial_force"])
    least = {name: rows.min(axis=0) for name in LEAST_OF_THE_PAIRS if len(rows := each(name))}
    greatest = ("width_ratio", *validity.GREATEST, "common_factor")
    return {
        "mass": each("mass").sum(axis=0),
        **({"constant_mesh_ratio": constant["ratio"]} if inputs.has_layshaft else {}),
        "ratio_error": np.round(error.max(axis=0), 9),
        "efficiency": constant["efficiency"] * efficiency / 100,
        "axial_force": np.round(thrust.max(axis=0), 6),
        **least,
        "contact_ratio": each("contact_ratio", *forward).min(axis=0),  # a reverse may whine
        **{name: each(name).max(axis=0) for name in greatest},
    }


def evaluate(inputs: BoxInputs, conditions: Conditions, design: Columns) -> dict[str, Array]:
    return box_outputs(inputs, rate_meshes(inputs, conditions, design))


def as_built(inputs: BoxInputs, nominal: Columns, built: Columns) -> dict[str, Array]:
    """The gears are cut for the nominal centre distance, so its error changes the backlash."""
    cut = {**built, "centre_distance": nominal["centre_distance"]}
    pairs = rate_meshes(inputs, inputs.conditions(), cut, None, built["centre_distance"])
    return box_outputs(inputs, pairs)


def first_box(pairs: Pairs) -> Pairs:
    """As plain numbers."""
    return {
        name: {key: values[0].item() for key, values in pair.items()}
        for name, pair in pairs.items()
    }
