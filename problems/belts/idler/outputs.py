"""The outputs of `eccentric-idler`. An amplitude is half of the way from trough to peak."""

from synth import Output

_MOTION = {
    "speed_swing": Output("Amplitude of the driven speed from the idler alone, over its mean", "%"),
    "speed_amplitude": Output("Amplitude of the driven speed from the idler alone", "rpm"),
    "ratio_amplitude": Output("Amplitude of the speed ratio from the idler alone"),
    "acceleration_amplitude": Output(
        "Amplitude of the driven pulley's angular acceleration from the idler alone", "rad/s^2"
    ),
    "ripple_swing": Output(
        "Amplitude of the driven speed from the torque ripples at their worst phase, over its mean",
        "%",
        label="Speed swing from torque ripple",
    ),
    "law_error": Output(
        "Largest error of the simulated speed against the speed law, over the law's amplitude",
        "%",
        label="Error against the speed law",
    ),
    "mean_ratio": Output("Mean speed of the driver over that of the driven pulley"),
    "kinematic_ratio_amplitude": Output(
        "Amplitude of the speed ratio by Mamatova's equation 6, which ignores stretch and inertia; "
        "for comparison only"
    ),
    "belt_speed": Output("Mean speed of the main belt", "m/s"),
    "natural_frequency": Output("Natural frequency of the pulleys' swing on the belt", "Hz"),
    "idler_frequency": Output("Turns of the idler in each second", "Hz"),
    "resonance_margin": Output(
        "Gap from the natural frequency to the nearest of the idler's frequency, the ripples and "
        "the speed law's main harmonics, over the natural frequency",
        "%",
    ),
    "tight_compliance": Output(
        "Compliance of the tight span and the driven pulley's creep arc, k1",
        "mm/MPa",
        label="Compliance, tight span",
    ),
    "slack_compliance": Output(
        "Compliance of the slack span and the driver's creep arc, without the bush, k2",
        "mm/MPa",
        label="Compliance, slack span",
    ),
}

_LOADS = {
    "peak_stress": Output(
        "Highest stress in the belt, with bending if belt.thickness is given", "MPa"
    ),
    **{
        f"{side}_stress_max": Output(
            f"Highest stress in the {side} span, with the torque ripples and without bending",
            "MPa",
            label=f"Highest stress, {side} span",
        )
        for side in ("tight", "slack")
    },
    "least_stress": Output(
        "Lowest stress in either span, with the torque ripples, less the centrifugal stress", "MPa"
    ),
    "rest_stress": Output(
        "Belt stress to install, with the drive standing and the idler at its mean reach",
        "MPa",
        label="Installation stress",
    ),
    "grip_safety": Output(
        "Pull that Euler's law allows on the lesser wrap, over the actual pull, at the worst "
        "instant; at most 100",
        label="Safety factor against slip",
    ),
    "slack_tension": Output(
        "Mean running tension of the slack span", "N", label="Mean tension, slack span"
    ),
    "slack_pulsation": Output(
        "Amplitude of the slack span's tension from the idler alone",
        "N",
        label="Tension pulsation, slack span",
    ),
    "bush_deflection": Output("Radial deflection of the idler's bush at the highest tension", "mm"),
}

_GEOMETRY = {
    "belt_length": Output("Mean length of the main belt's pitch line, as tensioned", "mm"),
    "driver_wrap": Output("Wrap angle on the driving pulley, at the idler's mean reach", "deg"),
    "driven_wrap": Output("Wrap angle on the driven pulley, at the idler's mean reach", "deg"),
    "idler_wrap": Output("Wrap angle on the idler, at its mean reach", "deg"),
    "least_idler_wrap": Output("Least wrap angle on the idler over a turn", "deg"),
    "least_curvature_radius": Output(
        "Least radius of curvature of the idler's running surface",
        "mm",
        label="Least radius of curvature",
    ),
    "pulley_clearance": Output(
        "Gap from the idler's sweep to the nearer pulley, less the belt's thickness",
        "mm",
        label="Clearance to the pulleys",
    ),
    "span_clearance": Output(
        "Gap from the idler's sweep to the tight span, less the belt's thickness",
        "mm",
        label="Clearance to the tight span",
    ),
    "axle_x": Output(
        "Position of the idler's axle from the driver's axis, towards the driven pulley, allowing "
        "for the bush's mean deflection",
        "mm",
        label="Idler axle, x",
    ),
    "axle_y": Output(
        "Position of the idler's axle from the line of centres, towards the slack span, allowing "
        "for the bush's mean deflection",
        "mm",
        label="Idler axle, y",
    ),
}

_SECOND_BELT = {
    "second_belt_ratio": Output(
        "Turns of the idler for each turn of the driven pulley, which the second belt must give"
    ),
    "second_belt_driven_teeth": Output(
        "Teeth of the second belt's pulley on the driven shaft",
        label="Second belt, teeth on driven shaft",
    ),
    "second_belt_idler_teeth": Output(
        "Teeth of the second belt's pulley on the idler's shaft",
        label="Second belt, teeth on idler shaft",
    ),
    "second_belt_mismatch": Output(
        "Excess of the idler's rim speed over the main belt's, with these teeth", "%"
    ),
    "second_belt_length": Output(
        "Pitch length of the second belt's exact path; crossed for an outside idler", "mm"
    ),
    "second_belt_pull": Output(
        "Worst pull in the second belt: lifting the main belt while the rim slides under it", "N"
    ),
}

_CYCLE = {
    "angle": Output("Angle through which the idler has turned", "deg", label="Idler angle"),
    "speed": Output("Speed of the driven pulley", "rpm", label="Driven speed"),
    "ratio": Output("Speed of the driver over that of the driven pulley", label="Speed ratio"),
    "acceleration": Output("Angular acceleration of the driven pulley", "rad/s^2"),
    "tight_stress": Output("Stress in the tight span", "MPa", label="Stress, tight span"),
    "slack_stress": Output("Stress in the slack span", "MPa", label="Stress, slack span"),
    "stretch": Output("Length that the idler adds to the belt's path, about the mean", "mm"),
}
_CAM = {
    "x": Output("Coordinate from the axle, in the direction from driver to driven pulley", "mm"),
    "y": Output("Coordinate from the axle, across the line of centres, to the slack side", "mm"),
}

OUTPUTS = {
    **_MOTION,
    **_LOADS,
    **_GEOMETRY,
    **_SECOND_BELT,
    "cycle": Output(
        "Motion and stresses over one turn of the idler, without the torque ripples",
        label="One turn of the idler",
        columns=_CYCLE,
    ),
    "cam": Output(
        "Points of the cam's outline, as installed at angle 0", label="Cam outline", columns=_CAM
    ),
}

SUMMARY = (
    *("speed_swing", "law_error", "peak_stress", "offset", "radius", "position", "depth"),
    *("bush_stiffness", "prestress", "rest_stress", "idler_wrap", "natural_frequency"),
    *("idler_frequency", "grip_safety", "belt_length", "second_belt_ratio"),
)
