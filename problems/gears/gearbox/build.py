"""Formulate a gearbox as a `Problem`: its gears alone, or with `shafts` the whole of it."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

from problems.gears.common import validity
from problems.gears.gearbox import details, rating, search, variables
from problems.gears.gearbox.inputs import BoxInputs
from problems.gears.gearbox.outputs import BOX_OUTPUTS, BOX_SUMMARY
from problems.gears.gearbox.reverse import LEAST_CLEARANCE
from problems.gears.gearbox.whole import details as whole_details
from problems.gears.gearbox.whole import rating as whole_rating
from problems.gears.gearbox.whole import variables as whole_variables
from problems.gears.gearbox.whole.outputs import WHOLE_OUTPUTS, WHOLE_SUMMARY
from problems.gears.gearbox.whole.search import WholeSearch
from problems.shafts.inputs import SOURCES as SHAFT_SOURCES
from synth import Limit, Problem


def formulate(inputs: BoxInputs) -> Problem:
    """The problem of the smallest box."""
    outputs = dict(BOX_OUTPUTS)
    if not inputs.has_layshaft:
        del outputs["constant_mesh_ratio"]
    problem = Problem(
        variables.declare(inputs),
        partial(rating.evaluate, inputs, inputs.conditions()),
        minimise=["centre_distance"],
        limits=_limits(inputs),
        valid_range=validity.range_of_several_pairs(inputs.conditions()),
        outputs=outputs,
        summary=BOX_SUMMARY,
        sources=inputs.sources(),
        prepare=partial(_prepare, inputs, partial(search.search, inputs)),
        details=partial(details.describe, inputs),
        as_built=rating.as_built,
    )
    if inputs.shafts is None:
        return problem
    model = whole_rating.Model(inputs)
    whole = WholeSearch(model)
    return dataclasses.replace(
        problem,
        variables={**problem.variables, **whole_variables.declare(model)},
        evaluate=model.evaluate,
        limits={**problem.limits, **whole_variables.limits(model)},
        outputs={**outputs, **WHOLE_OUTPUTS},
        summary=tuple(
            dict.fromkeys([BOX_SUMMARY[0], WHOLE_SUMMARY[0], *BOX_SUMMARY, *WHOLE_SUMMARY])
        ),
        sources=[*problem.sources, *SHAFT_SOURCES],
        prepare=partial(_prepare, inputs, whole.search),
        details=partial(whole_details.describe, model, whole),
        as_built=whole_rating.as_built,
    )


def _limits(inputs: BoxInputs) -> dict[str, Limit]:
    limits = {
        **inputs.pair_limits(),
        "ratio_error": Limit(max=inputs.ratio_tolerance),
        "width_ratio": Limit(max=inputs.width_ratio),
    }
    if inputs.has_layshaft:
        low, high = inputs.split_range()
        limits["constant_mesh_ratio"] = Limit(min=low, max=high)
    limits["shift_margin"] = Limit(min=0)
    if inputs.has_reverse():
        limits["reverse_clearance"] = Limit(min=LEAST_CLEARANCE)
    if any(inputs.shaft_diameters.model_dump().values()):
        limits["shaft_clearance"] = Limit(min=0)
    if inputs.coprime_teeth:
        limits["common_factor"] = Limit(max=1)
    if inputs.max_axial_force is not None:
        limits["axial_force"] = Limit(max=inputs.max_axial_force)
    return limits


def _prepare(inputs: BoxInputs, own_search: Callable[..., Any], problem: Problem) -> Problem:
    problem = _held_to_range(inputs, problem)
    narrowed, open_ended = variables.narrowed(inputs, problem)
    variables.check_grid_size(inputs, narrowed)
    exact = partial(own_search, open_ended)
    return dataclasses.replace(problem, variables=narrowed, exact=exact, prepare=None)


def _held_to_range(inputs: BoxInputs, problem: Problem) -> Problem:
    if problem.is_fixed:
        return problem
    sizes = []
    for mesh in inputs.meshes():
        teeth, module, width = mesh.select(problem.variables, "teeth_1", "module", "face_width")
        diameter = max(teeth.low * module.low, problem.variables["centre_distance"].low)
        sizes.append(validity.chosen_by_the_sizes(inputs.torque, diameter, module, width))
    narrowest = min(inputs.min_face_modules, *(size["face_modules"] for size in sizes))
    limits = {"face_modules": Limit(min=narrowest), **problem.limits}
    problem = dataclasses.replace(problem, limits=limits)
    return validity.held_to_range(problem, validity.chosen_by_the_rack(inputs), *sizes)
