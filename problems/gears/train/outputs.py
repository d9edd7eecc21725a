"""Declare what a train reports: for the whole, for each stage, and in its tables."""

from collections.abc import Mapping

from problems.gears.outputs import GEAR_OUTPUTS, GEARBOX_OUTPUTS, PAIR_OUTPUTS, SCUFFING_OUTPUTS
from problems.gears.shop.outputs import GEARBOX_TABLES
from problems.gears.train.rating import has_wheel_clearance
from problems.gears.train.stages.stepped import Stepped
from problems.gears.train.train import Train
from problems.shafts.outputs import SHAFT_OUTPUTS
from synth import Output

TRAIN_OUTPUTS = {
    "mass": Output("Mass of the gears and casing, with any carriers, shafts and bearings", "kg"),
    "gear_mass": Output("Mass of the gears, with the planets' bearings and pins", "kg"),
    "outer_diameter": Output("Greatest outer diameter of any stage", "mm"),
    "length": Output("Length of the box round the gears and any bearings, along the shafts", "mm"),
    "width": Output(
        "Width of the box round the gears and any bearings, across the shafts and in their plane",
        "mm",
    ),
    "height": Output("Height of the box round the gears and any bearings", "mm"),
    "volume": Output("Volume of the box round the gears and any bearings", "L"),
    "efficiency": Output(
        "Efficiency of all the stages together, at the nominal load", "%", decimals=2
    ),
    "heat": Output("Power that is lost as heat, at the nominal load", "kW"),
    "ratio": Output("Speed of the fast shaft over that of the slow shaft"),
    "ratio_error": Output("Deviation from the wanted ratio, either way", "%"),
    **GEARBOX_OUTPUTS,
    "common_factor": Output("Greatest common factor of the two tooth numbers of any mesh"),
    "pinion_shift_margin": Output(
        "Least shift of a pinion above both 0 and its wheel's; of a sun or planet, above 0"
    ),
}
_PLANET_OUTPUTS = {
    "bearing_safety": Output(
        "Least safety of a planet bearing: the rating that fits over that needed"
    ),
    "planet_gap": Output(
        "Least gap between the tips of neighbouring planets, in modules",
        label="Planet gap in modules",
    ),
    "backup_ratio": Output("Least thickness of a planet's rim over its tooth depth"),
    "assembly_remainder": Output(
        "Remainder in the planets' condition of assembly; 0 if all can be equally spaced"
    ),
}
_WHEEL_WIDTH = Output("Least face width of a parallel stage's wheel over its tip diameter")
_WHEEL_CLEARANCE = Output("Least gap between a gear's tips and a shaft that passes it", "mm")
_SHAFT_OFFSET = Output("Distance between the axes of the input and the output shaft", "mm")
_DISTANCE_ERROR = Output("Greatest amount by which a stage misses its given centre distance", "mm")
_MASSES_WITH_SHAFTS = {
    "shaft_mass": Output("Mass of the shafts, outside their gears", "kg"),
    "side_wall_mass": Output("Mass of the casing's sides, beyond what the stages count", "kg"),
}

_STAGE_OUTPUTS = {
    "ratio": Output("Speed of the stage's fast shaft over that of its slow shaft"),
    "centre_distance": Output(
        "Distance between the axes of the stage's mating gears", "mm", decimals=3
    ),
    "outer_diameter": Output("Diameter over the ring's rim, or across a pair's tips", "mm"),
    "mass": Output("Mass of the stage, with its casing and any carrier", "kg"),
    "gear_mass": Output("Mass of the stage's gears, with any planet bearings and pins", "kg"),
    "efficiency": Output("Efficiency of the stage at the nominal load", "%", decimals=2),
    "contact_safety": Output("Least safety factor against pitting in the stage, S_H"),
    "root_safety": Output("Least safety factor against tooth breakage in the stage, S_F"),
    "axial_force": PAIR_OUTPUTS["axial_force"],
    "ring_shift": Output(
        "Profile shift coefficient that makes the ring coaxial, positive towards the centre",
        label="Profile shift, ring",
        decimals=4,
    ),
    "planet_bore": Output("Diameter of a planet's bore, which takes its bearings", "mm"),
    "bearing_load": Output(
        "Nominal load on one bearing of the most loaded planet, without K_A", "N"
    ),
    "bearing_rating": Output(
        "Dynamic load rating C that a planet bearing needs for the life",
        "N",
        label="Bearing rating needed",
    ),
    "fitting_bearing_rating": Output(
        "Estimated dynamic load rating C of a bearing that fits in the planet",
        "N",
        label="Bearing rating that fits",
    ),
    "bearing_safety": Output("Safety of a planet bearing: the rating that fits over that needed"),
}


def _pick(outputs: Mapping[str, Output], *names: str) -> dict[str, Output]:
    return {name: outputs[name] for name in names}


