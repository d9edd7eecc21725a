"""A family of toothed belts on sale, and its maker's rating."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from problems.belts.stock import mismatch
from synth.authoring import Array

_SLOWEST = 10  # rpm: it is added to a speed, so that standstill has a logarithm


@dataclass(frozen=True)
class Width:
    width: float  # mm
    factor: float  # on the rating
    pulleys: Array  # the teeth of those in stock
    cord_limit: float | None = None  # N; None if the maker gives none


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    name: str
    sources: Sequence[str]
    designation: str  # of a belt, from its `length` and `width`
    pulley_designation: str  # from its `teeth` and `width`
    pitch: float  # mm
    cord_offset: float  # mm
    cord_stiffness: float  # N/mm
    tooth_stiffness: float  # MPa
    mass_per_area: float  # kg/m²
    assumed: str  # which of those figures no maker gave
    widths: Sequence[Width]
    lengths: Array  # mm
    is_rubber: bool
    # By the small pulley's speed in rpm, the pull in N at a width factor of 1: for each of `teeth`.
    pulls: Mapping[int, Sequence[float]]
    teeth: Sequence[int]
    least_teeth: Mapping[int, int]  # up to each speed; the last is the highest that is rated
    length_factors: Mapping[int, float]  # from each length, in mm

    @property
    def rated_teeth(self) -> int:
        """The most teeth in mesh that the maker counts."""
        return 6 if self.is_rubber else 12

    @property
    def max_width_ratio(self) -> float:
        """Over the small pulley's diameter. Continental's own example has 1.26."""
        return 1.0 if self.is_rubber else 1.3

    @property
    def max_speed(self) -> int:
        return max(self.least_teeth)

    def fewest_teeth(self, speed: Any) -> Any:
        speeds, teeth = np.array(list(self.least_teeth.items())).T
        return teeth[np.searchsorted(speeds[:-1], speed)]

    def mesh_factor(self, teeth_in_mesh: Any) -> Any:
        """On the rating, for too few teeth in mesh. A rubber belt loses a fifth for each."""
        idle = int(self.is_rubber)
        return np.clip((teeth_in_mesh - idle) / (self.rated_teeth - idle), 0.0, 1.0)

    def rated_pull(self, speed: Any, teeth: Any, width: Any, length: Any) -> Any:
        """In N, with enough teeth in mesh, on a small pulley of this speed and these teeth."""
        starts, factors = np.array(list(self.length_factors.items())).T
        length_factor = factors[np.searchsorted(starts[1:], length, "right")]
        return self._basic_pull(speed, teeth) * self._width_factor(width) * length_factor

    def cord_limit(self, width: Any) -> Any:
        """In N. Where the maker gives none, the greatest pull that it rates."""
        if self.is_rubber:
            return self._table.max() * max(self.length_factors.values()) * self._width_factor(width)
        return self._by_width([each.cord_limit for each in self.widths], width)

    def has_pulley(self, width: Array, teeth: Array) -> Array:
        stocked = np.zeros(len(teeth), dtype=bool)
        for each in self.widths:
            if len(each.pulleys) and (rows := width == each.width).any():
                stocked[rows] = mismatch(each.pulleys, teeth[rows]) == 0
        return stocked

    @cached_property
    def _table(self) -> Array:
        """The pulls, with the last row and column repeated so that every knot has a next."""
        return np.pad(np.array(list(self.pulls.values()), dtype=float), (0, 1), mode="edge")

    def _basic_pull(self, speed: Any, teeth: Any) -> Any:
        """A pulley beyond the table gets the rating of the largest at the same belt speed."""
        if len(self.teeth) > 1:
            speed = speed * np.maximum(teeth / self.teeth[-1], 1)
        speeds = np.log(np.array(list(self.pulls)) + _SLOWEST)
        row, down = _cell(speeds, np.log(speed + _SLOWEST))
        column, across = _cell(np.array(self.teeth), teeth)
        slower, faster = (
            (1 - across) * self._table[each, column] + across * self._table[each, column + 1]
            for each in (row, row + 1)
        )
        return (1 - down) * slower + down * faster

    def _width_factor(self, width: Any) -> Any:
        return self._by_width([each.factor for each in self.widths], width)

    def _by_width(self, values: Sequence[Any], width: Any) -> Any:
        """A belt's edges carry less, so a narrower one than is listed follows the same line."""
        widths = [each.width for each in self.widths]
        slope = (values[1] - values[0]) / (widths[1] - widths[0])
        listed = np.interp(width, widths, values) * np.maximum(width / widths[-1], 1)
        return np.maximum(listed - slope * np.maximum(widths[0] - width, 0), 0.0)


def _cell(knots: Array, values: Any) -> tuple[Any, Any]:
    """The knot at or below each value, and the share of the way to the next."""
    place = np.interp(values, knots, np.arange(len(knots)))
    return place.astype(int), place % 1
