"""Solve a problem: choose the search, merge its runs, and describe the answer."""

import dataclasses
import time
from collections.abc import Sequence
from functools import partial
from numbers import Integral
from numbers import Real as Number
from typing import Any

import numpy as np

from synth._util.blas_threads import one_thread
from synth._util.errors import InputError, located
from synth._util.spelling import match
from synth._util.thread_pool import threads_allowed
from synth.model.pareto import SAMPLED_FRONT_SIZE, spread
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Problem, Progress, Table, prepared
from synth.model.result import Result, versions
from synth.model.space import Space
from synth.parallel.designs import designs_shared
from synth.parallel.pool import Pool
from synth.search.build_result import describe
from synth.search.deadline import Deadline
from synth.search.exact import Exact, search_exactly
from synth.search.methods import DRIVERS, check_suits, run_once
from synth.search.runs import ExecutionContext, convergence_of, run_independently
from synth.search.starts import best_over_each, check_names, gain_note, read_starts, with_gains

_EXACT_SHARE_OF_THE_TIME = 0.75  # one that is cut short may have no design, so another follows


def solve(
    problem: Problem,
    driver: str = "auto",
    *,
    seed: int = 0,
    evaluations: int | None = None,
    runs: int = 1,
    jobs: int | None = None,
    progress: Progress | None = None,
    start: Sequence[Design] | Design | None = None,
    time_limit: float | None = None,
) -> Result:
    """The best design, or the front of best trade-offs, or failing those the nearest design.

    `runs` independent runs of at most `evaluations` each are merged. They use `jobs` processes
    (by default, a core each), which never changes the result. That is no worse than a feasible
    design in `start`. After `time_limit` seconds, it is the best so far.
    """
    if not isinstance(problem, Problem):
        from synth.search.pymoo_problems import from_pymoo

        problem = from_pymoo(problem)
    context = ExecutionContext(Pool(jobs), {}, None, progress)
    with designs_shared(context.pool, context.code), threads_allowed(jobs):
        result = solve_in(context, problem, driver, seed, evaluations, runs, start, time_limit)
    return with_search_notes(result)


@one_thread()
def solve_in(
    context: ExecutionContext,
    problem: Problem,
    driver: str,
    seed: int,
    evaluations: int | None,
    runs: int,
    start: Sequence[Design] | Design | None = None,
    time_limit: float | None = None,
) -> Result:
    started = time.perf_counter()
    with located("search.driver"):
        driver = match(driver, DRIVERS, "driver")
    budget = DRIVERS[driver].evaluations if evaluations is None else evaluations
    _check_counts(seed=(seed, 0), evaluations=(budget, 1), runs=(runs, 1))
    _check_time_limit(time_limit)
    deadline = Deadline.after(time_limit)
    problem = prepared(problem)
    _check_question(problem, driver)
    given = read_starts(problem, [] if start is None else start)
    starts = [_evaluate_starts(problem, given, start)] if given else []

    exact = _search_exactly(context, problem, driver, budget, deadline)
    batches = list(exact.designs) if exact else []
    used = len(given) + (exact.evaluations if exact else 0)
    sampled = not (exact and exact.designs and (exact.proved or exact.final))
    outcomes = []
    if sampled:
        budget = max(budget - len(given), 1)
        run = partial(run_once, driver, problem, budget, deadline=deadline, starts=given)
        outcomes = run_independently(context, problem, run, seed, runs)
    batches += [outcome.designs for outcome in outcomes]
    used += sum(outcome.evaluations for outcome in outcomes)

    best = merge([*batches, *starts]).best()
    proved = bool(exact and exact.proved and not sampled and not problem.is_fixed)
    if proved and starts:  # a start may lie off the grid of the proof, and beat it
        proved = np.array_equal(best.costs, merge(batches).best().costs)
    if sampled and len(best) > SAMPLED_FRONT_SIZE:
        best = _thinned(best, starts)
    best = best.take(best.ranking())
    result = describe(problem, best, proved, exact.notes if exact else [])
    if starts:
        result = with_gains(result, starts[0], best, problem.limits)
    provenance = {
        "driver": driver,
        "seed": int(seed),
        "runs": int(runs) if sampled else 1,
        "evaluations": int(used),
        "seconds": round(time.perf_counter() - started, 3),
        "versions": versions(),
    }
    if (exact and exact.timed_out) or any(outcome.timed_out for outcome in outcomes):
        provenance["timed_out"] = True
    convergence = [convergence_of(problem, outcome) for outcome in outcomes]
    return dataclasses.replace(result, convergence=convergence, provenance=provenance)


def with_search_notes(result: Result) -> Result:
    """Saying whether the time ran out, and what it gains over each start."""
    notes = [gain_note(result, index) for index in range(len(result.starts))]
    if result.provenance.get("timed_out"):
        notes.insert(
            0,
            f"Warning: the time ran out at evaluation {result.provenance['evaluations']:,}. "
            "This is the best so far. A longer time_limit may do better, and a repeat may differ.",
        )
    return dataclasses.replace(result, notes=[*notes, *result.notes])


def _check_counts(**counts: tuple[Any, int]) -> None:
    for name, (value, least) in counts.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"must be a whole number, {least} or more.", f"search.{name}")


def _check_time_limit(seconds: Any) -> None:
    is_number = isinstance(seconds, Number) and not isinstance(seconds, bool)
    if seconds is not None and not (is_number and seconds > 0):
        raise InputError("must be a number of seconds, above 0.", "search.time_limit")


def _check_question(problem: Problem, driver: str) -> None:
    if problem.is_fixed:
        return
    if not problem.objectives:
        raise InputError("name an output to minimise or maximise.", "objectives")
    with located("search.driver"):
        check_suits(driver, problem)


def _evaluate_starts(problem: Problem, designs: Table, as_written: Any) -> Population:
    """As they are: a search can only begin near one that lies outside a variable's window."""
    nowhere = np.full((len(designs), Space(problem).dimensions), np.nan)
    starts = evaluate_designs(problem, designs, nowhere)
    check_names(problem, as_written, list(starts.columns))
    return starts


def _search_exactly(
    context: ExecutionContext, problem: Problem, driver: str, budget: int, deadline: Deadline
) -> Exact | None:
    if not (problem.is_fixed or driver in ("auto", "exact")):
        return None
    own_time = Deadline.after(_EXACT_SHARE_OF_THE_TIME * deadline.seconds_left)
    exact = search_exactly(problem, budget, context.progress or (lambda share: None), own_time)
    if driver == "exact" and not (exact and (exact.proved or exact.timed_out)):
        raise InputError(
            'no exact search can settle these variables, objectives and limits. Use "auto".',
            "search.driver",
        )
    return exact


def _thinned(front: Population, starts: list[Population]) -> Population:
    """It keeps a design that is no worse than each start."""
    held = [place for each in starts for place in best_over_each(each, front).tolist()]
    even = spread(front.costs, SAMPLED_FRONT_SIZE).tolist()
    return front.take(list(dict.fromkeys(held + even))[: max(SAMPLED_FRONT_SIZE, len(held))])
