"""Searches that prove their answer: the problem's own, or a count through a small grid."""

import math
from dataclasses import dataclass

import numpy as np

from synth.model.columns import combinations
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Found, Problem, Progress, returned
from synth.model.space import Space, locate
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


def search_exactly(problem: Problem, budget: int, progress: Progress) -> Exact | None:
    """None when neither kind of exact search applies."""
    dimensions = Space(problem).dimensions
    found = problem.exact(problem, progress) if problem.exact and dimensions else None
    if found is not None:
        found = checked(problem, returned(found, Found, "exact"))
    size = math.prod(float(variable.count) for variable in problem.variables.values())
    if (found is None or not found.proved) and size <= budget:
        return _enumerate(problem, int(size), dimensions, progress)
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


def _enumerate(problem: Problem, size: int, dimensions: int, progress: Progress) -> Exact:
    grids = {name: variable.grid() for name, variable in reversed([*problem.variables.items()])}
    best: list[Population] = []
    for first in range(0, size, _BATCH):
        rows = range(first, min(first + _BATCH, size))
        columns, points = combinations(grids, rows), np.full((len(rows), dimensions), np.nan)
        best = [merge([*best, evaluate_designs(problem, columns, points)]).best()]
        progress(first / size)
    note = f"All {size:,} combinations of the variables were rated."
    return Exact(best, True, [note if dimensions else "Every variable is fixed: a rating."], size)
