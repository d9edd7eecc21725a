"""Search one or two variables by a scan, and then on ever finer grids about the best point."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from synth.model.columns import combinations, take
from synth.model.variables import Array, Columns, Variable


def refine_grid(
    costs: Callable[[Columns], Sequence[Array]],
    variables: Mapping[str, Variable],
    *,
    scan: int,
    halvings: int,
    reach: int = 1,
    searches: int = 1,
) -> dict[str, Array]:
    """The best value of each variable, for each of several `searches` that run side by side.

    The first grid has `scan` points along each continuous variable, and every value of the others.
    Each later one has half the spacing, and `reach` points to each side of the best so far.
    `costs` takes columns with a row for each search and a column for each trial. It returns arrays
    of that shape, which rank the trials in turn, as a violation and then an objective do.

    >>> from synth import Real
    >>> parabola = lambda trials: [(trials["x"] - 0.3) ** 2]
    >>> refine_grid(parabola, {"x": Real(0, 1)}, scan=5, halvings=20)["x"].round(5)
    array([0.3])
    """
    axes = {
        name: np.linspace(each.low, each.high, scan) if each.is_continuous else each.grid()
        for name, each in variables.items()
    }
    trials = {name: np.tile(values, (searches, 1)) for name, values in combinations(axes).items()}
    best, least = _best_of(trials, costs(trials))

    continuous = [name for name, each in variables.items() if each.is_continuous]
    steps = np.arange(-reach, reach + 1)
    moves = combinations(axes | dict.fromkeys(continuous, steps))
    for halving in range(1, halvings + 1 if continuous else 0):
        trials = {name: np.tile(values, (searches, 1)) for name, values in moves.items()}
        for name in continuous:
            low, high = variables[name].low, variables[name].high
            spacing = (high - low) / (scan - 1) / 2**halving
            trials[name] = np.clip(best[name] + spacing * trials[name], low, high)
        new = np.any([values != best[name] for name, values in trials.items()], axis=(0, 1))
        if not new.any():  # the spacing is below rounding
            break
        trials = take(trials, np.s_[:, new])
        found = zip(least, costs(trials), strict=True)
        trials = {name: np.hstack([best[name], values]) for name, values in trials.items()}
        best, least = _best_of(trials, [np.hstack(pair) for pair in found])
    return {name: values[:, 0] for name, values in best.items()}


def _best_of(trials: Columns, costs: Sequence[Array]) -> tuple[Columns, list[Array]]:
    """The best trial of each search, and its costs, as single columns. The first wins a tie."""
    first = np.lexsort(costs[::-1])[:, :1]
    best = {name: np.take_along_axis(values, first, axis=1) for name, values in trials.items()}
    return best, [np.take_along_axis(cost, first, axis=1) for cost in costs]
