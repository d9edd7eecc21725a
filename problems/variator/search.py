"""Shape a cam and tune its parts: evolve from several starts, and refine the best of them."""

from collections.abc import Callable

import numpy as np

from problems.variator.landscape import Landscape
from problems.variator.machine import Machine
from problems.variator.variables import factor_names
from synth import Found, Problem
from synth.authoring import Array, Progress
from synth.search.evolution_strategy import evolve

_STARTS = 5
_SAMPLE = 64
_FRONT = 21
# Of each stage: the first step as a share of each range, the trials, and the most generations.
_EXPLORE = (0.1, 20, 40)
_REFINE = (0.04, 48, 200)
_LEVEL = (0.04, 14, 60)
_PENALTY = 10.0  # on each share by which a limit is missed
_UNRATED = 1e9


def _starts(machine: Machine, land: Landscape) -> Array:
    """A sample for each start. Free cams are flat, or overloaded up to a part of the travel."""
    axes, names = land.space.axes, factor_names(machine)
    points = np.random.default_rng(0).random((_STARTS, _SAMPLE, len(axes)))
    along = np.linspace(0, 1, len(names))
    for sample, turn in zip(points, np.linspace(0, 1, _STARTS), strict=True):
        factors = 1 + 0.25 * np.tanh(5 * (turn - along)) * (turn > 0)
        if "overload_start" in axes:  # past a target, it would have no effect to follow
            sample[:, list(axes).index("overload_start")] = turn**2
        for name, factor in zip(names, factors, strict=True):
            if name in axes:
                share = (factor - axes[name].low) / (axes[name].high - axes[name].low)
                sample[:, list(axes).index(name)] = np.clip(share, 0, 1)
    return points


def _merit(
    land: Landscape, objective: int, caps: Array | None = None, penalty: float = _PENALTY
) -> Callable[[Array], Array]:
    """One objective with its tie-break. `caps` bound the first cost, one for each search."""

    def merit(points: Array) -> Array:
        costs, tie_break, missed = land(points.reshape(-1, points.shape[-1]))
        if caps is not None:
            missed += np.maximum(costs[:, 0] - caps.repeat(points.shape[1]), 0)
        total = costs[:, objective] + tie_break + penalty * missed
        return np.where(np.isfinite(total), total, _UNRATED).reshape(points.shape[:2])

    return merit


def _best_of_each(merit: Callable[[Array], Array], points: Array) -> Array:
    return np.asarray(points[np.arange(len(points)), merit(points).round(9).argmin(axis=1)])


def _optimum(land: Landscape, objective: int, samples: Array) -> Array:
    merit = _merit(land, objective)
    points, merits = evolve(merit, _best_of_each(merit, samples), *_EXPLORE)
    best = evolve(merit, points[[merits.argmin()]], *_REFINE)[0]
    if not land.is_feasible(best):  # a limit may cost the objective more than its penalty
        best = evolve(_merit(land, objective, penalty=1000 * _PENALTY), best, *_REFINE)[0]
    return best


def _front(land: Landscape, ends: Array) -> Array:
    """Cap the first cost at equal steps and lower the second, from starts between the ends.

    A neighbour may lie in a better basin, so each level goes on from the best that any has found.
    """
    shares = np.linspace(0, 1, _FRONT)[1:-1]
    first, last = land(ends)[0][:, 0]
    merit = _merit(land, 1, first + shares * (last - first))
    points = ends[0] + shares[:, None] * (ends[1] - ends[0])
    for _ in range(2):
        known = np.tile(np.vstack([ends, points]), (len(shares), 1, 1))
        points = evolve(merit, _best_of_each(merit, known), *_LEVEL)[0]
    return np.asarray(points)


def shape_cam(machine: Machine, problem: Problem, progress: Progress) -> Found | None:
    """With listed parts or three objectives, a first guess at a free or overload cam."""
    land, objectives = Landscape(machine, problem), len(problem.objectives)
    final = objectives <= 2 and bool(land.space.continuous.all())
    shaped = machine.inputs.cam.kind in ("free", "overload") and land.space.continuous.any()
    if not (final or shaped):
        return None
    samples = _starts(machine, land)
    points = np.empty((0, land.space.dimensions))
    for objective in range(objectives):
        points = np.vstack([points, _optimum(land, objective, samples)])
        progress((objective + 1) / (objectives + 2))
    if objectives == 2 and land.is_feasible(points):
        points = np.vstack([points, _front(land, points)])
    columns = land.decode(points)
    return Found(
        designs=[{name: columns[name][row] for name in columns} for row in range(len(points))],
        proved=False,
        final=final,
        evaluations=land.evaluations,
    )
