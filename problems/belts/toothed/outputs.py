"""What `pitch-correction` and `toothed-belt` report."""

from problems.belts import ordering
from problems.belts.duty import PULLEYS
from problems.belts.toothed.catalogue import Catalogue
from problems.belts.toothed.drive_inputs import Inputs
from synth import Output

_CONCENTRATION = "Peak tooth load over the mean"
_WINDOW = "pitch correction that keeps the load concentration within its limit"
_CORD_STRAIN = Output("Strain of the cord on the tight side", "%")
_HEAVIEST_CORD_STRAIN = Output("Strain of the cord on the tight side, at the heaviest load", "%")
_LOAD = Output("Tight-side minus slack-side tension, per mm of belt width", "N/mm")
_TOOTH = Output("Number of the tooth, counted from the slack side")
_DIAMETER_CORRECTION = Output("Growth of the pulley's diameter from its pitch correction", "mm")
_TIP_DIAMETER = Output("Tip diameter to cut the pulley to, with its correction", "mm", decimals=3)


def _load_sharing(case: str) -> dict[str, Output]:
    """`case` says for which load and pitch error."""
    return {
        "load_concentration": Output(f"{_CONCENTRATION}, {case}"),
        "peak_tooth_load": Output(f"Highest tooth load per mm of belt width, {case}", "N/mm"),
        "least_tooth_load": Output(
            f"Lowest tooth load per mm of belt width, {case}; below 0, a tooth leaves its flank",
            "N/mm",
            label="Lowest tooth load",
        ),
    }


def _tooth_load(case: str, label: str = "") -> Output:
    return Output(f"Load on the tooth per mm of belt width, {case}", "N/mm", label=label)


_PITCH_CORRECTION = {
    **_load_sharing("at the worst load and pitch error"),
    "cord_strain": _HEAVIEST_CORD_STRAIN,
    "window_low": Output(
        f"Smallest {_WINDOW}, at every load and under the pitch error",
        "mm",
        label="Smallest permissible correction",
    ),
    "window_high": Output(
        f"Largest {_WINDOW}, at every load and under the pitch error",
        "mm",
        label="Largest permissible correction",
    ),
    "permissible_pitch_error": Output(
        "Largest pitch error, either way, that keeps the load concentration within its limit", "mm"
    ),
    "continuous_load_concentration": Output(
        f"{_CONCENTRATION} by the continuous layer, at the worst load and pitch error",
        label="Load concentration, continuous layer",
    ),
    "discrete_load_concentration": Output(
        f"{_CONCENTRATION} tooth by tooth, at the worst load and pitch error",
        label="Load concentration, tooth by tooth",
    ),
    "layer_difference": Output(
        "Excess of the continuous layer's load concentration over the tooth-by-tooth one",
        "%",
        label="Difference between the tooth models",
    ),
    "baseline_load_concentration": Output(
        f"{_CONCENTRATION} on an uncorrected pulley, at the worst load and pitch error",
        label="Load concentration, uncorrected",
    ),
    "baseline_permissible_pitch_error": Output(
        "Largest pitch error, either way, that an uncorrected pulley tolerates",
        "mm",
        label="Permissible pitch error, uncorrected",
    ),
    "gain": Output(
        "Fall in load concentration against an uncorrected pulley",
        "%",
        label="Gain in load concentration",
    ),
    "loads": Output(
        "Load sharing at each load, when there are several",
        columns={
            "load": _LOAD,
            "ideal_pitch_correction": Output(
                "Pitch correction that loads the first and last tooth equally at this load", "mm"
            ),
            **_load_sharing("at this load and under the pitch error"),
        },
    ),
    "teeth": Output(
        "Load on each tooth in mesh, at the heaviest load and with no pitch error",
        label="Tooth loads",
        columns={
            "tooth": _TOOTH,
            "continuous_load": _tooth_load("by the continuous layer", "Load, continuous layer"),
            "discrete_load": _tooth_load("by the tooth-by-tooth model", "Load, tooth by tooth"),
            "uncorrected_load": _tooth_load("on an uncorrected pulley", "Load, uncorrected"),
        },
    ),
}


def pitch_correction(has_pulley_teeth: bool) -> dict[str, Output]:
    pulley = {"diameter_correction": _DIAMETER_CORRECTION, "tip_diameter": _TIP_DIAMETER}
    return _PITCH_CORRECTION | (pulley if has_pulley_teeth else {})


FRICTION_BELT = {
    "creep_free_load": Output(
        "Largest load carried without creep, per mm of belt width", "N/mm", label="Creep-free load"
    ),
    "creep_safety": Output("Creep-free load over the heaviest load", label="Safety against creep"),
    "slip_load": Output("Load at which the whole arc slides, per mm of belt width", "N/mm"),
    "peak_shear_stress": Output("Shear stress at the arc's tight end, at the heaviest load", "MPa"),
    "load_concentration": Output("Peak shear stress over the mean along the arc"),
    "cord_strain": _HEAVIEST_CORD_STRAIN,
    "arc": Output(
        "Stresses and tension along the arc of contact, at the heaviest load",
        label="Arc of contact",
        columns={
            "position": Output("Distance along the arc from its slack end", "mm"),
            "shear_stress": Output("Shear stress between belt and pulley, with full grip", "MPa"),
            "friction_stress": Output("Friction times pressure: the shear that can be held", "MPa"),
            "tension": Output("Tension in the belt, per mm of its width", "N/mm"),
        },
    ),
}


