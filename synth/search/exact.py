"""Searches that prove their answer: the problem's own, or a count through a small grid."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from synth.model.columns import combinations
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Found, Problem, Progress, returned
from synth.model.space import Space, locate
from synth.search.deadline import Deadline, OutOfTime
from synth.search.found import checked
from synth.search.run_state import Run

_BATCH = 4096


@dataclass(frozen=True)
class Exact:
    designs: list[Population]  # one batch, or none
    proved: bool
    notes: list[str]
    evaluations: int
    final: bool = False
    timed_out: bool = False


def search_exactly(
    problem: Problem, budget: int, progress: Progress, deadline: Deadline | None = None
) -> Exact | None:
    """None when neither kind of exact search applies."""
    dimensions, deadline = Space(problem).dimensions, deadline or Deadline()

    def in_time(share: float) -> None:
        deadline.check()
        progress(share)

    try:
        found = problem.exact(problem, in_time) if problem.exact and dimensions else None
    except OutOfTime:
        return Exact([], False, [], 0, timed_out=True)
    if found is not None:
        found = checked(problem, returned(found, Found, "exact"))
    size = math.prod(float(variable.count) for variable in problem.variables.values())
    if (found is None or not found.proved) and size <= budget:
        return _enumerate(problem, int(size), progress, deadline)
    if found is None:
        return None
    nowhere = np.full((len(found.designs), dimensions), np.nan)
    designs = [evaluate_designs(problem, found.designs, nowhere)] if found.designs else []
    used, final = found.evaluations + len(found.designs), found.final
    if designs and not found.proved and any(limit.is_equality for limit in problem.limits.values()):
        final = False  # its search may miss the equality, or meet it only at a poor design
        designs[0], spent = _onto_equalities(problem, designs[0])
        used += spent
    return Exact(designs, found.proved, list(found.notes), used, final)


def _onto_equalities(problem: Problem, designs: Population) -> tuple[Population, int]:
    """A search that only ranks designs ends at the edge of an equality's tolerance, or beyond."""
    run = Run(problem)
    if not run.equalities:
        return designs, 0
    moved = run.evaluate(np.array([locate(run.space, row) for row in designs.rows()]))
    rows = np.arange(len(designs)) + len(designs) * moved.feasible
    return merge([designs, moved]).take(rows), run.used


def _enumerate(problem: Problem, size: int, progress: Progress, deadline: Deadline) -> Exact:
    grids = {name: variable.grid() for name, variable in reversed([*problem.variables.items()])}
    dimensions = Space(problem).dimensions

    def evaluate(batch: range, part: slice) -> Population:
        rows = batch[part]
        points = np.full((len(rows), dimensions), np.nan)
        return evaluate_designs(problem, combinations(grids, rows), points)

    best: list[Population] = []
    done = 0
    while done < size:
        batch = range(done, min(done + _BATCH, size))
        designs = deadline.evaluate(len(batch), partial(evaluate, batch))
        best = [merge([*best, designs]).best()]
        progress(done / size)
        done += len(designs)
        if done < size and deadline.seconds_left <= 0:
            return Exact(best, False, [], done, timed_out=True)
    note = f"All {size:,} combinations of the variables were evaluated."
    return Exact(best, True, [note if dimensions else "Every variable is fixed."], size)
