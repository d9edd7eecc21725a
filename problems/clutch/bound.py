"""How near a design comes to the best face that its space can hold."""

from problems.clutch import relations
from problems.clutch.inputs import Inputs
from synth import Problem
from synth.authoring import Design, Population

_AT_THE_BOUND = 1e-6


def bound_for(inputs: Inputs, problem: Problem, design: Design) -> float:
    """The greatest torque radius between a design's radii, under the study's own limits."""
    return relations.torque_radius_bound(
        design["inner_radius"],
        design["outer_radius"],
        max(problem.upper_bound("face_length"), 0.0),
        min(max(problem.lower_bound("smallest_angle"), 1.0), 90.0),
        inputs.worn_in,
    )


def meets_bound(inputs: Inputs, problem: Problem, found: Population) -> bool:
    """Whether the objective hangs on the torque radius alone, and that can be no greater."""
    design, goals = found.row(0), [("torque_radius", True)]
    if inputs.axial_force:
        goals.append(("slip_torque", True))
    if inputs.slip_torque:
        goals.append(("axial_force", False))
    if not (inputs.worn_in or inputs.finds_force):
        goals.append(("peak_pressure", False))
    sizes = (problem.variables.get(name) for name in ("outer_radius", "radius_ratio"))
    return (
        bool(found.feasible[0])
        and (problem.objectives[0], bool(problem.maximise)) in goals
        and all(size is None or size.is_fixed for size in sizes)
        and bool(
            design["torque_radius"] >= bound_for(inputs, problem, design) * (1 - _AT_THE_BOUND)
        )
    )
