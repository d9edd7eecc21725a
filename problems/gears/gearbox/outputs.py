"""The outputs of a gearbox's gears."""

from problems.gears.outputs import GEARBOX_OUTPUTS, PAIR_OUTPUTS, SCUFFING_OUTPUTS
from problems.gears.shop.outputs import GEARBOX_TABLES
from synth import Output


def mesh_dimensions(pair: str) -> dict[str, Output]:
    """What is chosen for each mesh. `pair` names it, as in "the constant mesh"."""
    return {
        "teeth_1": Output(f"Teeth on the driving gear of {pair}", label="Teeth, driving gear"),
        "teeth_2": Output(f"Teeth on the driven gear of {pair}", label="Teeth, driven gear"),
        "module": Output(f"Normal module of {pair}", "mm", label="Module"),
        "helix_angle": Output(f"Helix angle of {pair}", "deg", label="Helix angle", decimals=4),
        "shift_1": Output(
            f"Profile shift coefficient of the driving gear of {pair}",
            label="Profile shift, driving gear",
            decimals=4,
        ),
        "face_width": Output(f"Face width of {pair}", "mm", label="Face width"),
        "idler_teeth": Output(f"Teeth on the idler of {pair}", label="Teeth, idler"),
        "idler_shift": Output(
            f"Profile shift coefficient of the idler of {pair}",
            label="Profile shift, idler",
            decimals=4,
        ),
        "shift_2": Output(
            f"Profile shift coefficient of the driven gear of {pair}",
            label="Profile shift, driven gear",
            decimals=4,
        ),
    }


CONSTANT_MESH_RATIO = Output(
    "Ratio of the constant mesh, input speed over layshaft speed", label="Constant-mesh ratio"
)
MESH_NAME = Output("Name of the pair: constant, or gear_N for entry N of gears", label="Pair")
PAIR_RATIO = Output("Ratio of the pair alone, driving speed over driven speed")

_OF_A_MESH = {
    **PAIR_OUTPUTS,
    **SCUFFING_OUTPUTS,
    "position": Output(
        "Position of the middle of the pair, from the front wall's inner face", "mm"
    ),
    "shaft_slope": Output(
        "Angle between the two shafts at the mesh, in the plane of action",
        "mrad",
        label="Misalignment",
    ),
    **mesh_dimensions("the pair"),
    "ratio": PAIR_RATIO,
    "overall_ratio": Output("Input speed over the speed of the pair's driven gear"),
    "mass": Output("Mass of both gears, as solid discs", "kg"),
}
MESH_COLUMNS = {
    name: _OF_A_MESH[name]
    for name in (
        *("teeth_1", "teeth_2", "module", "helix_angle", "shift_1", "shift_2", "face_width"),
        *("contact_safety", "root_safety", "ratio", "overall_ratio", "contact_ratio"),
        *("tip_diameter_1", "tip_diameter_2", "root_diameter_1", "root_diameter_2"),
        *("axial_force", "mass", "position", "shaft_slope", "face_contact_factor"),
        *("crowning_height", "tip_relief", *SCUFFING_OUTPUTS),
    )
}
IDLER_COLUMNS = {
    **{name: _OF_A_MESH[name] for name in ("idler_teeth", "idler_shift")},
    "idler_tip_diameter": Output(
        "Diameter of the idler's tip circle", "mm", label="Tip diameter", decimals=3
    ),
    "idler_root_diameter": Output(
        "Diameter of the idler's root circle", "mm", label="Root diameter", decimals=3
    ),
    "distance_to_pinion": Output(
        "Centre distance between the idler and the driving gear", "mm", decimals=3
    ),
    "distance_to_wheel": Output(
        "Centre distance between the idler and the driven gear", "mm", decimals=3
    ),
}
BOX_OUTPUTS = {
    "mass": Output("Mass of all the gears, as solid discs", "kg"),
    "constant_mesh_ratio": CONSTANT_MESH_RATIO,
    "ratio_error": Output("Greatest error of any gear's overall ratio, either way", "%"),
    "efficiency": Output(
        "Efficiency of the loaded meshes in the worst forward gear, with the sliding loss alone",
        "%",
        decimals=2,
    ),
    "axial_force": Output(
        "Greatest net axial force in any gear, on the layshaft if there is one", "N"
    ),
    **{name: output for name, output in GEARBOX_OUTPUTS.items() if name != "specific_sliding"},
    "shift_margin": Output(
        "Least margin of any driven gear's profile shift, or any pair's sum of shifts, to its range"
    ),
    "shaft_clearance": Output("Least radial distance from a shaft to a root circle on it", "mm"),
    "width_ratio": Output(
        "Greatest face width over the centre distance", label="Face width over centre distance"
    ),
    "common_factor": Output("Greatest common factor of any pair's numbers of teeth"),
    "reverse_clearance": Output(
        "Gap between the tips of the reverse's pinion and wheel, which the idler must bridge", "mm"
    ),
    "meshes": Output(
        "Dimensions and rating of each pair; a reverse has the worse of its two meshes",
        label="Gear pairs",
        columns={"name": MESH_NAME, **MESH_COLUMNS},
    ),
    "idler": Output(
        "Dimensions and place of the reverse's idler", label="Reverse idler", columns=IDLER_COLUMNS
    ),
    **GEARBOX_TABLES,
}
BOX_SUMMARY = ("centre_distance", "constant_mesh_ratio", "mass", "efficiency", "axial_force")
