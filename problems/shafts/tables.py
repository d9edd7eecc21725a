"""The rows and notes that describe the shafts and bearings of one design."""

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from problems.shafts.assembly import Part, Shaft
from problems.shafts.catalogue import Shelf
from problems.shafts.supports import Rated, Support


def number(values: Any) -> Any:
    """Of the one design."""
    return np.ravel(values)[0].item()


def position(shaft: Shaft, station: int) -> float:
    return float(round(number(shaft.stations[..., station]), 9))


def length_rows(
    name: str, shaft: Shaft, carried: Callable[[Part], str]
) -> Iterator[dict[str, Any]]:
    """Neighbouring parts of one diameter make one row."""
    start = position(shaft, 0)
    for diameter, group in groupby(shaft.parts, lambda part: number(part.diameter)):
        parts = list(group)
        length = round(sum(number(part.length) for part in parts), 9)
        row = {"shaft": name, "start": start, "length": length, "diameter": diameter}
        yield row | {"carries": "; ".join(filter(None, map(carried, parts)))}
        start = round(start + length, 9)


def sizes_of(bearing: Any) -> dict[str, Any]:
    names = (name for name in bearing._fields if name != "thrust_factor")
    return {name: number(getattr(bearing, name)) for name in names}


def bearing_row(shaft: Shaft, support: Support, bearing: Any, rated: Rated) -> dict[str, Any]:
    """With the worst of any load cases."""
    return {
        "shaft": support.shaft,
        "position": position(shaft, shaft.bearings[support.end]),
        **sizes_of(bearing),
        "radial_load": support.radial.max(),
        "axial_load": rated.axial_load.max(),
        "static_safety": rated.bearing_static_safety.min(),
        "life": rated.bearing_life.min(),
    }


def calculated_ratings(shelves: Mapping[str, Shelf]) -> Iterator[str]:
    if calculated := " and ".join(name for name, shelf in shelves.items() if shelf.is_calculated):
        yield (
            f"The ratings of the {calculated} are calculated from their sizes, and err low. To use "
            "a maker's own, give shafts.bearings."
        )


def too_fast(shaft: str, support: Support, bearing: Any, rated: Rated) -> Iterator[str]:
    """A warning, once for a shaft's two bearings. `shaft` names it within a sentence."""
    if support.end and rated.bearing_speed.max() > 100:
        yield (
            f"Warning: {number(bearing.designation)} turns at {support.speed.max():,.0f} rpm on "
            f"{shaft}, above its usual limit. Ask its maker for a version and an oil supply that "
            "suit."
        )
