"""pymoo's population methods, driven by ask and tell."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.config import Config
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from synth.model.variables import Array
from synth.search.run_state import BudgetSpent, Run, rankable

Config.warnings["not_compiled"] = False  # it would print to standard output, into --json

_COLLAPSED = 1e-7  # relative spread of a population's costs at which it has nothing more to give


def population_size(run: Run, wanted: int = 100) -> int:
    """Cut down where the budget would not last some forty generations."""
    return max(8, min(wanted, run.affordable // 40))


def _evolve(run: Run, algorithm: Any, seed: int, done: Callable[[Any], bool]) -> None:
    shape = Problem(
        n_var=run.space.dimensions,
        n_obj=len(run.problem.objectives),
        n_ieq_constr=1,
        xl=0.0,
        xu=1.0,
    )
    if len(warm_start := run.take_warm_start()):
        algorithm.initialization.sampling = np.vstack(
            [warm_start, np.random.default_rng(seed).random((algorithm.pop_size, shape.n_var))]
        )[: algorithm.pop_size]
    algorithm.setup(shape, seed=seed, termination=NoTermination())
    while (offspring := algorithm.ask()) is not None and len(offspring):
        try:
            evaluated = run.evaluate(offspring.get("X"))
        except BudgetSpent:
            if algorithm.is_initialized:
                run.save_warm_start(algorithm.pop.get("X"))
            raise
        costs, violation = rankable(evaluated)
        offspring.set("X", evaluated.points, "F", costs, "G", violation[:, None])
        with np.errstate(all="ignore"):
            algorithm.tell(infills=offspring)
        if done(algorithm.pop):
            return


def _never(_: Any) -> bool:
    return False


def _has_collapsed(population: Any) -> bool:
    cost, violation = population.get("F", "G")
    values = violation if violation.any() else cost
    return bool(np.ptp(values) <= _COLLAPSED * np.abs(values).min())


def differential_evolution(run: Run, seed: int) -> None:
    """Restarted whenever its population has collapsed."""
    from pymoo.algorithms.soo.nonconvex.de import DE

    generator = np.random.default_rng(seed)
    while True:
        size = population_size(run, min(max(10 * run.space.dimensions, 40), 100))
        method = DE(pop_size=size, variant="DE/rand/1/bin", CR=0.9, prob_mut=0.0)
        _evolve(run, method, int(generator.integers(1, 2**31)), _has_collapsed)


def genetic(run: Run, seed: int) -> None:
    from pymoo.algorithms.soo.nonconvex.ga import GA

    _evolve(run, GA(pop_size=population_size(run)), seed, _never)


def nsga2(run: Run, seed: int) -> None:
    from pymoo.algorithms.moo.nsga2 import NSGA2

    method = NSGA2(pop_size=population_size(run))
    _evolve(run, method, seed, _never)


def nsga3(run: Run, seed: int) -> None:
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.operators.selection.tournament import TournamentSelection
    from pymoo.util.reference_direction import (
        UniformReferenceDirectionFactory,
        get_partition_closest_to_points,
    )

    objectives = len(run.problem.objectives)
    size = max(population_size(run), objectives)
    partitions = get_partition_closest_to_points(size, objectives)
    method = NSGA3(
        UniformReferenceDirectionFactory(objectives, n_partitions=partitions).do(),
        pop_size=size,
        selection=TournamentSelection(func_comp=_less_violation),
    )
    _evolve(run, method, seed, _never)


def _less_violation(population: Any, pairs: Array, **_: Any) -> Array:
    """pymoo's own tournament breaks ties with an unseeded generator. Pairs come shuffled."""
    violation = population.get("CV")[:, 0]
    first, second = pairs.T
    return np.asarray(np.where(violation[first] <= violation[second], first, second)[:, None])


def cmaes(run: Run, seed: int) -> None:
    """CMA-ES, restarted from random points with a growing population."""
    from pymoo.algorithms.soo.nonconvex.cmaes import CMAES

    generator = np.random.default_rng(seed)
    dimensions = run.space.dimensions
    padded = max(2, dimensions)  # CMA-ES is not defined on a line
    size = 8 + int(6 * np.log(padded))
    while True:
        centre = generator.random(padded)
        if len(warm_start := run.take_warm_start()):
            centre[:dimensions] = run.evaluate(warm_start).best().points[0]
        method = CMAES(
            x0=centre,
            sigma=0.3,
            pop_size=size,
            # Left alone, it draws from numpy's global generator.
            randn=lambda *shape: generator.standard_normal(shape),
        )
        shape = Problem(n_var=padded, n_obj=1, xl=0.0, xu=1.0)
        method.setup(shape, seed=seed, termination=NoTermination())
        method.options["seed"] = np.nan
        while not method.termination.force_termination:
            offspring = method.ask()
            costs, violation = rankable(run.evaluate(offspring.get("X")[:, :dimensions]))
            # It gives every infeasible design the same rank, so it sees one ordered scale instead.
            merit = np.where(violation > 0, 1000 + np.log1p(violation), np.arcsinh(costs[:, 0]))
            offspring.set("F", merit[:, None])
            method.tell(infills=offspring)
        size *= 2
