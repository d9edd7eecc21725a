"""A problem's objectives and its limits on a whole train, as weights on the terms of a cost."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from problems.gears.train.search.weights import TERMS
from synth import Problem
from synth.authoring import Array, Population

Mixture = Mapping[str, float]  # the weights of some terms
MASS: Mixture = {"mass": 1.0}

# The terms that serve each output, as an objective or under a limit.
_TO_MINIMISE: dict[str, Mixture] = {
    **{name: {name: 1.0} for name in TERMS if name != "loss"},
    "heat": {"loss": 1.0},
    "volume": dict.fromkeys(("length", "width", "height"), 1.0),
}
_TO_MAXIMISE: dict[str, Mixture] = {"efficiency": {"loss": 1.0}}

_TIE_BREAK = 0.01  # the weight of mass where it is no objective
# The weights that a front tries on each further objective, against 1 on the first; by how many
# there are. More get fewer, as every combination is tried.
_FRONT_WEIGHTS = {1: (0.3, 1, 2, 4, 8, 20), 2: (0, 1, 5)}
_FEWEST_FRONT_WEIGHTS = (0, 2)
# A rough train's cost grows by so many times each shortfall, up to so much of it.
_ROUGH_PENALTY, _ROUGH_SHORTFALL = 2.0, 0.05
_PENALTY = 100.0  # for any other train that misses a limit


def objectives_of(problem: Problem) -> list[Mixture | None]:
    """None for one that no term serves."""
    return [*map(_TO_MINIMISE.get, problem.minimise), *map(_TO_MAXIMISE.get, problem.maximise)]


def mixed(first: Mixture, *weighted: tuple[float, Mixture]) -> dict[str, float]:
    mixture = dict(first)
    for weight, other in weighted:
        mixture |= {term: mixture.get(term, 0.0) + weight * each for term, each in other.items()}
    return mixture


def with_tie_break(mixture: Mixture) -> dict[str, float]:
    return {"mass": _TIE_BREAK, **mixture}


class Aims:
    """`limited` has the outputs whose limits no stage can check by itself, so weights must."""

    def __init__(self, problem: Problem, objectives: Sequence[Mixture]) -> None:
        self.objectives, self._limits = objectives, problem.limits
        self.limited = {
            name: aim
            for aims, bound in (
                (_TO_MINIMISE, problem.upper_bound),
                (_TO_MAXIMISE, problem.lower_bound),
            )
            for name, aim in aims.items()
            if math.isfinite(bound(name)) and not (name in TERMS and TERMS[name].is_greatest)
        }
        self.other_limits = [name for name in problem.limits if name not in self.limited]

    def terms(self) -> list[str]:
        """All that matter, with mass first."""
        aims = (MASS, *self.objectives, *self.limited.values())
        return list(dict.fromkeys(term for aim in aims for term in aim))

    def along_the_front(self) -> list[Mixture]:
        """Each aim alone, except mass, which always comes first; and then mixtures of them."""
        aims = [*self.objectives, *self.limited.values()]
        first, *others = aims = [aim for index, aim in enumerate(aims) if aim not in aims[:index]]
        options = _FRONT_WEIGHTS.get(len(others), _FEWEST_FRONT_WEIGHTS)
        blends = (each for each in product(options, repeat=len(others)) if any(each))
        alone = [aim for aim in aims if aim != MASS]
        return [*alone, *(mixed(first, *zip(each, others, strict=True)) for each in blends)]

    def shortfalls(self, found: Population, names: Iterable[str]) -> Array:
        """A row of zeros, and one for each bound of these limits."""
        margins = [each for n in names for each in self._limits[n].margins(found.columns[n])]
        return np.asarray(
            np.nan_to_num(-np.minimum([np.zeros(len(found)), *margins], 0.0), nan=1.0)
        )

    def missed(self, found: Population, names: Iterable[str]) -> set[str]:
        """Those of the limits that the first of these trains misses."""
        return {name for name in names if self.shortfalls(found, [name])[:, 0].any()}

    def merit(self, found: Population, mixture: Mixture, typical: Mixture, rough: bool) -> Array:
        """Less is better. The limits that weights are to meet do not count."""
        values = {**found.columns, "loss": 100 - found.columns["efficiency"]}
        weights = with_tie_break(mixture)
        cost = sum(weight * values[name] / typical[name] for name, weight in weights.items())
        if rough:  # a full search mends the ratio at no cost, and most other shortfalls at some
            shortfalls = self.shortfalls(
                found, (n for n in self.other_limits if n != "ratio_error")
            )
            penalty = _ROUGH_PENALTY * np.minimum(shortfalls, _ROUGH_SHORTFALL).sum(axis=0)
        else:
            shortfalls = self.shortfalls(found, self.other_limits)
            penalty = _PENALTY * (shortfalls.any(axis=0) + shortfalls.sum(axis=0))
        return np.asarray(np.nan_to_num(cost * (1 + penalty), nan=np.inf))
