"""Rule out a centre distance, or say which boxes might be built at it.

A frame and a split leave the meshes independent but for their forces. Those are replaced by
intervals that hold every pair on the grid, and each check takes the best that they allow. So no box
that could be built is ruled out. The steps are:

0. For each split: a pair for each mesh, on rigid shafts.
1. For classes of splits 2 % wide: room under the gears, and the shafts' stiffness.
2. For each split: a pair for each mesh that fits, and bears the least slope that it could meet.
3. For the classes again: the shafts' strength, and the bearings.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from problems.gears.gearbox.candidates import Candidates, Demands, root_diameters
from problems.gears.gearbox.grids import Grids
from problems.gears.gearbox.inputs import MeshDuty
from problems.gears.gearbox.whole import checks, supports
from problems.gears.gearbox.whole.checks import Check
from problems.gears.gearbox.whole.frame import Frame, Seat
from problems.gears.gearbox.whole.frame_grid import Axes, FrameGrid
from problems.gears.gearbox.whole.loads import MeshLoads, enclosing, mesh_loads
from problems.gears.gearbox.whole.rating import Model
from problems.gears.gearbox.whole.response import Response
from synth import Problem
from synth.authoring import Array, take

_CLASS_WIDTH = 0.02  # of the splits, as a share
_ENOUGH = (1.3, 2e-4)  # a factor on the least slope, and radians more: the real one is below that
_SIZES = ("pair_width", "driving", "output", "class")


class Prospects(NamedTuple):
    """Boxes that are not ruled out, with no bearings yet. They need not meet the limits."""

    designs: dict[str, Array]
    margin: Array  # the greater, the likelier


class _Rooms(NamedTuple):
    """Of one gear of each candidate, or the greatest in each class of splits."""

    root: Array
    inside_rim: Array


def rooms_of(candidates: Candidates) -> list[_Rooms]:
    rack, gears = candidates.grids.conditions.rack, candidates.gears
    rim = checks.rim(gears["module"], rack)
    return [_Rooms(root, root - 2 * rim) for root in root_diameters(gears, rack)]


def clearing(candidates: Candidates, seats: Array, clearance: float) -> Array:
    """For each candidate and each row of `seats`: each gear's shaft diameter and then its bore."""
    rooms = np.column_stack([each for gear in rooms_of(candidates) for each in gear])
    needs = np.where(seats > 0, seats + 2 * clearance - 1e-9, -np.inf)
    return np.asarray(
        np.all([room[:, None] >= need for room, need in zip(rooms.T, needs.T, strict=True)], axis=0)
    )


def seats_of(frame: Frame, mesh: MeshDuty) -> list[Seat]:
    return [frame.shafts[shaft].seats[mesh.name] for shaft in mesh.shafts]


@dataclass
class _Classes:
    """The splits that every mesh has a pair for, in classes."""

    splits: Array
    members: Array  # for each class, the indices of its splits; -1 fills a row
    candidates: dict[str, Candidates]
    loads: dict[str, MeshLoads]
    rooms: dict[str, list[_Rooms]]

    def loads_of(self, classes: Array) -> dict[str, MeshLoads]:
        index = classes[None, None, None, :]
        return {name: MeshLoads(*(each[index] for each in own)) for name, own in self.loads.items()}


