"""The default for a problem with no exact search: look everywhere, then polish."""

from collections.abc import Callable

import numpy as np

from synth.model.pareto import SAMPLED_FRONT_SIZE, spans, spread
from synth.search.evolutionary import converge, nsga2, nsga3
from synth.search.local_search import climb
from synth.search.run_state import Search
from synth.search.slsqp import descend

_GLOBAL_SHARE = 0.7  # of the budget that is left; the polish may have the rest
_GLOBAL_SHARE_OF_A_FRONT = 0.6
_HANDOVER_SPREAD = 1e-3  # once a population agrees this well, the polish is quicker than it


def global_then_local(search: Search, seed: int) -> None:
    if len(search.problem.objectives) > 1:
        _find_front(search, seed)
    else:
        _find_optimum(search, seed)


def then_polish(method: Callable[[Search, int], object], search: Search, seed: int) -> None:
    """For any other driver on equalities, which leave it too few points to finish by itself."""
    several = len(search.problem.objectives) > 1
    with search.spending(
        (_GLOBAL_SHARE_OF_A_FRONT if several else _GLOBAL_SHARE) * search.remaining
    ):
        method(search, seed)
    if several:
        _finish_front(search)
    else:
        climb(search, search.best(), np.random.default_rng(seed))


def _find_optimum(search: Search, seed: int) -> None:
    """Independent starts while the budget lasts, each polished in its own basin."""
    generator = np.random.default_rng(seed)
    while search.remaining:
        with search.apart():
            with search.spending(_GLOBAL_SHARE * search.remaining):
                converge(search, int(generator.integers(1, 2**31)), _HANDOVER_SPREAD)
            climb(search, search.best(), generator)


def _find_front(search: Search, seed: int) -> None:
    objectives = len(search.problem.objectives)
    share = _GLOBAL_SHARE_OF_A_FRONT if search.space.continuous.any() else 1.0
    with search.spending(share * search.remaining):
        (nsga2 if objectives == 2 else nsga3)(search, seed)
    _finish_front(search)


def _finish_front(search: Search) -> None:
    objectives = len(search.problem.objectives)
    descend(search, search.best().take([0]))  # may be what first meets the limits
    front = search.best()
    for objective, alone in enumerate(np.eye(objectives)):
        with search.spending(search.remaining / (3 * objectives)):
            end = front.take([front.costs[:, objective].argmin()])
            descend(search, end, alone / spans(np.nan_to_num(front.costs)))
    if search.best().feasible.all():
        _polish_front(search)


def _polish_front(search: Search) -> None:
    """Thin the front evenly, and move each design onto the true one while the budget lasts."""
    front = search.best()
    weights = 1 / spans(front.costs)
    designs = [front.take([index]) for index in spread(front.costs, SAMPLED_FRONT_SIZE)]
    with search.spending(search.remaining):
        for place, design in enumerate(designs):
            designs[place] = descend(search, design, weights, iterations=25, tolerance=1e-8)
    search.keep_only(designs)
