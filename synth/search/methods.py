"""Search methods behind one interface.

A driver is a function of a `Run` and a seed. It proposes points of the unit cube to
`Run.evaluate` until it is done or the budget is spent. The `Run` keeps the best designs, so
every driver takes limits, and reports, in the same way.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from synth._util.errors import InputError
from synth.model.problem import Design, Problem, Progress
from synth.search.checkpoint import Checkpoint, Outcome
from synth.search.deadline import Deadline
from synth.search.run_state import Run

_LONGEST_INTERVAL = 50_000  # evaluations between checkpoints


@dataclass(frozen=True)
class Driver:
    module: str  # imported only when the driver runs
    function: str
    takes_discrete: bool = True
    finds_fronts: bool = True
    evaluations: int = 20_000  # unless the study says otherwise
    polishes: bool = False


DRIVERS = {
    "auto": Driver("auto", "search_generally", polishes=True),
    # It runs only to find the nearest design.
    "exact": Driver("auto", "search_generally", polishes=True),
    "nsga2": Driver("evolutionary", "nsga2"),
    "nsga3": Driver("evolutionary", "nsga3"),
    "ga": Driver("evolutionary", "genetic", finds_fronts=False),
    "de": Driver("evolutionary", "differential_evolution", finds_fronts=False),
    "cmaes": Driver("evolutionary", "cmaes", takes_discrete=False, finds_fronts=False),
    # TPE's cost grows with the square of its trials.
    "tpe": Driver("tpe", "tpe", evaluations=1000),
    "slsqp": Driver("slsqp", "multistart", takes_discrete=False, finds_fronts=False, polishes=True),
}


def check_suits(name: str, problem: Problem) -> None:
    """Refuse a driver that cannot take this problem."""
    driver = DRIVERS[name]
    discrete = [
        key
        for key, variable in problem.variables.items()
        if not variable.is_fixed and not variable.is_continuous
    ]
    if discrete and not driver.takes_discrete:
        listed = ", ".join(discrete[:4]) + (", ..." if len(discrete) > 4 else "")
        raise InputError(
            f'"{name}" takes only real variables, not integer or listed ones ({listed}). '
            'Fix those, or use "auto".'
        )
    if len(problem.objectives) > 1 and not driver.finds_fronts:
        raise InputError(f'"{name}" takes one objective. For a front, use "auto" or "nsga2".')


def run_once(
    name: str,
    problem: Problem,
    evaluations: int,
    seed: int,
    progress: Progress | None = None,
    stem: Path | None = None,
    *,
    deadline: Deadline | None = None,
    starts: Sequence[Design] = (),
) -> Outcome:
    """One independent run. It takes up the checkpoint at `stem`, and keeps that up to date."""
    driver = DRIVERS[name]
    method: Callable[[Run, int], object] = getattr(
        import_module(f"synth.search.{driver.module}"), driver.function
    )
    checkpoint = Checkpoint(problem, stem)
    run = Run(problem, evaluations, progress, checkpoint, deadline, starts)
    if run.equalities and not driver.polishes:
        from synth.search.auto import then_polish

        method = partial(then_polish, method)
    intervals = math.ceil(evaluations / _LONGEST_INTERVAL)
    outcome = checkpoint.load()
    while outcome is None or outcome.intervals_left:
        if outcome is not None:
            run.resume(outcome)
        left = intervals if outcome is None else outcome.intervals_left
        with run.spending(evaluations // intervals):
            method(run, (seed + intervals - left) % 2**32)
        outcome = run.outcome_so_far(left - 1)
        if outcome.timed_out:  # the checkpoint stays where an unbroken run would pass
            break
        checkpoint.save(outcome)
    return outcome
