"""Find the smallest layshaft gearbox that can be built."""

import dataclasses
from functools import partial

import numpy as np

from problems.gears import sources
from problems.gears.common import validity
from problems.gears.layshaft import figures, rating, search, variables
from problems.gears.layshaft.inputs import Inputs
from problems.gears.layshaft.outputs import BOX_OUTPUTS, BOX_SUMMARY, MESH_COLUMNS
from problems.gears.layshaft.ratios import rule_of_thumb_split
from problems.gears.layshaft.search_box import BoxSearch
from synth import Details, Figure, Limit, Problem
from synth.authoring import Design, Table, evaluate_designs

__all__ = ["Inputs", "build"]

_RULE_TOLERANCE = 0.03  # whole teeth cannot meet √U₁ exactly


def build(inputs: Inputs) -> Problem:
    return Problem(
        variables.declare(inputs),
        partial(rating.evaluate, inputs, inputs.conditions()),
        minimise=["centre_distance"],
        limits=_limits(inputs),
        valid_range=validity.range_of_several_pairs(inputs.conditions()),
        outputs=BOX_OUTPUTS,
        summary=BOX_SUMMARY,
        baseline="the smallest box with the rule-of-thumb split, sqrt(first gear)",
        sources=[sources.ISO_6336, sources.LAYSHAFT_TASK],
        prepare=partial(_prepare, inputs),
        details=partial(_details, inputs),
    )


def _limits(inputs: Inputs) -> dict[str, Limit]:
    limits = {
        **inputs.pair_limits(),
        "ratio_error": Limit(max=inputs.ratio_tolerance),
        "width_ratio": Limit(max=inputs.width_ratio),
        "constant_mesh_ratio": Limit(
            min=inputs.min_constant_mesh_ratio, max=inputs.max_constant_mesh_ratio
        ),
        "shift_margin": Limit(min=0),
    }
    if any(inputs.shaft_diameters.model_dump().values()):
        limits["shaft_clearance"] = Limit(min=0)
    if inputs.coprime_teeth:
        limits["common_factor"] = Limit(max=1)
    if inputs.max_axial_force is not None:
        limits["axial_force"] = Limit(max=inputs.max_axial_force)
    return limits


def _prepare(inputs: Inputs, problem: Problem) -> Problem:
    problem = _held_to_range(inputs, problem)
    narrowed, open_ended = variables.narrowed(inputs, problem)
    variables.check_grid_size(inputs, narrowed)
    exact = partial(search.search, inputs, open_ended)
    return dataclasses.replace(problem, variables=narrowed, exact=exact, prepare=None)


def _held_to_range(inputs: Inputs, problem: Problem) -> Problem:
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


def _pairs(inputs: Inputs, design: Design) -> figures.Pairs:
    """The rating of each mesh of one box, by the mesh's name."""
    columns = {name: np.array([value]) for name, value in design.items()}
    rated = rating.rate_meshes(inputs, inputs.conditions(), columns)
    return {
        mesh.name: {name: values[index, 0] for name, values in rated.items()}
        for index, mesh in enumerate(inputs.meshes())
    }


def _table(pairs: figures.Pairs) -> Table:
    return [{"name": name, **{c: pair[c] for c in MESH_COLUMNS}} for name, pair in pairs.items()]


def _rule_of_thumb_box(inputs: Inputs, problem: Problem, split: float) -> Design | None:
    """The smallest box on the inputs' grid, under the study's limits, with this split."""
    inputs = inputs.model_copy(update={"centre_distance": None})
    limits = {name: limit for name, limit in problem.limits.items() if name != "centre_distance"}
    limits["constant_mesh_ratio"] = Limit(
        min=split * (1 - _RULE_TOLERANCE), max=split * (1 + _RULE_TOLERANCE)
    )
    baseline = _prepare(inputs, dataclasses.replace(build(inputs), limits=limits))
    if not search.is_searchable(baseline):
        return None
    boxes = BoxSearch(inputs, baseline)
    found = (boxes.lightest(distance) for distance in search.centre_distances(baseline))
    return next((box.design for box in found if box), None)


def _baseline(inputs: Inputs, problem: Problem, design: Design) -> Details:
    """Compare the design with the rule of thumb's box."""
    split = rule_of_thumb_split(gear.ratio for gear in inputs.gears)
    rule = f"a constant-mesh ratio within 3 % of sqrt(first gear) = {split:.3f}"
    box = _rule_of_thumb_box(inputs, problem, split)
    if box is None:
        return Details(notes=[f"There is no baseline: no box was found with {rule}."])
    pairs, notes = _pairs(inputs, box), []
    outputs = {
        "baseline_centre_distance": box["centre_distance"],
        "baseline_constant_mesh_ratio": pairs["constant"]["ratio"],
        "baseline_mass": sum(pair["mass"] for pair in pairs.values()),
    }
    if evaluate_designs(problem, [design]).feasible[0]:
        outputs["gain"] = 100 * (1 - design["centre_distance"] / box["centre_distance"])
        notes.append(f"The gain in centre distance is over the smallest box with {rule}.")
    low = problem.lower_bound("constant_mesh_ratio")
    high = problem.upper_bound("constant_mesh_ratio")
    if not low <= pairs["constant"]["ratio"] <= high:
        notes.append(
            f"The baseline's constant-mesh ratio lies outside the {low:g} to {high:g} that was "
            "searched. To search there too, change min_constant_mesh_ratio or "
            "max_constant_mesh_ratio."
        )
    return Details(outputs=outputs, tables={"baseline_meshes": _table(pairs)}, notes=notes)


def _details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    pairs, baseline = _pairs(inputs, design), _baseline(inputs, problem, design)
    notes = list(baseline.notes)
    notes.append("Mass is of solid gear blanks only. Shafts and bearings are not rated.")
    if inputs.load_factors.face_contact is None:
        notes.append(
            f"K_Hbeta is calculated for accuracy grade {inputs.accuracy_grade} with no bending of "
            "the shafts. For long shafts, give load_factors.face_contact."
        )
    notes += validity.cautions(inputs, pairs)
    return Details(
        outputs=baseline.outputs,
        tables={"meshes": _table(pairs), **baseline.tables},
        notes=notes,
        figures=_figures(inputs, problem, pairs, {**design, **baseline.outputs}),
    )


def _figures(
    inputs: Inputs, problem: Problem, pairs: figures.Pairs, design: Design
) -> list[Figure]:
    distance, split = design["centre_distance"], pairs["constant"]["ratio"]
    marks = {"this box": (split, distance)}
    if "baseline_centre_distance" in design:
        point = design["baseline_constant_mesh_ratio"], design["baseline_centre_distance"]
        marks["rule of thumb"] = point
    ends = [inputs.min_constant_mesh_ratio, inputs.max_constant_mesh_ratio, split]
    splits = np.linspace(0.9 * min(ends), max(ends), 60)
    width_ratio = min(problem.upper_bound("width_ratio"), 1.0)
    safety = max(problem.lower_bound("contact_safety"), 0.1)
    needed = figures.scaled_distances(pairs, distance, width_ratio, safety, splits)
    caption = (
        "They are estimates: this box's pairs, scaled by contact stress alone. The points are "
        "whole boxes, rated in full."
    )
    return [
        figures.section(pairs, distance, inputs.shaft_diameters.model_dump()),
        figures.size_against_split(splits, needed, marks, caption),
    ]
