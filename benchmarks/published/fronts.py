"""pymoo's DTLZ, WFG and DAS-CMOP, each with a true front that is worked out from its definition."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any, NamedTuple

import moocore
import numpy as np
from pymoo.problems import get_problem

from synth import Problem, from_pymoo
from synth.model.variables import Array

_REFERENCE = 1.1  # of the true front's extent, in each objective


class PublishedFront(NamedTuple):
    problem: Problem
    true_front: Callable[[], Array]


def hypervolume_share(costs: Array, true_front: Array) -> float:
    least, extent = true_front.min(axis=0), np.ptp(true_front, axis=0)
    found, true = (
        moocore.hypervolume((front - least) / extent, ref=_REFERENCE) if len(front) else 0.0
        for front in (costs, true_front)
    )
    return float(found / true)


def _positions(objectives: int) -> Array:
    """A fine grid of the variables that say where on the front a design lies."""
    line = np.linspace(0, 1, 4001 if objectives == 2 else 151)
    return np.column_stack([axis.ravel() for axis in np.meshgrid(*[line] * (objectives - 1))])


def _dtlz_front(problem: Any, best_distance: float) -> Array:
    positions = _positions(problem.n_obj) ** (1 / getattr(problem, "alpha", 1))
    distances = np.full((len(positions), problem.k), best_distance)
    return moocore.filter_dominated(problem.evaluate(np.hstack([positions, distances])))


def _wfg_front(number: int, objectives: int) -> Array:
    x, scales = _positions(objectives).T, 2.0 * np.arange(1, objectives + 1)
    sine, cosine = np.sin(x * np.pi / 2), np.cos(x * np.pi / 2)
    if number == 1:
        shape = [1 - cosine[0], 1 - x[0] + np.sin(10 * np.pi * x[0]) / (10 * np.pi)]
    elif number == 2:
        shape = [1 - cosine[0], 1 - x[0] * np.cos(5 * np.pi * x[0]) ** 2]
    elif objectives == 2:
        shape = [sine[0], cosine[0]]
    else:
        shape = [sine[0] * sine[1], sine[0] * cosine[1], cosine[0]]
    return moocore.filter_dominated(scales * np.column_stack(shape))


def _dascmop_front(problem: Any) -> Array:
    """Its distance variables act through one number, so that number is scanned in their place."""
    positions, at_distance, fronts = _positions(problem.n_obj), copy(problem), []
    designs = np.pad(positions, [(0, 0), (0, problem.n_var - positions.shape[1])])
    for distance in np.linspace(0.5 + 1e-9, 2, 300 if problem.n_obj == 2 else 15):
        column = np.full((len(designs), 1), distance)
        at_distance.g1 = at_distance.g2 = at_distance.g3 = lambda _, column=column: column
        costs, excess = at_distance.evaluate(designs)
        fronts.append(costs[(excess <= 0).all(axis=1)])
    return moocore.filter_dominated(np.vstack(fronts))


def _fronts() -> dict[str, PublishedFront]:
    found = {}
    for number, variables in ((1, 7), (2, 12), (3, 12), (4, 12), (6, 12), (7, 22)):
        problem = get_problem(f"dtlz{number}", n_var=variables, n_obj=3)
        found[f"dtlz{number}"] = problem, partial(_dtlz_front, problem, 0.5 * (number < 6))
    for number, objectives in ((1, 2), (2, 2), (4, 3), (5, 2), (8, 2), (9, 3)):
        problem = get_problem(f"wfg{number}", n_var=12, n_obj=objectives, k=4)
        found[f"wfg{number}"] = problem, partial(_wfg_front, number, objectives)
    for number in range(1, 10):
        problem = get_problem(f"dascmop{number}", 8 if number % 2 else 4)  # two difficulties
        found[f"dascmop{number}"] = problem, partial(_dascmop_front, problem)
    return {name: PublishedFront(from_pymoo(p), front) for name, (p, front) in found.items()}


FRONTS = _fronts()
