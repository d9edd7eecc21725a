"""The default for a problem with no exact search: the method that suits its question and budget."""

from collections.abc import Callable

import numpy as np

from synth.model.pareto import spans
from synth.search.front import find_front, polish_front
from synth.search.local_search import local_search
from synth.search.optimum import find_optimum
from synth.search.run_state import Run
from synth.search.slsqp import descend

_GLOBAL_SHARE = 0.7  # of the budget that is left; the polish may have the rest
_GLOBAL_SHARE_OF_A_FRONT = 0.6


def search_generally(run: Run, seed: int) -> None:
    if len(run.problem.objectives) > 1:
        find_front(run, seed)
    else:
        find_optimum(run, seed)


def then_polish(method: Callable[[Run, int], object], run: Run, seed: int) -> None:
    """For any other driver on equalities, which leave it too few points to finish by itself."""
    objectives = len(run.problem.objectives)
    several = objectives > 1
    with run.spending((_GLOBAL_SHARE_OF_A_FRONT if several else _GLOBAL_SHARE) * run.remaining):
        method(run, seed)
    if several:
        descend(run, run.best().take([0]))  # may be what first meets the limits
        front = run.best()
        for objective, alone in enumerate(np.eye(objectives)):
            with run.spending(run.remaining / (3 * objectives)):
                end = front.take([front.costs[:, objective].argmin()])
                descend(run, end, alone / spans(np.nan_to_num(front.costs)))
        polish_front(run)
    else:
        local_search(run, run.best(), np.random.default_rng(seed))
