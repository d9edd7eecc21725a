"""The outputs of `layshaft-gearbox` and of `gearbox-split`."""

from problems.gears.outputs import GEARBOX_OUTPUTS, PAIR_OUTPUTS
from synth import Output


def mesh_dimensions(pair: str) -> dict[str, Output]:
    """What is chosen for each mesh. `pair` names it, as in "the constant mesh"."""
    return {
        "teeth_1": Output(f"Teeth on the driving gear of {pair}", label="Teeth, driving gear"),
        "teeth_2": Output(f"Teeth on the driven gear of {pair}", label="Teeth, driven gear"),
        "module": Output(f"Normal module of {pair}", "mm", label="Module"),
        "helix_angle": Output(f"Helix angle of {pair}", "deg", label="Helix angle"),
        "shift_1": Output(
            f"Profile shift coefficient of the driving gear of {pair}",
            label="Profile shift, driving gear",
        ),
        "face_width": Output(f"Face width of {pair}", "mm", label="Face width"),
    }


CONSTANT_MESH_RATIO = Output(
    "Ratio of the constant mesh, input speed over layshaft speed", label="Constant-mesh ratio"
)
_MESH_NAME = Output("Name of the pair: constant, or gear_N for entry N of gears", label="Pair")
_PAIR_RATIO = Output("Ratio of the pair alone, driving speed over driven speed")
_BASELINE = {
    "baseline_centre_distance": Output("Centre distance with the rule-of-thumb split", "mm"),
    "baseline_constant_mesh_ratio": Output(
        "Constant-mesh ratio of the rule-of-thumb split", label="Baseline constant-mesh ratio"
    ),
    "gain": Output(
        "Saving in centre distance against the rule-of-thumb split",
        "%",
        label="Gain in centre distance",
    ),
}

_OF_A_MESH = {
    **PAIR_OUTPUTS,
    **mesh_dimensions("the pair"),
    "ratio": _PAIR_RATIO,
    "overall_ratio": Output("Input speed over the speed of the pair's driven gear"),
    "mass": Output("Mass of both gears, as solid discs", "kg"),
}
MESH_COLUMNS = {
    name: _OF_A_MESH[name]
    for name in (
        *("teeth_1", "teeth_2", "module", "helix_angle", "shift_1", "shift_2", "face_width"),
        *("contact_safety", "root_safety", "ratio", "overall_ratio", "contact_ratio"),
        *("tip_diameter_1", "tip_diameter_2", "root_diameter_1", "root_diameter_2"),
        *("axial_force", "mass"),
    )
}
BOX_OUTPUTS = {
    "mass": Output("Mass of all the gears, as solid discs", "kg"),
    "constant_mesh_ratio": CONSTANT_MESH_RATIO,
    "ratio_error": Output("Greatest error of any gear's overall ratio, either way", "%"),
    "efficiency": Output(
        "Efficiency of the two loaded meshes in the worst gear, with the sliding loss alone", "%"
    ),
    "axial_force": Output("Greatest net axial force on the layshaft in any gear", "N"),
    **{name: output for name, output in GEARBOX_OUTPUTS.items() if name != "specific_sliding"},
    "shift_margin": Output(
        "Least margin of any driven gear's profile shift, or any pair's sum of shifts, to its range"
    ),
    "shaft_clearance": Output("Least radial distance from a shaft to a root circle on it", "mm"),
    "width_ratio": Output("Greatest face width over the centre distance"),
    "common_factor": Output("Greatest common factor of any pair's numbers of teeth"),
    **_BASELINE,
    "baseline_mass": Output("Mass of all the gears with the rule-of-thumb split", "kg"),
    "meshes": Output(
        "Dimensions and rating of each pair, the constant mesh first",
        label="Gear pairs",
        columns={"name": _MESH_NAME, **MESH_COLUMNS},
    ),
    "baseline_meshes": Output(
        "Dimensions and rating of each pair of the smallest box with the rule-of-thumb split",
        label="Gear pairs of the baseline",
        columns={"name": _MESH_NAME, **MESH_COLUMNS},
    ),
}
BOX_SUMMARY = (
    *("centre_distance", "constant_mesh_ratio", "mass", "efficiency", "axial_force"),
    *("baseline_centre_distance", "baseline_constant_mesh_ratio", "baseline_mass", "gain"),
)

_SPLIT_COLUMNS = {
    "name": _MESH_NAME,
    "ratio": _PAIR_RATIO,
    "torque": Output("Torque on the driving gear, without the load factor", "N*m"),
    "contact_centre_distance": Output(
        "Centre distance that the pair needs against pitting",
        "mm",
        label="Centre distance for contact",
    ),
    "bending_centre_distance": Output(
        "Centre distance that the pair needs in bending, with min_teeth on the smaller gear",
        "mm",
        label="Centre distance for bending",
    ),
    "least_module": Output(
        "Least transverse module that bending allows, at the box's centre distance", "mm"
    ),
    "most_teeth": Output("Most teeth on the smaller gear that bending allows; not rounded"),
}
SPLIT_OUTPUTS = {
    "centre_distance": Output("Centre distance of the box: the greatest that any pair needs", "mm"),
    "face_width": Output("Face width of every pair", "mm"),
    "most_teeth": Output("Most teeth on the smaller gear that bending allows, in the worst pair"),
    **_BASELINE,
    "meshes": Output(
        "Load and size of each pair, the constant mesh first",
        label="Gear pairs",
        columns=_SPLIT_COLUMNS,
    ),
}
