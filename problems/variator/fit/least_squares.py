"""Fit the values by least squares from several starts, and tell how well the logs fix them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from problems.variator.fit.misfit import Comparison
from problems.variator.fit.values import given_value
from synth import Found, Problem
from synth.authoring import Array, Design, Progress, evaluate_designs

_TRIALS = 64  # spread over the ranges, to start from the best of them
_STARTS = 3  # besides the study's own values
_MAX_STEPS = 40
_STEP = 1e-3  # of each range, for the slopes; far above the launches' own errors
_BLOCK = 1.0  # s, within which the errors of a log may hang together


class _Box(NamedTuple):
    """The free values, each scaled to run from 0 to 1."""

    names: list[str]
    low: Array
    width: Array
    fixed: dict[str, float]

    def values(self, point: Array) -> dict[str, float]:
        free = zip(self.names, (self.low + self.width * point).tolist(), strict=True)
        return self.fixed | dict(free)


class Spread(NamedTuple):
    names: list[str]  # of the free values
    shares: Array  # each one's standard deviation, as a share of its range
    deviations: Array
    correlations: Array


def _box(problem: Problem) -> _Box:
    free = {name: each for name, each in problem.variables.items() if not each.is_fixed}
    low, high = np.array([(each.low, each.high) for each in free.values()], float).reshape(-1, 2).T
    fixed = {name: each.low for name, each in problem.variables.items() if name not in free}
    return _Box(list(free), low, high - low, fixed)


def _residual_function(comparison: Comparison, box: _Box) -> Callable[[Array], Array]:
    count = sum(len(each.engine.time) + len(each.road.time) for each in comparison.launches)

    def residuals(point: Array) -> Array:
        simulated = comparison.simulate(box.values(point))
        return np.ones(count) if simulated is None else comparison.residuals(simulated)

    return residuals


def _slopes(residuals: Callable[[Array], Array], point: Array) -> Array:
    """By differences towards the middle of each range."""
    here, steps = residuals(point), np.where(point < 0.5, _STEP, -_STEP)
    changes = np.column_stack([residuals(point + step) - here for step in np.diag(steps)])
    return np.asarray(changes / steps)


def fit(comparison: Comparison, problem: Problem, progress: Progress) -> Found | None:
    from scipy.optimize import least_squares
    from scipy.stats import qmc

    continuous = all(each.is_continuous or each.is_fixed for each in problem.variables.values())
    if problem.minimise != ("misfit",) or problem.maximise or not continuous:
        return None
    box, calls = _box(problem), 0
    uncounted = _residual_function(comparison, box)

    def residuals(point: Array) -> Array:
        nonlocal calls
        calls += 1
        return uncounted(point)

    given = np.array([given_value(comparison.car, name) for name in box.names], float)
    own = np.clip(np.nan_to_num((given - box.low) / box.width, nan=0.2), 0.02, 0.98)
    trials = qmc.Halton(len(own), scramble=False).random(_TRIALS + 1)[1:]
    best = np.argsort([np.sum(residuals(trial) ** 2) for trial in trials])[:_STARTS]
    fits = []
    for start in (own, *trials[best]):
        fits.append(
            least_squares(
                residuals,
                start,
                lambda point: _slopes(residuals, point),
                bounds=(0, 1),
                ftol=1e-5,
                xtol=1e-5,
                max_nfev=_MAX_STEPS,
            )
        )
        progress(len(fits) / (_STARTS + 1))
    found = min(fits, key=lambda each: each.cost).x
    found = np.where(np.abs(found - 0.5) > 0.5 - _STEP, found.round(), found)  # onto a bound
    designs = [box.values(found)]
    return Found(
        designs=designs, proved=False, final=_is_final(problem, designs), evaluations=calls
    )


def _is_final(problem: Problem, fits: Sequence[Design]) -> bool:
    """Whether the fit meets the limits, but for a greatest misfit, which no other would meet."""
    limits = {
        n: each for n, each in problem.limits.items() if n != "misfit" or each.min is not None
    }
    return not limits or bool(evaluate_designs(replace(problem, limits=limits), fits).feasible[0])


def spread(comparison: Comparison, problem: Problem, values: Mapping[str, float]) -> Spread:
    """By the slopes at the fit. Where the logs say nothing, a value keeps its range's spread.

    A model's errors hang together in time. So the larger of two estimates is taken: that for
    independent samples, and the sandwich estimate over blocks of each channel.
    """
    box = _box(problem)
    if not box.names:
        return Spread([], np.empty(0), np.empty(0), np.empty((0, 0)))
    function = _residual_function(comparison, box)
    point = (np.array([values[name] for name in box.names]) - box.low) / box.width
    residuals, slopes = function(point), _slopes(function, point)
    variance = max(residuals @ residuals / max(len(residuals) - len(point), 1), 1e-20)
    information, prior = slopes.T @ slopes / variance, 12 * np.eye(len(point))
    plain = np.linalg.inv(information + prior)
    channels = [each for launch in comparison.launches for each in (launch.engine, launch.road)]
    blocks = np.concatenate([np.diff(each.time // _BLOCK, prepend=-1) > 0 for each in channels])
    scores = np.add.reduceat(slopes * residuals[:, None], np.flatnonzero(blocks)) / variance
    freedom = len(scores) / max(len(scores) - len(point), 1)
    sandwich = plain @ (freedom * scores.T @ scores + prior) @ plain
    shares = np.sqrt(np.minimum(np.maximum(np.diag(plain), np.diag(sandwich)), 1 / 12))
    scale = np.sqrt(np.diag(plain))
    return Spread(box.names, shares, shares * box.width, plain / np.outer(scale, scale))
