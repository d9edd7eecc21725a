"""Solve a problem: choose the search, merge its runs, and describe the answer."""

import dataclasses
import time
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from synth._util.errors import InputError, located
from synth._util.spelling import match
from synth._util.threads import one_thread
from synth.model.pareto import SAMPLED_FRONT_SIZE
from synth.model.population import merge
from synth.model.problem import Problem, Progress, prepared
from synth.model.result import Result, versions
from synth.parallel.pool import Pool
from synth.search.build_result import describe
from synth.search.checkpoint import Checkpoint, Outcome
from synth.search.exact import search_exactly
from synth.search.methods import DRIVERS, check_suits, run_once


@dataclasses.dataclass(frozen=True)
class ExecutionContext:
    """Where a search runs. None of it changes the result."""

    pool: Pool
    code: dict[str, str]  # digests of the packages that a cluster's workers need
    stem: Path | None  # of the files that keep its runs
    progress: Progress | None


def solve(
    problem: Problem,
    driver: str = "auto",
    *,
    seed: int = 0,
    evaluations: int | None = None,
    runs: int = 1,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """The best design, or the front of best trade-offs, or failing those the nearest design.

    `runs` independent runs of at most `evaluations` each are merged. They use `jobs` processes
    (by default, a core each), which never changes the result.
    """
    context = ExecutionContext(Pool(jobs), {}, None, progress)
    return solve_in(context, problem, driver, seed, evaluations, runs)


@one_thread()
def solve_in(
    context: ExecutionContext,
    problem: Problem,
    driver: str,
    seed: int,
    evaluations: int | None,
    runs: int,
) -> Result:
    started = time.perf_counter()
    with located("search.driver"):
        driver = match(driver, DRIVERS, "driver")
    budget = DRIVERS[driver].evaluations if evaluations is None else evaluations
    _check_counts(seed=(seed, 0), evaluations=(budget, 1), runs=(runs, 1))
    progress = context.progress or (lambda share: None)
    problem = prepared(problem)
    fixed = problem.is_fixed
    if not fixed:
        if not problem.objectives:
            raise InputError("name an output to minimise or maximise.", "objectives")
        with located("search.driver"):
            check_suits(driver, problem)

    exact = None
    if fixed or driver in ("auto", "exact"):
        exact = search_exactly(problem, budget, progress)
    if driver == "exact" and not (exact and exact.proved):
        raise InputError(
            'no exact search can settle these variables, objectives and limits. Use "auto".',
            "search.driver",
        )
    batches = list(exact.designs) if exact else []
    used = exact.evaluations if exact else 0
    sampled = not (exact and exact.designs and (exact.proved or exact.final))
    outcomes = _sample(context, problem, driver, budget, seed, runs) if sampled else []
    batches += [outcome.designs for outcome in outcomes]
    used += sum(outcome.evaluations for outcome in outcomes)

    best = merge(batches).best()
    if sampled and len(best) > SAMPLED_FRONT_SIZE:
        best = best.thinned(SAMPLED_FRONT_SIZE)
    proved = bool(exact and exact.proved and not sampled and not fixed)
    result = describe(problem, best.take(best.ranking()), proved, exact.notes if exact else [])
    provenance = {
        "driver": driver,
        "seed": int(seed),
        "runs": int(runs) if sampled else 1,
        "evaluations": int(used),
        "seconds": round(time.perf_counter() - started, 3),
        "versions": versions(),
    }
    convergence = [_convergence(problem, outcome) for outcome in outcomes]
    return dataclasses.replace(result, convergence=convergence, provenance=provenance)


def _check_counts(**counts: tuple[Any, int]) -> None:
    for name, (value, least) in counts.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"must be a whole number, {least} or more.", f"search.{name}")


def _sample(
    context: ExecutionContext, problem: Problem, driver: str, budget: int, seed: int, runs: int
) -> list[Outcome]:
    """Each run has its own seed, and comes back in its own place, however the work is shared."""
    pool, progress = context.pool, context.progress or (lambda share: None)
    seeds = [int(child.generate_state(1)[0]) for child in np.random.SeedSequence(seed).spawn(runs)]
    stems = [context.stem and Path(f"{context.stem}-run-{run}") for run in range(runs)]
    stored = {run: Checkpoint(problem, stem).load() for run, stem in enumerate(stems)}
    done = {
        run: outcome for run, outcome in stored.items() if outcome and not outcome.intervals_left
    }
    left = [run for run in range(runs) if run not in done]

    def within_a_run(share: float) -> None:
        progress((len(done) + share) / runs)

    serial = pool.is_serial(len(left))
    work = partial(_run, driver, problem, budget, within_a_run if serial else None)
    items = [(seeds[run], None if pool.cluster else stems[run]) for run in left]
    if not serial:
        within_a_run(0.0)
    for place, outcome in pool.map(work, items, context.code):
        if isinstance(outcome, Exception):
            raise outcome
        if pool.cluster:
            Checkpoint(problem, stems[left[place]]).save(outcome)
        done[left[place]] = outcome
        within_a_run(0.0)
    return [done[run] for run in range(runs)]


def _run(
    driver: str,
    problem: Problem,
    budget: int,
    progress: Progress | None,
    item: tuple[int, Path | None],
) -> Outcome:
    return run_once(driver, problem, budget, item[0], progress, item[1])


def _convergence(problem: Problem, outcome: Outcome) -> dict[str, list[float]]:
    rows = np.vstack([outcome.convergence, [outcome.evaluations, *outcome.convergence[-1, 1:]]])
    history = {"evaluations": rows[:, 0].astype(int).tolist()}
    for name, costs in zip(problem.objectives, rows[:, 1:].T, strict=True):
        values = -costs if name in problem.maximise else costs
        history[name] = np.where(np.isfinite(values), values, np.nan).tolist()
    return history
