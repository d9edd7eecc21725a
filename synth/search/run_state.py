"""One run's bookkeeping: it evaluates points, counts them, and keeps the best designs."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import numpy as np

from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Problem, Progress
from synth.model.space import Space, locate
from synth.model.variables import Array
from synth.search.archive import Archive
from synth.search.checkpoint import Checkpoint, Outcome
from synth.search.deadline import Deadline
from synth.search.equalities import Equalities

_BATCHES_BETWEEN_PRUNINGS = 32
_HISTORY_SIZE = 100
_NO_GAIN = 1e-9  # of a cost: more than the allowance for rounding in a limit could buy
_WORTHWHILE = 1e-7  # the least relative gain for which a search takes another design
_HUGE = 1e30  # stands in for NaN and infinity, which optimisers cannot rank


class BudgetSpent(Exception):
    """Raised through a driver to stop it, wherever it is."""


class Run:
    def __init__(
        self,
        problem: Problem,
        budget: int = sys.maxsize,
        progress: Progress | None = None,
        checkpoint: Checkpoint | None = None,
        deadline: Deadline | None = None,
        starts: Sequence[Design] = (),
    ) -> None:
        self.problem = problem
        self.space = Space(problem)
        self.equalities = Equalities(problem, self.space.continuous)
        self.budget = budget
        self.used = 0
        self.calls = 0  # of the model
        self.timed_out = False
        self.archive: Archive | None = None  # for a search that asks what it has seen
        self._stop_at = budget
        self._deadline = deadline or Deadline()
        self._progress = progress
        self._checkpoint = checkpoint or Checkpoint(problem, None)
        self._kept: list[Population] = []
        self._least = np.full(len(problem.objectives), np.inf)
        self._history: list[Array] = []
        self._next_warm_start = np.empty((0, self.space.dimensions))
        self._warm_start = np.vstack(
            [self._next_warm_start, *(locate(self.space, start) for start in starts)]
        )

    @property
    def remaining(self) -> int:
        return 0 if self.timed_out else self._stop_at - self.used

    @property
    def affordable(self) -> int:
        """About how many more points `evaluate` can take."""
        return self.remaining // self.equalities.evaluations_per_point

    @property
    def has_feasible(self) -> bool:
        return bool(np.isfinite(self._least).all())

    def keep_if_first(self, designs: Population) -> None:
        """For designs off the equalities: better than none, but they could win by the tolerance."""
        if not self._kept:
            self.keep(designs)

    def evaluate(self, points: Array) -> Population:
        """Evaluate a population, moved onto any equalities. What fits the budget is kept."""
        designs = self.probe(points[: self.remaining])
        if self.equalities:
            try:
                designs = self.equalities.approach(designs, self.probe)
            except BudgetSpent:
                self.keep_if_first(designs)
                raise
        self.keep(designs)
        if len(designs) < len(points):
            raise BudgetSpent
        return designs

    def probe(self, points: Array) -> Population:
        """Evaluate points as they are, in one call, and keep none."""
        if not 0 < len(points) <= self.remaining:
            raise BudgetSpent
        if self.used and self._deadline.seconds_left <= 0:
            self.timed_out = True
            raise BudgetSpent
        allowed = np.clip(points, 0.0, 1.0)

        def evaluate(rows: slice) -> Population:
            return evaluate_designs(self.problem, self.space.decode(allowed[rows]), allowed[rows])

        designs = self._checkpoint.evaluate(
            self.used, allowed, lambda: self._deadline.evaluate(len(allowed), evaluate)
        )
        self.used += len(designs)
        self.calls += 1
        if self.archive is not None:
            self.archive.add(designs)
        if self._progress:
            self._progress(self.used / self.budget)
        if len(designs) < len(allowed):
            self.timed_out = True
            if not (self.equalities and self._history):
                self.keep(designs)
            raise BudgetSpent
        return designs

    def keep(self, designs: Population) -> None:
        if len(self._least) == 1 and self._kept and (designs.margins == 0).any():
            designs = designs.take(~self._gain_by_rounding(designs))
        lowest = designs.costs[designs.feasible].min(axis=0, initial=np.inf)
        if (lowest < self._least).any() or not self._history:
            self._least = np.minimum(self._least, lowest)
            self._history.append(np.append(self.used, self._least))
        self._kept.append(designs)
        if len(self._kept) > _BATCHES_BETWEEN_PRUNINGS:
            self.best()

    def _gain_by_rounding(self, designs: Population) -> Array:
        """Which designs are no real gain, and lie past a bound, if only by rounding."""
        past = np.zeros(len(designs), dtype=bool)
        for name, limit in self.problem.limits.items():
            if not limit.is_equality:
                values = designs.columns[name].astype(float)
                past |= (values < self.problem.lower_bound(name)) | (
                    values > self.problem.upper_bound(name)
                )
        no_gain = np.isclose(designs.costs[:, 0], self._least[0], rtol=_NO_GAIN, atol=0)
        return np.asarray(past & no_gain)

    def best(self) -> Population:
        """The best of all that this run has evaluated."""
        self._kept = [merge(self._kept).best()]
        return self._kept[0]

    def take_warm_start(self) -> Array:
        """The user's starts, or the population that the last interval left. It is given once."""
        population, self._warm_start = self._warm_start, self._warm_start[:0]
        return population

    def save_warm_start(self, population: Array) -> None:
        """The interval's first offer stands: that population has had the most evaluations."""
        if len(self._next_warm_start) == 0:
            self._next_warm_start = population

    def outcome_so_far(self, intervals_left: int) -> Outcome:
        history = np.array(self._history)
        places = np.unique(np.linspace(0, len(history) - 1, _HISTORY_SIZE).round().astype(int))
        population, timed_out = self._next_warm_start, self.timed_out
        return Outcome(
            self.best(), self.used, history[places], population, intervals_left, timed_out
        )

    def resume(self, last: Outcome) -> None:
        self._kept, self.used = [last.designs], last.evaluations
        self._history, self._least = list(last.convergence), last.convergence[-1, 1:]
        self._warm_start, self._next_warm_start = last.population, last.population[:0]

    def keep_only(self, designs: list[Population]) -> None:
        self._kept = list(designs)

    @contextmanager
    def spending(self, evaluations: float) -> Iterator[None]:
        """Run a phase, and cut it off quietly when it has used this many evaluations."""
        outer = self._stop_at
        self._stop_at = min(outer, self.used + max(1, int(evaluations)))
        try:
            with suppress(BudgetSpent):
                yield
        finally:
            self._stop_at = outer

    @contextmanager
    def apart(self) -> Iterator[None]:
        """Run a phase whose `best` is its own, for one objective. A tie goes to earlier phases."""
        earlier, self._kept = self._kept, []
        try:
            yield
        finally:
            tied = earlier and self._kept and not improves(self.best(), merge(earlier).best())
            self._kept = earlier if tied else earlier + self._kept


def improves(trial: Population, design: Population) -> bool:
    """By more than a polish's last digits, which differ between processors."""
    if design.violation[0] > 0 or trial.violation[0] > 0:
        return bool(trial.violation[0] < design.violation[0] * (1 - _WORTHWHILE))
    cost = design.costs[0, 0]
    return bool(trial.costs[0, 0] < cost - _WORTHWHILE * abs(cost))


def rankable(designs: Population) -> tuple[Array, Array]:
    """Costs and violation with no NaN or infinity in them."""
    broken = np.isinf(designs.violation)
    return np.where(broken[:, None], _HUGE, designs.costs), np.minimum(designs.violation, _HUGE)
