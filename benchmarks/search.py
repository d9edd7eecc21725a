"""`auto` against pymoo's and Optuna's defaults, on each problem's template, over 11 seeds.

A peer gets the time that `auto` took, and at least a second. It searches the same unit cube, so
it has the benefit of the problem's windows. A ratio of medians of 1 or less means that `auto` is
no worse, and 0 that the peer found no feasible design.
"""

import dataclasses
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import moocore
import numpy as np
import optuna
from joblib import Parallel, delayed
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import synth
from benchmarks.timing import Row
from synth.extensions import registry
from synth.model.pareto import SAMPLED_FRONT_SIZE, spread
from synth.model.problem import prepared
from synth.model.variables import Array
from synth.search.run_state import Run, rankable
from synth.studies.plan import make_plan
from synth.studies.source import StudyFile
from synth.studies.template import template

_SEEDS = 11
_LEAST_TIME = 1.0  # s
# By default the ring's front stops at ten conventional lives, and the peers' do not.
_ALSO_WITH = {"ring-drive": "limits.life.max=240000"}


def _pymoo(run: Run, seconds: float, seed: int) -> None:
    count = len(run.problem.objectives)

    class Formulated(Problem):
        def _evaluate(self, points: Array, out: dict[str, Array]) -> None:
            out["F"], out["G"] = rankable(run.evaluate(points))

    formulated = Formulated(n_var=run.space.dimensions, n_obj=count, n_ieq_constr=1, xl=0, xu=1)
    minimize(formulated, GA() if count == 1 else NSGA2(), TimeBasedTermination(seconds), seed=seed)


def _optuna(run: Run, seconds: float, seed: int) -> None:
    def objective(trial: optuna.Trial) -> list[float]:
        point = [trial.suggest_float(name, 0, 1) for name in run.space.axes]
        costs, violation = rankable(run.evaluate(np.array([point])))
        trial.set_constraint("violation", violation[0])
        return list(costs[0])

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    directions = ["minimize"] * len(run.problem.objectives)
    sampler = optuna.samplers.TPESampler(seed=seed)
    optuna.create_study(directions=directions, sampler=sampler).optimize(objective, timeout=seconds)


_PEERS: dict[str, Callable[[Run, float, int], None]] = {"pymoo": _pymoo, "Optuna": _optuna}


def _contest(name: str, setting: str, seed: int) -> list[Array] | None:
    """The costs of the feasible designs that `auto` and each peer end with."""
    overrides = dict([setting.split("=")]) if setting else {}
    problem = make_plan(StudyFile(Path(name), template(name).encode()), overrides).study.problem
    problem = prepared(problem)
    problem = dataclasses.replace(problem, prepare=None, details=None)
    if Run(problem, 1).space.dimensions == 0:
        return None
    if seed < 2:
        synth.solve(problem, evaluations=100)  # each process loads the compiled code once
    started = time.perf_counter()
    designs = synth.solve(problem, seed=seed).designs
    seconds = max(time.perf_counter() - started, _LEAST_TIME)
    signs = np.array([1 if goal in problem.minimise else -1 for goal in problem.objectives])
    ours = np.array([[design[goal] for goal in problem.objectives] for design in designs])
    fronts = [ours.reshape(-1, len(signs)) * signs]
    for peer in _PEERS.values():
        run = Run(problem, 10**9)
        with np.errstate(all="ignore"):
            peer(run, seconds, seed)
        best = run.best()
        front = best.costs[best.feasible]  # of all that it rated, thinned as ours would be
        fronts.append(front[spread(front, SAMPLED_FRONT_SIZE)] if len(front) else front)
    return fronts


def _ratios(contests: list[list[Array]]) -> tuple[str, list[float]]:
    """Ours over the peer's for a cost; the peer's over ours for a gain or a hypervolume."""
    every = np.vstack([front for fronts in contests for front in fronts])
    if every.shape[1] == 1:
        costs = [[front.min(initial=np.inf) for front in fronts] for fronts in contests]
        ours, *theirs = np.median(costs, axis=0)
        return "best value", [
            0.0 if np.isinf(peer) else ours / peer if ours > 0 else peer / ours for peer in theirs
        ]
    worst = every.max(axis=0) + 0.1 * np.ptp(every, axis=0) + 1e-12
    volumes = [
        [moocore.hypervolume(front, ref=worst) if len(front) else 0.0 for front in fronts]
        for fronts in contests
    ]
    ours, *theirs = np.median(volumes, axis=0)
    return "hypervolume", [peer / ours for peer in theirs]


def measure() -> Iterator[Row]:
    for name, setting in [*((name, "") for name in registry.summaries()), *_ALSO_WITH.items()]:
        contests = Parallel(-1)(delayed(_contest)(name, setting, seed) for seed in range(_SEEDS))
        if contests[0] is not None:
            measure_of, ratios = _ratios(contests)
            for peer, ratio in zip(_PEERS, ratios, strict=True):
                yield ", ".join(filter(None, (name, setting, measure_of))), peer, ratio
