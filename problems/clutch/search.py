"""Search faces of ever more arcs, and keep the simplest that does as well as any."""

import dataclasses
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from problems.clutch.bound import meets_bound
from problems.clutch.epigraph import for_least_pressure, without_kinks
from problems.clutch.inputs import Inputs
from problems.clutch.shapes import bending_windows
from problems.clutch.stages import growing_faces, with_an_arc_split
from synth import Found, Limit, Problem, Real
from synth.authoring import Design, Population, Progress, Search, evaluate_designs, merge

_SAMPLE = 200
_STARTS = 2  # from the best of the sample, and as many from anywhere
_AS_GOOD = 1e-4  # relative: a smaller gain does not pay for another arc
_TIE = 1e-8  # relative: what breaking a tie may cost the objective
_DUTIES = {
    "torque_radius": "maximise",
    "slip_torque": "maximise",
    "axial_force": "minimise",
    "peak_pressure": "minimise",
}
_PROOF = (
    "The search came within one part in a million of the closed-form bound on every face without "
    "ridges in this space."
)


def search_faces(inputs: Inputs, problem: Problem, progress: Progress) -> Found | None:
    """The best design for one objective. A front is left to the general search."""
    if len(problem.objectives) > 1:
        return None
    search = Search()
    designs = _bent_either_way(inputs, _within_size_limits(problem), search, progress)
    proved = meets_bound(inputs, problem, evaluate_designs(problem, designs).best())
    return Found(
        designs=designs,
        proved=proved,
        final=all(each.is_continuous or each.is_fixed for each in problem.variables.values()),
        notes=[_PROOF] if proved else [],
        evaluations=search.evaluations,
    )


def _bent_either_way(
    inputs: Inputs, problem: Problem, search: Search, progress: Progress
) -> list[Design]:
    """A flattening face has the least worn-in pressure. If it has room, the other may win."""
    permissible = problem.upper_bound("worn_in_peak_pressure")
    if inputs.face != "free" or inputs.worn_in or not (inputs.flattens or permissible < math.inf):
        return _candidates(inputs, problem, search, progress)
    designs = _candidates(inputs, _bent(inputs, problem, flattens=True), search, progress)
    peak = evaluate_designs(problem, designs).columns["worn_in_peak_pressure"][0]
    if peak < (1 - _AS_GOOD) * permissible:
        designs += _candidates(inputs, _bent(inputs, problem, flattens=False), search, progress)
    return designs


def _bent(inputs: Inputs, problem: Problem, flattens: bool) -> Problem:
    bent = {
        name: dataclasses.replace(problem.variables[name], window=window)
        for name, window in bending_windows(inputs, flattens).items()
    }
    return dataclasses.replace(problem, variables={**problem.variables, **bent})


def _within_size_limits(problem: Problem) -> Problem:
    """A limit on a size narrows its range: a descent that must find its way inside is slow."""
    variables = dict(problem.variables)
    for name in ("outer_radius", "radius_ratio", "axial_force"):
        variable, limit = variables.get(name), problem.limits.get(name)
        if isinstance(variable, Real) and variable.is_continuous and limit:
            low = variable.low if limit.min is None else max(variable.low, limit.min)
            high = variable.high if limit.max is None else min(variable.high, limit.max)
            if low < high:
                variables[name] = dataclasses.replace(variable, low=low, high=high)
    return dataclasses.replace(problem, variables=variables)


def _candidates(
    inputs: Inputs, problem: Problem, search: Search, progress: Progress
) -> list[Design]:
    sample = search.sample(problem, _SAMPLE)
    # A duty may be out of reach. A descent would then be slow, and end at a face that locks.
    nearest = [] if sample.feasible.any() else _nearest_to_duty(inputs, problem, sample, search)
    if nearest and not evaluate_designs(problem, nearest).feasible.any():
        return nearest
    if "peak_pressure" in problem.minimise:
        return [_least_pressure(inputs, problem, sample, search)]
    at_bound = partial(meets_bound, inputs, problem)
    best, winner = _grow(
        inputs, without_kinks(inputs, problem), at_bound, search, inputs.flattens, progress
    )
    if not best.feasible[0]:
        return nearest or [best.row(0)]
    return [(best if at_bound(best) else _break_ties(inputs, winner, best, search)).row(0)]


