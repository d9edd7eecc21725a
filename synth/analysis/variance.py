"""What the builds of one design show: how many pass, and which tolerances matter."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from synth.analysis.monte_carlo import Builds
from synth.model.bounds import bounds_of
from synth.model.population import Population
from synth.model.problem import Design
from synth.model.result import PASSING_SHARE
from synth.model.variables import Array

_Z_95 = 1.959964
_STILL = 1e-9  # a relative scatter this small is rounding
_DECISIVE = 0.05  # the least weight for which an output is named
_BINS = 30
_DEGREE = 4  # of the fitted effects; an optimum often has a kink, which a line would miss


def scatter(builds: Builds, design: Design) -> dict[str, Any]:
    """The result's `tolerances`."""
    draws, rated = builds.of(design)
    passed = int(rated.feasible.sum()) if rated else 0
    influence = np.zeros(len(builds.tolerances))
    weights: dict[str, float] = {}
    for name, values, weight in _decisive(builds, rated) if rated else ():
        influence += 100 * weight * explained(draws, values)
        weights[name] = weights.get(name, 0.0) + weight
    decisive = sorted(weights, key=lambda name: -weights[name])
    influences = [
        {key: getattr(each, key) for key in ("key", "minus", "plus", "unit", "relative")}
        | {"influence": round(float(part), 2)}
        for each, part in zip(builds.tolerances, influence, strict=True)
    ]
    return {
        "builds": builds.count,
        "seed": builds.seed,
        "distribution": builds.distribution,
        PASSING_SHARE: 100 * passed / builds.count,
        "interval": confidence(passed, builds.count),
        "unrated": builds.count - len(draws),
        "influences": sorted(influences, key=lambda row: -row["influence"]),
        "decisive": [name for name in decisive if weights[name] >= _DECISIVE],
        "outputs": list(_outputs(builds, rated, design)) if rated else [],
        "histogram": _histogram(rated, decisive[0]) if rated and decisive else {},
        "tightened": [],
    }


def confidence(passed: int, count: int) -> list[float]:
    """Wilson's 95 % interval for a share, in %.

    >>> [round(end, 2) for end in confidence(950, 1000)]
    [93.47, 96.19]
    """
    middle = passed + _Z_95**2 / 2
    half = _Z_95 * math.sqrt(passed * (count - passed) / count + _Z_95**2 / 4)
    return [abs(round(100 * (middle + side * half) / (count + _Z_95**2), 6)) for side in (-1, 1)]


def explained(draws: Array, values: Array) -> Array:
    """The share of the variance that each column of draws explains alone.

    These are first-order Sobol indices, from a least-squares fit of a polynomial in each draw.
    """
    degree = _DEGREE if len(draws) > 10 * _DEGREE * draws.shape[1] else 1
    terms = draws[:, :, None] ** np.arange(1, degree + 1)
    terms -= terms.mean(axis=0)
    fit = np.linalg.lstsq(terms.reshape(len(draws), -1), values - values.mean())[0]
    parts = (terms * fit.reshape(-1, degree)).sum(axis=2).var(axis=0)
    return np.asarray(parts / max(values.var(), parts.sum()))


def _decisive(builds: Builds, rated: Population) -> Iterator[tuple[str, Array, float]]:
    """The outputs that influence is judged by, each with its weight.

    They are the limits, by the builds that fail them; with no failure, by the builds that come
    nearest to them; and where no limit moves, the first objective that does.
    """
    spreads = rated.margins.std(axis=0)
    moving = np.flatnonzero(spreads > _STILL)
    if len(moving):
        margins = rated.margins[:, moving]
        counts = (margins < 0).sum(axis=0)
        if not counts.any():
            counts = np.bincount((margins / spreads[moving]).argmin(axis=1), minlength=len(moving))
        bounds = bounds_of(builds.problem.limits)
        for side, count in zip(moving, counts, strict=True):
            if count:
                yield bounds[side].name, rated.margins[:, side], float(count / counts.sum())
        return
    for name, costs in zip(builds.problem.objectives, rated.costs.T, strict=True):
        if costs.std() > _STILL * abs(costs.mean()):
            yield name, costs, 1.0
            return


def _outputs(builds: Builds, rated: Population, design: Design) -> Iterator[dict[str, Any]]:
    problem = builds.problem
    owners = np.array([bound.name for bound in bounds_of(problem.limits)], dtype=str)
    for name in dict.fromkeys([*problem.objectives, *problem.limits]):
        values = rated.columns[name].astype(float)
        met = int((rated.margins[:, owners == name] >= 0).all(axis=1).sum())
        yield {
            "output": name,
            PASSING_SHARE: 100 * met / builds.count if name in problem.limits else None,
            "nominal": design[name],
            "mean": float(values.mean()),
            "standard_deviation": float(values.std()),
            "min": float(values.min()),
            "max": float(values.max()),
        }


def _histogram(rated: Population, name: str) -> dict[str, Any]:
    values = rated.columns[name].astype(float)
    if np.ptp(values) <= _STILL * np.abs(values).max():
        return {}  # it was the bound that moved
    counts, edges = np.histogram(values, _BINS)
    return {"output": name, "edges": edges.tolist(), "counts": counts.tolist()}
