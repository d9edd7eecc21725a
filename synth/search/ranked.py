"""Search by ranks alone, with limits as penalties, for a model that is quick and full of corners.

A descent along differences stalls at another place on each processor, and the next start then
differs too. Ranks do not depend on the last digits, so these searches end on the same design.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np

from synth.model.bounds import bounds_of
from synth.model.population import Population
from synth.model.problem import Design
from synth.model.space import locate
from synth.model.variables import Array
from synth.search.evolution_strategy import Effort, evolve
from synth.search.run_state import Run

Merit: TypeAlias = Callable[[Population], Array]  # of order 1; less is better

# On each share by which a limit is missed. The second is for a limit worth more than the first.
PENALTIES = (10.0, 10_000.0)
_NOT_FINITE = 1e9
_SAMPLE = 64  # for each start
_EXPLORE = Effort(step=0.1, trials=20, generations=40)
_REFINE = Effort(step=0.04, trials=48, generations=200)
_ADJUST = Effort(step=0.04, trials=28, generations=60)


def penalised(cost: Array, violation: Array, penalty: float) -> Array:
    total = cost + penalty * violation
    return np.where(np.isfinite(total), total, _NOT_FINITE)


def evolve_each(
    run: Run, points: Array, merit: Merit, effort: Effort, free: Array | slice = slice(None)
) -> Population:
    """An evolution from each point, along the `free` axes, all in the same calls of the model."""

    def evaluated(positions: Array) -> Population:
        trials = points.repeat(positions.shape[1], axis=0)
        trials[:, free] = positions.reshape(-1, positions.shape[-1])
        return run.probe(trials)

    def cost(positions: Array) -> Array:
        return merit(evaluated(positions)).reshape(positions.shape[:2])

    return evaluated(evolve(cost, points[:, free], effort)[:, None])


def evolve_from(
    run: Run, starts: Sequence[Design], cost: Merit, back_off: Mapping[str, float], polish: bool
) -> Population:
    """Evolve from each start, and then refine the best of them."""
    aims = [back_off.get(bound.name, 0.0) for bound in bounds_of(run.problem.limits)]

    def merit(designs: Population, penalty: float = PENALTIES[0]) -> Array:
        with np.errstate(all="ignore"):
            return penalised(cost(designs), np.maximum(aims - designs.margins, 0).sum(1), penalty)

    points = _filled_in(run, starts, merit)
    found = evolve_each(run, points, merit, _EXPLORE if polish else _ADJUST)
    best = found.take([merit(found).argmin()])
    for penalty in PENALTIES if polish else ():
        best = evolve_each(run, best.points, partial(merit, penalty=penalty), _REFINE)
        if best.feasible[0]:
            break
    return best


def _filled_in(run: Run, starts: Sequence[Design], merit: Merit) -> Array:
    """A point for each start: the best of a sample over the axes that it leaves out."""
    samples = np.random.default_rng(0).random((len(starts), _SAMPLE, run.space.dimensions))
    for sample, start in zip(samples, starts, strict=True):
        given = [name in start for name in run.space.axes]
        sample[:, given] = locate(run.space, start)[given]
    merits = merit(run.probe(np.concatenate(samples))).reshape(len(starts), _SAMPLE)
    return np.asarray(samples[np.arange(len(starts)), merits.round(9).argmin(axis=1)])
