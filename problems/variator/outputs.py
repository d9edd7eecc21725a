"""What the variator problem reports."""

from problems.variator.inputs import Inputs
from problems.variator.variables import PRELOAD, SIDES, STIFFNESS, listed_springs
from synth import Output

_LAUNCH = {
    "top_speed": Output("Highest vehicle speed of the launch", "m/s"),
    "shift_end_speed": Output(
        "Vehicle speed on first meeting high gear; the top speed if it never does",
        "m/s",
        label="Speed at the end of the shift",
    ),
    "min_shift_speed": Output(
        "Lowest engine speed while the variator shifts", "rpm", label="Lowest shift speed"
    ),
    "max_shift_speed": Output(
        "Highest engine speed while the variator shifts", "rpm", label="Highest shift speed"
    ),
    "max_engine_speed": Output(
        "Highest engine speed until the last target is reached", "rpm", label="Highest engine speed"
    ),
    "max_acceleration": Output(
        "Highest acceleration of the vehicle", "m/s^2", label="Peak acceleration"
    ),
    "grip_margin": Output(
        "Least excess of the driven pulley's clamping force over what the belt needs", "%"
    ),
    "distance_covered": Output("Distance covered in the whole launch, if a distance is given", "m"),
    "clutch_reserve": Output("Least spare torque of a centrifugal clutch beyond low gear", "N*m"),
    "engagement_speed": Output("Engine speed at which a belt clutch starts to drive", "rpm"),
}

_BASELINE = {
    "gain": Output(
        "Time saved against the baseline cam, to the target of the first timed objective or else "
        "to the highest speed",
        "%",
        label="Time saved",
    ),
    "baseline_top_speed": Output("Highest vehicle speed with the baseline cam", "m/s"),
    "baseline_shift_end_speed": Output(
        "Vehicle speed on first meeting high gear with the baseline cam",
        "m/s",
        label="Baseline speed at the end of the shift",
    ),
    "shift_end_increase": Output(
        "Rise in the vehicle speed at the end of the shift, against the baseline cam",
        "%",
        label="Rise in speed at the end of the shift",
    ),
}

_GEOMETRY = {
    "max_ratio": Output("Driven over driver diameter in low gear", label="Ratio in low gear"),
    "min_ratio": Output("Driven over driver diameter in high gear", label="Ratio in high gear"),
    "belt_offset": Output("Largest misalignment of the belt's middle, from low gear", "mm"),
    "min_ramp_angle": Output(
        "Smallest angle of the roller's track to the shaft", "deg", label="Smallest ramp angle"
    ),
    "max_ramp_angle": Output(
        "Largest angle of the roller's track to the shaft", "deg", label="Largest ramp angle"
    ),
    "min_curvature_radius": Output(
        "Smallest radius of curvature of the roller's track; 10000 mm if it is straight",
        "mm",
        label="Smallest radius of curvature",
    ),
    "max_flyweight_radius": Output(
        "Largest radius of the flyweights' centre of mass", "mm", label="Largest flyweight radius"
    ),
    "undercut_margin": Output(
        "Margin of the roller's radius below the track's tightest convex radius of curvature", "%"
    ),
}

_REGULATOR = {
    "regulator_diameter": Output("Diameter that the rollers and any hinges sweep", "mm"),
    "regulator_length": Output("Length along the shaft that the rollers and hinges sweep", "mm"),
    "pressure_angle": Output(
        "Largest angle between the ramp's push and the roller's direction of travel", "deg"
    ),
}

_SHIFT = {
    "travel": Output("Travel of the driver sheave from low gear", "mm", label="Sheave travel"),
    "ratio": Output("Driven over driver diameter"),
}

_CAM_COLUMNS = _SHIFT | {
    "flyweight_radius": Output("Radius of the flyweights' centre of mass", "mm"),
    "ramp_angle": Output("Angle of the roller's track to the shaft", "deg"),
    "ramp_axial": Output(
        "Place of the ramp's surface along the shaft, from the roller's centre in low gear",
        "mm",
        label="Ramp surface, axial",
    ),
    "ramp_radius": Output("Radius of the ramp's surface", "mm", label="Ramp surface, radius"),
}

