"""The outputs of `gearbox-split`, and of `layshaft-gearbox`'s baseline."""

from problems.gears.gearbox.outputs import MESH_COLUMNS, MESH_NAME, PAIR_RATIO
from synth import Output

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

BASELINE_OUTPUTS = {
    **_BASELINE,
    "baseline_mass": Output("Mass of all the gears with the rule-of-thumb split", "kg"),
    "baseline_meshes": Output(
        "Dimensions and rating of each pair of the smallest box with the rule-of-thumb split",
        label="Gear pairs of the baseline",
        columns={"name": MESH_NAME, **MESH_COLUMNS},
    ),
}
BASELINE_SUMMARY = (
    "baseline_centre_distance",
    "baseline_constant_mesh_ratio",
    "baseline_mass",
    "gain",
)

_SPLIT_COLUMNS = {
    "name": MESH_NAME,
    "ratio": PAIR_RATIO,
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
