"""Find the smallest layshaft gearbox that can be built."""

import dataclasses
import math
from functools import partial
from typing import Any

import numpy as np

from problems.gears import rating, sources
from problems.gears.common import validity
from problems.gears.layshaft import figures as layshaft_figures
from problems.gears.layshaft import search as layshaft_exact
from problems.gears.layshaft import variables as layshaft_variables
from problems.gears.layshaft.inputs import Inputs
from problems.gears.layshaft.rating import LEAST_OF_THE_PAIRS, rate_boxes, rate_meshes
from problems.gears.layshaft.search_box import BoxSearch
from synth import Details, Figure, Limit, Problem
from synth.authoring import Design, Table, evaluate_designs

__all__ = ["Inputs", "build"]

_RULE_TOLERANCE = 0.03  # whole teeth cannot meet √U₁ exactly

_MESH_COLUMNS = (
    *("teeth_1", "teeth_2", "module", "helix_angle", "shift_1", "shift_2", "face_width"),
    *("contact_safety", "root_safety", "ratio", "overall_ratio", "contact_ratio"),
    *("tip_diameter_1", "tip_diameter_2", "root_diameter_1", "root_diameter_2"),
    *("axial_force", "mass"),
)
_UNITS = {
    **{name: rating.UNITS.get(name, "") for name in (*_MESH_COLUMNS, *LEAST_OF_THE_PAIRS)},
    **dict.fromkeys(("module", "face_width", "shaft_clearance", "baseline_centre_distance"), "mm"),
    **dict.fromkeys(("ratio_error", "efficiency", "gain"), "%"),
    **dict.fromkeys(("constant_mesh_ratio", "baseline_constant_mesh_ratio"), ""),
    **dict.fromkeys(("width_ratio", "common_factor"), ""),
    **validity.UNITS,
    "helix_angle": "deg",
    "baseline_mass": "kg",
}
_SUMMARY = (
    *("centre_distance", "constant_mesh_ratio", "mass", "efficiency", "axial_force"),
    *("baseline_centre_distance", "baseline_constant_mesh_ratio", "baseline_mass", "gain"),
)


