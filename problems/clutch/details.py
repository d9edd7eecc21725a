"""The chosen face in full: its rivals, its pieces and points, and what to beware of."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.clutch import figures, relations
from problems.clutch.bound import bound_for
from problems.clutch.faces import FLAT, Face, axial_positions, curvatures, face_length
from problems.clutch.inputs import ASSUMED_SCATTER, Inputs
from problems.clutch.rivals import compare, rival_faces
from problems.clutch.section import SLIVER, outline, section_of
from problems.clutch.shapes import face_of
from synth import Details, InputError, Problem, Profile
from synth.authoring import Design, Table

_COMPARED = (
    *("torque_radius", "slip_torque", "axial_force", "peak_pressure"),
    *("face_length", "locking_length", "wear_drift"),
)
_STRAIGHT = 1e-3  # deg: a piece that turns less is straight
_TABLE_POINTS = 48
_NOTABLE_DRIFT = 5  # %


def station_names(inputs: Inputs) -> list[str]:
    return [f"friction_factor_{number}" for number in range(1, len(inputs.stations) + 1)]


def details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    face = face_of(inputs, design)
    room = problem.limits["face_length"].max if "face_length" in problem.limits else None
    rivals = rival_faces(inputs, design, room)
    rated = compare(inputs, design, rivals)
    pieces = _pieces(face)
    outputs = {
        **{f"{name}_torque_radius": rated[name]["torque_radius"] for name in list(rivals)[:3]},
        "torque_radius_bound": bound_for(inputs, problem, design),
        "baseline_slip_torque": rated["cone"]["slip_torque"],
        "gain": round(100 * (design["slip_torque"] / rated["cone"]["slip_torque"] - 1), 5) + 0.0,
        "flat_width": math.fsum(
            row["outer_radius"] - row["inner_radius"] for row in pieces if row["kind"] == "flat"
        ),
        **_stations(inputs, face),
    }
    tables = {
        "comparison": [
            {"face": name, **{key: row[key] for key in _COMPARED}} for name, row in rated.items()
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
        figures=figures.draw(inputs, design, face, rivals, tables["friction_range"]),
        profiles=[Profile("face", *outline(face), note=note)],
    )


def _pieces(face: Face) -> Table:
    rows: Table = []
    bends = curvatures(face)
    for index in np.flatnonzero(np.diff(face.radii) > SLIVER):
        piece = Face(face.radii[index : index + 2], face.angles[index : index + 2])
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


def _points(inputs: Inputs, design: Design, face: Face) -> Table:
    positions, radii, angles = section_of(face, _TABLE_POINTS)
    factors = relations.friction_factor(angles)
    pressures = np.full_like(radii, design["mean_pressure"])
    if inputs.worn_in:
        pressures = relations.worn_in_pressure(pressures, design["torque_radius"], radii, angles)
    columns = {
        "axial_position": positions,
        "radius": radii,
        "angle": angles,
        "friction_factor": factors,
        "local_friction": inputs.working_friction * factors,
        "pressure": pressures,
        "locks": np.minimum(angles, 180 - angles) < inputs.min_angle - 1e-9,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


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
        if station > end + 0.01:
            raise InputError(
                f"{station:g} mm lies beyond the face, which ends at {end:.4g} mm. Move it.",
                f"inputs.stations[{number}]",
            )
        after = int(np.argmax(positions >= min(station, end)))
        span = slice(max(after - 1, 0), after + 1)
        factors.append(1 / np.interp(station, positions[span], sines[span]))
    return dict(zip(station_names(inputs), factors, strict=True))


def _notes(inputs: Inputs, problem: Problem, design: Design, face: Face) -> Iterator[str]:
    angle, most = design["smallest_angle"], inputs.friction_range[1]
    if design["locking_length"] > 0:
        yield (
            f"The face locks over {design['locking_length']:.4g} mm of its length, where it is "
            f"nearer to the axis than {inputs.min_angle:g} deg."
        )
    sticking = math.degrees(math.atan(most * inputs.working_friction / inputs.friction))
    if sticking > max(angle, inputs.min_angle):
        yield (
            f"At a friction of {most:g}, a cone under {sticking:.1f} deg stays wedged when the "
            f"spring is released, and this face goes down to {angle:.1f} deg. Raise min_angle."
        )
    if abs(drift := design["wear_drift"]) > _NOTABLE_DRIFT and "wear_drift" not in problem.limits:
        yield (
            f"Under one spring, the slip torque {'falls' if drift < 0 else 'rises'} by "
            f"{abs(drift):.0f} % as the new face wears in. To hold that down, bound wear_drift "
            "under [limits]."
        )
    if (inputs.permissible_pressure or math.inf) < design["worn_in_peak_pressure"] and not (
        inputs.worn_in
    ):
        yield (
            f"Worn in, the pressure peaks at {design['worn_in_peak_pressure']:.3g} MPa, above the "
            'permissible one. Set pressure = "worn-in" to design for that state.'
        )
    if inputs.permissible_pressure is None:
        yield "The pressure is not checked. To check it, give permissible_pressure."
    if inputs.min_friction is None or inputs.max_friction is None:
        yield (
            f"The friction is assumed to stray by {100 * ASSUMED_SCATTER:g} %. Give min_friction "
            "and max_friction for your lining."
        )
    if inputs.face_count > 1:
        yield "Every face of the pack takes the whole force: friction in the splines is left out."
    if face.angles.max() > FLAT + _STRAIGHT:
        yield "Taken by rising radius, the table's face turns back along the axis: it has ridges."
    for name in ("outer_radius", "radius_ratio"):
        variable = problem.variables.get(name)
        if variable and variable.is_continuous:
            ends = (variable.low, variable.high)
            if any(math.isclose(design[name], end, rel_tol=1e-6) for end in ends):
                yield f"{name} is at an end of its range. To go past it, set it under [variables]."
