"""Launch, tune and shape the cam of a V-belt variator (CVT)."""

import dataclasses
from functools import partial

import numpy as np

from problems.variator.details import details
from problems.variator.evaluation import as_built, evaluate, main_time, time_names
from problems.variator.inputs import Inputs
from problems.variator.machine import Machine, assemble
from problems.variator.outputs import declare_outputs
from problems.variator.search import shape_cam
from problems.variator.variables import declare_variables
from synth import InputError, Limit, Problem

__all__ = ["Inputs", "build"]

_SOURCE = (
    "Avanesyants, G. A. (2003). Force calculation and speed of response of automatic V-belt "
    "variators. Dissertation abstract, Odesa National Polytechnic University (in Ukrainian)."
)
_SUMMARY = (
    "gain",
    "top_speed",
    "engagement_speed",
    "min_shift_speed",
    "max_shift_speed",
    "grip_margin",
)
_MAX_PRESSURE_ANGLE = 70.0  # beyond it, a hinged weight is near to jamming
# For free and overload cams, unless the study says otherwise: a ramp that can be cut.
_MIN_RAMP_ANGLE, _MAX_RAMP_ANGLE = 10, 65
_MIN_CURVATURE_RADIUS = 5.0


def build(inputs: Inputs) -> Problem:
    machine = assemble(inputs)
    variables = declare_variables(machine)
    shown = [name for name in variables if not name.startswith("cam_factor")]
    return Problem(
        variables,
        partial(evaluate, machine, None),
        minimise=[main_time(machine)],
        limits=_default_limits(inputs),
        valid_range=_valid_range(inputs),
        outputs=declare_outputs(inputs),
        summary=[*time_names(machine), *_SUMMARY, *shown],
        baseline=f"the constant-speed cam for {machine.baseline_speed:.0f} rpm, with the same "
        "weights, springs and helix",
        sources=[_SOURCE],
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
        "top_speed": max(inputs.target_speeds),
        "distance_covered": inputs.distance,
        "grip_margin": 0.0,
        # Below either speed, the engine would stall or the clutch would let go.
        "min_shift_speed": max(engine.idle_speed, inputs.clutch.engagement_speed or 0),
        "min_ramp_angle": min_angle,
        "min_curvature_radius": min_radius,
        "undercut_margin": 0.0 if flyweights.roller_radius else None,
    }
    upper = {
        "max_engine_speed": engine.cut_speed if engine.is_open_ended else None,
        "max_ramp_angle": max_angle or (90 if flyweights.plate_angle else None),
        "max_flyweight_radius": cam.max_radius,
        "pressure_angle": _MAX_PRESSURE_ANGLE if flyweights.kind == "hinged" else None,
    }
    return {
        **{name: Limit(min=bound) for name, bound in lower.items() if bound is not None},
        **{name: Limit(max=bound) for name, bound in upper.items() if bound is not None},
    }


def _valid_range(inputs: Inputs) -> dict[str, Limit]:
    """The belt never slips. The clutch is open at idle, and stays closed beyond low gear."""
    valid = {"grip_margin": Limit(min=0)}
    if inputs.clutch.kind == "centrifugal":
        return valid | {"clutch_reserve": Limit(min=0)}
    return valid | {"engagement_speed": Limit(min=inputs.engine.idle_speed)}


def _prepare(machine: Machine, problem: Problem) -> Problem:
    """Check that some helix can work, and launch the baselines only if a goal needs them."""
    angle = problem.variables["helix_angle"].low
    clamping, needed = machine.helix_thrust(angle), machine.min_helix_thrust
    if clamping <= needed:
        steepest = np.degrees(np.arctan(np.tan(np.radians(angle)) * clamping / needed))
        raise InputError(
            f"at {angle:g} deg the helix is too weak: in high gear, more torque would shift the "
            f"variator up, not down. Keep it below {steepest:.3g} deg.",
            "variables.helix_angle",
        )
    engagement = machine.inputs.clutch.engagement_speed
    if engagement and -np.inf < problem.lower_bound("min_shift_speed") < engagement:
        # The study allows shifting where the clutch is open, so it has waived the closed clutch.
        others = {n: v for n, v in problem.valid_range.items() if n != "clutch_reserve"}
        problem = dataclasses.replace(problem, valid_range=others)
    goals = (*problem.objectives, *problem.limits)
    if not any(name.startswith(("gain", "baseline_time_")) for name in goals):
        return problem
    main = main_time(machine, problem.objectives)
    return dataclasses.replace(
        problem,
        evaluate=partial(evaluate, machine, main),
        as_built=None if machine.cam else partial(as_built, machine, main),
    )
