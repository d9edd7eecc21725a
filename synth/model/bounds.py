"""One side of a limit, and a problem with such sides moved."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from synth.model.problem import Design, Limit, Problem, margin_to
from synth.model.records import BoundRecord, Side
from synth.model.result import PASSING_SHARE

BINDING = 0.01  # a limit with less margin than this binds


@dataclass(frozen=True)
class Bound:
    name: str
    side: Side
    value: float
    of_equality: bool = False

    @property
    def sign(self) -> float:
        return 1.0 if self.side == "min" else -1.0

    @property
    def scale(self) -> float:
        """What a margin is a share of. As in `Limit.margins`, a bound of 0 has one unit."""
        return abs(self.value) or 1.0

    def margin(self, design: Design) -> Any:
        """Of one design, or of columns of them."""
        return margin_to(self.value, self.sign, design[self.name], self.of_equality)

    def relaxed(self, share: float) -> "Bound":
        """A negative share tightens it.

        >>> Bound("stress", "max", 700).relaxed(0.01).value
        707.0
        """
        return self.at(float(f"{self.value - self.sign * share * self.scale:.14g}"))

    def at(self, value: float) -> "Bound":
        return Bound(self.name, self.side, float(value))

    def is_same_side(self, other: "Bound") -> bool:
        return (self.name, self.side) == (other.name, other.side)

    def record(self) -> BoundRecord:
        return BoundRecord(limit=self.name, side=self.side, bound=self.value)


def bounds_of(limits: Mapping[str, Limit]) -> list[Bound]:
    """In the order of the columns of `Population.margins`."""
    sides: tuple[Side, ...] = ("min", "max")
    return [
        Bound(name, side, float(value), limit.is_equality)
        for name, limit in limits.items()
        for side in sides
        if (value := getattr(limit, side)) is not None
    ]


def tightest_first(limits: Mapping[str, Limit], design: Design) -> list[Bound]:
    """Bounds that a polish ended on keep their own order, whatever its last figures were."""
    return sorted(bounds_of(limits), key=lambda bound: tightness(bound.margin(design)))


def tightness(margin: float) -> tuple[bool, float]:
    return margin >= 0, -math.inf if math.isnan(margin) else round(margin, 6)


def with_bounds(problem: Problem, moved: Iterable[Bound]) -> Problem:
    """Where the two sides of a limit would cross, they meet half way."""
    ends: dict[str, dict[str, float]] = {}
    for bound in (*bounds_of(problem.limits), *moved):
        ends.setdefault(bound.name, {})[bound.side] = bound.value
    for sides in ends.values():
        if len(sides) == 2 and sides["min"] > sides["max"]:
            sides["min"] = sides["max"] = (sides["min"] + sides["max"]) / 2
    return dataclasses.replace(problem, limits={name: Limit(**s) for name, s in ends.items()})


def without(problem: Problem, bound: Bound) -> Problem:
    kept = [other for other in bounds_of(problem.limits) if not other.is_same_side(bound)]
    return with_bounds(dataclasses.replace(problem, limits={}), kept)


def nominal(problem: Problem) -> Problem:
    """Without the limit on the yield, which the problem itself cannot evaluate."""
    limits = {name: limit for name, limit in problem.limits.items() if name != PASSING_SHARE}
    return dataclasses.replace(problem, limits=limits)
