"""Shape and size the friction face of a safety clutch."""

import dataclasses
from functools import partial

from problems.clutch.details import details, station_names
from problems.clutch.inputs import Inputs
from problems.clutch.rating import as_built, evaluate
from problems.clutch.rivals import shared_load
from problems.clutch.shapes import shape_variables, size_variables
from synth import Found, Limit, Problem, Real
from synth.authoring import Progress

__all__ = ["Inputs", "build"]

_SOURCE = (
    "Malashchenko V. O., Karnaukh P. V. (2008). Raising the load capacity of vehicle drives with "
    "friction safety clutches (in Ukrainian)."
)
_NAMES_BY_UNIT = {
    "mm": "torque_radius new_torque_radius worn_in_torque_radius disc_torque_radius "
    "cone_torque_radius exponential_torque_radius torque_radius_bound inner_radius outer_radius "
    "face_length locking_length flat_width fillet_radius axial_position radius",
    "N*m": "slip_torque min_slip_torque max_slip_torque baseline_slip_torque new_slip_torque "
    "worn_in_slip_torque",
    "N": "axial_force",
    "MPa": "peak_pressure mean_pressure worn_in_peak_pressure pressure",
    "deg": "smallest_angle angle inner_angle outer_angle",
    "%": "slip_torque_spread wear_drift gain",
    "1/mm": "curvature",
    "": "peak_friction",
}
_UNITS = {name: unit for unit, names in _NAMES_BY_UNIT.items() for name in names.split()}
_SUMMARY = (
    *("torque_radius", "slip_torque", "min_slip_torque", "max_slip_torque", "axial_force"),
    *("inner_radius", "outer_radius", "face_length", "smallest_angle", "locking_length"),
    *("peak_pressure", "wear_drift", "gain"),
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
    return Problem(
        size_variables(inputs) | shape_variables(inputs),
        partial(evaluate, inputs),
        minimise=minimise,
        maximise=maximise,
        limits=_limits(inputs),
        valid_range={"smallest_angle": Limit(min=inputs.min_angle)},
        units=_UNITS | dict.fromkeys(station_names(inputs), ""),
        summary=(*_SUMMARY, *station_names(inputs)),
        baseline=f"the straight cone in the same space, at the same {shared_load(inputs)}",
        sources=[_SOURCE],
        prepare=_narrowed_for_a_front,
        exact=partial(_search, inputs),
        details=partial(details, inputs),
        as_built=partial(as_built, inputs) if inputs.slip_torque else None,
    )


def _limits(inputs: Inputs) -> dict[str, Limit]:
    limits = {"smallest_angle": Limit(min=inputs.min_angle)}
    if inputs.axial_length:
        limits["face_length"] = Limit(max=inputs.axial_length)
    if inputs.permissible_pressure:
        limits["peak_pressure"] = Limit(max=inputs.permissible_pressure)
    if inputs.face == "table":
        if inputs.inner_radius:
            limits["inner_radius"] = Limit(min=inputs.inner_radius)
        if inputs.outer_radius:
            limits["outer_radius"] = Limit(max=inputs.outer_radius)
    elif inputs.min_fillet_radius and inputs.face not in ("disc", "cone"):
        limits["curvature"] = Limit(max=1 / inputs.min_fillet_radius)
    return limits


def _narrowed_for_a_front(problem: Problem) -> Problem:
    """The general search does better when it does not try the angles that lock."""
    least = problem.limits.get("smallest_angle", Limit(min=0)).min
    if len(problem.objectives) < 2 or least is None:
        return problem
    narrowed = {
        name: dataclasses.replace(variable, low=least)
        for name, variable in problem.variables.items()
        if isinstance(variable, Real) and variable.unit == "deg"
        if variable.low < least < variable.high
    }
    return dataclasses.replace(problem, variables={**problem.variables, **narrowed})


def _search(inputs: Inputs, problem: Problem, progress: Progress) -> Found | None:
    from problems.clutch.search import search_faces  # scipy is slow to import

    return search_faces(inputs, problem, progress)