def _of_pulley(pulley: str) -> dict[str, Output]:
    return {
        "diameter": Output(f"Pitch diameter of {pulley}, before its correction", "mm"),
        "tip_diameter": Output(
            f"Tip diameter of {pulley}, with its correction, if the cord offset is known",
            "mm",
            decimals=3,
        ),
        "teeth_in_mesh": Output(f"Number of whole teeth in mesh on {pulley}"),
        "load_concentration": Output(f"{_CONCENTRATION} on {pulley}, under the pitch error"),
    }


_TOOTHED_BELT = {
    **ordering.OUTPUTS,
    "take_up": Output(
        "Extra centre distance that holds the slack-side tension under load", "mm", label="Take-up"
    ),
    "belt_length": Output("Pitch length of the unstretched belt", "mm"),
    "rated_power": Output(
        "Power that the belt may carry at this speed and length, and with these teeth in mesh", "kW"
    ),
    "load": _LOAD,
    "load_safety": Output(
        "Rated power of the belt, over the power times the service factor",
        label="Safety on belt load",
    ),
    **_load_sharing("on the worse pulley and under the pitch error"),
    "tooth_load_safety": Output(
        "Permissible peak tooth load, which allows for the service factor, over the actual peak",
        label="Safety on tooth load",
    ),
    "teeth_in_mesh": Output("Number of whole teeth in mesh on the pulley that has fewer"),
    "cord_strain": _CORD_STRAIN,
    "width_ratio": Output("Width of the belt over the smaller pulley's pitch diameter"),
    **{
        f"{pulley}_{name}": output
        for pulley in PULLEYS
        for name, output in _of_pulley(f"the {pulley} pulley").items()
    },
    "permissible_pitch_error": Output(
        "Largest pitch error, either way, that keeps the teeth of both pulleys within their limits",
        "mm",
    ),
    "baseline_load_concentration": Output(
        f"{_CONCENTRATION} on the worse of two uncorrected pulleys, under the pitch error",
        label="Load concentration, uncorrected",
    ),
    "gain": Output(
        "Fall in load concentration against the same drive with uncorrected pulleys",
        "%",
        label="Gain in load concentration",
    ),
    "ideal_pitch_correction": Output(
        "Pitch correction that would load the first and last tooth equally", "mm"
    ),
    "correction_gain": Output(
        "Fall in the peak tooth load that ideally corrected pulleys would bring",
        "%",
        label="Gain from corrected pulleys",
    ),
    "pulleys": Output(
        "Dimensions and load sharing of each pulley",
        columns={
            "name": Output("Role of the pulley: driver or driven", label="Pulley"),
            "teeth": Output("Number of teeth on the pulley"),
            **_of_pulley("the pulley"),
            "pitch_correction": Output("Pitch of the pulley minus the unloaded belt's", "mm"),
            "diameter_correction": _DIAMETER_CORRECTION,
            "wrap_angle": Output("Arc of the pulley that the belt covers", "deg"),
        },
    ),
    "teeth": Output(
        "Load on each tooth in mesh on each pulley",
        label="Tooth loads",
        columns={
            "pulley": Output("Pulley that the tooth meshes with: driver or driven"),
            "tooth": _TOOTH,
            "tooth_load": _tooth_load("with no pitch error"),
        },
    ),
}


_ON_SALE = {
    "spare_speed": Output("Highest speed that the maker rates, less the smaller pulley's", "rpm"),
    "spare_width": Output("Width that the smaller pulley allows, less the belt's", "mm"),
}


def toothed_belt(inputs: Inputs, catalogue: Catalogue) -> dict[str, Output]:
    outputs = _TOOTHED_BELT | (_ON_SALE | ordering.STOCK_OUTPUTS if catalogue.families else {})
    if catalogue.key != "belt":
        outputs["belt"] = Output("Name of the chosen belt, or else its module")
    if inputs.starting_torque:
        outputs["starting_safety"] = Output(
            "Torque that the teeth may carry at standstill, over the starting torque",
            label="Safety when starting",
        )
    if catalogue.lists("cord_limit"):
        outputs["cord_safety"] = Output(
            "Permissible tension of the cord, over the tight side's under the highest load",
            label="Safety on the cord",
        )
    if catalogue.lists("least_teeth"):
        outputs["spare_teeth"] = Output("Teeth of the smaller pulley above the belt's minimum")
    if catalogue.lists("width"):
        outputs["width_mismatch"] = Output("Distance of the width from the nearest in stock", "mm")
    return outputs
