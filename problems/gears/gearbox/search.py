"""The exact search for a gearbox's gears: a scan of the centre distances, from the smallest up.

A box that fits at one distance need not fit at the next, so the scan skips none.
"""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from problems.gears.gearbox.candidates import REVERSE_GRID
from problems.gears.gearbox.inputs import BoxInputs
from problems.gears.gearbox.search_box import Box, BoxSearch
from synth import Found, Problem
from synth.authoring import Array, Design, Progress, evaluate_designs

_CAN_MINIMISE, _CAN_MAXIMISE = {"centre_distance", "mass"}, {"contact_ratio"}
_SAFETIES = ("contact_safety", "root_safety", "scuffing_safety")
_MAX_REJECTED = 50  # boxes that miss a limit, after which the scan gives up
_FRONT_SPAN = 0.25  # how far beyond the smallest box a front goes, unless the study says
_MAX_LEVELS = 12  # of contact ratio, on a front of mass against it
_IMPROVEMENT = 1e-8  # the share by which a box must be better, to count as better
_BISECTIONS = 12  # of the share of a safety factor that a near miss reaches


def centre_distances(problem: Problem) -> Array:
    values = problem.variables["centre_distance"].grid().astype(float)
    low, high = problem.lower_bound("centre_distance"), problem.upper_bound("centre_distance")
    return np.asarray(values[(low <= values) & (values <= high)])


def search(
    inputs: BoxInputs, open_ended: bool, problem: Problem, progress: Progress
) -> Found | None:
    """`open_ended` says that the study sets no greatest centre distance."""
    objectives = set(problem.objectives)
    distances = centre_distances(problem)
    if not is_searchable(problem) or len(distances) == 0:
        return None
    if not (set(problem.minimise) <= _CAN_MINIMISE and set(problem.maximise) <= _CAN_MAXIMISE):
        # The smallest box is still a good design for the sampled search to beat.
        found = search(inputs, open_ended, problem.with_objective("centre_distance"), progress)
        return found and dataclasses.replace(found, proved=False, final=False, notes=[])
    boxes = BoxSearch(inputs, problem)
    smallest_only = objectives == {"centre_distance"}
    designs: list[Design] = []
    rejected: list[Design] = []
    mass_limit = problem.upper_bound("mass")
    best_mass, best_contact_ratio, end = math.inf, 0.0, distances[-1]
    for distance in distances:
        if distance > end:
            break
        progress((distance - distances[0] + 1) / (end - distances[0] + 1))
        if math.isfinite(mass_limit) and boxes.mass_lower_bound(distance) > mass_limit:
            break
        if "contact_ratio" not in objectives:
            below = min(best_mass, mass_limit * (1 + 1e-12))
            candidates = [box] if (box := boxes.lightest(distance, below)) else []
        else:
            candidates = list(_contact_ratio_boxes(problem, boxes, distance, best_contact_ratio))
        for box in candidates:
            evaluated = evaluate_designs(problem, [box.design])
            if not evaluated.feasible[0]:  # by a limit that the search does not keep
                rejected.append(box.design)
                continue
            if not designs:
                reach = distance * (1 + _FRONT_SPAN) if open_ended else end
                end = distance if smallest_only else min(end, reach)
            designs.append(box.design)
            outputs = evaluated.row(0)
            best_mass = min(best_mass, outputs["mass"] * (1 - _IMPROVEMENT))
            contact_ratio = outputs["contact_ratio"] * (1 + _IMPROVEMENT)
            best_contact_ratio = max(best_contact_ratio, contact_ratio)
        if len(rejected) > _MAX_REJECTED and not designs:
            break  # a limit that this search cannot aim at; the sampled search can

    last = distances[distances <= end][-1]
    span = f"{distances[0]:g} mm" if last == distances[0] else f"{distances[0]:g} to {last:g} mm"
    # Beyond the scan a box could be lighter or have more contact, but not also be smaller.
    complete = "centre_distance" in objectives or last == distances[-1]
    proved = complete and not rejected and not objectives >= {"mass", "contact_ratio"}
    if inputs.has_reverse() and ("mass" in objectives or math.isfinite(mass_limit)):
        proved = False
    outcome = "Proved" if designs else "Proved to have no box"
    grid = f"centre distance {span}, {describe_grid(inputs)}"
    notes = [f"{outcome} on this grid: {grid}"] if proved else []
    if not complete or (designs and open_ended and not smallest_only):
        notes.append(
            f"The scan stops at {last:g} mm. To go further, give centre_distance a max under "
            "[variables]."
        )
    if not designs and not rejected and math.isfinite(mass_limit):
        limits = {name: limit for name, limit in problem.limits.items() if name != "mass"}
        light = dataclasses.replace(problem.with_objective("mass"), limits=limits)
        if nearest := search(inputs, open_ended, light, progress):
            rejected = list(nearest.designs)
            boxes.evaluations += nearest.evaluations
    if not designs:
        designs = rejected or list(near_misses(boxes, problem, distances[-1]))
    final = inputs.has_reverse() and not rejected  # no sampled search would add to these
    return Found(
        designs=designs, proved=proved, final=final, notes=notes, evaluations=boxes.evaluations
    )


def is_searchable(problem: Problem) -> bool:
    """The grid is finite only while shifts and widths are bounded."""
    return math.isfinite(problem.lower_bound("shift_margin") + problem.upper_bound("width_ratio"))


def _contact_ratio_boxes(
    problem: Problem, boxes: BoxSearch, distance: float, above: float
) -> Iterator[Box]:
    """The lightest box of the highest contact ratio and, if mass counts too, of some lower ones."""
    with_mass = "mass" in problem.objectives
    lowest = max(problem.lower_bound("contact_ratio"), 1.0)
    top = boxes.highest_contact_ratio(distance, 0.0 if with_mass else above)
    if top is None:
        return
    highest = max(-top.cost * (1 - 2e-9), lowest)  # less the tie-break that the cost includes
    yield boxes.lightest(distance, contact_ratio=highest) or top
    if with_mass and (light := boxes.lightest(distance)):
        yield light
        for level in np.linspace(highest, lowest, _MAX_LEVELS, endpoint=False)[1:]:
            box = boxes.lightest(distance, contact_ratio=level)
            if box is None or box.cost <= light.cost * (1 + _IMPROVEMENT):
                return
            yield box


def near_misses(boxes: BoxSearch, problem: Problem, distance: float) -> Iterator[Design]:
    """The boxes that fall least short of one safety factor, of another, and of all."""
    safeties = [name for name in _SAFETIES if problem.lower_bound(name) > 0]
    for names in (*([name] for name in safeties), safeties):
        low, high, nearest = 0.0, 1.0, None
        for _ in range(_BISECTIONS):
            share = (low + high) / 2
            relaxed = {name: share * problem.lower_bound(name) for name in names}
            if box := boxes.lightest(distance, **relaxed):
                low, nearest = share, box
            else:
                high = share
        if nearest:
            # At full width, only the meshes that are too weak fall short.
            yield boxes.widened(nearest.design)
            yield nearest.design


def describe_grid(inputs: BoxInputs) -> str:
    return (
        f"the listed modules and helix angles, shifts in steps of {inputs.shift_step:g}, and face "
        f"widths in steps of {inputs.width_step():g} mm."
    ) + f" {REVERSE_GRID}" * inputs.has_reverse()
