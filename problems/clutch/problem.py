"""Shape and size the friction face of a safety clutch."""

import dataclasses
from functools import partial

from problems.clutch.comparison import shared_load
from problems.clutch.details import details
from problems.clutch.inputs import MAX_WEAR_DRIFT, Inputs
from problems.clutch.outputs import declared_outputs, station_names
from problems.clutch.rating import as_built, evaluate
from problems.clutch.search import search_faces
from problems.clutch.shapes import shape_variables, size_variables
from synth import Limit, Problem, Real

__all__ = ["Inputs", "build"]

_SOURCE = (
    "Malashchenko V. O., Karnaukh P. V. (2008). Raising the load capacity of vehicle drives with "
    "friction safety clutches (in Ukrainian)."
)
_SUMMARY = (
    *("torque_radius", "slip_torque", "min_slip_torque", "max_slip_torque", "axial_force"),
    *("inner_radius", "outer_radius", "face_length", "smallest_angle", "locking_length"),
    *("peak_pressure", "worn_in_peak_pressure", "wear_drift", "gain"),
)


def build(inputs: Inputs) -> Problem:
    minimise: list[str] = []
    maximise: list[str] = []
    if inputs.finds_size:
        minimise = ["outer_radius"]
    elif inputs.slip_torque:
        minimise = ["axial_force"]
    else:
        maximise = ["slip_torque"]
    variables = size_variables(inputs) | shape_variables(inputs)
    return Problem(
        variables,
        partial(evaluate, inputs),
        minimise=minimise,
        maximise=maximise,
        limits=_limits(inputs),
        valid_range={"smallest_angle": Limit(min=inputs.min_angle)},
        outputs=declared_outputs(inputs, variables),
        summary=(*_SUMMARY, *station_names(inputs)),
        baseline=f"the straight cone in the same space, at the same {shared_load(inputs)}",
        sources=[_SOURCE],
        prepare=_narrowed_for_a_front,
        exact=partial(search_faces, inputs),
        details=partial(details, inputs),
        as_built=partial(as_built, inputs) if inputs.slip_torque else None,
    )


def _limits(inputs: Inputs) -> dict[str, Limit]:
    limits = {"smallest_angle": Limit(min=inputs.least_angle)}
    if inputs.axial_length:
        limits["face_length"] = Limit(max=inputs.axial_length)
    if inputs.permissible_pressure:
        for name in ("peak_pressure", inputs.governing_pressure):
            limits[name] = Limit(max=inputs.permissible_pressure)
    if inputs.slip_torque:
        limits["wear_drift"] = _drift_limit(inputs)
    if inputs.face == "table":
        if inputs.inner_radius:
            limits["inner_radius"] = Limit(min=inputs.inner_radius)
        if inputs.outer_radius:
            limits["outer_radius"] = Limit(max=inputs.outer_radius)
    elif inputs.min_fillet_radius and inputs.face not in ("disc", "cone"):
        limits["curvature"] = Limit(max=1 / inputs.min_fillet_radius)
    return limits


def _drift_limit(inputs: Inputs) -> Limit:
    """The drift is a share of the new face's torque, but the setting may be the worn-in one's."""
    shares = 1 - MAX_WEAR_DRIFT, 1 + MAX_WEAR_DRIFT
    low, high = sorted(1 / share for share in shares) if inputs.worn_in else shares
    return Limit(min=round(100 * (low - 1), 2), max=round(100 * (high - 1), 2))


def _narrowed_for_a_front(problem: Problem) -> Problem:
    """The general search does better when it does not try the angles that lock."""
    min_angle = problem.lower_bound("smallest_angle")
    if len(problem.objectives) < 2:
        return problem
    narrowed = {
        name: dataclasses.replace(variable, low=min_angle)
        for name, variable in problem.variables.items()
        if isinstance(variable, Real) and variable.unit == "deg"
        if variable.low < min_angle < variable.high
    }
    return dataclasses.replace(problem, variables={**problem.variables, **narrowed})
