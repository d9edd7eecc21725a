"""Search whole numbers by screening many combinations on a quadratic that is fitted to the best.

Good combinations of tooth counts lie far apart, along a valley that no step of one follows. The
quadratic is in the logarithms of positive variables, where products and ratios are planes.
"""

import numpy as np

from synth.model.space import Space
from synth.model.variables import Array, Choice
from synth.search.exploration import Exploration

_CANDIDATES = 4000
_SHORTLIST = 600
_DESIGNS_PER_TERM = 4
_LEAST_DESIGNS = 100
_MOST_CROSSED = 12  # with more variables, their products are left out


def screen_combinations(search: Exploration, evaluations: int) -> None:
    """One round. It evaluates only designs that are new."""
    random, seen = search.random, search.archive.designs
    count = max(_LEAST_DESIGNS, _DESIGNS_PER_TERM * _terms(seen.points[:1]).shape[1])
    best = seen.take(search.ranking(seen)[:count])
    best = best.take(np.isfinite(best.violation))
    if len(best) == 0:
        return
    a, b, c = best.points[random.integers(len(best), size=(3, _CANDIDATES))]
    steps = random.integers(-1, 2, a.shape) * (random.random(a.shape) < 2 / a.shape[1])
    candidates = a + random.random((_CANDIDATES, 1)) * (b - c) + steps / search.space.cells(a[0])
    candidates = candidates.clip(0, 1)

    known, unknown = (_coordinates(search.space, points) for points in (best.points, candidates))
    centre, size = known.mean(axis=0), unknown.std(axis=0) + 1e-12
    known, unknown = _terms((known - centre) / size), _terms((unknown - centre) / size)
    margins = unknown @ np.linalg.lstsq(known, best.margins)[0]
    order = np.lexsort((_costs(known, unknown, best.costs[:, 0]), search.shortfall(margins + 1e-3)))
    promising = candidates[order[:_SHORTLIST]]
    if len(new := promising[search.archive.unseen(promising)][:evaluations]):
        search.evaluate(new)


def _costs(known: Array, unknown: Array, costs: Array) -> Array:
    """Or their squares, where those fit better, as they do for the size of an error."""
    forms = np.column_stack([costs, np.sign(costs) * costs**2])
    fitted = np.linalg.lstsq(known, forms)[0]
    misfit = (known @ fitted - forms).std(axis=0) / (forms.std(axis=0) + 1e-300)
    return np.asarray(unknown @ fitted[:, misfit.argmin()])


def _coordinates(space: Space, points: Array) -> Array:
    columns, coordinates = space.decode(points), []
    for (name, variable), position in zip(space.axes.items(), points.T, strict=True):
        if isinstance(variable, Choice) and not variable.is_numeric:
            coordinates.append(np.floor(position * variable.count))
        else:
            values = columns[name].astype(float)
            coordinates.append(np.log(values) if variable.low > 0 else values)
    return np.column_stack(coordinates)


def _terms(x: Array) -> Array:
    axes = x.shape[1]
    first, second = np.triu_indices(axes) if axes <= _MOST_CROSSED else np.diag_indices(axes)
    return np.hstack([np.ones((len(x), 1)), x, x[:, first] * x[:, second]])
