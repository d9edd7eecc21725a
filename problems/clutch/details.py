"""The chosen face in full: how it compares, its pieces and points, and its notes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.clutch import figures, relations
from problems.clutch.bound import bound_for
from problems.clutch.comparison import REFERENCES, compare, reference_faces
from problems.clutch.faces import FLAT, Face, axial_positions, curvatures, face_length
from problems.clutch.inputs import ASSUMED_FRICTION_DEVIATION, Inputs
from problems.clutch.outputs import COMPARED, station_names
from problems.clutch.section import arcs_of, outline, section_of
from problems.clutch.shapes import face_of
from synth import Details, InputError, Problem, Profile
from synth.authoring import Columns, Design, Table

_STRAIGHT = 1e-3  # deg: a piece that turns less is straight
_STATION_TOLERANCE = 0.01  # mm: a station may lie this far beyond the face
_TABLE_POINTS = 48
_NOTABLE_DRIFT = 5  # %


def details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    face = face_of(inputs, design)
    length = problem.limits["face_length"].max if "face_length" in problem.limits else None
    references = reference_faces(inputs, design, length)
    compared = compare(inputs, design, references)
    baseline = compared["cone"]["slip_torque"]
    pieces = _pieces(face)
    outputs = {
        **{f"{name}_torque_radius": compared[name]["torque_radius"] for name in REFERENCES},
        "torque_radius_bound": bound_for(inputs, problem, design),
        "baseline_slip_torque": baseline,
        "gain": round(100 * (design["slip_torque"] / baseline - 1), 5) + 0.0,
        "flat_width": math.fsum(
            row["outer_radius"] - row["inner_radius"] for row in pieces if row["kind"] == "flat"
        ),
        **_stations(inputs, face),
    }
    tables: dict[str, Any] = {
        "comparison": [
            {"face": name, **{key: row[key] for key in COMPARED}} for name, row in compared.items()
        ],
        "friction_range": _friction_range(inputs, design),
        **({} if inputs.face in ("exponential", "table") else {"pieces": pieces}),
        "face": _points(inputs, design, face),
    }
    note = (
        "Half section in mm. X is along the axis from the face's inner edge; Y is the radius. "
        "Revolve about Y = 0. Both members take this outline, one from each side."
    )
    return Details(
        outputs=outputs,
        tables=tables,
        notes=list(_notes(inputs, problem, design, face)),
        unchecked=list(_unchecked(inputs)),
        figures=figures.draw(inputs, design, face, references, tables["friction_range"]),
        profiles=[Profile("face", *outline(face), note=note)],
    )


def _pieces(face: Face) -> Table:
    rows: Table = []
    bends = curvatures(face)
    for index, piece in arcs_of(face):
        first, last = piece.angles
        straight = abs(last - first) < _STRAIGHT
        kind = ("flat" if abs(first - FLAT) < _STRAIGHT else "cone") if straight else "arc"
        rows.append(
            {
                "kind": kind,
                "inner_radius": piece.radii[0],
                "outer_radius": piece.radii[1],
                "inner_angle": first,
                "outer_angle": last,
                "face_length": float(face_length(piece)),
                "fillet_radius": None if straight else 1 / bends[index],
            }
        )
    return rows


def _points(inputs: Inputs, design: Design, face: Face) -> Columns:
    section = section_of(face, _TABLE_POINTS)
    positions, radii, angles = section
    factors = relations.friction_factor(angles)
    pressures = np.full_like(radii, design["mean_pressure"])
    if inputs.worn_in:
        pressures = relations.worn_in_pressure(pressures, design["torque_radius"], radii, angles)
    return {
        "axial_position": positions,
        "radius": radii,
        "angle": angles,
        "friction_factor": factors,
        "local_friction": inputs.working_friction * factors,
        "pressure": pressures,
        "locks": section.locks(inputs.min_angle),
    }


def _friction_range(inputs: Inputs, design: Design) -> Table:
    """The slip torque under the design's spring, in both states of wear."""
    scale = design["slip_torque"] / (inputs.friction * design["torque_radius"])
    low, high = inputs.friction_range
    return [
        {
            "friction": friction,
            "new_slip_torque": scale * friction * design["new_torque_radius"],
            "worn_in_slip_torque": scale * friction * design["worn_in_torque_radius"],
        }
        for friction in dict.fromkeys((low, inputs.friction, high))
    ]


