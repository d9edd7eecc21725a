"""The splits that are left at a centre distance, and what their pairs have in common, by class.

A class is a range of splits 2 % wide. Its number is the same at every distance, so that the hulls
of several distances can be joined.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from problems.gears.common import mounting
from problems.gears.gearbox.candidates import Candidates, root_diameters
from problems.gears.gearbox.inputs import MeshDuty
from problems.gears.gearbox.whole.frame import Frame
from problems.gears.gearbox.whole.loads import MeshLoads, enclosing, in_parts, mesh_loads
from problems.shafts.assembly import Seat
from synth.authoring import Array

_WIDTH = 0.02
_COUNT = 500  # they reach from a split of 1/148 to one of 148
_ROOMS = 4


def rooms_of(candidates: Candidates) -> Array:
    """Rows of gear 1's root diameter, the diameter inside its rim, and the same of gear 2."""
    rack, gears = candidates.grids.conditions.rack, candidates.gears
    rim = mounting.rim(gears["module"], rack)
    return np.array(
        [each for root in root_diameters(gears, rack) for each in (root, root - 2 * rim)]
    )


def seats_of(frame: Frame, mesh: MeshDuty) -> list[Seat]:
    return [frame.shafts[shaft].seats[mesh.name] for shaft in mesh.shafts]


def seat_sizes(frame: Frame, mesh: MeshDuty) -> list[Array]:
    """What the rows of `rooms_of` must clear."""
    return [size for seat in seats_of(frame, mesh) for size in (seat.diameter, seat.bore)]


def clearing(candidates: Candidates, seats: Array, clearance: float) -> Array:
    """Whether each candidate has room for each row of seat sizes."""
    needs = np.where(seats > 0, seats + 2 * clearance - 1e-9, -np.inf)
    return np.asarray((rooms_of(candidates)[:, :, None] >= needs.T[:, None, :]).all(axis=0))


class Hulls(NamedTuple):
    """By mesh, the least and the greatest of its rooms and loads, with a column for each class."""

    low: dict[str, Array]
    high: dict[str, Array]

    @classmethod
    def joined(cls, hulls: Sequence["Hulls"]) -> "Hulls":
        return cls(
            {name: np.fmin.reduce([each.low[name] for each in hulls]) for name in hulls[0].low},
            {name: np.fmax.reduce([each.high[name] for each in hulls]) for name in hulls[0].low},
        )

    def classes(self) -> Array:
        """Those that have a split."""
        return np.flatnonzero(np.isfinite(next(iter(self.low.values()))[0]))

    def rooms(self, mesh: MeshDuty, classes: Array) -> Array:
        """The greatest, by gear and then as a root or inside a rim."""
        return self.high[mesh.name][:_ROOMS, classes].reshape(2, 2, -1)

    def loads(self, classes: Array) -> dict[str, MeshLoads]:
        """On the last of four axes."""
        index = classes[None, None, None, :]
        return {
            name: enclosing(low[_ROOMS:, index], self.high[name][_ROOMS:, index])
            for name, low in self.low.items()
        }


class SplitClasses:
    def __init__(self, splits: Array, candidates: dict[str, Candidates]) -> None:
        """Each mesh has a candidate for each of the ascending `splits`."""
        self.splits = splits
        self.candidates = {
            name: own.only(slice(*own.serving(splits[0], splits[-1])))
            for name, own in candidates.items()
        }
        numbers = (np.log(splits) // _WIDTH).astype(int) + _COUNT // 2
        classes, first, sizes = np.unique(numbers, return_index=True, return_counts=True)
        places = np.arange(sizes.max())
        # For each class, the indices of its splits; -1 fills a row.
        self.members = np.full((_COUNT, len(places)), -1)
        self.members[classes] = np.where(places < sizes[:, None], first[:, None] + places, -1)
        self.hulls = Hulls({}, {})
        for name, own in self.candidates.items():
            loads = mesh_loads(own.mesh, own.gears, own.distance, own.grids.conditions.rack)
            values = np.pad(np.vstack([rooms_of(own), in_parts(loads)]), ((0, 0), (0, 1)))
            ranges = np.column_stack(own.serving(splits[first], splits[first + sizes - 1])).ravel()
            for side, extreme in zip(self.hulls, (np.minimum, np.maximum), strict=True):
                side[name] = np.full((len(values), _COUNT), np.nan)
                side[name][:, classes] = extreme.reduceat(values, ranges, axis=1)[:, ::2]
