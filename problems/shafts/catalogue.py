"""The bearings on offer: a study's own table, or the standard sizes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pydantic

from problems.shafts.bearings import Bearing, Kind
from problems.shafts.sizes import standard_bearings
from synth import InputError, InputModel, field
from synth.authoring import Array

_STEEL_IN_A_BEARING = 0.62 * 7.83e-6  # kg for each mm³ of the ring that it fills


def _size(description: str, example: float, *aliases: str) -> Any:
    return field(description, "mm", example=example, min=1, max=2000, aliases=aliases)


def _rating(description: str, example: float, *aliases: str) -> Any:
    return field(description, "N", example=example, min=200, max=1e8, aliases=aliases)


class BearingRow(InputModel):
    """One row of a table of bearings. The names d and D differ only in case, so are no aliases."""

    model_config = pydantic.ConfigDict(coerce_numbers_to_str=True)

    designation: str = field(
        "Name by which the bearing is ordered", example="30207", aliases=("name", "part number")
    )
    kind: Kind = field(
        "Kind of bearing; a needle bearing is a cage with no rings",
        example="tapered",
        aliases=("type",),
    )
    bore: float = _size("Diameter of the bore, d", 35, "inner diameter", "inside diameter")
    outer_diameter: float = _size("Diameter of the outside, D", 72, "outside diameter", "od")
    width: float = _size("Overall width of the bearing, B or T", 18.25, "b", "t")
    dynamic_rating: float = _rating("Basic dynamic load rating, C", 54_000, "c", "cr")
    static_rating: float = _rating("Basic static load rating, C0", 59_500, "c0", "c0r")
    thrust_factor: float | None = field(
        "Axial load factor of a tapered bearing, Y; by default 1.6",
        default=None,
        example=1.6,
        min=0.3,
        max=4,
        aliases=("y",),
    )

    def bearing(self) -> Bearing:
        return Bearing(**self.model_dump(exclude_none=True))


def check_rows(rows: Sequence[BearingRow] | None, key: str) -> None:
    if rows is not None and not rows:
        raise InputError("is empty. List at least one bearing, or remove it.", key)
    seen = set()
    for number, row in enumerate(rows or (), 1):
        if row.outer_diameter <= row.bore:
            raise InputError(
                f"{row.outer_diameter:g} mm is no more than the bore. Check the columns.",
                f"{key}[{number}].outer_diameter",
            )
        if row.designation in seen:
            raise InputError(
                f'"{row.designation}" is listed twice. Remove one, or name them apart.',
                f"{key}[{number}].designation",
            )
        seen.add(row.designation)


@dataclass(frozen=True)
class Shelf:
    """Some bearings, by ascending bore and then outer diameter. An index names one of them."""

    bearings: tuple[Bearing, ...]
    is_calculated: bool

    @cached_property
    def all(self) -> Bearing:
        return Bearing._make(np.array(column) for column in zip(*self.bearings, strict=True))

    @cached_property
    def _index_of(self) -> dict[str, int]:
        return {bearing.designation: index for index, bearing in enumerate(self.bearings)}

    def at(self, index: Any) -> Any:
        """A `Bearing` whose members are arrays."""
        return Bearing._make(column[index] for column in self.all)

    def indices(self, designations: Any) -> Array:
        return np.array([self._index_of[name] for name in designations])

    def widest(self, bore: Array) -> Array:
        """The greatest width with this bore."""
        return np.asarray(np.where(self.all.bore == bore[..., None], self.all.width, 0).max(-1))


def largest_up_to(sizes: Any, most: Array) -> Array:
    """Of ascending `sizes`; the smallest, where none is small enough."""
    return np.asarray(sizes[np.maximum(np.searchsorted(sizes, most + 1e-9) - 1, 0)])


def mass(bearing: Any) -> Any:
    """An estimate in kg, from the size alone."""
    area = np.pi / 4 * (bearing.outer_diameter**2 - bearing.bore**2)
    return _STEEL_IN_A_BEARING * area * bearing.width


@dataclass(frozen=True)
class Catalogue:
    """The bearings that carry a shaft in its case, and the needle cages."""

    main: Shelf
    cages: Shelf

    @classmethod
    def of(cls, rows: Sequence[BearingRow]) -> Self:
        """A table that has only needle cages, or none, keeps the standard sizes for the rest."""
        own = [row.bearing() for row in rows]
        shelves = []
        for needles in (False, True):
            given, standard = (
                [each for each in bearings if (each.kind == "needle") == needles]
                for bearings in (own, standard_bearings())
            )
            by_size = sorted(given or standard, key=lambda b: (b.bore, b.outer_diameter, b.width))
            shelves.append(Shelf(tuple(by_size), is_calculated=not given))
        return cls(*shelves)
