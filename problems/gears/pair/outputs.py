"""The outputs of `gear-pair`."""

from problems.gears.outputs import (
    GEAR_OUTPUTS,
    PAIR_OUTPUTS,
    PINION_SHIFT_MARGIN,
    SCUFFING_OUTPUTS,
    numbered,
)
from problems.gears.shop.outputs import SHOP_DATA
from synth import Output
from synth.authoring import Variable

_PERMISSIBLE = {
    "contact_stress_permissible": Output(
        "Contact stress at which the safety factor is min_contact_safety, sigma_HP",
        "MPa",
        label="Permissible contact stress",
    ),
    "root_stress_permissible": Output(
        "Root stress at which the safety factor is min_root_safety, sigma_FP",
        "MPa",
        label="Permissible root stress",
    ),
}
GEAR_COLUMNS = {
    name: (GEAR_OUTPUTS | _PERMISSIBLE)[name]
    for name in (
        *("teeth", "shift", "reference_diameter", "tip_diameter", "root_diameter"),
        *("contact_stress", "contact_stress_permissible", "contact_safety"),
        *("root_stress", "root_stress_permissible", "root_safety"),
    )
}
OUTPUTS = {
    # shift_2 is declared as a variable.
    **{name: output for name, output in PAIR_OUTPUTS.items() if name != "shift_2"},
    **SCUFFING_OUTPUTS,
    **numbered(_PERMISSIBLE),
    "ratio": Output("Gear ratio, teeth_2 / teeth_1; negative for a ring"),
    "ratio_error": Output("Error of the ratio against the required one, either way", "%"),
    "pinion_shift_margin": PINION_SHIFT_MARGIN,
    "width_ratio": Output(
        "Face width over centre distance", label="Face width over centre distance"
    ),
    "tip_clearance_ratio": Output(
        "Least gap between a tip and its mate's root circle, in modules; with full tips only"
    ),
    "shaft_clearance": Output("Radial distance from the pinion's shaft to its root circle", "mm"),
    "bearing_clearance": Output(
        "Axial distance from the pinion's side to the middle of the nearer bearing", "mm"
    ),
    "centre_distance_error": Output(
        "Amount by which the teeth and the given shifts miss the given centre distance, in modules"
    ),
    "gears": Output(
        "Dimensions, stresses and safety factors of each gear",
        label="The two gears",
        columns={"gear": Output("Number of the gear; gear 1 drives"), **GEAR_COLUMNS},
    ),
    "shop_data": SHOP_DATA,
}
SUMMARY = (
    *("centre_distance", "module", "helix_angle", "face_width", "ratio", "mass", "efficiency"),
    *("transverse_contact_ratio", "contact_ratio", "specific_sliding"),
    *("tangential_force", "axial_force"),
    *("dynamic_factor", "face_contact_factor", "face_root_factor"),
    *("transverse_contact_factor", "transverse_root_factor"),
    *SCUFFING_OUTPUTS,
)


def as_output(variable: Variable) -> Output:
    """The declaration of a variable that follows from the others, and so is not searched."""
    return Output(
        variable.description, variable.unit, label=variable.label, decimals=variable.decimals
    )
