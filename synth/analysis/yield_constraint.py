"""Find a design with a required yield: the share of its samples that meet every limit.

A Monte Carlo inside the search would cost a thousand times as much, and rule out the exact
searches. So the two take turns: the samples of a design show how far to back off from each bound,
and the search runs again with the bounds tightened by that much.
"""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from synth.analysis.monte_carlo import MonteCarlo
from synth.model.bounds import Bound, with_bounds
from synth.model.pareto import SAMPLED_FRONT_SIZE, knee, spread
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Limit, Problem, Table
from synth.model.result import PASSING_SHARE, Result
from synth.model.variables import Array
from synth.search.build_result import describe, put_forward
from synth.search.starts import with_gains

_MOST_ROUNDS = 8
_EXTRA = 1e-3  # of the back-off, so that the rounds end on the safe side; it grows with each miss
_CLOSE = 0.1  # of the failures allowed: a design that wastes fewer than this is not improved on
_AT_AIM = 1e-4  # of a bound


@dataclass(frozen=True)
class Round:
    back_off: Array  # by which each bound was tightened, as a share of it
    result: Result
    designs: Population  # judged by the study's own limits, with their yields


def search_for_yield(
    problem: Problem, monte_carlo: MonteCarlo, required: float, search: Callable[[Problem], Result]
) -> tuple[Result, Array]:
    """The result, and the share by which each bound was tightened to find its best design."""
    bare = dataclasses.replace(problem, details=None)
    rounds: list[Round] = []
    back_off = reached = np.zeros(len(monte_carlo.bounds))
    misses = 0
    for _ in range(_MOST_ROUNDS):
        if any(np.allclose(back_off, earlier.back_off, rtol=1e-4) for earlier in rounds):
            break
        found = search(with_bounds(bare, tightened_bounds(monte_carlo, back_off)))
        # With too much back-off asked for, the nearest design may still have the best yield.
        designs = _with_yields(monte_carlo, found.designs or [found.best], required)
        rounds.append(Round(back_off, found, designs))
        yields, failing = designs.columns[PASSING_SHARE], ~designs.feasible
        close = len(rounds) == 1 or yields.min() - required <= _CLOSE * (100 - required)
        if monte_carlo.problem.is_fixed or (close and not failing.any()):
            break
        if not found.designs:
            back_off = (back_off + reached) / 2
            continue
        guides = designs.take(failing) if failing.any() else designs.take([yields.argmin()])
        needed = back_off_needed(monte_carlo, guides.row(knee(guides.costs)), required, back_off)
        misses += bool(failing.any())
        needed = needed * (1 + _EXTRA * 3**misses)
        if failing.any() and misses > 2:  # from here on it only grows, so that the rounds end
            needed = np.maximum(needed, back_off)
        reached, back_off = back_off, needed
    return _merged(monte_carlo, rounds, required)


def tightened_bounds(monte_carlo: MonteCarlo, back_off: Array) -> list[Bound]:
    pairs = zip(monte_carlo.bounds, back_off, strict=True)
    return [bound.relaxed(-share) for bound, share in pairs if share > 0]


def back_off_needed(
    monte_carlo: MonteCarlo, design: Design, required: float, back_off: Array
) -> Array:
    """The margins that a design like this one needs, with an equal risk at each bound.

    A bound from which the design keeps more than its `back_off` is taken to stay that far off, and
    so leaves its part of the risk to the others.
    """
    samples = monte_carlo.samples_of(design)[1]
    if samples is None or len(back_off) == 0:
        return back_off
    margins = np.array([bound.margin(design) for bound in monte_carlo.bounds])
    losses = margins - samples.margins
    worst_first = np.maximum(-np.sort(-losses, axis=0), 0.0)
    kept = np.where(margins > back_off + _AT_AIM, margins, 0.0)
    allowed = len(samples) - math.ceil(required / 100 * monte_carlo.count - 1e-9)
    low, high = 0, min(max(allowed, 0), len(samples) - 1)
    while low < high:
        each = (low + high + 1) // 2
        failures = (losses > np.maximum(worst_first[each], kept)).any(axis=1).sum()
        low, high = (each, high) if failures <= allowed else (low, each - 1)
    return np.where(worst_first[low] > 1e-12, worst_first[low], 0.0)


def _with_yields(monte_carlo: MonteCarlo, found: Table, required: float) -> Population:
    designs = evaluate_designs(monte_carlo.problem, found)
    if len(designs) > SAMPLED_FRONT_SIZE:
        designs = designs.take(np.sort(spread(designs.costs, SAMPLED_FRONT_SIZE)))
    yields = monte_carlo.yields(designs.rows())
    return dataclasses.replace(
        designs,
        columns={**designs.columns, PASSING_SHARE: yields},
        violation=designs.violation + np.maximum(required - yields, 0.0) / required,
    )


def _merged(monte_carlo: MonteCarlo, rounds: list[Round], required: float) -> tuple[Result, Array]:
    first = rounds[0].result
    given = [start["values"] for start in first.starts]
    starts = [_with_yields(monte_carlo, given, required)] if given else []
    found = [*enumerate(each.designs for each in rounds), *enumerate(starts)]
    # A design's point is not needed here, so it carries the number of its round.
    best = merge(
        [
            dataclasses.replace(designs, points=np.full((len(designs), 1), number))
            for number, designs in found
        ]
    ).best()
    best = best.take(best.ranking())
    source = rounds[int(best.points[put_forward(monte_carlo.problem, best), 0])]
    untouched = len(rounds) == 1 and len(best) == max(len(first.designs), 1)
    result = describe(
        monte_carlo.problem, best, untouched and first.status == "optimal", first.notes * untouched
    )
    provenance = dict(first.provenance)
    for key in ("evaluations", "seconds"):
        provenance[key] = sum(each.result.provenance[key] for each in rounds)
    if any(each.result.provenance.get("timed_out") for each in rounds):
        provenance["timed_out"] = True
    convergence = source.result.convergence
    result = dataclasses.replace(result, convergence=convergence, provenance=provenance)
    if starts:
        limits = {**monte_carlo.problem.limits, PASSING_SHARE: Limit(min=required)}
        result = with_gains(result, starts[0], best, limits)
    return result, source.back_off
