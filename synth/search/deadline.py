"""The time at which a search must end."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from synth.model.population import Population, merge

_MOST_OF_THE_REST = 0.5  # the share of the time that is left which one call of the model may take


class OutOfTime(Exception):
    """Raised through work that has no answer until it is done."""


@dataclass
class Deadline:
    at: float = math.inf  # by the wall clock, which other processes share
    _seconds_each: float = math.inf  # that a design took in the last call

    @classmethod
    def after(cls, seconds: float | None) -> Self:
        return cls() if seconds is None else cls(time.time() + seconds)

    @property
    def seconds_left(self) -> float:
        return self.at - time.time()

    def check(self) -> None:
        if self.seconds_left <= 0:
            raise OutOfTime

    def evaluate(self, count: int, evaluate: Callable[[slice], Population]) -> Population:
        """The first of `count` designs, and as many more as there is time for."""
        if math.isinf(self.at):
            return evaluate(slice(count))
        parts: list[Population] = []
        done = 0
        while done < count and (not parts or self.seconds_left > 0):
            size = max(1, int(_MOST_OF_THE_REST * self.seconds_left / self._seconds_each))
            started = time.perf_counter()
            parts.append(evaluate(slice(done, min(done + size, count))))
            self._seconds_each = max(time.perf_counter() - started, 1e-9) / len(parts[-1])
            done += len(parts[-1])
        return merge(parts)
