"""Launch, tune and shape the cam of a V-belt variator (CVT)."""

import dataclasses
from functools import partial

import numpy as np

from problems.variator.as_built import as_built
from problems.variator.details import details
from problems.variator.inputs import Inputs
from problems.variator.machine import Machine, assemble
from problems.variator.rating import (
    default_limits,
    evaluate,
    gain_name,
    headline,
    time_names,
    valid_range,
)
from problems.variator.search import shape_cam
from problems.variator.variables import declare
from synth import InputError, Problem

__all__ = ["Inputs", "build"]

_SOURCE = (
    "Avanesyants, G. A. (2003). Force calculation and speed of response of automatic V-belt "
    "variators. Dissertation abstract, Odesa National Polytechnic University (in Ukrainian)."
)
_UNITS = {
    "s": "time baseline_time ideal_time textbook_time",
    "m": "distance distance_covered",
    "m/s": "speed top_speed shift_end_speed baseline_top_speed baseline_shift_end_speed",
    "m/s^2": "max_acceleration",
    "rpm": "engine_speed min_shift_speed max_shift_speed max_engine_speed engagement_speed",
    "%": "gain grip_margin undercut_margin shift_end_increase ideal_gap textbook_error",
    "deg": "ramp_angle min_ramp_angle max_ramp_angle pressure_angle",
    "mm": "travel flyweight_radius max_flyweight_radius min_curvature_radius ramp_axial "
    "ramp_radius regulator_diameter regulator_length hinge_radius arm_length belt_offset",
    "kg": "mass_at_equal_size",
    "N": "driver_preload driven_preload",
    "N/mm": "driver_stiffness driven_stiffness",
    "N*m": "driven_torque clutch_reserve",
    "": "ratio max_ratio min_ratio",
}


def build(inputs: Inputs) -> Problem:
    machine = assemble(inputs)
    variables, times, speeds = declare(machine), time_names(machine), inputs.target_speeds
    chosen = [name for name in variables if not name.startswith("cam_factor")]
    return Problem(
        variables,
        partial(evaluate, machine, None),
        minimise=[times[speeds.index(max(speeds))]],
        limits=default_limits(machine),
        valid_range=valid_range(machine),
        units=_units(machine),
        summary=[
            *(*times, "gain", "top_speed", "engagement_speed", "min_shift_speed"),
            *("max_shift_speed", "grip_margin", *chosen),
        ],
        baseline=f"the constant-speed cam for {machine.baseline_speed:.0f} rpm, with the same "
        "weights, springs and helix",
        sources=[_SOURCE],
        prepare=partial(_prepare, machine),
        exact=partial(shape_cam, machine),
        details=partial(details, machine),
        as_built=None if machine.cam else partial(as_built, machine, None),
    )


def _units(machine: Machine) -> dict[str, str]:
    units = {name: unit for unit, names in _UNITS.items() for name in names.split()}
    for name in time_names(machine):
        units |= {name: "s", f"baseline_{name}": "s", gain_name(name): "%"}
    for number in range(1, len(machine.inputs.target_speeds) + 1):
        for name in ("ideal_time", "ideal_gap", "textbook_time", "textbook_error"):
            units[f"{name}_{number}"] = units[name]
    return units


def _prepare(machine: Machine, problem: Problem) -> Problem:
    """Check that some helix can work, and launch the baselines only if a goal needs them."""
    angle = problem.variables["helix_angle"].low
    if (clamping := machine.helix_thrust(angle)) <= (needed := machine.min_helix_thrust):
        most = np.degrees(np.arctan(np.tan(np.radians(angle)) * clamping / needed))
        raise InputError(
            f"at {angle:g} deg the helix is too weak: in high gear, more torque would shift the "
            f"variator up, not down. Keep it below {most:.3g} deg.",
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
    main = headline(machine, problem)
    return dataclasses.replace(
        problem,
        evaluate=partial(evaluate, machine, main),
        as_built=None if machine.cam else partial(as_built, machine, main),
    )