def _nearest_to_duty(
    inputs: Inputs, problem: Problem, sample: Population, search: Search
) -> list[Design]:
    """The design that does best by a limit on torque, force or pressure, within the others."""
    limits = dict(problem.limits)
    for name, side in _DUTIES.items():
        if name in limits and getattr(limits[name], "max" if side == "maximise" else "min") is None:
            if name == "peak_pressure":
                return [_least_pressure(inputs, problem, sample, search)]
            del limits[name]
            aimed = problem.with_objective(name, maximise=side == "maximise")
            freed = dataclasses.replace(aimed, limits=limits)
            return _candidates(inputs, freed, search, lambda _: None)
    return []


def _grow(
    inputs: Inputs,
    problem: Problem,
    is_enough: Callable[[Population], bool],
    search: Search,
    is_smooth: bool,
    progress: Progress = lambda _: None,
) -> tuple[Population, Problem]:
    """The best design, and the stage that gave it."""
    winner, *stages = growing_faces(problem) if inputs.face == "free" else [problem]
    best = found = _descend_from_many(search, winner, [], is_enough)
    for arcs, stage in enumerate(stages):
        if is_enough(best):
            break
        progress((arcs + 1) / (len(stages) + 1))
        seeds = with_an_arc_split(found.row(0), arcs)
        if is_smooth and seeds:  # a smooth curve only needs refining
            found = search.descend(stage, search.evaluate(stage, seeds))
        else:
            found = _descend_from_many(search, stage, seeds, is_enough)
        if _is_better(found, best) or is_enough(found):
            best, winner = found, stage
    return best, winner


def _least_pressure(inputs: Inputs, problem: Problem, sample: Population, search: Search) -> Design:
    """Unless that is the objective, it stops once a face meets the limits, or none can."""
    asked = "peak_pressure" in problem.minimise
    tighter = min(inputs.governing_pressure, "peak_pressure", key=problem.upper_bound)
    name = "peak_pressure" if asked else tighter
    least = problem.with_objective(name)

    # No peak is below the mean. If every face has one mean, and it is too high, none will do.
    means, limit = sample.columns["mean_pressure"], problem.limits.get(name)
    hopeless = limit and limit.max is not None and np.ptp(means) == 0 and means[0] > limit.max

    def is_enough(found: Population) -> bool:
        if meets_bound(inputs, least, found):
            return True
        return not asked and bool(hopeless or evaluate_designs(problem, [found.row(0)]).feasible[0])

    capped = for_least_pressure(inputs, problem, name, float(np.median(sample.columns[name])))
    is_smooth = inputs.worn_in or name != "peak_pressure"
    best, _ = _grow(inputs, capped, is_enough, search, is_smooth)
    return best.row(0)


def _break_ties(inputs: Inputs, problem: Problem, best: Population, search: Search) -> Population:
    for name in ("slip_torque", "torque_radius") if inputs.finds_force else ("torque_radius",):
        if name not in problem.objectives:
            problem = _then_for(name, problem, best.row(0))
            start = search.evaluate(problem, best.columns)
            found = search.descend(problem, best, polish=False)
            best = found if _is_better(found, start) else start
    return best


def _then_for(name: str, problem: Problem, design: Design) -> Problem:
    """The most of `name` that costs the objective nothing."""
    objective = problem.objectives[0]
    reached, slack = design[objective], _TIE * abs(design[objective])
    low, high = problem.lower_bound(objective), problem.upper_bound(objective)
    if problem.maximise:
        held = Limit(min=max(reached - slack, low), max=high if math.isfinite(high) else None)
    else:
        held = Limit(min=low if math.isfinite(low) else None, max=min(reached + slack, high))
    limits = {**problem.limits, objective: held}
    return dataclasses.replace(problem.with_objective(name, maximise=True), limits=limits)


def _descend_from_many(
    search: Search, problem: Problem, seeds: list[Design], is_enough: Callable[[Population], bool]
) -> Population:
    sample = search.sample(problem, _SAMPLE)
    picks = [*sample.ranking()[:_STARTS], *range(_STARTS)]
    # Past three arcs, which can make a corner, a gain comes from refining the face in hand.
    starts = [sample.take([pick]) for pick in (picks[:1] if len(seeds) >= 3 else picks)]
    ends = []
    for start in (*(search.evaluate(problem, [seed]) for seed in seeds), *starts):
        ends.append(search.descend(problem, start, polish=False))
        if is_enough(ends[-1]):
            break
    return search.descend(problem, merge(ends).best())


def _is_better(found: Population, best: Population) -> bool:
    if not (found.feasible[0] and best.feasible[0]):
        return bool(found.violation[0] < best.violation[0] * (1 - _AS_GOOD))
    return bool(found.costs[0, 0] < best.costs[0, 0] - _AS_GOOD * abs(best.costs[0, 0]))
