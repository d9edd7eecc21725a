"""Other libraries' searches, as their manuals advise, each cut off at the same evaluations.

A peer gets every limit apart, and is credited with the best of all that it evaluated.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.es import ES
from pymoo.algorithms.soo.nonconvex.sres import SRES
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.util.ref_dirs import get_reference_directions
from scipy.optimize import NonlinearConstraint, differential_evolution, minimize

from synth import Problem
from synth.model.pareto import SAMPLED_FRONT_SIZE
from synth.model.population import Population
from synth.model.variables import Array
from synth.search.run_state import BudgetSpent, Run, rankable

Peer: TypeAlias = Callable[[Run, int], None]

_STEP = 1e-8  # of an axis, for SLSQP's differences
_INSIDE = 1e-9  # SLSQP is aimed this far inside its limits, as it ends a hair outside


def _evaluated(run: Run, points: Array) -> tuple[Array, Array]:
    """Costs, and a margin for each side of each limit."""
    designs = run.probe(points[: run.remaining])
    run.keep(designs)
    if len(designs) < len(points):
        raise BudgetSpent
    broken = np.isinf(designs.violation)[:, None]
    margins = designs.margins if designs.margins.size else np.zeros((len(points), 1))
    return rankable(designs)[0], np.where(broken, -1e30, margins)


def _pymoo(algorithm: Callable[[Run], Any], run: Run, seed: int) -> None:
    class Stated(PymooProblem):
        def _evaluate(self, points: Array, out: dict[str, Array]) -> None:
            costs, margins = _evaluated(run, points)
            out["F"] = costs
            if self.n_ieq_constr:
                out["G"] = -margins

    sizes = {"n_obj": len(run.problem.objectives), "n_ieq_constr": len(run.equalities.sides)}
    stated = Stated(n_var=run.space.dimensions, xl=0, xu=1, **sizes)
    for restart in range(run.remaining):
        pymoo_minimize(stated, algorithm(run), NoTermination(), seed=1000 * seed + restart)


def _nsga(run: Run) -> Any:
    if (objectives := len(run.problem.objectives)) == 2:
        return NSGA2()
    return NSGA3(get_reference_directions("das-dennis", objectives, n_partitions=12))


def _scipy_de(run: Run, seed: int) -> None:
    """It asks for the limits first, and then for the costs of the same points, which are free."""
    known: dict[bytes, float] = {}

    def margins(columns: Array) -> Array:
        points = np.atleast_2d(columns.T)
        costs, found = _evaluated(run, points)
        known.update(zip((point.tobytes() for point in points), costs[:, 0], strict=True))
        return found.T if columns.ndim == 2 else found[0]

    generator = np.random.default_rng(seed)
    while True:
        differential_evolution(
            lambda columns: np.array([known[point.tobytes()] for point in columns.T]),
            [(0, 1)] * run.space.dimensions,
            constraints=NonlinearConstraint(margins, 0, np.inf),
            maxiter=run.remaining,
            tol=1e-7,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=generator,
        )


def _restarted_slsqp(run: Run, seed: int) -> None:
    """From random points. Discrete variables stay where they were drawn."""
    generator, free = np.random.default_rng(seed), run.space.continuous
    while not free.any():
        _evaluated(run, generator.random((1000, len(free))))
    while True:
        _slsqp_from(run, generator.random(len(free)))


def _slsqp_from(run: Run, start: Array) -> None:
    free, known = run.space.continuous, {}
    inequalities = ~run.equalities.sides

    def rows(positions: Array) -> Array:
        if (key := positions.tobytes()) not in known:
            points = np.tile(start, (len(positions), 1))
            points[:, free] = positions
            designs = run.probe(points)
            run.keep(designs)
            margins = designs.margins[:, inequalities] - _INSIDE
            known[key] = np.hstack([designs.costs, margins, run.equalities.residuals(designs)])
        return known[key]

    scale = np.ones(rows(start[free][None]).shape[1])
    scale[0] = 1 / max(abs(np.nan_to_num(rows(start[free][None])[0, 0])), 1.0)

    def values(position: Array, part: Any) -> Array:
        return np.nan_to_num(scale * rows(position[None])[0])[part]

    def slopes(position: Array, part: Any) -> Array:
        steps = np.where(position + _STEP > 1, -_STEP, _STEP)
        changes = rows(position + np.diag(steps)) - rows(position[None])
        return np.ascontiguousarray(np.nan_to_num(scale[:, None] * changes.T / steps)[part])

    split = 1 + inequalities.sum()
    parts = {"ineq": slice(1, split), "eq": slice(split, len(scale))}
    minimize(
        values,
        start[free],
        args=(0,),
        jac=slopes,
        bounds=[(0, 1)] * free.sum(),
        constraints=[
            {"type": kind, "fun": values, "jac": slopes, "args": (part,)}
            for kind, part in parts.items()
            if part.stop > part.start
        ],
        method="SLSQP",
        options={"maxiter": 100, "ftol": 1e-12},
    )


def _optuna(run: Run, seed: int) -> None:
    import optuna

    def objective(trial: optuna.Trial) -> list[float]:
        point = [trial.suggest_float(name, 0, 1) for name in run.space.axes]
        costs, margins = _evaluated(run, np.array([point]))
        for number, margin in enumerate(margins[0]):
            trial.set_constraint(str(number), -margin)
        return list(costs[0])

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    directions = ["minimize"] * len(run.problem.objectives)
    sampler = optuna.samplers.TPESampler(seed=seed)
    optuna.create_study(directions=directions, sampler=sampler).optimize(objective, run.remaining)


PEERS: dict[str, Peer] = {
    "pymoo DE": partial(_pymoo, lambda _: DE(pop_size=50, variant="DE/rand/1/bin", CR=0.9)),
    "pymoo SRES": partial(_pymoo, lambda run: SRES() if run.problem.limits else ES()),
    "SciPy DE": _scipy_de,
    "restarted SLSQP": _restarted_slsqp,
    "pymoo NSGA": partial(_pymoo, _nsga),
    "pymoo SMS-EMOA": partial(_pymoo, lambda _: SMSEMOA()),
    "Optuna": _optuna,
}


def search_by(peer: str, problem: Problem, evaluations: int, seed: int) -> Population:
    run = Run(problem, evaluations)
    with suppress(BudgetSpent), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        PEERS[peer](run, seed)
    return run.best().thinned(SAMPLED_FRONT_SIZE)
