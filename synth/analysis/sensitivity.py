"""Sensitivities, or shadow prices: what relaxing a binding limit by 1 % would gain."""

from collections.abc import Iterator, Mapping
from functools import cache

from synth.analysis.reoptimise import Reoptimiser
from synth.model.bounds import Bound, with_bounds
from synth.model.population import Population
from synth.model.problem import Design, Problem
from synth.model.records import Method, Sensitivity

RELAXATION = 0.01
_NOISE = 1e-6  # of an objective: a polish is no more exact than this
_MOST_LOCAL_SEARCHES = 12


def sensitivities(
    problem: Problem, relaxed: Mapping[Bound, Problem], design: Design, reoptimiser: Reoptimiser
) -> Iterator[Sensitivity]:
    """A row for each objective and each bound, of which `relaxed` has the problem."""

    @cache
    def unrelaxed(name: str, perturbed: bool) -> float | None:
        """What the local search gains with no relaxation is not owed to the limit."""
        return _cost(
            reoptimiser.by_local_search(
                _for_one_objective(problem, name, design), design, perturbed
            )
        )

    searches = 0
    for bound, relaxed_problem in relaxed.items():
        for name in problem.objectives:
            before = -design[name] if name in problem.maximise else design[name]
            question = _for_one_objective(relaxed_problem, name, design)
            found, proved, conclusive = reoptimiser.by_own_search(question)
            method: Method = "exact" if proved else "search"
            after = _cost(found) if conclusive else None
            if after is None and searches < _MOST_LOCAL_SEARCHES:
                searches += 1
                method, after = "local", _cost(reoptimiser.by_local_search(question, design))
                if perturbed := not _is_gain(before, after):
                    after = _cost(reoptimiser.by_local_search(question, design, perturbed))
                if _is_gain(before, after) and (own := unrelaxed(name, perturbed)) is not None:
                    before = own
            if after is None:
                continue
            gain = before - after if _is_gain(before, after) else 0.0
            yield {
                **bound.record(),
                "relaxed": bound.relaxed(RELAXATION).value,
                "objective": name,
                "gain": gain,
                "gain_percent": 100 * gain / abs(before) if before else None,
                "method": method,
            }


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
