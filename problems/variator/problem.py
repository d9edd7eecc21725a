"""Launch, tune and shape the cam of a V-belt variator (CVT)."""

import dataclasses
from functools import partial

from problems.variator.baseline import description
from problems.variator.details import details
from problems.variator.evaluation import (
    as_built,
    compares,
    evaluate,
    gain_name,
    main_time,
    time_names,
)
from problems.variator.inputs import Inputs
from problems.variator.machine import Machine, assemble
from problems.variator.notes import MAX_LASTING_SLIP
from problems.variator.outputs import declare_outputs
from problems.variator.search import shape_cam
from problems.variator.variables import declare_variables
from synth import Limit, Problem
from synth.authoring import located

__all__ = ["Inputs", "build"]

SOURCE = (
    "Avanesyants, G. A. (2003). Force calculation and speed of response of automatic V-belt "
    "variators. Dissertation abstract, Odesa National Polytechnic University (in Ukrainian)."
)
_SUMMARY = (
    "top_speed",
    "engagement_speed",
    "min_shift_speed",
    "max_shift_speed",
    "grip_margin",
    "slip_heat",
)
_GRIP_MARGIN = 20.0  # %: where clamping costs power, a search would clamp no more than it must
_BEST_TYRES = 1.2  # the friction of racing tyres on dry asphalt, with every wheel driven
_MAX_PRESSURE_ANGLE = 70.0  # beyond it, a hinged weight is near to jamming
# For free and overload cams, unless the study says otherwise: a ramp that can be cut.
_MIN_RAMP_ANGLE, _MAX_RAMP_ANGLE = 10, 65
_MIN_CURVATURE_RADIUS = 5.0


def build(inputs: Inputs) -> Problem:
    machine = assemble(inputs)
    variables, times = declare_variables(machine), time_names(machine)
    shown = [name for name in variables if not name.startswith("cam_factor")]
    gains = [gain_name(name) for name in times if len(times) > 1]
    return Problem(
        variables,
        partial(evaluate, machine, None),
        minimise=[main_time(machine)],
        limits=_default_limits(inputs),
        # A launch starts from rest, with the engine idling.
        valid_range={"engagement_speed": Limit(min=inputs.engine.idle_speed)},
        outputs=declare_outputs(inputs),
        summary=[*times, "gain", *gains, *_SUMMARY, *shown],
        baseline=description(machine.baseline_speed),
        sources=[SOURCE],
        prepare=partial(_prepare, machine),
        exact=partial(shape_cam, machine),
        details=partial(details, machine),
        as_built=None if machine.cam else partial(as_built, machine, None),
    )


def _default_limits(inputs: Inputs) -> dict[str, Limit]:
    cam, engine, flyweights = inputs.cam, inputs.engine, inputs.flyweights
    min_angle, max_angle, min_radius = cam.min_angle, cam.max_angle, cam.min_curvature_radius
    if cam.kind in ("free", "overload"):
        # A default gives way to the study's bound on the other side.
        min_angle = cam.min_angle or min(_MIN_RAMP_ANGLE, (cam.max_angle or 90) / 2)
        max_angle = cam.max_angle or max(_MAX_RAMP_ANGLE, ((cam.min_angle or 0) + 90) / 2)
        min_radius = min_radius or _MIN_CURVATURE_RADIUS
    lower = {
        "top_speed": max(inputs.target_speeds, default=None),
        "distance_covered": inputs.distance,
        "hill_climb_distance": inputs.hill_climb.distance if inputs.hill_climb else None,
        "back_shift_distance": inputs.back_shift.distance if inputs.back_shift else None,
        "grip_margin": _GRIP_MARGIN if inputs.belt.clamping_loss else 0.0,
        "engagement_speed": engine.idle_speed,  # or the vehicle creeps
        "min_shift_speed": engine.idle_speed,  # or the engine stalls
        "min_ramp_angle": min_angle,
        "min_curvature_radius": min_radius,
        "undercut_margin": 0.0 if flyweights.roller_radius and cam.kind != "ramp" else None,
    }
    upper = {
        "max_engine_speed": engine.cut_speed,
        "lasting_slip": MAX_LASTING_SLIP,
        "needed_tyre_friction": None if inputs.vehicle.tyre_friction else _BEST_TYRES,
        "max_ramp_angle": max_angle or (90 if flyweights.plate_angle else None),
        "max_flyweight_radius": cam.max_radius,
        "pressure_angle": _MAX_PRESSURE_ANGLE if flyweights.kind == "hinged" else None,
    }
    return {
        **{name: Limit(min=bound) for name, bound in lower.items() if bound is not None},
        **{name: Limit(max=bound) for name, bound in upper.items() if bound is not None},
    }


def _prepare(machine: Machine, problem: Problem) -> Problem:
    """Launch the baselines only if a goal needs them."""
    with located("variables.helix_angle"):
        helix = problem.variables["helix_angle"]
        machine.check_helix(helix.low, helix.high)
    if not compares(problem):
        return problem
    main = main_time(machine, problem.objectives)
    return dataclasses.replace(
        problem,
        evaluate=partial(evaluate, machine, main),
        as_built=None if machine.cam else partial(as_built, machine, main),
    )