# The columns that the tables copy from a stage's values, a gear's and a mesh's.
STAGE_COLUMNS = {
    "module": Output("Normal module of the gears", "mm"),
    "helix_angle": Output("Helix angle at the reference circle", "deg", decimals=4),
    "face_width": Output("Face width of the gears; with stepped planets, of the sun's mesh", "mm"),
    **_pick(_STAGE_OUTPUTS, "centre_distance", "ratio", "outer_diameter", "mass"),
    **_pick(_STAGE_OUTPUTS, "contact_safety", "root_safety", "efficiency", "gear_mass"),
    "torque": Output("Nominal torque at the stage's slow shaft", "N*m"),
    "speed": Output("Nominal speed of the stage's slow shaft", "rpm"),
}
GEAR_COLUMNS = _pick(
    GEAR_OUTPUTS,
    *("teeth", "shift", "contact_safety", "root_safety", "contact_stress", "root_stress"),
    *("reference_diameter", "tip_diameter", "root_diameter"),
)
MESH_COLUMNS = _pick(
    PAIR_OUTPUTS
    | SCUFFING_OUTPUTS
    | {
        "face_width": Output("Face width of the mesh", "mm"),
        "shaft_slope": Output("Angle between the two shafts in the plane of action", "mrad"),
    },
    "face_width",
    *("transverse_contact_ratio", "contact_ratio", "specific_sliding"),
    *("tangential_force", "axial_force", "dynamic_factor", "face_contact_factor"),
    *("face_root_factor", "transverse_contact_factor", "transverse_root_factor"),
    *("resonance_ratio", "crowning_height", "tip_relief", *SCUFFING_OUTPUTS, "shaft_slope"),
)
BEARING_COLUMNS = _pick(
    _STAGE_OUTPUTS,
    *("planet_bore", "bearing_load", "bearing_rating", "fitting_bearing_rating", "bearing_safety"),
)

_STAGE_NUMBER = Output("Number of the stage, counted from the input shaft")
_TABLES = {
    "stages": Output(
        "Dimensions, safety factors and duty of each stage",
        columns={
            "stage": _STAGE_NUMBER,
            "kind": Output("Kind of stage: parallel, or its number of planets"),
            "teeth": Output(
                "Tooth numbers: pinion / wheel, or sun / planet / any small planet / ring"
            ),
            **STAGE_COLUMNS,
        },
    ),
    "gears": Output(
        "Geometry and rating of each gear; a planet has a row for each of its meshes",
        columns={
            "stage": _STAGE_NUMBER,
            "gear": Output("Name of the gear"),
            "mate": Output("Gear with which it meshes"),
            **GEAR_COLUMNS,
            "cycles": Output("Load cycles of a flank over the life", label="Load cycles"),
        },
    ),
    "meshes": Output(
        "Contact ratios, forces and load factors of each mesh; of the most loaded planet",
        columns={"stage": _STAGE_NUMBER, "mesh": Output("Names of the two gears"), **MESH_COLUMNS},
    ),
    "planet_timing": Output(
        "How each stepped planet is turned to go in, with the first one's mark towards the sun",
        columns={
            "stage": _STAGE_NUMBER,
            "planet": Output("Number of the planet"),
            "place": Output("Angle round the sun from the first planet", "deg"),
            "turned": Output("Angle of its mark from the sun, in the same sense", "deg"),
        },
    ),
    "planet_bearings": Output(
        "Loads and ratings of the planet bearings; a stepped planet's large gear comes first",
        columns={
            "stage": _STAGE_NUMBER,
            "bearings": Output("Number of such bearings in the stage"),
            "bearing_speed": Output("Nominal speed of a planet relative to the carrier", "rpm"),
            **BEARING_COLUMNS,
        },
    ),
    "spectrum": Output(
        "Load spectrum as it is rated, from the highest torque down",
        label="Load spectrum",
        columns={
            "torque": Output("Torque at the input shaft", "N*m"),
            "speed": Output("Speed of the input shaft", "rpm"),
            "hours": Output("Time at this load over the life", "h"),
        },
    ),
    **GEARBOX_TABLES,
}
LAYOUTS = Output(
    "Lightest gearbox found in each layout that was searched in full",
    label="Layouts compared",
    columns={
        "layout": Output("Kinds of the stages, from the input shaft on"),
        **_pick(TRAIN_OUTPUTS, "mass", "gear_mass", "outer_diameter", "efficiency"),
    },
)


def declare_outputs(train: Train) -> dict[str, Output]:
    """Of all its layouts. A stage's outputs are 0 in a layout that lacks them."""
    outputs, tables = dict(TRAIN_OUTPUTS), dict(_TABLES)
    if train.has_planets:
        outputs |= _PLANET_OUTPUTS
    else:
        del tables["planet_bearings"]
    if not any(isinstance(slot.stage, Stepped) for slot in train.slots):
        del tables["planet_timing"]
    for name, output, applies in (
        ("wheel_width_ratio", _WHEEL_WIDTH, train.has_parallel_stages),
        ("wheel_clearance", _WHEEL_CLEARANCE, has_wheel_clearance(train)),
        ("shaft_offset", _SHAFT_OFFSET, train.coaxial),
        ("centre_distance_error", _DISTANCE_ERROR, train.centre_distances),
    ):
        outputs |= {name: output} if applies else {}
    if train.shafts:
        outputs |= _MASSES_WITH_SHAFTS | SHAFT_OUTPUTS
    for slot in sorted(train.slots, key=lambda slot: slot.prefix):
        outputs |= {slot.prefix + n: slot.labelled(n, _STAGE_OUTPUTS[n]) for n in slot.reported()}
    return outputs | tables