class Relaxation:
    def __init__(
        self, model: Model, problem: Problem, frames: FrameGrid, slope_share: float = 1.0
    ) -> None:
        """With a `slope_share` under 1, the gears need bear only that much of the slope."""
        self.evaluations = 0
        self._model, self._problem, self._frames = model, problem, frames
        self._grids, self._slope_share = Grids(model.inputs, problem), slope_share
        # The mesh that last ruled everything out goes first; to start with, the lowest gear.
        self._order = sorted(model.meshes, key=lambda mesh: -abs(mesh.overall_ratio or 0))

    def prospects(self, distance: float, most: int) -> Prospects | None:
        """At most so many of them; None if no box exists at this distance."""
        classes = self._classes(distance)
        if classes is None:
            return None
        found = [self._stiff_enough(distance, classes, n) for n in range(len(self._frames.layouts))]
        if not (parts := [each for each in found if each]):
            return None
        rows = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        rows["alive"] = classes.members[rows["class"]] >= 0
        rows["margins"] = rows.pop("margin")[:, None] * rows["alive"]
        pairs = {}
        for mesh in list(self._order):
            rows, pairs[mesh.name] = self._with_pairs(distance, classes, mesh, rows)
            if not len(rows["class"]):
                self._order.sort(key=lambda other: other is not mesh)
                return None
        rows = take(rows, self._strong_enough(distance, classes, rows))
        return self._designs(distance, rows, pairs, most) if len(rows["class"]) else None

    def _classes(self, distance: float) -> _Classes | None:
        """Step 0."""
        splits, meshes = np.unique(self._grids.splits(distance)[0]), self._model.meshes
        candidates = {}
        for mesh in self._order:
            if not (len(splits) and len(self._grids.widths(mesh, distance))):
                return None
            candidates[mesh.name] = own = Candidates.of(self._grids, mesh, distance, splits)
            anything = Demands(
                np.arange(len(splits)), splits + np.inf, *[np.zeros_like(splits)] * 3
            )
            met, used = own.meet(splits, anything, np.ones((len(own), 1), dtype=bool))
            splits, self.evaluations = splits[met.is_met], self.evaluations + used
        if not len(splits):
            return None
        _, first, sizes = np.unique(
            np.log(splits) // _CLASS_WIDTH, return_index=True, return_counts=True
        )
        places = np.arange(sizes.max())
        members = np.where(places < sizes[:, None], first[:, None] + places, -1)
        loads, rooms = {}, {}
        for mesh in meshes:
            own = candidates[mesh.name]
            candidates[mesh.name] = own = own.only(slice(*own.serving(splits[0], splits[-1])))
            ends = own.serving(splits[first], splits[first + sizes - 1])
            loads[mesh.name] = enclosing(
                mesh_loads(mesh, own.gears, distance, self._model.conditions.rack), *ends
            )
            ranges = np.column_stack(ends).ravel()
            rooms[mesh.name] = [
                _Rooms(*(np.maximum.reduceat(np.append(each, 0.0), ranges)[::2] for each in gear))
                for gear in rooms_of(own)
            ]
        return _Classes(splits, members, candidates, loads, rooms)

    def _margin(self, found: Iterable[Check]) -> Any:
        """The least margin to the limits that intervals can rule on."""
        by_shape: dict[tuple[int, ...], Array] = {}  # each shaft's checks have only its own axes
        for check in found:
            sign = 1 if check.output in checks.GREATEST else -1
            bound = (self._problem.upper_bound if sign > 0 else self._problem.lower_bound)(
                check.output
            )
            if np.isfinite(bound):
                margin = sign * (bound - check.worst()) / (abs(bound) or 1.0) + 1e-9
                by_shape[margin.shape] = np.minimum(margin, by_shape.get(margin.shape, 1.0))
        return reduce(np.minimum, by_shape.values(), np.ones(1))

    def _stiff_enough(
        self, distance: float, classes: _Classes, number: int
    ) -> dict[str, Array] | None:
        """Step 1, for one layout: a row for each frame and class that passes."""
        model, layout, axes = self._model, self._frames.layouts[number], self._frames.axes(distance)
        # Room hangs on the diameters alone, and few of them have any.
        every = Axes(np.array([0]), *(np.arange(len(axis)) for axis in axes[1:]))
        fits = self._has_room(self._frames.frames(distance, layout, every), classes, slice(None))[0]
        if not fits.any():
            return None
        rest = [np.flatnonzero(fits.any(axis=others)) for others in ((1, 2), (0, 2), (0, 1))]
        widest = max(self._grids.widths(mesh, distance)[-1] for mesh in model.meshes)
        widest = max(widest, model.framer.catalogue.cages.all.width.min())
        indices = [
            np.arange(len(axes.pair_width))[: np.searchsorted(axes.pair_width, widest) + 1],
            *rest,
        ]

        frame = self._frames.frames(distance, layout, Axes(*indices[:3]))
        response = Response(model.framer, model.duties, frame, classes.loads_of(indices[3]))
        width = axes.pair_width[indices[0], None, None, None]
        margin = self._margin(checks.stiffness(response, model.duties))
        passes = (margin >= 0) & (self._margin(checks.fits(model.framer, frame, width)) >= 0)
        passes = passes & self._has_room(frame, classes, indices[3])
        self.evaluations += passes.size
        if not passes.any():
            return None
        where = np.nonzero(passes)

        def at(values: Any) -> Array:
            return np.asarray(np.broadcast_to(values, passes.shape + np.shape(values)[4:])[where])

        rows = {name: index[each] for name, index, each in zip(_SIZES, indices, where, strict=True)}
        rows |= {"layout": np.full(len(where[0]), number), "margin": at(margin)}
        slopes = response.mesh_slopes(model.reverse and model.reverse.name, at)
        for mesh in model.meshes:
            rows[f"{mesh.name} slope"] = self._slope_share * slopes[mesh.name][0]
            sizes = (size for seat in seats_of(frame, mesh) for size in (seat.diameter, seat.bore))
            rows[f"{mesh.name} seats"] = np.column_stack([at(size) for size in sizes])
        return rows

    def _has_room(self, frame: Frame, classes: _Classes, index: Any) -> Any:
        return (
            self._margin(
                checks.at(
                    "shaft_clearance",
                    shaft,
                    checks.clearance(seat, *(each[index] for each in rooms)),
                )
                for mesh in self._model.meshes
                for shaft, seat, rooms in zip(
                    mesh.shafts, seats_of(frame, mesh), classes.rooms[mesh.name], strict=True
                )
            )
            >= 0
        )

    def _with_pairs(
        self, distance: float, classes: _Classes, mesh: MeshDuty, rows: dict[str, Array]
    ) -> tuple[dict[str, Array], dict[str, Array]]:
        """Step 2: the rows that keep a split, and the pairs that their `pick` points to."""
        alive = np.zeros(len(classes.splits) + 1, dtype=bool)
        alive[classes.members[rows["class"]][rows["alive"]]] = True
        splits = classes.splits[alive[:-1]]
        candidates = classes.candidates[mesh.name]
        candidates = candidates.only(slice(*candidates.serving(splits[0], splits[-1])))

        # Seats that every candidate clears are all alike. Rows that ask the same share a demand.
        clearance = self._problem.lower_bound("shaft_clearance")
        smallest = np.array([each.min() for gear in rooms_of(candidates) for each in gear])
        seats = rows[f"{mesh.name} seats"]
        seats = np.where(seats + 2 * clearance <= smallest, 0.0, seats)
        kinds, kind = _distinct(*seats.T)
        asked, group = _distinct(rows["class"], rows["pair_width"], kind)
        slopes = rows[f"{mesh.name} slope"]
        least, most = np.full(len(asked), np.inf), np.zeros(len(asked))
        np.minimum.at(least, group, slopes)
        np.maximum.at(most, group, slopes)

        members = classes.members[rows["class"][asked]]
        own, place = np.nonzero(alive[members])
        demands = Demands(
            np.cumsum(alive)[members[own, place]] - 1,
            self._frames.axes(distance).pair_width[rows["pair_width"][asked]][own],
            kind[asked][own],
            least[own],
            _ENOUGH[0] * most[own] + _ENOUGH[1],
        )
        met, used = candidates.meet(splits, demands, clearing(candidates, seats[kinds], clearance))
        self.evaluations += used
        picks, borne = np.zeros(members.shape, dtype=np.int32), np.full(members.shape, -1.0)
        picks[own, place] = np.arange(len(own))
        borne[own, place] = np.where(met.is_met, np.minimum(met.slope, 1.0), -1.0)

        rows = rows | {"group": group}
        rows = take(rows, borne.max(axis=1)[group] >= slopes)
        group, slopes = rows.pop("group"), rows[f"{mesh.name} slope"][:, None]
        rows["alive"] = rows["alive"] & (borne[group] >= slopes)
        rows["margins"] = np.minimum(
            rows["margins"], (borne[group] - slopes) / (slopes + _ENOUGH[1])
        )
        rows[f"{mesh.name} pick"] = picks[group]
        return take(rows, rows["alive"].any(axis=1)), met.pairs

    def _strong_enough(self, distance: float, classes: _Classes, rows: dict[str, Array]) -> Array:
        """Step 3: which rows pass."""
        model, framer, shelf = self._model, self._model.framer, self._model.framer.catalogue.main
        passes = np.zeros(len(rows["class"]), dtype=bool)
        for number in np.unique(rows["layout"]):
            own, layout = np.flatnonzero(rows["layout"] == number), self._frames.layouts[number]
            indices, places = zip(
                *(np.unique(rows[name][own], return_inverse=True) for name in _SIZES), strict=True
            )
            frame = self._frames.frames(distance, layout, Axes(*indices[:3]))
            response = Response(framer, model.duties, frame, classes.loads_of(indices[3]))
            width = self._frames.axes(distance).pair_width[indices[0], None, None, None]
            holds, outer = np.True_, {}
            for name, shaft in frame.shafts.items():
                offered = supports.of_bore(shelf, self._frames.allowed[name], shaft.bore[:1])
                index, lasts = supports.choose(
                    shelf, offered, list(response.supports(name)), self._problem
                )
                holds, outer[name] = holds & lasts, shelf.all.outer_diameter[index]
            holds = holds & (self._margin(checks.walls(framer, frame, distance, outer)) >= 0)
            shape = tuple(map(len, indices))
            if np.broadcast_to(holds, shape)[places].any():
                margin = self._margin(
                    [*checks.strength(response), *checks.needles(framer, response, width)]
                )
                passes[own] = np.broadcast_to(holds & (margin >= 0), shape)[places]
                margin = np.broadcast_to(margin, shape)[places]
                rows["margins"][own] = np.minimum(rows["margins"][own], margin[:, None])
            self.evaluations += int(np.prod(shape))
        return passes

    def _designs(
        self, distance: float, rows: dict[str, Array], pairs: dict[str, dict[str, Array]], most: int
    ) -> Prospects:
        """The likeliest, and as many again that are spread over the rest."""
        row, place = np.nonzero(rows["alive"])
        margin = rows["margins"][row, place]
        order = np.argsort(-margin, kind="stable")
        spread = np.linspace(0, len(order) - 1, most // 2).astype(int)
        kept = order[np.union1d(np.arange(min(most // 2, len(order))), spread)]
        row, place, axes = row[kept], place[kept], self._frames.axes(distance)
        designs = {
            "centre_distance": np.full(len(row), distance),
            "layout": np.array(self._frames.layouts)[rows["layout"][row]],
            "pair_width": axes.pair_width[rows["pair_width"][row]],
        }
        for shaft, axis in zip(self._model.sized_shafts, ("driving", "output"), strict=True):
            designs[f"{shaft}_diameter"] = getattr(axes, axis)[rows[axis][row]]
        for mesh in self._model.meshes:
            designs |= mesh.prefixed(take(pairs[mesh.name], rows[f"{mesh.name} pick"][row, place]))
        return Prospects(designs, margin[kept])


def _distinct(*columns: Array) -> tuple[Array, Array]:
    """The first row of each distinct kind, and the kind of each row."""
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        values, codes = np.unique(column, return_inverse=True)
        key = key * len(values) + codes
    return np.unique(key, return_index=True, return_inverse=True)[1:]
