"""What `safety-clutch` reports."""

from collections.abc import Collection

from problems.clutch.inputs import Inputs
from synth import Output

# The outputs that the table `comparison` gives for each face.
COMPARED = (
    *("torque_radius", "slip_torque", "axial_force", "peak_pressure"),
    *("face_length", "locking_length", "wear_drift"),
)
_STATE = "new or worn in as the study asks"
_FRICTION_FACTOR = "Factor 1/sin(angle) by which the slope multiplies the friction"

_OUTPUTS = {
    "torque_radius": Output(f"Torque of one face over friction times axial force, {_STATE}", "mm"),
    "slip_torque": Output(f"Torque at which the clutch slips, {_STATE}", "N*m"),
    "min_slip_torque": Output(
        "Slip torque at the lowest friction in service", "N*m", label="Lowest slip torque"
    ),
    "max_slip_torque": Output(
        "Slip torque at the highest friction in service", "N*m", label="Highest slip torque"
    ),
    "slip_torque_spread": Output("Highest minus lowest slip torque, over the nominal one", "%"),
    "axial_force": Output("Axial force of the spring", "N"),
    "inner_radius": Output("Inner radius of the face", "mm"),
    "outer_radius": Output("Outer radius of the face", "mm"),
    "face_length": Output("Length of one face along the axis", "mm"),
    "peak_pressure": Output(f"Highest pressure on the face, {_STATE}", "MPa"),
    "mean_pressure": Output("Axial force over the projected area: a new face's pressure", "MPa"),
    "worn_in_peak_pressure": Output(
        "Highest pressure on the worn-in face", "MPa", label="Peak pressure, worn in"
    ),
    "new_torque_radius": Output(
        "Torque radius of the new face, under uniform pressure", "mm", label="Torque radius, new"
    ),
    "worn_in_torque_radius": Output(
        "Torque radius of the worn-in face", "mm", label="Torque radius, worn in"
    ),
    "wear_drift": Output("Change in slip torque under one spring as the new face wears in", "%"),
    "smallest_angle": Output("Smallest angle between the face and the axis", "deg"),
    "locking_length": Output("Axial length of the parts of the face below the locking angle", "mm"),
    "peak_friction": Output("Coefficient of friction over sin(angle), at the smallest angle"),
    "curvature": Output("Curvature of the tightest bend, if min_fillet_radius is set", "1/mm"),
    "disc_torque_radius": Output("Torque radius of a flat disc between the same radii", "mm"),
    "cone_torque_radius": Output("Torque radius of the straight cone in the same space", "mm"),
    "exponential_torque_radius": Output(
        "Torque radius of the source's exponential face, stretched to the same space", "mm"
    ),
    "torque_radius_bound": Output(
        "Upper bound on the torque radius of any face without ridges in the same space", "mm"
    ),
    "baseline_slip_torque": Output(
        "Slip torque of the straight cone in the same space, at the same force or peak pressure",
        "N*m",
        label="Slip torque of the cone",
    ),
    "gain": Output(
        "Rise in slip torque against the straight cone", "%", label="Gain in slip torque"
    ),
    "flat_width": Output("Radial width of the flat parts of the face", "mm"),
}
_TABLES = {
    "comparison": Output(
        "Design beside the disc, the cone and the source's exponential in the same space",
        label="Comparison of faces",
        columns={
            "face": Output("Name of the face"),
            **{name: _OUTPUTS[name] for name in COMPARED},
        },
    ),
    "friction_range": Output(
        "Slip torque under the design's spring, over the range of friction",
        columns={
            "friction": Output("Coefficient of friction of the lining"),
            "new_slip_torque": Output(
                "Slip torque of the new face", "N*m", label="Slip torque, new"
            ),
            "worn_in_slip_torque": Output(
                "Slip torque of the worn-in face", "N*m", label="Slip torque, worn in"
            ),
        },
    ),
    "pieces": Output(
        "Flats, cones and arcs of the face, for its drawing; not for an exponential or a table",
        label="Pieces of the face",
        columns={
            "kind": Output("Shape of the piece: flat, cone or arc"),
            "inner_radius": Output("Inner radius of the piece", "mm"),
            "outer_radius": Output("Outer radius of the piece", "mm"),
            "inner_angle": Output("Angle between the piece and the axis at its inner edge", "deg"),
            "outer_angle": Output("Angle between the piece and the axis at its outer edge", "deg"),
            "face_length": Output("Length of the piece along the axis", "mm", label="Length"),
            "fillet_radius": Output("Radius of curvature of an arc", "mm"),
        },
    ),
    "face": Output(
        "Section of the face, point by point",
        label="Points of the face",
        columns={
            "axial_position": Output("Position along the axis, from the face's inner edge", "mm"),
            "radius": Output("Distance of the point from the axis", "mm"),
            "angle": Output("Angle between the face and the axis at the point", "deg"),
            "friction_factor": Output(_FRICTION_FACTOR),
            "local_friction": Output("Coefficient of friction over sin(angle) at the point"),
            "pressure": Output(f"Pressure at the point, {_STATE}", "MPa"),
            "locks": Output("Whether the face is below the locking angle at the point"),
        },
    ),
}


def station_names(inputs: Inputs) -> list[str]:
    return [f"friction_factor_{number}" for number in range(1, len(inputs.stations) + 1)]


def declared_outputs(inputs: Inputs, variables: Collection[str]) -> dict[str, Output]:
    """The outer radius and the force are variables instead where the study leaves them open."""
    outputs = {name: output for name, output in _OUTPUTS.items() if name not in variables}
    for name, station in zip(station_names(inputs), inputs.stations, strict=True):
        outputs[name] = Output(
            f"{_FRICTION_FACTOR}, {station:g} mm along the axis from the inner edge",
            label=f"Friction factor at {station:g} mm",
        )
    return outputs | _TABLES
