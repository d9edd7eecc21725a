"""Find a design of which a required share of builds meet every limit.

A Monte Carlo inside the search would cost a thousand times as much, and rule out the exact
searches. So the two take turns: the builds of a design show how much room each limit needs, and
the search runs again with the limits drawn in by that much.
"""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from synth.analysis.monte_carlo import Builds
from synth.model.bounds import Bound, bounds_of, with_bounds
from synth.model.pareto import SAMPLED_FRONT_SIZE, knee, spread
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Problem
from synth.model.result import PASSING_SHARE, Result
from synth.model.variables import Array
from synth.search.build_result import describe

_MOST_ROUNDS = 8
_NUDGE = 1e-3  # of the room, so that the turns end on the safe side; it grows with each miss
_CLOSE = 0.1  # of the failures allowed: a design that wastes fewer than this is not improved on
_AT_AIM = 1e-4  # of a bound


@dataclass(frozen=True)
class Round:
    room: Array  # by which each bound was drawn in, as a share of it
    result: Result
    designs: Population  # rated against the study's own limits, with their shares


def search_for_share(
    problem: Problem, builds: Builds, required: float, search: Callable[[Problem], Result]
) -> tuple[Result, Array]:
    """The result, and the room by which each bound was drawn in to find its best design."""
    bare = dataclasses.replace(problem, details=None)
    fixed = builds.problem.is_fixed
    rounds: list[Round] = []
    room = reached = np.zeros(len(bounds_of(builds.problem.limits)))
    misses = 0
    while len(rounds) < _MOST_ROUNDS and not any(np.allclose(room, r.room, 1e-4) for r in rounds):
        found = search(with_bounds(bare, drawn_in(builds, room)))
        # With too much room asked for, the nearest design may still have the best share.
        designs = _with_shares(builds, found, required)
        rounds.append(Round(room, found, designs))
        shares, failing = designs.columns[PASSING_SHARE], ~designs.feasible
        close = len(rounds) == 1 or shares.min() - required <= _CLOSE * (100 - required)
        if fixed or (close and not failing.any()):
            break
        if not found.designs:
            room = (room + reached) / 2
            continue
        guides = designs.take(failing) if failing.any() else designs.take([shares.argmin()])
        needed = room_needed(builds, guides.row(knee(guides.costs)), required, room)
        misses += bool(failing.any())
        needed = needed * (1 + _NUDGE * 3**misses)
        reached, room = room, np.maximum(needed, room) if failing.any() and misses > 2 else needed
    return _merged(builds, rounds)


def drawn_in(builds: Builds, room: Array) -> list[Bound]:
    bounds = bounds_of(builds.problem.limits)
    return [bound.relaxed(-share) for bound, share in zip(bounds, room, strict=True) if share > 0]


def room_needed(builds: Builds, design: Design, required: float, room: Array) -> Array:
    """The margins that a design like this one needs, with an equal risk at each bound.

    A bound from which the design keeps more than the `room` that it was asked to is taken to stay
    that far off, and so leaves its part of the risk to the others.
    """
    rated = builds.of(design)[1]
    if rated is None or len(room) == 0:
        return room
    margins = np.array([bound.margin(design) for bound in bounds_of(builds.problem.limits)])
    losses = margins - rated.margins
    worst_first = np.maximum(-np.sort(-losses, axis=0), 0.0)
    kept = np.where(margins > room + _AT_AIM, margins, 0.0)
    allowed = len(rated) - math.ceil(required / 100 * builds.count - 1e-9)
    low, high = 0, min(max(allowed, 0), len(rated) - 1)
    while low < high:
        each = (low + high + 1) // 2
        failures = (losses > np.maximum(worst_first[each], kept)).any(axis=1).sum()
        low, high = (each, high) if failures <= allowed else (low, each - 1)
    return np.where(worst_first[low] > 1e-12, worst_first[low], 0.0)


def _with_shares(builds: Builds, found: Result, required: float) -> Population:
    designs = evaluate_designs(builds.problem, found.designs or [found.best])
    if len(designs) > SAMPLED_FRONT_SIZE:
        designs = designs.take(np.sort(spread(designs.costs, SAMPLED_FRONT_SIZE)))
    shares = builds.shares([designs.row(index) for index in range(len(designs))])
    return dataclasses.replace(
        designs,
        columns={**designs.columns, PASSING_SHARE: shares},
        violation=designs.violation + np.maximum(required - shares, 0.0) / required,
    )


def _merged(builds: Builds, rounds: list[Round]) -> tuple[Result, Array]:
    # A design's point is not needed here, so it carries the number of its round.
    best = merge(
        [
            dataclasses.replace(each.designs, points=np.full((len(each.designs), 1), number))
            for number, each in enumerate(rounds)
        ]
    ).best()
    best = best.take(best.ranking())
    source = rounds[int(best.points[knee(best.costs), 0])]
    first = rounds[0].result
    untouched = len(rounds) == 1 and len(best) == max(len(first.designs), 1)
    result = describe(
        builds.problem, best, untouched and first.status == "optimal", first.notes * untouched
    )
    spent = {
        key: sum(r.result.provenance[key] for r in rounds) for key in ("evaluations", "seconds")
    }
    return (
        dataclasses.replace(
            result, convergence=source.result.convergence, provenance=first.provenance | spent
        ),
        source.room,
    )
