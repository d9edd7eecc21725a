"""The values of one output at several places, so that a result can name the worst."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from synth import Limit
from synth.authoring import Array

# Of the other outputs, the worst value is the least.
GREATEST = ("shaft_deflection", "shaft_slope", "bearing_tilt", "bearing_speed")


class Check(NamedTuple):
    output: str
    places: Sequence[str]
    values: Array  # its last axis is that of the places

    def worst(self) -> Array:
        return np.asarray((np.max if self.output in GREATEST else np.min)(self.values, axis=-1))


def at(output: str, place: str, values: Any) -> Check:
    return Check(output, [place], np.asarray(values)[..., None])


def worst_of(checks: Sequence[Check]) -> dict[str, Array]:
    """By output."""
    return {
        name: reduce(
            np.maximum if name in GREATEST else np.minimum,
            (check.worst() for check in checks if check.output == name),
        )
        for name in dict.fromkeys(check.output for check in checks)
    }


def missed(checks: Sequence[Check], output: str, limit: Limit | None) -> tuple[float, str] | None:
    """The worst value in one design and its place, if that misses the limit."""
    sign = 1 if output in GREATEST else -1
    places = [
        (float(value), place)
        for check in checks
        if check.output == output
        for place, value in zip(check.places, check.values.ravel(), strict=True)
    ]
    if not (limit and places):
        return None
    worst = max(places, key=lambda each: sign * each[0])
    return worst if min(limit.margins(np.array(worst[0]))) < 0 else None
