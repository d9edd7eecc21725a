"""Evaluate layshaft gearboxes: rate each pair under its own load, then take the worst."""

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import as_array
from problems.gears.layshaft.inputs import Inputs
from problems.gears.rating import Conditions, rate_pairs
from synth.authoring import Array, Columns

# Each mesh has these variables, behind its name: constant_module, gear_1_module, ...
_MESH_VARIABLES = ("module", "helix_angle", "teeth_1", "teeth_2", "shift_1", "face_width")
# Outputs of the box that are the least of its pairs'.
LEAST_OF_THE_PAIRS = (
    "contact_safety",
    "root_safety",
    "contact_ratio",
    "transverse_contact_ratio",
    "tip_thickness_ratio",
    "undercut_margin",
    "root_form_clearance",
    "shift_margin",
    "shaft_clearance",
    *validity.LEAST,
)


def rate_meshes(inputs: Inputs, conditions: Conditions, design: Columns) -> dict[str, Array]:
    """Each array has a row for each mesh, the constant mesh first, and a column for each box."""
    meshes = inputs.meshes()
    pairs = {
        name: np.array([design[f"{mesh.name}_{name}"] for mesh in meshes])
        for name in _MESH_VARIABLES
    }
    ratio = pairs["teeth_2"] / pairs["teeth_1"]
    upstream_ratio = np.vstack([np.ones_like(ratio[0]), *[ratio[0]] * (len(meshes) - 1)])
    duty = {"torque": inputs.torque * upstream_ratio, "speed": inputs.speed / upstream_ratio}
    distance = design["centre_distance"]
    by_mesh = [
        rate_pairs(
            conditions,
            **{name: rows[index] for name, rows in (pairs | duty).items()},
            centre_distance=distance,
            hours=mesh.hours,
            spectrum=as_array(mesh.spectrum),
        )
        for index, mesh in enumerate(meshes)
    ]
    rated = {name: np.array([pair[name] for pair in by_mesh]) for name in by_mesh[0]}

    shift_2, shift_sum = rated["shift_2"], pairs["shift_1"] + rated["shift_2"]
    shift_margins = (
        shift_2 - inputs.min_shift,
        inputs.max_shift - shift_2,
        shift_sum - inputs.min_shift_sum,
        inputs.max_shift_sum - shift_sum,
    )
    shafts = np.array([mesh.shafts for mesh in meshes])
    clearance = [rated[f"root_diameter_{k + 1}"] - shafts[:, [k]] for k in (0, 1)]
    # Rounded, so that a design exactly on a limit is not lost to the last bit.
    return {
        **pairs,
        **validity.with_extremes(rated),
        "shift_2": np.round(shift_2, 12) + 0.0,
        "ratio": ratio,
        "overall_ratio": ratio * upstream_ratio,
        "shift_margin": np.round(np.min(shift_margins, axis=0), 9) + 0.0,
        "shaft_clearance": np.round(np.min(clearance, axis=0) / 2, 9),
        "width_ratio": np.round(pairs["face_width"] / distance, 9),
    }


def evaluate(inputs: Inputs, conditions: Conditions, design: Columns) -> dict[str, Array]:
    pairs = rate_meshes(inputs, conditions, design)
    wanted = np.array([[mesh.overall_ratio] for mesh in inputs.meshes()[1:]])
    error = 100 * np.abs(pairs["overall_ratio"][1:] / wanted - 1)
    thrust, efficiency = pairs["axial_force"], pairs["efficiency"]
    return {
        "mass": pairs["mass"].sum(axis=0),
        "constant_mesh_ratio": pairs["ratio"][0],
        "ratio_error": np.round(error.max(axis=0), 9),
        "efficiency": efficiency[0] * efficiency[1:].min(axis=0) / 100,
        # The layshaft's gears all have one hand, so the driven and the driving one oppose.
        "axial_force": np.round(np.abs(thrust[1:] - thrust[0]).max(axis=0), 6),
        **{name: pairs[name].min(axis=0) for name in LEAST_OF_THE_PAIRS if name in pairs},
        **{name: pairs[name].max(axis=0) for name in ("width_ratio", *validity.GREATEST)},
        "common_factor": np.gcd(pairs["teeth_1"], pairs["teeth_2"]).max(axis=0),
    }
