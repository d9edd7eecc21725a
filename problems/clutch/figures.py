"""Figures of a safety clutch."""

import numpy as np

from problems.clutch import relations
from problems.clutch.comparison import DESIGN, REFERENCES
from problems.clutch.faces import Face
from problems.clutch.inputs import Inputs
from problems.clutch.section import Section, outline, section_of
from synth import Curve, Figure
from synth.authoring import Array, Design, Table

_CURVE_POINTS = 120
_RADIUS, _AXIAL = "Radius (mm)", "Along the axis (mm)"


def draw(
    inputs: Inputs, design: Design, face: Face, references: dict[str, Face], torques: Table
) -> list[Figure]:
    section = section_of(face, _CURVE_POINTS)
    return [
        _members(inputs, face),
        _comparison(inputs, section, references),
        _friction(inputs, section),
        _pressure(inputs, design, section),
        _torque(torques),
    ]


def _both_sides(name: str, radii: Array, positions: Array, style: str) -> Curve:
    return Curve(name, [*radii, np.nan, *-radii], [*positions, np.nan, *positions], style)


def _members(inputs: Inputs, face: Face) -> Figure:
    positions, radii = outline(face)
    backing = 0.08 * radii[-1]
    low, high = positions.min() - backing, positions.max() + backing
    closed = np.append(radii, radii[[-1, 0]])
    pack = f" The pack has {inputs.face_count} such faces." if inputs.face_count > 1 else ""
    return Figure(
        "The clutch in section",
        _RADIUS,
        _AXIAL,
        [
            _both_sides("pressed member", closed, np.append(positions, [high, high]), "solid"),
            _both_sides("seat", closed, np.append(positions, [low, low]), "solid"),
            _both_sides("friction face", radii, positions, "line"),
            Curve("", [0, 0], [low - backing, high + backing], "guide"),
        ],
        to_scale=True,
        caption="The spring presses the upper member down. Only the face is designed; the metal "
        f"behind it is a sketch.{pack}",
    )


def _comparison(inputs: Inputs, section: Section, references: dict[str, Face]) -> Figure:
    positions, radii, _ = section
    curves = [Curve(DESIGN, positions, radii)]
    curves += [Curve(name, *outline(references[name]), "dashed") for name in REFERENCES]
    if (locks := section.locks(inputs.min_angle)).any():
        curves.append(Curve("zone that locks", positions[locks], radii[locks], "points"))
    return Figure(
        "The face beside the reference faces",
        _AXIAL,
        _RADIUS,
        curves,
        to_scale=True,
        caption="The exponential is the source's, stretched to the cone's length and radii.",
    )


def _friction(inputs: Inputs, section: Section) -> Figure:
    local, locking = (
        inputs.working_friction * relations.friction_factor(angles)
        for angles in (section.angles, np.full(2, inputs.min_angle))
    )
    edges = section.radii[[0, -1]]
    return Figure(
        "Local friction",
        _RADIUS,
        "Friction over sin(angle)",
        [
            Curve(DESIGN, section.radii, local),
            Curve("disc", edges, [inputs.working_friction] * 2, "dashed"),
            Curve("locks above this", edges, locking, "dashed"),
        ],
    )


def _pressure(inputs: Inputs, design: Design, section: Section) -> Figure:
    edges, mean = section.radii[[0, -1]], design["mean_pressure"]
    worn_in = relations.worn_in_pressure(
        mean, design["worn_in_torque_radius"], section.radii, section.angles
    )
    curves = [Curve("new", edges, [mean] * 2), Curve("worn in", section.radii, worn_in)]
    if inputs.permissible_pressure:
        curves.append(Curve("permissible", edges, [inputs.permissible_pressure] * 2, "dashed"))
    return Figure("Pressure on the face", _RADIUS, "Pressure (MPa)", curves)


def _torque(torques: Table) -> Figure:
    frictions = [row["friction"] for row in torques]
    style = "line" if len(torques) > 1 else "points"
    curves = [
        Curve(name, frictions, [row[column] for row in torques], style)
        for name, column in (("new", "new_slip_torque"), ("worn in", "worn_in_slip_torque"))
    ]
    return Figure("Slip torque over the range of friction", "Friction", "Slip torque (N*m)", curves)
