"""`auto` against pymoo, SciPy and Optuna on published problems, at equal evaluations.

It takes some 80 minutes on two cores. `python -m benchmarks.general_search NAME ...` prints the
figures of single problems.
"""

import sys
from collections.abc import Iterator, Sequence

import moocore
import numpy as np
from joblib import Parallel, delayed

import synth
from benchmarks.published import FRONTS, OPTIMA
from benchmarks.published.fronts import hypervolume_share
from benchmarks.published.peers import search_by
from benchmarks.timing import Row
from synth.model.variables import Array

_EVALUATIONS, _SEEDS = 20_000, 11
_FEW_EVALUATIONS, _FEW_SEEDS = 200, 5
_REACHED = 1e-4  # of the best known value
_TIED = 1e-5
# A peer of several methods is credited, on each problem, with the one that does best there.
_FOR_OPTIMA = {
    "auto": ["auto"],
    "pymoo": ["pymoo DE", "pymoo SRES"],
    "SciPy's differential evolution": ["SciPy DE"],
    "restarted SLSQP": ["restarted SLSQP"],
}
_FOR_FRONTS = {"auto": ["auto"], "pymoo": ["pymoo NSGA", "pymoo SMS-EMOA"]}


def _costs(method: str, name: str, evaluations: int, seed: int) -> Array:
    """Of the feasible designs that a search ends with."""
    problem = (OPTIMA | FRONTS)[name].problem
    if method == "auto":
        front = synth.solve(problem, seed=seed, evaluations=evaluations).front
        return front[list(problem.objectives)].to_numpy(float)
    best = search_by(method, problem, evaluations, seed)
    return best.costs[best.feasible]


def _runs(method: str, name: str, evaluations: int, seeds: int) -> list[Array]:
    return Parallel(-1)(delayed(_costs)(method, name, evaluations, seed) for seed in range(seeds))


def _errors(name: str, runs: list[Array]) -> Array:
    """How far each run ends from the best known value, or from the true front (IGD+)."""
    if name in OPTIMA:
        best_known = OPTIMA[name].best_known
        return (np.array([run.min(initial=np.inf) for run in runs]) - best_known) / abs(best_known)
    true = FRONTS[name].true_front()
    extent = np.ptp(true, axis=0)
    return np.array(
        [moocore.igd_plus(run / extent, true / extent) if len(run) else np.inf for run in runs]
    )


def _score(name: str, methods: list[str]) -> float:
    """The share of runs that reach the best known value, or the mean share of the hypervolume."""
    each_method = [_runs(method, name, _EVALUATIONS, _SEEDS) for method in methods]
    if name in OPTIMA:
        return max(float(np.mean(_errors(name, runs) <= _REACHED)) for runs in each_method)
    true = FRONTS[name].true_front()
    return max(np.mean([hypervolume_share(run, true) for run in runs]) for runs in each_method)


def _lead_over_optuna(name: str) -> int:
    """1 where `auto` has the smaller median error, -1 where Optuna has, and 0 for a tie."""
    ours, theirs = (
        np.median(_errors(name, _runs(method, name, _FEW_EVALUATIONS, _FEW_SEEDS)))
        for method in ("auto", "Optuna")
    )
    return 0 if np.isclose(ours, theirs, rtol=0, atol=_TIED) else 1 if ours < theirs else -1


def measure(names: Sequence[str] = (*OPTIMA, *FRONTS)) -> Iterator[Row]:
    for collection, rivals, kind, figure in (
        (OPTIMA, _FOR_OPTIMA, "optima", "share of runs that reach the best known value"),
        (FRONTS, _FOR_FRONTS, "fronts", "share of the true hypervolume"),
    ):
        if not (chosen := [name for name in names if name in collection]):
            continue
        work = f"{len(chosen)} {kind}"
        for rival, methods in rivals.items():
            yield f"{work}: {figure}", rival, np.mean([_score(name, methods) for name in chosen])
        leads = [_lead_over_optuna(name) for name in chosen]
        for lead, word in ((1, "ahead"), (0, "level"), (-1, "behind")):
            yield f"{work}, {_FEW_EVALUATIONS} evaluations: {word}", "Optuna", leads.count(lead)


if __name__ == "__main__":
    for problem_name in sys.argv[1:]:
        for row in measure([problem_name]):
            print(problem_name, *row, sep=" | ")
