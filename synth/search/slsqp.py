"""SciPy's SLSQP: a local descent along the continuous axes, with the others held."""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from synth.model.population import Population, merge
from synth.model.variables import Array
from synth.search.equalities import STEP, independent
from synth.search.run_state import BudgetSpent, Run, rankable

_INSIDE = 1e-9  # SLSQP ends a hair outside its constraints, so it is aimed this far inside
_WALL = 1e6  # what it sees of a design that is not a number
_PROGRESS, _NEARLY_MET = 0.99, 1e-5  # of a violation
_MOST_BACKTRACKS = 16
_STARTS = 20
_PULL = 0.01  # on the sum of the costs, so that one still falls when another cannot
_OFF_EQUALITY = 100  # on a residual, so that no gain comes from the tolerance of an equality


class _Stalled(Exception):
    """Where no design nearby meets the limits, SLSQP would backtrack until its iterations end."""


class _Neighbourhood:
    """Costs, margins and residuals along the continuous axes through a point, and their slopes."""

    def __init__(self, run: Run, start: Population, heeds_limits: bool) -> None:
        self._run = run
        self._point = start.points[0]
        self._free = run.space.continuous
        self.start = self._point[self._free]
        self.evaluated = [start]
        self.equalities = len(run.equalities)
        self._inequalities = ~run.equalities.sides & heeds_limits
        self._values: dict[bytes, Array] = {self.start.tobytes(): self._finite(start)[0]}
        self._slopes: dict[bytes, Array] = {}
        self._least_violation = start.violation[0] * heeds_limits
        self._backtracks = 0  # since the violation last fell

    def _finite(self, designs: Population) -> Array:
        margins = designs.margins[:, self._inequalities]
        values = np.hstack([designs.costs, -margins, self._run.equalities.residuals(designs)])
        return np.where(np.isinf(designs.violation)[:, None], np.nan, values)

    def _evaluate(self, positions: Array) -> Array:
        points = np.tile(self._point, (len(positions), 1))
        points[:, self._free] = positions
        run = self._run
        self.evaluated.append((run.probe if run.equalities else run.evaluate)(points))
        return self._finite(self.evaluated[-1])

    def values(self, position: Array) -> Array:
        """The costs, the negated margins of the inequalities, then the equalities' residuals."""
        if (key := position.tobytes()) not in self._values:
            self._values[key] = self._evaluate(position[None])[0]
            self._check_progress(self.evaluated[-1].violation[0])
        return self._values[key]

    def _check_progress(self, violation: float) -> None:
        self._backtracks += 1
        if violation <= _PROGRESS * self._least_violation or self._least_violation < _NEARLY_MET:
            self._least_violation, self._backtracks = min(violation, self._least_violation), 0
        if self._backtracks > _MOST_BACKTRACKS + 2 * len(self.start):
            raise _Stalled

    def slopes(self, position: Array) -> Array:
        if (key := position.tobytes()) not in self._slopes:
            steps = np.where(position + STEP > 1, -STEP, STEP)
            changes = self._evaluate(position + np.diag(steps)) - self.values(position)
            self._slopes[key] = np.nan_to_num(changes.T / steps)
        return self._slopes[key]


