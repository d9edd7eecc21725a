"""The outputs of one gear, of a pair, and of a gearbox's pairs taken together."""

from collections.abc import Mapping
from dataclasses import replace

from synth import Output

# Columns of a table that has a row for each gear. Each has a label, which `numbered` extends.
GEAR_OUTPUTS = {
    "teeth": Output("Number of teeth", label="Teeth"),
    "shift": Output("Profile shift coefficient, x", label="Profile shift", decimals=4),
    "reference_diameter": Output(
        "Diameter of the reference circle, d", "mm", label="Reference diameter", decimals=3
    ),
    "tip_diameter": Output(
        "Diameter of the tip circle, d_a", "mm", label="Tip diameter", decimals=3
    ),
    "root_diameter": Output(
        "Diameter of the root circle, d_f", "mm", label="Root diameter", decimals=3
    ),
    "notch_parameter": Output("Notch parameter of the root fillet, q_s", label="Notch parameter"),
    "contact_stress": Output(
        "Contact stress with the load factors, sigma_H", "MPa", label="Contact stress"
    ),
    "root_stress_nominal": Output(
        "Root stress without the load factors, sigma_F0", "MPa", label="Nominal root stress"
    ),
    "root_stress": Output("Root stress with the load factors, sigma_F", "MPa", label="Root stress"),
    "contact_safety": Output("Safety factor against pitting, S_H", label="Contact safety"),
    "root_safety": Output("Safety factor against tooth breakage, S_F", label="Root safety"),
}


def numbered(outputs: Mapping[str, Output]) -> dict[str, Output]:
    """Each output of a gear twice: with _1 for the driving gear, and _2 for the driven one.

    >>> numbered(GEAR_OUTPUTS)["shift_2"].label
    'Profile shift, driven gear'
    """
    return {
        f"{name}_{number}": replace(
            each, description=f"{each.description} ({gear})", label=f"{each.label}, {gear}"
        )
        for name, each in outputs.items()
        for number, gear in ((1, "driving gear"), (2, "driven gear"))
    }


_GIVEN = ("teeth_1", "teeth_2", "shift_1")  # `rate_pairs` takes these, and does not return them

# All that `rate_pairs` returns without an oil.
PAIR_OUTPUTS = {
    **{name: each for name, each in numbered(GEAR_OUTPUTS).items() if name not in _GIVEN},
    "contact_safety": Output("Safety factor against pitting of the weaker gear, S_H"),
    "root_safety": Output("Safety factor against tooth breakage of the weaker gear, S_F"),
    "contact_stress_nominal": Output(
        "Contact stress at the pitch point without the load factors, sigma_H0",
        "MPa",
        label="Nominal contact stress",
    ),
    "transverse_contact_ratio": Output("Contact ratio in the transverse plane, eps_alpha"),
    "contact_ratio": Output(
        "Transverse contact ratio plus overlap ratio, eps_gamma", label="Total contact ratio"
    ),
    "working_pressure_angle": Output("Normal pressure angle at the working pitch circle", "deg"),
    "undercut_margin": Output("Profile shift to spare before either gear is undercut"),
    "tip_thickness_ratio": Output(
        "Normal thickness of the thinner tooth tip, in modules", label="Tip thickness in modules"
    ),
    "root_form_clearance": Output(
        "Distance along the line of action by which the tips clear the root fillets", "mm"
    ),
    "specific_sliding": Output("Sliding over rolling speed, at the worse end of the contact"),
    "face_modules": Output("Face width over normal module", label="Face width in modules"),
    "aspect_ratio": Output("Face width over the smaller gear's reference diameter, b/d"),
    "tangential_force": Output("Nominal tangential force at the reference circle, F_t", "N"),
    "axial_force": Output("Nominal axial force on each gear of the pair", "N"),
    "resonance_ratio": Output("Mesh frequency over the pair's natural frequency, N"),
    "resonance_margin": Output("Distance of the resonance ratio from the main resonance range"),
    "dynamic_factor": Output("Factor on the load for vibration in the mesh, K_v"),
    "face_contact_factor": Output(
        "Face load factor for contact stress, K_Hbeta", label="Face load factor, contact"
    ),
    "face_root_factor": Output(
        "Face load factor for root stress, K_Fbeta", label="Face load factor, root"
    ),
    "transverse_contact_factor": Output(
        "Transverse load factor for contact stress, K_Halpha",
        label="Transverse load factor, contact",
    ),
    "transverse_root_factor": Output(
        "Transverse load factor for root stress, K_Falpha", label="Transverse load factor, root"
    ),
    "mass": Output("Mass of both gears, as solid discs or a disc and a ring", "kg"),
    "efficiency": Output("Efficiency of the mesh, with the sliding loss alone", "%", decimals=2),
    "backlash": Output("Circumferential backlash in the normal section, as mounted", "mm"),
    "crowning_height": Output("Crowning of the pair that the rating assumes, C_beta", "um"),
    "tip_relief": Output("Tip relief of each gear that the rating assumes, C_a", "um"),
}
PINION_SHIFT_MARGIN = Output("Profile shift of a pinion above both 0 and its wheel's")
SCUFFING_OUTPUTS = {
    "scuffing_safety": Output(
        "Safety factor against scuffing, the lesser by flash and by integral temperature"
    ),
    "contact_temperature": Output(
        "Bulk temperature plus the greatest flash temperature, theta_B", "degC"
    ),
    "integral_temperature": Output(
        "Weighted mean temperature of the flanks in contact, theta_int", "degC"
    ),
}


def _extreme(which: str, output: Output) -> Output:
    return replace(output, description=f"{output.description} ({which} of all meshes)")


# What a gearbox reports for all its pairs together: the outputs that `RatingInputs.pair_limits`
# and `validity.range_of_several_pairs` limit, the total contact ratio and the specific sliding.
GEARBOX_OUTPUTS = {
    "contact_safety": _extreme("least", GEAR_OUTPUTS["contact_safety"]),
    "root_safety": _extreme("least", GEAR_OUTPUTS["root_safety"]),
    "scuffing_safety": _extreme("least", SCUFFING_OUTPUTS["scuffing_safety"]),
    **{
        name: _extreme("least", PAIR_OUTPUTS[name])
        for name in (
            *("transverse_contact_ratio", "contact_ratio", "tip_thickness_ratio"),
            *("undercut_margin", "root_form_clearance", "face_modules", "resonance_margin"),
            "backlash",
        )
    },
    **{
        name: _extreme("greatest", PAIR_OUTPUTS[name])
        for name in ("aspect_ratio", "dynamic_factor", "specific_sliding")
    },
    "least_working_pressure_angle": _extreme("least", PAIR_OUTPUTS["working_pressure_angle"]),
    "greatest_working_pressure_angle": _extreme("greatest", PAIR_OUTPUTS["working_pressure_angle"]),
    "least_notch_parameter": Output("Least notch parameter of any gear's root fillet, q_s"),
    "greatest_notch_parameter": Output("Greatest notch parameter of any gear's root fillet, q_s"),
    "greatest_transverse_contact_ratio": _extreme(
        "greatest", PAIR_OUTPUTS["transverse_contact_ratio"]
    ),
}
