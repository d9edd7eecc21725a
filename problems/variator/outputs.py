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
    "back_shift_engine_speed": Output(
        "Lowest engine speed on the back-shift's hill",
        "rpm",
        label="Engine speed in the back-shift",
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
    "hill_climb_distance": Output("Distance that the vehicle gets up an endless hill climb", "m"),
    "back_shift_distance": Output("Distance that it gets up an endless back-shift's hill", "m"),
    "clutch_reserve": Output(
        "Least spare torque of a centrifugal clutch beyond low gear; negative if it slips there",
        "N*m",
    ),
    "engagement_speed": Output("Engine speed at which the clutch starts to drive", "rpm"),
}

_SLIP = {
    "needed_tyre_friction": Output(
        "Most traction over the weight on the road, until the last target is reached"
    ),
    "lasting_slip": Output(
        "Slip of the clutch and belt that is there at the last target and does not end", "%"
    ),
    "slip_heat": Output(
        "Heat from the slip of clutch, belt and tyres, until the last target is reached",
        "kJ",
        label="Heat of slipping",
    ),
    "clutch_heat": Output("Part of the heat of slipping that is a centrifugal clutch's", "kJ"),
    "belt_heat": Output("Part of the heat of slipping that is the belt's", "kJ"),
    "tyre_heat": Output("Part of the heat of slipping that is the tyres'", "kJ"),
}

_BASELINE = {
    "gain": Output(
        "Time saved against the baseline cam, in the first timed objective or else in the "
        "default one",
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
        "Place of the ramp's surface along the shaft, from the roller's centre at rest",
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
    "slip": Output("Share of the engine's speed that the clutch and the belt lose", "%"),
    "tyre_slip": Output("Share of the wheels' speed that the tyres lose", "%"),
}

_ENERGY_COLUMNS = {
    "flow": Output("Source or use of energy"),
    "energy": Output("Energy that it takes up; negative for a source", "kJ"),
}

_EVENTS = {"hill_climb": "the hill climb", "back_shift": "the back-shift"}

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
        family = _times_to(target) | _ideals_to(target) | _textbook_to(target)
        outputs |= {f"{name}_{number}": output for name, output in family.items()}
    if inputs.distance:
        target = f"{inputs.distance:.4g} m"
        family = _times_to(target) | _ideals_to(target)
        outputs |= {f"{name}_to_distance": output for name, output in family.items()}
    events = {name: words for name, words in _EVENTS.items() if getattr(inputs, name)}
    for name, words in events.items():
        outputs |= _times_in(name, words)
        outputs[name] = Output(f"History of {words}, step by step", columns=_LAUNCH_COLUMNS)
    if events:
        outputs |= _times_in("total", "all the events")
    for side in SIDES:
        if listed_springs(inputs, side):  # otherwise, these are variables
            outputs[f"{side}_preload"] = Output(PRELOAD.format(side), "N")
            outputs[f"{side}_stiffness"] = Output(STIFFNESS.format(side), "N/mm")
    return outputs | _LAUNCH | _SLIP | _BASELINE | _GEOMETRY | _REGULATOR | _tables()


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


def _times_in(event: str, words: str) -> dict[str, Output]:
    return {
        f"{event}_time": Output(f"Time taken for {words}", "s"),
        f"baseline_{event}_time": Output(f"Time taken for {words} with the baseline cam", "s"),
        f"gain_{event}": Output(
            f"Time saved in {words} against the baseline cam", "%", label=f"Time saved in {words}"
        ),
    }


def _ideals_to(target: str) -> dict[str, Output]:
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
    }


def _textbook_to(target: str) -> dict[str, Output]:
    return {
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
    target_columns |= (
        _times_to("the target") | _ideals_to("the target") | _textbook_to("the target")
    )
    return {
        "targets": Output("Times to each target speed", columns=target_columns),
        "cam": Output("Cam and ramp over the driver sheave's travel", columns=_CAM_COLUMNS),
        "launch": Output("History of the launch, step by step", columns=_LAUNCH_COLUMNS),
        "energy": Output(
            "Energy balance of the launch, up to the last target",
            label="Energy balance",
            columns=_ENERGY_COLUMNS,
        ),
        "regulators": Output(
            "Sizes of the same cam on loose rollers and on hinged arms",
            label="Flyweight layouts",
            columns=_REGULATOR_COLUMNS,
        ),
    }