def descend(
    run: Run,
    start: Population,
    weights: Array | None = None,
    *,
    iterations: int = 60,
    tolerance: float = 1e-11,
    heeds_limits: bool = True,
) -> Population:
    """The best design on the way down from `start`, which holds one design.

    It lowers the worst weighted change in cost: min t, with wᵢ·(fᵢ − fᵢ(start)) ≤ t for each
    objective of non-zero weight. So a design on a front moves straight towards the true one.
    Without `heeds_limits`, only the equalities hold it back.
    """
    if not run.space.continuous.any() or np.isinf(start.violation[0]):
        return start
    local = _Neighbourhood(run, start, heeds_limits)
    origin = start.costs[0]
    if weights is None:
        weights = 1 / np.where(origin == 0, 1.0, np.abs(origin))
    # The pull must not trade one objective for another.
    worst_allowed = 100 * _INSIDE if np.count_nonzero(weights) > 1 and start.feasible[0] else np.inf
    try:
        _slsqp(local, weights, worst_allowed, {"maxiter": iterations, "ftol": tolerance})
    finally:  # also when the budget ends
        evaluated = merge(local.evaluated)
        changes = (weights * (rankable(evaluated)[0] - origin))[:, weights > 0]
        worst = changes.max(axis=1)
        merit = worst + _PULL * changes.sum(axis=1)
        merit += _OFF_EQUALITY * np.abs(run.equalities.residuals(evaluated)).sum(axis=1)
        violation = evaluated.violation if heeds_limits else np.isinf(evaluated.violation)
        best = evaluated.take(np.lexsort((merit, worst > 2 * worst_allowed, violation))[:1])
        if run.equalities:
            _keep_on_the_equalities(run, best)
    return best


def _keep_on_the_equalities(run: Run, design: Population) -> None:
    """A descent that stopped early is finished off, or it could win by the tolerance alone."""
    if np.abs(run.equalities.residuals(design)).max() > _INSIDE and design.feasible[0]:
        with suppress(BudgetSpent):
            run.evaluate(design.points)
        if run.has_feasible:
            return
    run.keep(design)


def _slsqp(
    local: _Neighbourhood, weights: Array, worst_allowed: float, options: dict[str, Any]
) -> None:
    from scipy.optimize import minimize  # slow to import, and most runs never get here

    first = local.values(local.start)
    limits = len(first) - len(weights)
    scale = np.concatenate([weights, np.ones(limits)])
    is_cost = np.arange(len(first)) < len(weights)
    is_equality = np.arange(len(first)) >= len(first) - local.equalities
    offset = np.where(is_cost, first, np.where(is_equality, 0.0, -_INSIDE))
    # A limit that holds and that no continuous axis moves would make the aim inside unreachable.
    inert = ~local.slopes(local.start).any(axis=1) & (first <= 0)
    inequalities = (scale > 0) & ~is_equality & (is_cost | ~inert | (first < -_INSIDE))
    equalities = is_equality.copy()
    equalities[is_equality] = independent(local.slopes(local.start)[is_equality])

    def slack(x: Array, rows: Array) -> Array:
        excess = scale * (local.values(x[:-1]) - offset)
        return np.asarray(_or_wall(is_cost * x[-1] - excess, -_WALL)[rows])

    def slack_slopes(x: Array, rows: Array) -> Array:
        return np.asarray(np.column_stack([-scale[:, None] * local.slopes(x[:-1]), is_cost])[rows])

    along_t = np.append(np.zeros_like(local.start), 1.0)
    pull = np.concatenate([_PULL * weights, np.zeros(limits)])
    with warnings.catch_warnings(), suppress(_Stalled):
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        minimize(
            lambda x: x[-1] + _or_wall(pull @ (local.values(x[:-1]) - offset), _WALL),
            np.append(local.start, 0.0),
            jac=lambda x: along_t + np.append(pull @ local.slopes(x[:-1]), 0.0),
            bounds=[(0.0, 1.0)] * len(local.start) + [(-np.inf, worst_allowed)],
            constraints=[
                {"type": kind, "fun": slack, "jac": slack_slopes, "args": (rows,)}
                for kind, rows in (("eq", equalities), ("ineq", inequalities))
                if rows.any()
            ],
            method="SLSQP",
            options=options,
        )


def _or_wall(values: Any, wall: float) -> Any:
    return values if np.isfinite(values).all() else np.nan_to_num(values, nan=wall)


def multistart(run: Run, seed: int) -> None:
    """Descend from the best few of a random sample."""
    size = max(1, min(run.affordable // 10, 500))
    points = np.random.default_rng(seed).random((size, run.space.dimensions))
    sample = run.evaluate(np.vstack([run.take_warm_start(), points]))
    for index in sample.ranking()[:_STARTS]:
        descend(run, sample.take([index]))
    descend(run, run.best())
