"""A seeded Monte Carlo within the tolerances. Every design meets the same samples."""

import dataclasses
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from statistics import NormalDist
from typing import Any

import numpy as np

from synth._util.errors import InputError
from synth.model.bounds import bounds_of, nominal
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Limit, Problem, prepared
from synth.model.variables import Array
from synth.studies.study import Study
from synth.studies.tolerances import deviated, read_tolerances

_USUAL_COUNT, _MOST_BY_DEFAULT = 1000, 20_000
_FAILURES_TO_SEE = 10  # at the required yield; with fewer, it could not be told from luck
_BATCH = 20_000
_SIGMAS = 3


class MonteCarlo:
    def __init__(self, study: Study, required: float = 0.0) -> None:
        """`required` is the yield, in %, that the samples must be enough to measure."""
        self._study = study
        self.problem = prepared(nominal(study.problem))
        self.bounds = bounds_of(self.problem.limits)
        self.tolerances, settings = read_tolerances(study)
        enough = round(100 * _FAILURES_TO_SEE / (100 - required)) if required < 100 else 0
        self.count = settings.builds or min(max(_USUAL_COUNT, enough), _MOST_BY_DEFAULT)
        self.distribution = settings.distribution
        self.seed = study.search.seed
        self.draws = np.column_stack([self._draws(each.key) for each in self.tolerances])
        # The rounds of a search for a required yield come back to the same designs.
        self._passed: dict[str, int] = {}
        self._samples: dict[str, tuple[Array, Population | None]] = {}

    def _draws(self, key: str) -> Array:
        """From −1 to 1, one in each of `count` equally likely strata. Each key has its own."""
        generator = np.random.default_rng([self.seed, zlib.crc32(key.encode())])
        chances = (generator.permutation(self.count) + generator.random(self.count)) / self.count
        if self.distribution == "uniform":
            return np.asarray(2 * chances - 1)
        normal = NormalDist(0, 1 / _SIGMAS)
        tail = normal.cdf(-1)
        return np.array([normal.inv_cdf(tail + (1 - 2 * tail) * chance) for chance in chances])

    @cached_property
    def _problems(self) -> list[tuple[Array, Any, Problem]]:
        """Samples by their numbers, with their inputs and problem. Invalid ones are left out."""
        if not any(each.path for each in self.tolerances):
            return [(np.arange(self.count), self._study.inputs, self.problem)]
        study = self._study
        # Most problems prepare only their search, which a sample has no use for. The first tells.
        is_alike: bool | None = None if self.problem.evaluate is study.problem.evaluate else False
        sides = [(bound.name, bound.side) for bound in self.bounds]
        problems = []
        for sample, draws in enumerate(self.draws.tolist()):
            changes = [
                (t.path, t, d) for t, d in zip(self.tolerances, draws, strict=True) if t.path
            ]
            with suppress(InputError):
                inputs = deviated(study.inputs, changes)
                problem = nominal(study.problem_for(inputs))
                if is_alike is None:
                    is_alike = self._prepared_alike(problem).limits == prepared(problem).limits
                problem = self._prepared_alike(problem) if is_alike else prepared(problem)
                if [(bound.name, bound.side) for bound in bounds_of(problem.limits)] == sides:
                    problems.append((np.array([sample]), inputs, problem))
        return problems

    @cached_property
    def _unprepared_limits(self) -> Mapping[str, Limit]:
        return self._study.problem.within_range().limits

    def _prepared_alike(self, problem: Problem) -> Problem:
        """A sample's problem, with its limits changed as `prepare` changed the nominal one's."""
        before, own = self._unprepared_limits, problem.within_range().limits
        limits = {
            name: own.get(name, limit) if limit == before.get(name) else limit
            for name, limit in self.problem.limits.items()
        }
        return dataclasses.replace(problem, variables=self.problem.variables, limits=limits)

    def _evaluate(self, designs: Sequence[Design]) -> Iterator[tuple[Array, Population]]:
        """Batches of samples: their numbers, and a row for each design within each sample."""
        columns = {n: np.array([design[n] for design in designs]) for n in self.problem.variables}
        step = max(_BATCH // len(designs), 1)
        for numbers, inputs, problem in self._problems:
            for batch in (numbers[first : first + step] for first in range(0, len(numbers), step)):
                built = {name: np.tile(column, len(batch)) for name, column in columns.items()}
                sample_problem = problem
                if as_built := self.problem.as_built:
                    evaluate = partial(as_built, inputs, dict(built))
                    sample_problem = dataclasses.replace(
                        problem, evaluate=evaluate, vectorised=True
                    )
                for each, draws in zip(self.tolerances, self.draws[batch].T, strict=True):
                    if not each.path:
                        built[each.key] = each.applied(built[each.key], draws.repeat(len(designs)))
                rows = np.empty((len(batch) * len(designs), 0))  # there may be no variable to count
                with suppress(InputError):
                    yield batch, evaluate_designs(sample_problem, built, rows)

    def yields(self, designs: Sequence[Design]) -> Array:
        """For each design, the per cent of its samples that meet every limit."""
        if len(designs) == 1:
            self.samples_of(designs[0])
        new = [design for design in designs if self._key(design) not in self._passed]
        passed = np.zeros(len(new), dtype=int)
        for _, evaluated in self._evaluate(new) if new else ():
            passed += evaluated.feasible.reshape(-1, len(new)).sum(axis=0)
        self._passed.update(zip(map(self._key, new), passed.tolist(), strict=True))
        return np.array([100 * self._passed[self._key(design)] / self.count for design in designs])

    def samples_of(self, design: Design) -> tuple[Array, Population | None]:
        """The draws and the outputs of those samples of one design that can be evaluated."""
        if (key := self._key(design)) not in self._samples:
            self._samples[key], self._passed[key] = (self.draws[:0], None), 0
            batches = list(self._evaluate([design]))
            if any(np.isfinite(designs.violation).any() for _, designs in batches):
                numbers = np.concatenate([numbers for numbers, _ in batches])
                evaluated = merge([designs for _, designs in batches])
                finite = np.isfinite(evaluated.violation)
                self._samples[key] = self.draws[numbers[finite]], evaluated.take(finite)
                self._passed[key] = int(evaluated.feasible.sum())
        return self._samples[key]

    def _key(self, design: Design) -> str:
        return repr([design[name] for name in self.problem.variables])
