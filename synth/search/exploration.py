"""What the methods of the default search share: its first sample, and what that shows."""

import numpy as np

from synth.model.population import Population
from synth.model.variables import Array
from synth.search.archive import Archive
from synth.search.run_state import BudgetSpent, Run, rankable

MOST_IDLE_TURNS = 20  # in a row: nothing new is left, or nothing that the budget can pay for


class Exploration:
    def __init__(self, run: Run, seed: int, sample_size: int) -> None:
        self.run, self.space = run, run.space
        self.random = np.random.default_rng(seed)
        self.archive = run.archive = Archive(run.space)
        starts = run.take_warm_start()
        self.warm_starts = len(starts)  # the sample begins with them
        points = np.vstack([starts, self.latin_hypercube(sample_size)])
        self.sample = self.evaluate(points[: run.remaining])
        run.keep_if_first(self.sample)  # so that the run has a design, however soon it ends
        finite = self.sample.margins[np.isfinite(self.sample.violation)]
        # A low quantile, as a stress or the like is huge over much of the space.
        sizes = (
            np.quantile(np.abs(finite), 0.2, axis=0) if len(finite) else np.ones(finite.shape[1])
        )
        self._margin_sizes = np.where(sizes > 0, sizes, 1.0)

    def latin_hypercube(self, count: int) -> Array:
        strata = self.random.random((count, self.space.dimensions)).argsort(axis=0)
        return np.asarray((strata + self.random.random(strata.shape)) / count)

    def evaluate(self, points: Array) -> Population:
        """As they are. Only a design that has been moved onto the equalities may be kept."""
        if not self.run.equalities:
            return self.run.evaluate(points)
        designs = self.run.probe(points[: self.run.remaining])
        if len(designs) < len(points):
            raise BudgetSpent
        return designs

    def shortfall(self, margins: Array) -> Array:
        """The violation, with each limit counted by its usual size, so that none drowns another."""
        return np.asarray((np.maximum(-margins, 0) / self._margin_sizes).sum(axis=-1))

    def judge(self, designs: Population) -> tuple[Array, Array]:
        """Costs and shortfall, with no NaN or infinity in them."""
        costs, violation = rankable(designs)
        broken = np.isinf(designs.violation)
        margins = np.where(broken[:, None], 0.0, designs.margins)
        return costs, np.where(broken, violation, self.shortfall(margins))

    def ranking(self, designs: Population, allowance: float = 0.0) -> Array:
        """From best to worst in the first objective. A shortfall within `allowance` is none."""
        costs, shortfall = self.judge(designs)
        return np.asarray(np.lexsort((costs[:, 0], np.maximum(shortfall, allowance))))
