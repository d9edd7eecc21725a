"""All that a search has evaluated, without the outputs that it does not aim at."""

from collections.abc import Iterator

import numpy as np

from synth.model.population import Population, merge
from synth.model.space import Space
from synth.model.variables import Array, Columns


class Archive:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._batches: list[Population] = []
        self._seen: set[tuple[object, ...]] = set()
        self._indexed = 0  # designs

    def add(self, designs: Population) -> None:
        parts = designs.costs, designs.margins, designs.violation, designs.points
        self._batches.append(Population({}, *parts))

    @property
    def designs(self) -> Population:
        self._batches = [merge(self._batches)]
        return self._batches[0]

    def unseen(self, points: Array) -> Array:
        """Which points are new designs. Many points of one cell are the same design."""
        if self._batches:
            new = self.designs.points[self._indexed :]
            self._seen.update(self._keys(self._space.decode(new)))
            self._indexed += len(new)
        first: dict[tuple[object, ...], int] = {}
        for row, key in enumerate(self._keys(self._space.decode(points))):
            if key not in self._seen:
                first.setdefault(key, row)
        return np.isin(np.arange(len(points)), list(first.values()))

    def _keys(self, columns: Columns) -> Iterator[tuple[object, ...]]:
        return zip(*(columns[name].tolist() for name in self._space.axes), strict=True)
