"""Limits with min = max. No sample lands on one, so Newton's method moves each point there."""

import math
from collections.abc import Callable

import numpy as np

from synth.model.population import Population, merge
from synth.model.problem import EQUALITY_TOLERANCE, Problem
from synth.model.variables import ROUNDING, Array

STEP = 1e-7  # of an axis, for forward differences
_MOST_STEPS, _USUAL_STEPS = 20, 8
_LEAST_STEP = 1e-15  # of an axis
_PATIENCE = 4  # steps without progress, after which a point is given up
_PROGRESS = 0.9  # the share of its distance that a point may keep in a step that counts
_DEPENDENT = 1e-5  # slopes that agree in direction this well belong to one equality, said twice


class Equalities:
    """Those of a problem. Without a continuous axis there are none, as nothing can be moved."""

    def __init__(self, problem: Problem, continuous: Array) -> None:
        self._axes = np.flatnonzero(continuous)
        self._targets: dict[str, float] = {}
        sides = []
        for name, limit in problem.limits.items():
            ends = [end for end in (limit.min, limit.max) if end is not None]
            # A range that is narrower than an equality's tolerance is no easier to hit.
            if (
                len(self._axes)
                and len(ends) == 2
                and math.isclose(*ends, rel_tol=EQUALITY_TOLERANCE)
            ):
                self._targets[name] = sum(ends) / 2
            sides += [name in self._targets] * len(ends)
        self.sides = np.array(sides, dtype=bool)  # their columns of `Population.margins`
        self.evaluations_per_point = 1 + bool(self) * (len(self._axes) + _USUAL_STEPS)

    def __len__(self) -> int:
        return len(self._targets)

    def residuals(self, designs: Population) -> Array:
        """A column for each equality: the miss as a share of the target, with no tolerance."""
        residuals = np.empty((len(designs), len(self)))
        for index, (name, target) in enumerate(self._targets.items()):
            residuals[:, index] = (designs.columns[name].astype(float) - target) / (
                abs(target) or 1
            )
        return np.where(np.isinf(designs.violation)[:, None], np.nan, residuals)

    def approach(self, designs: Population, probe: Callable[[Array], Population]) -> Population:
        """The designs, moved. Slopes are measured once, and then follow Broyden's rule."""
        moving = np.abs(self.residuals(designs)).max(axis=1) > ROUNDING
        if not moving.any():
            return designs
        slopes = np.zeros((len(designs), len(self), len(self._axes)))
        slopes[moving] = self._slopes(designs.take(moving), probe)
        # A residual over its slope is a distance in the cube, whatever its unit.
        lengths = np.linalg.norm(slopes, axis=2)
        weights = 1 / np.where(lengths > 0, lengths, np.inf)
        slopes *= weights[:, :, None]
        stalls = np.zeros(len(designs))
        for _ in range(_MOST_STEPS):
            residuals = np.nan_to_num(self.residuals(designs))
            misses, here = weights * residuals, designs.points[:, self._axes]
            steps = _newton_steps(here, slopes, misses) / 2 ** stalls[:, None]
            moving = (np.abs(residuals) * (weights > 0) > ROUNDING).any(axis=1)
            moving &= (np.abs(steps).max(axis=1) > _LEAST_STEP) & (stalls < _PATIENCE)
            if not moving.any():
                break
            points, steps, before = designs.points[moving], steps[moving], misses[moving]
            points[:, self._axes] += steps
            trials = probe(points)
            after = weights[moving] * self.residuals(trials)
            surprise = np.nan_to_num(
                after - before - np.einsum("nij,nj->ni", slopes[moving], steps)
            )
            along = steps / (steps**2).sum(axis=1, keepdims=True)
            slopes[moving] += surprise[:, :, None] * along[:, None, :]
            left = np.linalg.norm(after, axis=1) / np.linalg.norm(before, axis=1)
            stalls[moving] = np.where(left < _PROGRESS, 0, stalls[moving] + 1)
            rows = np.arange(len(designs))
            rows[moving] = np.where(left < 1, len(designs) + np.arange(len(trials)), rows[moving])
            designs = merge([designs, trials]).take(rows)
        return designs

    def _slopes(self, designs: Population, probe: Callable[[Array], Population]) -> Array:
        """For each design, a row for each equality and a column for each continuous axis."""
        steps = np.where(designs.points[:, self._axes] + STEP > 1, -STEP, STEP)[:, :, None]
        directions = np.eye(designs.points.shape[1])[self._axes]
        beside = probe(np.concatenate(designs.points[:, None] + steps * directions))
        after = self.residuals(beside).reshape(len(designs), len(self._axes), len(self))
        changes: Array = after - self.residuals(designs)[:, None]
        return np.asarray(np.nan_to_num(changes / steps).swapaxes(1, 2))


def _newton_steps(points: Array, slopes: Array, misses: Array) -> Array:
    """The shortest steps that would cancel the misses, along the axes that no end holds back."""

    def shortest(slopes: Array) -> Array:
        return np.asarray(-np.einsum("nij,nj->ni", np.linalg.pinv(slopes, _DEPENDENT), misses))

    steps = shortest(slopes)
    held = np.where(steps > 0, points > 1 - _LEAST_STEP, points < _LEAST_STEP)
    return np.asarray(np.clip(points + shortest(slopes * ~held[:, None]), 0, 1) - points)


def independent(slopes: Array) -> Array:
    """Which rows add a direction to those before them. SLSQP fails on any other equality."""
    lengths = np.linalg.norm(slopes, axis=1, keepdims=True)
    directions = slopes / np.where(lengths > 0, lengths, 1.0)
    ranks = [np.linalg.matrix_rank(directions[: n + 1], _DEPENDENT) for n in range(len(slopes))]
    return np.diff([0, *ranks]) > 0
