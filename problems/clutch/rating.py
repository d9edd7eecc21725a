"""The torque capacity and the pressure of a face under a study's load."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from problems.clutch import faces, relations
from problems.clutch.faces import Face
from problems.clutch.inputs import Inputs
from problems.clutch.shapes import face_of
from synth.authoring import Columns


def evaluate(inputs: Inputs, design: Columns, peaks: Sequence[str] = ()) -> dict[str, Any]:
    force = design.get("axial_force", inputs.axial_force)
    return evaluate_face(inputs, face_of(inputs, design), force, peaks)


def as_built(nominal: Inputs, inputs: Inputs, designed: Columns, built: Columns) -> dict[str, Any]:
    """The spring is set for the nominal face and friction, so it is the slip torque that varies."""
    setting = (inputs.slip_torque or 1.0) / (nominal.slip_torque or 1.0)
    force = setting * evaluate(nominal, designed)["axial_force"]
    return evaluate_face(inputs, face_of(inputs, built), force)


def evaluate_face(
    inputs: Inputs, face: Face, force: Any, peaks: Sequence[str] = ()
) -> dict[str, Any]:
    """With no `force`, the one that gives the study's slip torque.

    `peaks` names further outputs: the worn-in pressure at each point where it may peak.
    """
    new, worn_in = relations.torque_radii(face)
    radius = worn_in if inputs.worn_in else new
    per_newton = relations.slip_torque(inputs.working_friction, 1.0, radius, inputs.face_count)
    if force is None:
        torque: Any = inputs.slip_torque
        force = torque / per_newton
    else:
        torque = force * per_newton
    inner, outer = face.radii[..., 0], face.radii[..., -1]
    length, angle = faces.face_length(face), faces.smallest_angle(face)
    if inputs.face == "table":  # a table that just fills its space must not fail by rounding
        inner, outer, length = np.round([inner, outer, length], 6)
    low, high = (torque * friction / inputs.friction for friction in inputs.friction_range)
    mean = np.asarray(relations.uniform_pressure(force, inner, outer))
    pressures = relations.worn_in_pressure(
        mean[..., None], worn_in[..., None], *relations.pressure_peaks(face)
    )
    peak = pressures.max(axis=-1)
    outputs = {
        "torque_radius": radius,
        "slip_torque": torque,
        "min_slip_torque": low,
        "max_slip_torque": high,
        "slip_torque_spread": 100 * (high - low) / torque,
        "axial_force": force,
        "inner_radius": inner,
        "outer_radius": outer,
        "face_length": length,
        "peak_pressure": peak if inputs.worn_in else mean,
        "mean_pressure": mean,
        "worn_in_peak_pressure": peak,
        "new_torque_radius": new,
        "worn_in_torque_radius": worn_in,
        "wear_drift": 100 * (worn_in / new - 1),
        "smallest_angle": angle,
        "locking_length": faces.locking_length(face, inputs.min_angle),
        "peak_friction": inputs.working_friction * relations.friction_factor(angle),
    }
    if inputs.min_fillet_radius:
        outputs["curvature"] = faces.curvatures(face).max(axis=-1)
    return outputs | {name: pressures[..., index] for index, name in enumerate(peaks)}
