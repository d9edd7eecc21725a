"""A front of two objectives by the ε-constraint method: bound one, and optimise the other."""

import dataclasses
from collections.abc import Callable

import numpy as np

from synth.model.pareto import spans
from synth.model.population import Population, evaluate_designs
from synth.model.problem import Limit, Problem, Progress

_LEVELS = 20
_PATIENCE = 2  # levels without a gain, after which a walk ends
_ALIKE = 1e-3  # of a cost, or of the front's extent


def walk_front(
    problem: Problem,
    optimise: Callable[[Problem], Population],
    improve: Callable[[Problem, Population], Population],
    progress: Progress,
    *,
    bounded: str,
    restarts: int = 0,
) -> Population:
    """The optimum of each objective and, if there are two, the front between them.

    The designs lie at even steps of the objective `bounded`. Both functions get a problem with one
    objective, and return one design: `optimise` searches afresh, and `improve` from a design
    nearby. A walk keeps to one kind of design. So walks set out from each end, and from a fresh
    search at `restarts` levels between.
    """
    names = sorted(problem.objectives, key=lambda name: name == bounded)
    alone = [problem.with_objective(name, maximise=name in problem.maximise) for name in names]
    ends = [optimise(each) for each in alone]
    found = ends
    if len(ends) == 2 and all(end.feasible[0] for end in ends):
        walks = _Walks(_levels(alone, ends), improve, progress)
        walks.walk(ends[0], range(_LEVELS))
        walks.walk(ends[1], range(_LEVELS - 1, -1, -1))
        for restart in range(1, restarts + 1):
            level = restart * _LEVELS // (restarts + 1)
            if walks.keep_if_better(level, fresh := optimise(walks.levels[level])):
                walks.walk(fresh, range(level + 1, _LEVELS))
                walks.walk(fresh, range(level - 1, -1, -1))
        walks.best.setdefault(_LEVELS - 1, ends[1])
        found = [ends[0], *walks.best.values()]
    front = evaluate_designs(problem, [each.row(0) for each in found]).best()
    cells = np.round(np.nan_to_num(front.costs / spans(front.costs)) / _ALIKE)
    return front.take(np.unique(cells, axis=0, return_index=True)[1])


def _levels(alone: list[Problem], ends: list[Population]) -> list[Problem]:
    """The first objective's problem, with the second bounded at even steps from end to end."""
    problem, [second] = alone[0], alone[1].objectives
    near, far = (end.columns[second][0] for end in ends)
    own, side = problem.limits.get(second), "min" if alone[1].maximise else "max"
    levels = []
    # The far end took no heed of the first objective, so a level just short of it replaces it.
    for bound in near + (far - near) * np.linspace(0, 1 - _ALIKE, _LEVELS + 1)[1:]:
        limit = dataclasses.replace(own, **{side: bound}) if own else Limit(**{side: bound})
        levels.append(dataclasses.replace(problem, limits={**problem.limits, second: limit}))
    return levels


@dataclasses.dataclass
class _Walks:
    levels: list[Problem]
    improve: Callable[[Problem, Population], Population]
    progress: Progress
    best: dict[int, Population] = dataclasses.field(default_factory=dict)  # of each level

    def walk(self, last: Population, levels: range) -> None:
        """From level to level, each from the last one's design, for as long as that gains."""
        failures = 0
        for level in levels:
            found = self.improve(self.levels[level], last)
            if self.keep_if_better(level, found):
                last, failures = found, 0
            else:
                failures += 1
            if failures == _PATIENCE:
                break

    def keep_if_better(self, level: int, found: Population) -> bool:
        self.progress(0.3 + 0.6 * len(self.best) / _LEVELS)
        cost = found.costs[0, 0]
        gain = self.best[level].costs[0, 0] - cost if level in self.best else np.inf
        if better := bool(found.feasible[0] and gain > _ALIKE * abs(cost)):
            self.best[level] = found
        return better
