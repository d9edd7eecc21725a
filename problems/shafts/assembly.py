"""One shaft, from its parts: its stations, its seats, its notches, and how it gives under load."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, Literal, NamedTuple

import numpy as np

from problems.shafts.beam import BendingLine, bending_line
from problems.shafts.catalogue import Shelf
from problems.shafts.inputs import ShaftInputs
from problems.shafts.strength import (
    Notch,
    Strength,
    fatigue_safety,
    hub_seat,
    safety_over_life,
    shoulder,
    strength_at_size,
    yield_safety,
)
from synth.authoring import Array

PILOT, WHEEL = "pilot", "wheel"
WHEEL_PULL = 2000 / np.cos(
    np.radians(20)
)  # N·mm for each N·m, as of a gear; a chain pulls 6 % less
_STUB, _SPLINE_DEPTH = 1.5, 2.0  # its length in bores, and mm by which the bearing passes over it
_LEAST_STRESS = 1e-6  # MPa; it keeps the safety of an idle section finite
_FILLET, _CUT_FILLET, _LEAST_FILLET = 0.025, 0.05, 0.3  # in diameters, and in mm
_CUT_GEAR_STEP = 1.25  # a gear that is cut on its shaft notches it as a step to so many diameters
_ROUGHNESS = 6.3  # Rz of a ground fillet, µm

Role = Literal["plain", "cut", "splined", "loose", "cone", "hub", "journal", "stub"]


class Part(NamedTuple):
    """A length of a shaft. A hub's `carries` names the gears that it engages.

    A cone is the part of a loose gear's seat that lies under the synchroniser.
    """

    role: Role
    length: Any
    carries: tuple[str, ...] = ()
    diameter: Any = None
    bore: Any = 0.0  # of a gear on it, where that is not the diameter
    oversize: Any = 0.0  # by which a loose gear's seat is too large, for want of a smaller cage


class Cage(NamedTuple):
    number: Array  # in the catalogue
    rows: Array


class Seat(NamedTuple):
    """Where a gear sits."""

    station: int
    driven_at: int  # the station at which its torque enters the shaft
    diameter: Array  # of the shaft
    bore: Array  # of the gear, which needs a rim around it; 0 if it is solid
    cage: Cage | None


class Shaft(NamedTuple):
    """Each array has the axes of the shaft's own sizes first."""

    parts: tuple[Part, ...]
    stations: Array
    bearings: tuple[int, int]  # their stations
    bore: Array  # of those in the case
    seats: dict[str, Seat]  # by mesh
    loaded: dict[str, int]  # the station of each mesh, and of a wheel on the shaft's end
    # Axes: a unit force or couple; the place in `loaded` at which it acts; and the station.
    influence: BendingLine
    notch_stations: tuple[int, ...]
    notch_diameters: Array
    notches: Notch
    strength: Strength
    shoulders: dict[str, Array]  # by what rests on each


def picked(value: Any, index: Any) -> Any:
    """A shaft, or any part of one, with each array indexed."""
    if isinstance(value, np.ndarray):
        return value[index]
    if isinstance(value, dict):
        return {name: picked(each, index) for name, each in value.items()}
    if isinstance(value, tuple):
        members = (picked(each, index) for each in value)
        return type(value)(*members) if hasattr(value, "_fields") else tuple(members)
    return value


