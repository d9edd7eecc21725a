"""Sensitivities, or shadow prices: what relaxing a binding limit by 1 % would gain."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from synth.analysis.reoptimise import Reoptimiser, counts_of
from synth.model.bounds import Bound, bounds_of, with_bounds
from synth.model.population import Population
from synth.model.problem import Design, Problem
from synth.model.records import Method, Sensitivity

RELAXATION = 0.01
_NOISE = 1e-6  # of an objective: a polish is no more exact than this
_MOST_LOCAL_SEARCHES = 12


class _Gain(NamedTuple):
    method: Method
    before: float  # as costs, so that less is better
    after: float


def sensitivities(
    problem: Problem, relaxed: Mapping[Bound, Problem], design: Design, reoptimiser: Reoptimiser
) -> Iterator[Sensitivity]:
    """A row for each objective and each bound, of which `relaxed` has the problem."""
    gains: dict[tuple[Bound, str], _Gain | None] = {}
    counts = counts_of(problem, design) if relaxed else set()
    for name in problem.objectives:
        cost = _cost_of(problem, name, design)
        idle = _without_gain(problem, relaxed, counts, name, design, reoptimiser)
        gains |= {(bound, name): _Gain("exact", cost, cost) for bound in idle}
    searches = _Searches(problem, design, reoptimiser)
    # The budget may run out, and a bound of 0 is most often a rule that nobody would relax.
    for bound in sorted(relaxed, key=lambda bound: bound.value == 0):
        for name in problem.objectives:
            if (bound, name) not in gains:
                gains[bound, name] = searches.gain(relaxed[bound], name)
    for bound, name in product(relaxed, problem.objectives):
        if found := gains[bound, name]:
            method, before, after = found
            gain = before - after if _is_gain(before, after) else 0.0
            yield {
                **bound.record(),
                "relaxed": bound.relaxed(RELAXATION).value,
                "objective": name,
                "gain": gain,
                "gain_percent": 100 * gain / abs(before) if before else None,
                "method": method,
            }


def _without_gain(
    problem: Problem,
    relaxed: Mapping[Bound, Problem],
    counts: set[str],
    name: str,
    design: Design,
    reoptimiser: Reoptimiser,
) -> list[Bound]:
    """The bounds that are proved to gain nothing in this objective, without a search for each.

    A count is no freer until its bound passes a whole number. And if several bounds gain nothing
    when they are relaxed together, none does alone. That is likely of an objective in steps.
    """
    moved = {bound: _moved(problem, each) for bound, each in relaxed.items()}
    idle = [b for b in relaxed if b.name in counts and _admits_no_more(moved[b], design)]
    in_steps = name in problem.variables and not problem.variables[name].is_continuous
    likely = [b for b in relaxed if b not in idle and (in_steps or b.value == 0)]
    if reoptimiser.has_proof and len(likely) > 1:
        together = with_bounds(problem, (each for bound in likely for each in moved[bound]))
        found, proved, _ = reoptimiser.by_own_search(_for_one_objective(together, name, design))
        after = _cost(found)
        if proved and after is not None and not _is_gain(_cost_of(problem, name, design), after):
            idle += likely
    return idle


def _moved(problem: Problem, relaxed: Problem) -> list[Bound]:
    before = [bound.record() for bound in bounds_of(problem.limits)]
    return [bound for bound in bounds_of(relaxed.limits) if bound.record() not in before]


def _admits_no_more(moved: list[Bound], design: Design) -> bool:
    """Whether these bounds on a count would refuse the next value past the design's."""
    return all(each.margin({each.name: design[each.name] - each.sign}) < 0 for each in moved)


class _Searches:
    """By the problem's own search where that is conclusive, and otherwise by a local one."""

    def __init__(self, problem: Problem, design: Design, reoptimiser: Reoptimiser) -> None:
        self._problem, self._design, self._reoptimiser = problem, design, reoptimiser
        self._local_searches = 0
        self._unrelaxed = cache(partial(self._locally, problem))

    def gain(self, relaxed: Problem, name: str) -> _Gain | None:
        before = _cost_of(self._problem, name, self._design)
        question = _for_one_objective(relaxed, name, self._design)
        found, proved, conclusive = self._reoptimiser.by_own_search(question)
        if conclusive and (after := _cost(found)) is not None:
            return _Gain("exact" if proved else "search", before, after)
        if self._local_searches == _MOST_LOCAL_SEARCHES:
            return None
        self._local_searches += 1
        after = self._locally(relaxed, name, False)
        if perturbed := not _is_gain(before, after):
            after = self._locally(relaxed, name, perturbed)
        # What the local search gains with no relaxation is not owed to the limit.
        if _is_gain(before, after) and (own := self._unrelaxed(name, perturbed)) is not None:
            before = own
        return None if after is None else _Gain("local", before, after)

    def _locally(self, problem: Problem, name: str, perturbed: bool) -> float | None:
        question = _for_one_objective(problem, name, self._design)
        return _cost(self._reoptimiser.by_local_search(question, self._design, perturbed))


def _cost_of(problem: Problem, name: str, design: Design) -> float:
    return float(-design[name] if name in problem.maximise else design[name])


def _for_one_objective(problem: Problem, name: str, design: Design) -> Problem:
    """With one objective, and the others held no worse than the design's."""
    held = [
        Bound(other, "min" if other in problem.maximise else "max", design[other]).relaxed(1e-12)
        for other in problem.objectives
        if other != name
    ]
    return with_bounds(problem, held).with_objective(name, maximise=name in problem.maximise)


def _cost(found: Population | None) -> float | None:
    return float(found.costs[0, 0]) if found is not None and found.feasible[0] else None


def _is_gain(before: float, after: float | None) -> bool:
    return after is not None and before - after > _NOISE * abs(before)