_LAUNCH_COLUMNS = _SHIFT | {
    "time": Output("Time from the start of the launch", "s"),
    "distance": Output("Distance from the start of the launch", "m"),
    "speed": Output("Speed of the vehicle", "m/s", label="Vehicle speed"),
    "engine_speed": Output("Speed of the engine", "rpm"),
    "driven_torque": Output("Torque on the driven shaft", "N*m"),
    "regime": Output("State of the drive: standing, slipping, low, shifting or high"),
}

_REGULATOR_COLUMNS = _REGULATOR | {
    "layout": Output("Layout of the flyweights: roller, hinge below or hinge above"),
    "mass_at_equal_size": Output(
        "Flyweight mass that gives the same thrust when scaled to the design's diameter", "kg"
    ),
    "hinge_radius": Output("Distance from the shaft's axis to the hinge", "mm"),
    "arm_length": Output("Length from the hinge to the flyweight's centre of mass", "mm"),
}


def declare_outputs(inputs: Inputs) -> dict[str, Output]:
    outputs: dict[str, Output] = {}
    for number, speed in enumerate(inputs.target_speeds, 1):
        target = f"{speed:.4g} m/s"
        family = _times_to(target) | _comparisons_to(target)
        outputs |= {f"{name}_{number}": output for name, output in family.items()}
    if inputs.distance:
        family = _times_to(f"{inputs.distance:.4g} m")
        outputs |= {f"{name}_to_distance": output for name, output in family.items()}
    for side in SIDES:
        if listed_springs(inputs, side):  # otherwise, these are variables
            outputs[f"{side}_preload"] = Output(PRELOAD.format(side), "N")
            outputs[f"{side}_stiffness"] = Output(STIFFNESS.format(side), "N/mm")
    return outputs | _LAUNCH | _BASELINE | _GEOMETRY | _REGULATOR | _tables()


def _times_to(target: str) -> dict[str, Output]:
    return {
        "time": Output(f"Time from rest to {target}", "s", label=f"Time to {target}"),
        "baseline_time": Output(
            f"Time to {target} with the baseline cam", "s", label=f"Baseline time to {target}"
        ),
        "gain": Output(
            f"Time saved to {target} against the baseline cam", "%", label=f"Time saved to {target}"
        ),
    }


def _comparisons_to(target: str) -> dict[str, Output]:
    return {
        "ideal_time": Output(
            f"Least time to {target} with an ideal variator, which takes any ratio at any instant",
            "s",
            label=f"Ideal time to {target}",
        ),
        "ideal_gap": Output(
            f"Excess of the time to {target} over that of an ideal variator",
            "%",
            label=f"Excess over the ideal time to {target}",
        ),
        "textbook_time": Output(
            f"Time to {target} by the usual vehicle equation, which ignores the rate of shift",
            "s",
            label=f"Textbook time to {target}",
        ),
        "textbook_error": Output(
            f"Excess of the textbook time to {target} over the simulated time",
            "%",
            label=f"Error of the textbook time to {target}",
        ),
    }


def _tables() -> dict[str, Output]:
    target_columns = {"speed": Output("Target speed of the vehicle", "m/s", label="Target speed")}
    target_columns |= _times_to("the target") | _comparisons_to("the target")
    return {
        "targets": Output("Times to each target speed", columns=target_columns),
        "cam": Output("Cam and ramp over the driver sheave's travel", columns=_CAM_COLUMNS),
        "launch": Output("History of the launch, step by step", columns=_LAUNCH_COLUMNS),
        "regulators": Output(
            "Sizes of the same cam on loose rollers and on hinged arms",
            label="Flyweight layouts",
            columns=_REGULATOR_COLUMNS,
        ),
    }