def best_cage(cages: Shelf, bore: Array, length: Array) -> Cage:
    """The strongest of this bore, once or twice side by side. If none fits, the narrowest."""
    listed = cages.all
    rows = np.minimum(length[..., None] // listed.width, 2)
    merit = np.where(rows > 0, rows * listed.static_rating, -listed.width)
    index = np.where(listed.bore == bore[..., None], merit, -np.inf).argmax(axis=-1)
    return Cage(index, np.clip(length // listed.width[index], 1, 2))


def assembled(
    front: list[Part],
    inside: list[Part],
    rear: list[Part],
    hub_length: Array,
    given: ShaftInputs,
    cages: Shelf,
    start: Any = 0.0,
) -> Shaft:
    """`start` is the position at which the `inside` parts begin."""
    parts = [*front, *inside, *rear]
    shape = np.broadcast_shapes(*(np.shape(size) for p in parts for size in (p.length, p.diameter)))

    def full(size: Any) -> Array:
        return np.broadcast_to(size, shape).astype(float)

    parts = [
        Part(p.role, full(p.length), p.carries, *map(full, (p.diameter, p.bore, p.oversize)))
        for p in parts
    ]
    # Each part has a station at its start, and if it carries anything, one in its middle.
    pieces = [1 if part.role in ("plain", "cone") else 2 for part in parts]
    starts = [0, *accumulate(pieces)]
    lengths, diameters = (
        np.repeat(np.stack(each, axis=-1), pieces, axis=-1)
        for each in (
            [p.length / n for p, n in zip(parts, pieces, strict=True)],
            [p.diameter for p in parts],
        )
    )
    stations = np.concatenate([np.zeros((*shape, 1)), np.cumsum(lengths, axis=-1)], axis=-1)
    stations += np.expand_dims(start, -1) - stations[..., [starts[len(front)]]]

    middles = list(zip((start + 1 for start in starts), parts, strict=False))
    first, second = (station for station, part in middles if part.role == "journal")
    seats = _seats(middles, full(hub_length), cages)
    loaded = {mesh: seat.station for mesh, seat in seats.items()}
    for station in (station for station, part in middles if part.role == "stub"):
        loaded[WHEEL] = station
    unit = np.eye(stations.shape[-1])[list(loaded.values())]
    loads = np.array([[1.0, 0.0], [0.0, 1.0]])[:, :, None, None] * unit
    influence = bending_line(
        stations[..., None, None, :], diameters[..., None, None, :], (first, second), *loads
    )
    greatest = diameters.max(axis=-1, keepdims=True)
    strength = strength_at_size(given.tensile_strength, given.yield_strength, greatest, True)
    return Shaft(
        tuple(parts),
        stations,
        (first, second),
        diameters[..., second],
        seats,
        loaded,
        influence,
        *_notches(parts, starts, strength),
        strength,
        _shoulders(parts, len(front)),
    )


def stub(bore: Array) -> Part:
    """The splined end of a shaft, outside a bearing with this bore."""
    return Part("stub", _STUB * bore, (), np.maximum(bore - _SPLINE_DEPTH, 1.0))


def notch_safeties(
    shaft: Shaft, moment: Array, torque: Array, thrust: Array, cycles: Array, overload: float
) -> Array:
    """Against fatigue over the duty, or yield under the overload: the lesser, at each notch.

    The loads, in N·mm, N·m and N, have an axis of load cases and then one of notches. The cycles
    end with the cases.
    """
    diameters = shaft.notch_diameters[..., None, :]
    modulus = np.pi / 32 * diameters**3
    bending, torsion = moment / modulus + _LEAST_STRESS, 1000 * torque / (2 * modulus)
    tension = thrust / (np.pi / 4 * diameters**2)
    notches = Notch(*(factors[..., None, :] for factors in shaft.notches))
    steel = Strength(*(stress[..., None] for stress in shaft.strength))

    endless = fatigue_safety(bending, np.hypot(tension, np.sqrt(3) * torsion), notches, steel)
    fatigue = safety_over_life(endless.swapaxes(-1, -2), cycles[..., None, :])
    static = yield_safety(tension, bending, torsion, notches, steel).min(axis=-2)
    return np.asarray(np.minimum(fatigue, static / overload))


def _seats(middles: list[tuple[int, Part]], hub_length: Array, cages: Shelf) -> dict[str, Seat]:
    hubs = {mesh: at for at, part in middles if part.role == "hub" for mesh in part.carries}
    seats = {}
    for station, part in middles:
        if part.role in ("cut", "splined", "loose"):
            bore, cage = part.bore if part.role == "cut" else part.diameter, None
            [mesh] = part.carries
            if part.role == "loose":
                cage = best_cage(cages, bore, hub_length)
                bore = cages.all.outer_diameter[cage.number]
            seats[mesh] = Seat(station, hubs.get(mesh, station), part.diameter, bore, cage)
    return seats


def _notches(
    parts: Sequence[Part], starts: Sequence[int], strength: Strength
) -> tuple[tuple[int, ...], Array, Notch]:
    """At each step, on its smaller side, and under each hub and fixed gear."""
    steps, hubs = [], []
    for part, before, start in zip(parts, [parts[0], *parts], starts, strict=False):
        if (part.diameter != before.diameter).any():
            smaller, larger = (
                side(part.diameter, before.diameter) for side in (np.minimum, np.maximum)
            )
            steps.append((start, smaller, larger, _FILLET * smaller))
        if part.role == "cut":
            d = part.diameter
            steps.append((start + 1, d, _CUT_GEAR_STEP * d, _CUT_FILLET * d))
        elif part.role in ("splined", "hub", "stub"):
            hubs.append((start + 1, part.diameter))
    smaller, larger, radius = (np.stack([step[k] for step in steps], axis=-1) for k in (1, 2, 3))
    notches = shoulder(smaller, larger, np.maximum(radius, _LEAST_FILLET), _ROUGHNESS, strength)
    if hubs:
        under = np.stack([diameter for _, diameter in hubs], axis=-1)
        smaller = np.concatenate([smaller, under], axis=-1)
        both = zip(notches, hub_seat(under, strength), strict=True)
        notches = Notch(*(np.concatenate(factors, axis=-1) for factors in both))
    return tuple(each[0] for each in (*steps, *hubs)), smaller, notches


def _shoulders(parts: Sequence[Part], first_inside: int) -> dict[str, Array]:
    """The step behind the journal in each wall. A seat counts only if it is too large."""
    front, inside = parts[first_inside - 1], parts[first_inside]
    name = "pilot bearing" if front.carries else "front bearing"
    heights = {name: (inside.diameter - front.diameter) / 2}
    for part, before in zip(parts[first_inside + 1 :], parts[first_inside:], strict=False):
        if part.role == "journal":
            heights["rear bearing"] = (before.diameter - part.diameter) / 2
    for part in (part for part in parts if part.role == "loose"):
        heights[f"needle bearing under {part.carries[0]}"] = np.where(
            part.oversize > 0, -part.oversize / 2, np.inf
        )
    return heights