def build(inputs: Inputs) -> Problem:
    return Problem(
        layshaft_variables.declare(inputs),
        partial(rate_boxes, inputs, inputs.conditions()),
        minimise=["centre_distance"],
        limits=_limits(inputs),
        valid_range=validity.range_of_several_pairs(inputs.conditions()),
        units=_UNITS,
        summary=_SUMMARY,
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
    variables, open_ended = layshaft_variables.bounded(inputs, problem)
    exact = partial(layshaft_exact.search, inputs, open_ended)
    return dataclasses.replace(problem, variables=variables, exact=exact, prepare=None)


def _held_to_range(inputs: Inputs, problem: Problem) -> Problem:
    variables, sizes = problem.variables, []
    if all(each.is_fixed for each in variables.values()):
        return problem
    for mesh in inputs.meshes():
        teeth, module, width = (
            variables[f"{mesh.name}_{name}"] for name in ("teeth_1", "module", "face_width")
        )
        diameter = max(teeth.low * module.low, variables["centre_distance"].low)
        sizes.append(validity.chosen_by_the_sizes(inputs.torque, diameter, module, width))
    narrowest = min(inputs.min_face_modules, *(size["face_modules"] for size in sizes))
    limits = {"face_modules": Limit(min=narrowest), **problem.limits}
    problem = dataclasses.replace(problem, limits=limits)
    return validity.held_to_range(problem, validity.chosen_by_the_rack(inputs), *sizes)


def _pairs(inputs: Inputs, design: Design) -> dict[str, dict[str, Any]]:
    columns = {name: np.array([value]) for name, value in design.items()}
    rated = rate_meshes(inputs, inputs.conditions(), columns)
    return {
        mesh.name: {name: values[index, 0] for name, values in rated.items()}
        for index, mesh in enumerate(inputs.meshes())
    }


def _table(pairs: dict[str, dict[str, Any]]) -> Table:
    return [{"name": name, **{c: pair[c] for c in _MESH_COLUMNS}} for name, pair in pairs.items()]


def _rule_of_thumb_box(inputs: Inputs, problem: Problem, split: float) -> Design | None:
    """The smallest box on the inputs' grid, under the study's limits, with this split."""
    inputs = inputs.model_copy(update={"centre_distance": None})
    limits = {name: limit for name, limit in problem.limits.items() if name != "centre_distance"}
    limits["constant_mesh_ratio"] = Limit(
        min=split * (1 - _RULE_TOLERANCE), max=split * (1 + _RULE_TOLERANCE)
    )
    ruled = _prepare(inputs, dataclasses.replace(build(inputs), limits=limits))
    if not layshaft_exact.is_searchable(ruled):
        return None
    boxes = BoxSearch(inputs, ruled)
    found = (boxes.lightest(distance) for distance in layshaft_exact.distances_of(ruled))
    return next((box.design for box in found if box), None)


def _details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    pairs = _pairs(inputs, design)
    tables, outputs, notes = {"meshes": _table(pairs)}, {}, []
    split = math.sqrt(max(gear.ratio for gear in inputs.gears))
    rule = f"a constant-mesh ratio within 3 % of sqrt(first gear) = {split:.3f}"
    if baseline := _rule_of_thumb_box(inputs, problem, split):
        ruled = _pairs(inputs, baseline)
        tables["baseline_meshes"] = _table(ruled)
        outputs = {
            "baseline_centre_distance": baseline["centre_distance"],
            "baseline_constant_mesh_ratio": ruled["constant"]["ratio"],
            "baseline_mass": sum(pair["mass"] for pair in ruled.values()),
        }
        if evaluate_designs(problem, [design]).feasible[0]:
            outputs["gain"] = 100 * (1 - design["centre_distance"] / baseline["centre_distance"])
            notes.append(f"The gain in centre distance is over the smallest box with {rule}.")
        allowed = (
            problem.lower_bound("constant_mesh_ratio"),
            problem.upper_bound("constant_mesh_ratio"),
        )
        if not allowed[0] <= ruled["constant"]["ratio"] <= allowed[1]:
            notes.append(
                "The baseline's constant-mesh ratio lies outside the {:g} to {:g} that was "
                "searched. To search there too, change min_constant_mesh_ratio or "
                "max_constant_mesh_ratio.".format(*allowed)
            )
    else:
        notes.append(f"There is no baseline: no box was found with {rule}.")
    notes.append("Mass is of solid gear blanks only. Shafts and bearings are not rated.")
    if inputs.load_factors.face_contact is None:
        notes.append(
            f"K_Hbeta is calculated for accuracy grade {inputs.accuracy_grade} with no bending of "
            "the shafts. For long shafts, give load_factors.face_contact."
        )
    notes += validity.cautions(inputs, pairs)
    figures = _figures(inputs, problem, pairs, {**design, **outputs})
    return Details(outputs=outputs, tables=tables, notes=notes, figures=figures)


def _figures(
    inputs: Inputs, problem: Problem, pairs: layshaft_figures.Pairs, design: Design
) -> list[Figure]:
    distance, split = design["centre_distance"], pairs["constant"]["ratio"]
    marks = {"this box": (split, distance)}
    if "baseline_centre_distance" in design:
        ruled = design["baseline_constant_mesh_ratio"], design["baseline_centre_distance"]
        marks["rule of thumb"] = ruled
    ends = [inputs.min_constant_mesh_ratio, inputs.max_constant_mesh_ratio, split]
    splits = np.linspace(0.9 * min(ends), max(ends), 60)
    width_ratio = min(problem.upper_bound("width_ratio"), 1.0)
    safety = max(problem.lower_bound("contact_safety"), 0.1)
    needs = layshaft_figures.scaled_needs(pairs, distance, width_ratio, safety, splits)
    caption = (
        "They are estimates: this box's pairs, scaled by contact stress alone. The points are "
        "whole boxes, rated in full."
    )
    return [
        layshaft_figures.section(pairs, distance, inputs.shaft_diameters.model_dump()),
        layshaft_figures.size_against_split(splits, needs, marks, caption),
    ]
