"""What the samples of one design show: how many pass, and which tolerances matter."""

import math
from collections.abc import Iterator

import numpy as np

from synth.analysis.monte_carlo import MonteCarlo
from synth.model.bounds import Bound
from synth.model.population import Population
from synth.model.problem import Design
from synth.model.records import Histogram, Influence, OutputStatistics, ToleranceAnalysis
from synth.model.variables import Array
from synth.studies.tolerances import Tolerance

_Z_95 = 1.959964
_STILL = 1e-9  # a relative spread this small is rounding
_DECISIVE = 0.05  # the least weight for which an output is named
_BINS = 30
_DEGREE = 4  # of the fitted effects; an optimum often has a kink, which a line would miss


def analyse_tolerances(
    monte_carlo: MonteCarlo, design: Design, tightened: list[Bound]
) -> ToleranceAnalysis:
    draws, samples = monte_carlo.samples_of(design)
    passed = int(samples.feasible.sum()) if samples else 0
    shares = np.zeros(len(monte_carlo.tolerances))
    weights: dict[str, float] = {}
    for name, values, weight in _decisive(monte_carlo, samples) if samples else ():
        shares += 100 * weight * sobol_indices(draws, values)
        weights[name] = weights.get(name, 0.0) + weight
    decisive = sorted(weights, key=lambda name: -weights[name])
    influences = map(_influence, monte_carlo.tolerances, shares)
    return ToleranceAnalysis(
        builds=monte_carlo.count,
        seed=monte_carlo.seed,
        distribution=monte_carlo.distribution,
        passing_share=100 * passed / monte_carlo.count,
        interval=confidence(passed, monte_carlo.count),
        unrated=monte_carlo.count - len(draws),
        influences=sorted(influences, key=lambda row: -row["influence"]),
        decisive=[name for name in decisive if weights[name] >= _DECISIVE],
        outputs=list(_statistics(monte_carlo, samples, design)) if samples else [],
        histogram=_histogram(samples, decisive[0]) if samples and decisive else {},
        tightened=[bound.record() for bound in tightened],
    )


def _influence(tolerance: Tolerance, share: float) -> Influence:
    return Influence(
        key=tolerance.key,
        minus=tolerance.minus,
        plus=tolerance.plus,
        unit=tolerance.unit,
        relative=tolerance.relative,
        influence=round(float(share), 2),
    )


def confidence(passed: int, count: int) -> list[float]:
    """Wilson's 95 % interval for a share, in %.

    >>> [round(end, 2) for end in confidence(950, 1000)]
    [93.47, 96.19]
    """
    middle = passed + _Z_95**2 / 2
    half = _Z_95 * math.sqrt(passed * (count - passed) / count + _Z_95**2 / 4)
    return [abs(round(100 * (middle + side * half) / (count + _Z_95**2), 6)) for side in (-1, 1)]


def sobol_indices(draws: Array, values: Array) -> Array:
    """The share of the variance that each column of draws explains alone.

    These are first-order Sobol indices, from a least-squares fit of a polynomial in each draw.
    """
    degree = _DEGREE if len(draws) > 10 * _DEGREE * draws.shape[1] else 1
    terms = draws[:, :, None] ** np.arange(1, degree + 1)
    terms -= terms.mean(axis=0)
    fit = np.linalg.lstsq(terms.reshape(len(draws), -1), values - values.mean())[0]
    parts = (terms * fit.reshape(-1, degree)).sum(axis=2).var(axis=0)
    return np.asarray(parts / max(values.var(), parts.sum()))


def _decisive(monte_carlo: MonteCarlo, samples: Population) -> Iterator[tuple[str, Array, float]]:
    """The outputs that influence is judged by, each with its weight.

    They are the limits, by the samples that fail them; with no failure, by the samples that come
    nearest to them; and where no limit moves, the first objective that does.
    """
    spreads = samples.margins.std(axis=0)
    moving = np.flatnonzero(spreads > _STILL)
    if len(moving):
        margins = samples.margins[:, moving]
        counts = (margins < 0).sum(axis=0)
        if not counts.any():
            counts = np.bincount((margins / spreads[moving]).argmin(axis=1), minlength=len(moving))
        for side, count in zip(moving, counts, strict=True):
            if count:
                name = monte_carlo.bounds[side].name
                yield name, samples.margins[:, side], float(count / counts.sum())
        return
    for name, costs in zip(monte_carlo.problem.objectives, samples.costs.T, strict=True):
        if costs.std() > _STILL * abs(costs.mean()):
            yield name, costs, 1.0
            return


def _statistics(
    monte_carlo: MonteCarlo, samples: Population, design: Design
) -> Iterator[OutputStatistics]:
    problem = monte_carlo.problem
    owners = np.array([bound.name for bound in monte_carlo.bounds], dtype=str)
    for name in dict.fromkeys([*problem.objectives, *problem.limits]):
        values = samples.columns[name].astype(float)
        met = int((samples.margins[:, owners == name] >= 0).all(axis=1).sum())
        yield {
            "output": name,
            "passing_share": 100 * met / monte_carlo.count if name in problem.limits else None,
            "nominal": design[name],
            "mean": float(values.mean()),
            "standard_deviation": float(values.std()),
            "min": float(values.min()),
            "max": float(values.max()),
        }


def _histogram(samples: Population, name: str) -> Histogram:
    values = samples.columns[name].astype(float)
    if np.ptp(values) <= _STILL * np.abs(values).max():
        return {}  # it was the bound that moved
    counts, edges = np.histogram(values, _BINS)
    return {"output": name, "edges": edges.tolist(), "counts": counts.tolist()}
