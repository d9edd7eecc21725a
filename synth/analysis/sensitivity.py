"""Sensitivities, or shadow prices: what relaxing a binding limit by 1 % would gain."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from synth.analysis.reoptimise import Reoptimiser, counts_of
from synth.model.bounds import Bound, bounds_of, with_bounds
from synth.model.population import Population
from synth.model.problem import Design, Problem
from synth.model.records import Method, Sensitivity, Side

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
    searches = _Searches(problem, relaxed, design, reoptimiser)
    # The budget may run out, and a bound of 0 is most often a rule that nobody would relax.
    in_turn = sorted(relaxed, key=lambda bound: bound.value == 0)
    gains = {each: searches.gain(*each) for each in product(in_turn, problem.objectives)}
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


class _Searches:
    """By the problem's own search where that is conclusive, and otherwise by a local one."""

    def __init__(
        self,
        problem: Problem,
        relaxed: Mapping[Bound, Problem],
        design: Design,
        reoptimiser: Reoptimiser,
    ) -> None:
        self._problem, self._relaxed, self._design = problem, relaxed, design
        self._reoptimiser, self._local_searches = reoptimiser, 0
        self._moved = {bound: _moved(problem, each) for bound, each in relaxed.items()}
        counts = counts_of(problem, design) if relaxed else set()
        self._idle = [
            b for b in relaxed if b.name in counts and _admits_no_more(self._moved[b], design)
        ]
        self._unrelaxed = cache(partial(self._locally, problem))
        self._together = cache(self._relaxed_together)

    def gain(self, bound: Bound, name: str) -> _Gain | None:
        relaxed, sign = self._relaxed[bound], -1 if name in self._problem.maximise else 1
        before = sign * self._design[name]
        if bound in self._idle:
            return _Gain("exact", before, before)
        question = _for_one_objective(relaxed, name, self._design)
        if bound in self._unlikely(name) and (least := self._together(name)) is not None:
            if not _is_gain(before, least):
                return _Gain("exact", before, before)
            if self._is_in_steps(name):  # a scan of them can then start there
                side: Side = "min" if sign > 0 else "max"
                question = with_bounds(question, [Bound(name, side, sign * least)])
        found, proved, conclusive = self._reoptimiser.by_own_search(question)
        if conclusive and (after := _cost(found)) is not None:
            return _Gain("exact" if proved else "search", before, after)
        return self._local_gain(relaxed, name, before)

    def _is_in_steps(self, name: str) -> bool:
        return name in self._problem.variables and not self._problem.variables[name].is_continuous

    def _unlikely(self, name: str) -> list[Bound]:
        """The bounds that seldom gain anything: rules, and all where the objective has steps."""
        others = (bound for bound in self._relaxed if bound not in self._idle)
        return [bound for bound in others if bound.value == 0 or self._is_in_steps(name)]

    def _relaxed_together(self, name: str) -> float | None:
        """The least cost that is proved with all of those relaxed. None of them gives less."""
        if not self._reoptimiser.has_proof or len(bounds := self._unlikely(name)) < 2:
            return None
        together = with_bounds(self._problem, (each for b in bounds for each in self._moved[b]))
        question = _for_one_objective(together, name, self._design)
        found, proved, _ = self._reoptimiser.by_own_search(question)
        return _cost(found) if proved else None

    def _local_gain(self, relaxed: Problem, name: str, before: float) -> _Gain | None:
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


def _moved(problem: Problem, relaxed: Problem) -> list[Bound]:
    before = [bound.record() for bound in bounds_of(problem.limits)]
    return [bound for bound in bounds_of(relaxed.limits) if bound.record() not in before]


def _admits_no_more(moved: list[Bound], design: Design) -> bool:
    """Whether these bounds on a count would refuse the next value past the design's."""
    return all(each.margin({each.name: design[each.name] - each.sign}) < 0 for each in moved)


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
