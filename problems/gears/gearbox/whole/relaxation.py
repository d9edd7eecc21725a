"""Rule out a centre distance, or say which boxes might be built at it.

A frame and a split leave the meshes independent but for their forces. Those are replaced by
intervals that hold every pair on the grid, and each check takes the best that they allow. So no box
that could be built is ruled out. The steps are:

1. For each split: a pair for each mesh, on rigid shafts.
2. For each frame and class of splits: room under the gears, and the shafts' stiffness.
3. For each split: a pair for each mesh that fits, and bears the least slope that it could meet.
4. For each frame and class again: the shafts' strength, and the bearings.

What is left is kept as columns, with a row for each frame and class. `alive` marks its splits.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from problems.gears.common import mounting
from problems.gears.gearbox.candidates import Candidates, Demands
from problems.gears.gearbox.grids import Grids
from problems.gears.gearbox.inputs import MeshDuty
from problems.gears.gearbox.whole import checks
from problems.gears.gearbox.whole.frame import Frame
from problems.gears.gearbox.whole.frame_grid import Axes, FrameGrid
from problems.gears.gearbox.whole.rating import Model
from problems.gears.gearbox.whole.response import Response
from problems.gears.gearbox.whole.split_classes import (
    Hulls,
    SplitClasses,
    clearing,
    rooms_of,
    seat_sizes,
    seats_of,
)
from problems.shafts import supports
from problems.shafts.checks import GREATEST, Check, at
from synth import Problem
from synth.authoring import Array, take

Rows = dict[str, Array]

_ENOUGH = (1.3, 2e-4)  # a factor on the least slope, and radians more: the real one is below that
_AXES = (*Axes._fields, "class")
_SAMPLED_SPLITS, _SAMPLED_PAIRS = 60, 15_000
_SCREENED = 2  # meshes that step 1 rates; the others need only have the ratio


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
        # Some neighbouring distances, and step 2 for them all.
        self._group: dict[float, SplitClasses | None] = {}
        self._group_rows: Rows = {}
        self._is_sampled = False
        self._strength_first = False  # once step 4 has ruled a distance out, it goes before step 3

    def prospects(
        self, distance: float, most: int, ahead: Sequence[float] = (), sampled: bool = False
    ) -> Rows | None:
        """At most so many boxes, with no bearings yet; None if none exists at this distance.

        They need not meet the limits. Step 2 is done at once for the distances `ahead` too. If the
        splits and pairs are only `sampled`, None proves nothing.
        """
        if distance not in self._group or sampled or self._is_sampled:
            alike = (each for each in ahead if self._frames.is_same(distance, each))
            self._is_sampled = sampled
            self._form_group({each: self._classes(each) for each in (distance, *alike)})
        if (classes := self._group[distance]) is None or not self._group_rows:
            return None
        rows = dict(self._group_rows)
        rows["alive"] = classes.members[rows["class"]] >= 0
        rows["margins"] = rows.pop("margin")[:, None] * rows["alive"]
        rows = take(rows, rows["alive"].any(axis=1) & (rows["pair_width"] < self._widths(distance)))
        pairs = {}
        for mesh in list(self._order):
            if len(rows["class"]):
                rows, pairs[mesh.name] = self._with_pairs(distance, classes, mesh, rows)
            if not len(rows["class"]):
                self._order.sort(key=lambda other: other is not mesh)
                return None
        if not self._strength_first:
            margin = self._strength_margin(distance, classes.hulls, rows)
            rows["margins"] = np.minimum(rows["margins"], margin[:, None])
            rows = take(rows, margin >= 0)
            if not len(rows["class"]):
                self._strength_first, self._group = True, {}
                return None
        if len(self._group) > 1:  # its own intervals are narrower
            self._form_group({distance: classes})
            return self.prospects(distance, most)
        return self._designs(distance, rows, pairs, most)

    def _form_group(self, group: dict[float, SplitClasses | None]) -> None:
        self._group, self._group_rows = group, {}
        if hulls := [classes.hulls for classes in group.values() if classes]:
            joined, layouts = Hulls.joined(hulls), range(len(self._frames.layouts))
            parts = [rows for n in layouts if (rows := self._stiff_enough(max(group), joined, n))]
            names = parts[0] if parts else ()
            rows = {name: np.concatenate([part[name] for part in parts]) for name in names}
            if rows and self._strength_first:
                rows["margin"] = np.minimum(
                    rows["margin"], self._strength_margin(max(group), joined, rows)
                )
                rows = take(rows, rows["margin"] >= 0)
            self._group_rows = rows

    def _classes(self, distance: float) -> SplitClasses | None:
        """Step 1."""
        splits, candidates = np.unique(self._grids.splits(distance)[0]), {}
        for mesh in self._order:
            if not (len(splits) and len(self._grids.widths(mesh, distance))):
                return None
            own = Candidates.of(self._grids, mesh, distance, splits)
            if self._is_sampled and len(own) > _SAMPLED_PAIRS:
                own = own.only(np.linspace(0, len(own) - 1, _SAMPLED_PAIRS).astype(int))
            candidates[mesh.name] = own
            splits = splits[np.less(*own.serving(splits, splits))]
            if len(splits) and len(candidates) <= _SCREENED and not self._is_sampled:
                anything = Demands(np.arange(len(splits)), splits + np.inf, *[0 * splits] * 3)
                met, used = own.meet(splits, anything, np.ones((len(own), 1), dtype=bool))
                splits, self.evaluations = splits[met.is_met], self.evaluations + used
        if self._is_sampled:  # only now, as a narrow tolerance leaves few splits
            splits = splits[:: max(len(splits) // _SAMPLED_SPLITS, 1)]
        return SplitClasses(splits, candidates) if len(splits) else None

    def _widths(self, distance: float) -> int:
        """How many values of pair_width are of use: up to the first that holds the widest part."""
        widest = [self._grids.widths(mesh, distance)[-1] for mesh in self._model.meshes]
        widest.append(self._model.framer.catalogue.cages.all.width.min())
        axis = self._frames.axes(distance).pair_width
        return min(int(np.searchsorted(axis, max(widest))) + 1, len(axis))

    def _margin(self, found: Iterable[Check]) -> Any:
        """The least margin to the limits that intervals can rule on."""
        by_shape: dict[tuple[int, ...], Array] = {}  # each shaft's checks have only its own axes
        for check in found:
            sign = 1 if check.output in GREATEST else -1
            side = self._problem.upper_bound if sign > 0 else self._problem.lower_bound
            if np.isfinite(bound := side(check.output)):
                margin = sign * (bound - check.worst()) / (abs(bound) or 1.0) + 1e-9
                by_shape[margin.shape] = np.minimum(margin, by_shape.get(margin.shape, 1.0))
        return reduce(np.minimum, by_shape.values(), np.ones(1))

    def _has_room(self, frame: Frame, hulls: Hulls, classes: Array) -> Any:
        found = (
            at("shaft_clearance", mesh.name, mounting.clearance(seat, *rooms))
            for mesh in self._model.meshes
            for seat, rooms in zip(seats_of(frame, mesh), hulls.rooms(mesh, classes), strict=True)
        )
        return self._margin(found) >= 0

    def _stiff_enough(self, distance: float, hulls: Hulls, number: int) -> Rows | None:
        """Step 2, for one layout."""
        model, layout, axes = self._model, self._frames.layouts[number], self._frames.axes(distance)
        # Few diameters leave room, so the axes are cut down first.
        indices = [np.arange(self._widths(distance)), *(np.arange(len(axis)) for axis in axes[1:])]
        indices.append(hulls.classes())
        frame = self._frames.frames(distance, layout, Axes(*indices[:3]))
        fits = np.broadcast_to(self._has_room(frame, hulls, indices[3]), [*map(len, indices)])
        if not fits.any():
            return None
        kept = [fits.any(axis=tuple({0, 1, 2, 3} - {axis})) for axis in range(4)]
        indices = [index[marks] for index, marks in zip(indices, kept, strict=True)]

        frame = self._frames.frames(distance, layout, Axes(*indices[:3]))
        response = Response(model.framer, model.duties, frame, hulls.loads(indices[3]))
        width = axes.pair_width[indices[0], None, None, None]
        margin = self._margin(checks.stiffness(response, model.duties))
        passes = (margin >= 0) & (self._margin(checks.fits(model.framer, frame, width)) >= 0)
        passes = passes & fits[np.ix_(*kept)]
        self.evaluations += passes.size * len(model.meshes)
        if not passes.any():
            return None
        where = np.nonzero(passes)

        def pick(values: Any) -> Array:
            return np.asarray(np.broadcast_to(values, passes.shape + np.shape(values)[4:])[where])

        rows: Rows = {
            name: index[each] for name, index, each in zip(_AXES, indices, where, strict=True)
        }
        rows |= {"layout": np.full(len(where[0]), number), "margin": pick(margin)}
        slopes = response.mesh_slopes(model.reverse and model.reverse.name, pick)
        for mesh in model.meshes:
            rows[f"{mesh.name} slope"] = self._slope_share * slopes[mesh.name][0]
            rows[f"{mesh.name} seats"] = np.column_stack([*map(pick, seat_sizes(frame, mesh))])
        return rows

    def _with_pairs(
        self, distance: float, classes: SplitClasses, mesh: MeshDuty, rows: Rows
    ) -> tuple[Rows, Rows]:
        """Step 3: the rows that keep a split, and the pairs that their `pick` points to."""
        alive = np.zeros(len(classes.splits) + 1, dtype=bool)
        alive[classes.members[rows["class"]][rows["alive"]]] = True
        splits = classes.splits[alive[:-1]]
        candidates = classes.candidates[mesh.name]
        candidates = candidates.only(slice(*candidates.serving(splits[0], splits[-1])))

        # Seats that every candidate clears are all alike. Rows that ask the same share a demand.
        clearance, seats = self._problem.lower_bound("shaft_clearance"), rows[f"{mesh.name} seats"]
        seats = np.where(seats + 2 * clearance <= rooms_of(candidates).min(axis=1), 0.0, seats)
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

        rows = take(rows | {"group": group}, borne.max(axis=1)[group] >= slopes)
        group, slopes = rows.pop("group"), rows[f"{mesh.name} slope"][:, None]
        spare = borne[group] - slopes
        rows["alive"] = rows["alive"] & (spare >= 0)
        rows["margins"] = np.minimum(rows["margins"], spare / (slopes + _ENOUGH[1]))
        rows[f"{mesh.name} pick"] = picks[group]
        return take(rows, rows["alive"].any(axis=1)), met.pairs

    def _strength_margin(self, distance: float, hulls: Hulls, rows: Rows) -> Array:
        """Step 4: it is negative in the rows that are ruled out."""
        model, margins = self._model, np.ones(len(rows["class"]))
        for number in np.unique(rows["layout"]):
            own, layout = np.flatnonzero(rows["layout"] == number), self._frames.layouts[number]
            distinct = (np.unique(rows[name][own], return_inverse=True) for name in _AXES)
            indices, places = zip(*distinct, strict=True)
            frame = self._frames.frames(distance, layout, Axes(*indices[:3]))
            response = Response(model.framer, model.duties, frame, hulls.loads(indices[3]))
            width, shape = self._frames.axes(distance).pair_width[indices[0]], [*map(len, indices)]
            for margin in self._strength_checks(distance, response, width[:, None, None, None]):
                margins[own] = np.minimum(margins[own], np.broadcast_to(margin, shape)[places])
                self.evaluations += int(np.prod(shape))
                if (margins[own] < 0).all():
                    break
        return margins

    def _strength_checks(self, distance: float, response: Response, width: Array) -> Iterator[Any]:
        """Their margins, the quickest first."""
        framer, outer = self._model.framer, {}
        yield self._margin(checks.needles(framer, response, width))
        for name, shaft in response.frame.shafts.items():
            shelf = framer.catalogue.main
            offered = supports.of_bore(shelf, self._frames.allowed[name], shaft.bore[:1])
            index, lasts = supports.choose(
                shelf, offered, [*response.supports(name)], self._problem
            )
            outer[name] = shelf.all.outer_diameter[index]
            yield np.where(lasts, 1.0, -1.0)
        yield self._margin(checks.walls(framer, response.frame, distance, outer))
        yield self._margin(checks.strength(response))

    def _designs(self, distance: float, rows: Rows, pairs: dict[str, Rows], most: int) -> Rows:
        """Those with the greatest margins, and as many again that are spread over the rest."""
        row, place = np.nonzero(rows["alive"])
        order = np.argsort(-rows["margins"][row, place], kind="stable")
        spread = np.linspace(0, len(order) - 1, most // 2).astype(int)
        kept = order[np.union1d(np.arange(min(most // 2, len(order))), spread)]
        row, place = row[kept], place[kept]
        designs = {
            "centre_distance": np.full(len(row), distance),
            "layout": np.array(self._frames.layouts)[rows["layout"][row]],
        }
        axes = self._frames.axes(distance)
        for variable, axis, values in zip(self._model.frame_sizes, axes._fields, axes, strict=True):
            designs[variable] = values[rows[axis][row]]
        for mesh in self._model.meshes:
            designs |= mesh.prefixed(take(pairs[mesh.name], rows[f"{mesh.name} pick"][row, place]))
        return designs


def _distinct(*columns: Array) -> tuple[Array, Array]:
    """The first row of each distinct kind, and the kind of each row."""
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        values, codes = np.unique(column, return_inverse=True)
        key = key * len(values) + codes
    return np.unique(key, return_index=True, return_inverse=True)[1:]
