"""What relaxing a binding limit by 1 % would gain."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from synth.analysis.resolve import Again
from synth.model.bounds import Bound, aimed_at, with_bounds
from synth.model.population import Population
from synth.model.problem import Design, Problem

STEP = 0.01
_NOISE = 1e-6  # of an objective: a polish is no more exact than this
_MOST_LOCAL_SEARCHES = 12


def sensitivities(
    problem: Problem, relaxed: Mapping[Bound, Problem], design: Design, again: Again
) -> Iterator[dict[str, Any]]:
    """A row for each objective and each bound, of which `relaxed` has the problem."""

    @cache
    def unrelaxed(name: str, shaken: bool) -> float | None:
        """What the local search gains with no relaxation is not owed to the limit."""
        return _cost(again.locally(_alone(problem, name, design), design, shaken))

    searches = 0
    for bound, loose in relaxed.items():
        for name in problem.objectives:
            before = -design[name] if name in problem.maximise else design[name]
            question = _alone(loose, name, design)
            found, proved, settled = again.exactly(question)
            method, after = "exact" if proved else "search", _cost(found) if settled else None
            if after is None and searches < _MOST_LOCAL_SEARCHES:
                searches += 1
                method, after = "local", _cost(again.locally(question, design))
                if shaken := not _is_gain(before, after):
                    after = _cost(again.locally(question, design, shaken))
                if _is_gain(before, after) and (own := unrelaxed(name, shaken)) is not None:
                    before = own
            if after is None:
                continue
            gain = before - after if _is_gain(before, after) else 0.0
            yield {
                "limit": bound.name,
                "side": bound.side,
                "bound": bound.value,
                "relaxed": bound.relaxed(STEP).value,
                "objective": name,
                "gain": gain,
                "gain_percent": 100 * gain / abs(before) if before else None,
                "method": method,
            }


def _alone(problem: Problem, name: str, design: Design) -> Problem:
    """With one objective, and the others held no worse than the design's."""
    held = [
        Bound(other, "min" if other in problem.maximise else "max", design[other]).relaxed(1e-12)
        for other in problem.objectives
        if other != name
    ]
    return aimed_at(with_bounds(problem, held), name, most=name in problem.maximise)


def _cost(found: Population | None) -> float | None:
    return float(found.costs[0, 0]) if found is not None and found.feasible[0] else None


def _is_gain(before: float, after: float | None) -> bool:
    return after is not None and before - after > _NOISE * abs(before)
