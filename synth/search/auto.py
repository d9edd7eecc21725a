"""The default for a problem with no exact search: look everywhere, then polish."""

from collections.abc import Callable

import numpy as np

from synth.model.pareto import SAMPLED_FRONT_SIZE, spans, spread
from synth.search.evolutionary import converge, nsga2, nsga3
from synth.search.local_search import local_search
from synth.search.run_state import Run
from synth.search.slsqp import descend

_GLOBAL_SHARE = 0.7  # of the budget that is left; the polish may have the rest
_GLOBAL_SHARE_OF_A_FRONT = 0.6
_HANDOVER_SPREAD = 1e-3  # once a population agrees this well, the polish is quicker than it


def global_then_local(run: Run, seed: int) -> None:
    if len(run.problem.objectives) > 1:
        _find_front(run, seed)
    else:
        _find_optimum(run, seed)


def then_polish(method: Callable[[Run, int], object], run: Run, seed: int) -> None:
    """For any other driver on equalities, which leave it too few points to finish by itself."""
    several = len(run.problem.objectives) > 1
    with run.spending((_GLOBAL_SHARE_OF_A_FRONT if several else _GLOBAL_SHARE) * run.remaining):
        method(run, seed)
    if several:
        _finish_front(run)
    else:
        local_search(run, run.best(), np.random.default_rng(seed))


def _find_optimum(run: Run, seed: int) -> None:
    """Independent starts while the budget lasts, each polished in its own basin."""
    generator = np.random.default_rng(seed)
    while run.remaining:
        with run.apart():
            with run.spending(_GLOBAL_SHARE * run.remaining):
                converge(run, int(generator.integers(1, 2**31)), _HANDOVER_SPREAD)
            local_search(run, run.best(), generator)


def _find_front(run: Run, seed: int) -> None:
    objectives = len(run.problem.objectives)
    share = _GLOBAL_SHARE_OF_A_FRONT if run.space.continuous.any() else 1.0
    with run.spending(share * run.remaining):
        (nsga2 if objectives == 2 else nsga3)(run, seed)
    _finish_front(run)


def _finish_front(run: Run) -> None:
    objectives = len(run.problem.objectives)
    descend(run, run.best().take([0]))  # may be what first meets the limits
    front = run.best()
    for objective, alone in enumerate(np.eye(objectives)):
        with run.spending(run.remaining / (3 * objectives)):
            end = front.take([front.costs[:, objective].argmin()])
            descend(run, end, alone / spans(np.nan_to_num(front.costs)))
    if run.best().feasible.all():
        _polish_front(run)


def _polish_front(run: Run) -> None:
    """Thin the front evenly, and move each design onto the true one while the budget lasts."""
    front = run.best()
    weights = 1 / spans(front.costs)
    designs = [front.take([index]) for index in spread(front.costs, SAMPLED_FRONT_SIZE)]
    with run.spending(run.remaining):
        for place, design in enumerate(designs):
            designs[place] = descend(run, design, weights, iterations=25, tolerance=1e-8)
    run.keep_only(designs)
