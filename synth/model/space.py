"""The unit cube in which every driver searches, and its map onto a problem's variables."""

import numpy as np

from synth.model.problem import Design, Problem
from synth.model.variables import NO_WINDOW, Array, Choice


class Space:
    """An axis for each variable that is not fixed. A discrete one has a cell for each value."""

    def __init__(self, problem: Problem) -> None:
        self._variables = problem.variables
        self.axes = {name: v for name, v in problem.variables.items() if not v.is_fixed}
        self.dimensions = len(self.axes)
        self.continuous = np.array([v.is_continuous for v in self.axes.values()], dtype=bool)
        self._fixed = {name: v.grid() for name, v in problem.variables.items() if v.is_fixed}

    def decode(self, points: Array) -> dict[str, Array]:
        """A column for each variable."""
        return self._decode(points)[0]

    def cells(self, point: Array) -> Array:
        """How many values each axis has at this point; infinite along a continuous one."""
        return np.array([np.ravel(count)[0] for count in self._decode(point[None])[1]], float)

    def _decode(self, points: Array) -> tuple[dict[str, Array], list[Array]]:
        fractions = dict(zip(self.axes, np.clip(points, 0.0, 1.0).T, strict=True))
        columns: dict[str, Array] = {}
        counts = []
        with np.errstate(all="ignore"):
            for name, variable in self._variables.items():
                if name in self._fixed:
                    columns[name] = self._fixed[name].repeat(len(points))
                    continue
                window = variable.window(columns) if variable.window else NO_WINDOW
                columns[name], count = variable.pick(fractions[name], *window)
                counts.append(count)
        return columns, counts


def locate(space: Space, design: Design) -> Array:
    """Where a design lies in the unit cube. Axis by axis, as each may bound the later ones.

    It is 0 along an axis that the design leaves out.
    """
    point = np.zeros(space.dimensions)
    for axis, (name, variable) in enumerate(space.axes.items()):
        if name not in design:
            continue
        count = space.cells(point)[axis]
        listed = isinstance(variable, Choice)
        fractions = (np.arange(count) + 0.5) / count if listed else np.array([0.0, 1.0])
        trials = np.tile(point, (len(fractions), 1))
        trials[:, axis] = fractions
        values = space.decode(trials)[name]
        if isinstance(variable, Choice):
            wanted = design[name]
            apart = abs(values - wanted) if variable.is_numeric else [v != wanted for v in values]
            point[axis] = fractions[np.argmin(apart)]
            continue
        share = np.clip((design[name] - values[0]) / (values[1] - values[0] or 1), 0, 1)
        point[axis] = (
            share if variable.is_continuous else (round(share * (count - 1)) + 0.5) / count
        )
    return point
