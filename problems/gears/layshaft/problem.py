"""Find the smallest layshaft gearbox that can be built."""

import dataclasses
from functools import partial

import numpy as np

from problems.gears import sources
from problems.gears.gearbox import details, search
from problems.gears.gearbox.build import formulate
from problems.gears.gearbox.ratios import rule_of_thumb_split
from problems.gears.gearbox.search_box import BoxSearch
from problems.gears.layshaft import figures
from problems.gears.layshaft.inputs import Inputs
from problems.gears.layshaft.outputs import BASELINE_OUTPUTS, BASELINE_SUMMARY
from synth import Details, Figure, Limit, Problem
from synth.authoring import Design, evaluate_designs

__all__ = ["Inputs", "build"]

_RULE_TOLERANCE = 0.03  # whole teeth cannot meet √U₁ exactly


def build(inputs: Inputs) -> Problem:
    problem = formulate(inputs)
    problem = dataclasses.replace(problem, sources=[*problem.sources, sources.LAYSHAFT_TASK])
    if inputs.shafts:  # a baseline would be a second search, as long as the first
        return problem
    return dataclasses.replace(
        problem,
        outputs={**problem.outputs, **BASELINE_OUTPUTS},
        summary=(*problem.summary, *BASELINE_SUMMARY),
        baseline="the smallest box with the rule-of-thumb split, sqrt(first gear)",
        details=partial(_details, inputs),
    )


def _rule_of_thumb_box(inputs: Inputs, problem: Problem, split: float) -> Design | None:
    """The smallest box on the inputs' grid, under the study's limits, with this split."""
    inputs = inputs.model_copy(update={"centre_distance": None})
    limits = {name: limit for name, limit in problem.limits.items() if name != "centre_distance"}
    limits["constant_mesh_ratio"] = Limit(
        min=split * (1 - _RULE_TOLERANCE), max=split * (1 + _RULE_TOLERANCE)
    )
    baseline = dataclasses.replace(formulate(inputs), limits=limits)
    baseline = baseline.prepare(baseline) if baseline.prepare else baseline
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
    pairs, notes = details.pairs_of(inputs, box), []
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
    tables = {"baseline_meshes": details.tables(inputs, pairs)["meshes"]}
    return Details(outputs=outputs, tables=tables, notes=notes)


def _details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    pairs, baseline = details.pairs_of(inputs, design), _baseline(inputs, problem, design)
    own = details.describe_pairs(inputs, pairs, design["centre_distance"])
    against_the_split = _against_the_split(inputs, problem, pairs, {**design, **baseline.outputs})
    return dataclasses.replace(
        own,
        outputs=baseline.outputs,
        tables={**own.tables, **baseline.tables},
        notes=[*baseline.notes, *own.notes],
        figures=[*own.figures, against_the_split],
    )


def _against_the_split(
    inputs: Inputs, problem: Problem, pairs: figures.Pairs, design: Design
) -> Figure:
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
    return figures.size_against_split(splits, needed, marks, caption)
