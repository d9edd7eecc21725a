"""Search an idler drive: sample widely, then descend on each side of the resonance.

The margin from resonance cuts the designs into bands, and each band is smooth inside. Descents
there take a fraction of the time of a general optimiser.
"""

import math
from functools import partial

import numpy as np

from problems.belts.idler.law import Law
from synth import Found, Problem
from synth.authoring import Population, Progress, Search, walk_front

_SAMPLE, _SAMPLE_WITH_A_CAM = 1500, 500
_STARTS = 6
_MOST_COMBINATIONS = 12  # of listed values; the general search takes more
_HIGHEST_BAND = 3  # times the idler's frequency; all stiffer drives count as one kind


def search_each_band(law: Law | None, problem: Problem, progress: Progress) -> Found | None:
    free = {name: each for name, each in problem.variables.items() if not each.is_fixed}
    listed = [name for name, each in free.items() if not each.is_continuous]
    combinations = math.prod(free[name].count for name in listed)
    if len(listed) == len(free) or combinations > _MOST_COMBINATIONS or len(problem.objectives) > 2:
        return None
    hopeless = law and 100 * law.fit_error > problem.upper_bound("law_error")
    starts = 1 if hopeless else _STARTS * (2 if listed else 1)
    search = Search()

    def optimise(alone: Problem) -> Population:
        sample = search.sample(alone, _SAMPLE_WITH_A_CAM if law else _SAMPLE)
        return search.descend(alone, _each_kind_in_turn(sample, listed).take(slice(starts)))

    improve = partial(search.descend, polish=False)
    bounded = problem.objectives[-1]
    found = walk_front(problem, optimise, improve, progress, bounded=bounded, restarts=2)
    return Found(designs=found.rows(), proved=False, final=True, evaluations=search.evaluations)


def _each_kind_in_turn(sample: Population, listed: list[str]) -> Population:
    """Each kind of design gives its best, before any gives its second best."""
    sample = sample.take(sample.ranking())
    columns = sample.columns
    band = np.clip(columns["natural_frequency"] / columns["idler_frequency"], 0, _HIGHEST_BAND) // 1
    nearer_driver = columns["position"] < np.median(columns["position"])
    keys = np.column_stack([band, nearer_driver, *(columns[name] for name in listed)])
    kinds = np.unique(np.nan_to_num(keys), axis=0, return_inverse=True)[1].ravel()
    turn = [np.count_nonzero(kinds[:place] == kind) for place, kind in enumerate(kinds)]
    return sample.take(np.argsort(turn, kind="stable"))