def _stations(inputs: Inputs, face: Face) -> dict[str, Any]:
    """Φ where the face first reaches each station. Along an arc, sin α is linear in x."""
    positions, sines = axial_positions(face), np.sin(np.radians(face.angles))
    end = positions.max()
    factors = []
    for number, station in enumerate(inputs.stations, 1):
        if station > end + _STATION_TOLERANCE:
            raise InputError(
                f"{station:g} mm lies beyond the face, which ends at {end:.4g} mm. Move it.",
                f"inputs.stations[{number}]",
            )
        after = int(np.argmax(positions >= min(station, end)))
        span = slice(max(after - 1, 0), after + 1)
        factors.append(1 / np.interp(station, positions[span], sines[span]))
    return dict(zip(station_names(inputs), factors, strict=True))


def _unchecked(inputs: Inputs) -> Iterator[str]:
    if inputs.permissible_pressure is None:
        yield "The pressure is not checked. To check it, give permissible_pressure."
    if inputs.face_count > 1:
        yield "Every face of the pack takes the whole force: friction in the splines is left out."
    yield "Heat, speed and the axial friction of engagement are left out."


def _notes(inputs: Inputs, problem: Problem, design: Design, face: Face) -> Iterator[str]:
    angle, highest = design["smallest_angle"], inputs.friction_range[1]
    if design["locking_length"] > 0:
        yield (
            f"The face locks over {design['locking_length']:.4g} mm of its length, where it is "
            f"nearer to the axis than {inputs.min_angle:g} deg."
        )
    if (wedging := inputs.wedging_angle) > max(angle, inputs.min_angle):
        yield (
            f"Warning: at a friction of {highest:g}, a cone under {wedging:.1f} deg stays wedged "
            f"when the spring is released, and this face goes down to {angle:.1f} deg. Raise "
            "min_angle."
        )
    elif inputs.min_angle < inputs.least_angle == problem.lower_bound("smallest_angle"):
        yield (
            f"The face keeps to {inputs.least_angle:g} deg or more, so that it lets go at a "
            f"friction of {highest:g}."
        )
    if abs(drift := design["wear_drift"]) > _NOTABLE_DRIFT and "wear_drift" not in problem.limits:
        yield (
            f"Under one spring, the slip torque {'falls' if drift < 0 else 'rises'} by "
            f"{abs(drift):.0f} % as the new face wears in. To hold that down, bound wear_drift "
            "under [limits]."
        )
    permissible = inputs.permissible_pressure or math.inf
    if design["worn_in_peak_pressure"] > permissible and not (inputs.worn_in or inputs.slip_torque):
        yield (
            f"Worn in, the pressure peaks at {design['worn_in_peak_pressure']:.3g} MPa, above the "
            'permissible one. Set pressure = "worn-in" to design for that state.'
        )
    if inputs.min_friction is None or inputs.max_friction is None:
        yield (
            f"The friction is assumed to vary by {100 * ASSUMED_FRICTION_DEVIATION:g} %. Give "
            "min_friction and max_friction for your lining."
        )
    if face.angles.max() > FLAT + _STRAIGHT:
        yield "Taken by rising radius, the table's face turns back along the axis: it has ridges."
    for name in ("outer_radius", "radius_ratio"):
        variable = problem.variables.get(name)
        if variable and variable.is_continuous:
            ends = (variable.low, variable.high)
            if any(math.isclose(design[name], end, rel_tol=1e-6) for end in ends):
                yield f"{name} is at an end of its range. To go past it, set it under [variables]."
