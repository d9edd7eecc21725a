"""Choose the shafts and bearings of some trains, and size their gears again to suit.

The two take turns. Each shaft is chosen for its mass, and for what its slope and its size would
cost the gears. The gears then bear that slope, and leave the shafts room.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from problems.gears.common import mounting
from problems.gears.train.rating import Trains
from problems.gears.train.search.pattern import StageSearch
from problems.gears.train.search.sizing import Mounting
from problems.gears.train.search.weights import Weights
from problems.gears.train.shafts.model import LoadedShaft, bearings_of, shaft_variables
from problems.gears.train.shafts.rating import shaft_mass, stiffness_and_strength
from problems.gears.train.stages.base import Rows
from problems.gears.train.train import Layout, Train
from problems.shafts import catalogue, supports
from problems.shafts.checks import worst_of
from synth import Problem
from synth.authoring import Array, Columns, combinations, take

_BORES = (0.75, 2.6)  # that are tried, over the diameter that the torque alone would need
_FEWEST_BORES = 3  # the nearest are tried in any case
_LEAST_SHOULDER, _SHOULDER = 1.5, 0.05  # in mm, and in bores
_STIFFER = (1.0, 1.15, 1.3)  # diameters that are tried, over the least that gives a shoulder
_SLOPE_RESERVE = 1.02  # as wider faces will lengthen the shafts
_STIFFNESS = 8500.0  # K_Hβ grows by about this times b²/F_t, for each radian between the shafts
# In masses of the stage: the cost of a shortfall, for each unit of its share. Gears that may yet
# grow pay less for want of room.
_MISSED_LIMIT, _ROOM_TO_GROW = 1000.0, 0.7


class Mounter:
    def __init__(
        self, train: Train, layout: Layout, problem: Problem, searches: Sequence[StageSearch]
    ) -> None:
        assert train.shafts
        self._train, self._layout, self._problem, self._searches = train, layout, problem, searches
        self._model, self._shelf, self.evaluations = train.shafts, train.shafts.catalogue.main, 0

    def designs(self, stages: list[Rows], weights: Weights, rough: bool) -> Iterator[Rows]:
        """Ever better tries at the same trains. Each has the variables of the whole."""
        shafts = self._first_shafts(stages)
        for may_grow in (True, True) if rough else (True, True, False, False, False):
            shafts = self._choose(self._trains(stages, shafts), shafts, may_grow)
            trains = self._trains(stages, shafts)
            stages = list(stages)
            for number, asked in self.mountings(trains).items():
                search, rows = self._searches[number - 1], stages[number - 1] | asked._asdict()
                if not search.sizer.stage.widths:
                    continue
                if rough:
                    rows = search.sizer.fit_width(search.sizer.fit_module(rows), nominal=True)
                elif may_grow:
                    rows = search.finish(rows, weights)
                else:
                    rows = search.sizer.fit_width(rows, nominal=False)
                stages[number - 1] = rows
            yield variables_of(self._layout, stages) | shafts

    def mountings(self, trains: Trains) -> dict[int, Mounting]:
        """What the shafts of these trains ask of each parallel stage."""
        shafts, problem, found = trains.shafts, self._problem, {}
        assert shafts
        for number, pair in trains.bays.pairs.items():
            root = shafts.diameters[number] + self._under_the_roots(pair)
            distance = shafts.bearing_radii(number) + max(problem.lower_bound("bearing_gap"), 0.0)
            if number - 1 in trains.bays.pairs and not self._train.coaxial:
                passed = trains.stages[number - 1]["tip_diameter_2"] + shafts.diameters[number + 1]
                distance = np.maximum(distance, passed / 2 + problem.lower_bound("wheel_clearance"))
            scale = np.cbrt(pair["torque"])
            slope = np.nan_to_num(_SLOPE_RESERVE * shafts.mesh_slope(number))
            found[number] = Mounting(slope, root / scale, distance / scale)
        return found

    def _under_the_roots(self, pair: Columns) -> Any:
        """What a pinion's root diameter needs beyond its shaft's."""
        rim = mounting.rim(pair["module"], self._model.rack) * self._model.bought_gears
        return 2 * (rim + max(self._problem.lower_bound("shaft_clearance"), 0.0))

    def _trains(self, stages: list[Rows], shafts: Columns) -> Trains:
        return Trains(self._train, self._layout, {**variables_of(self._layout, stages), **shafts})

    def _allowed(self, number: int) -> Array:
        """The shaft's bearings, as ascending places in the catalogue."""
        bearing, _ = shaft_variables(number)
        return np.sort(self._shelf.indices(self._problem.variables[bearing].grid()))

    def _by_torque(self, trains: Trains, number: int) -> Array:
        return np.asarray(trains.diameter_for_torque(number) * np.cbrt(self._model.duty.torque))

    def _first_shafts(self, stages: list[Rows]) -> Rows:
        """Only their neighbours' choices depend on these."""
        shafts: Rows = {}
        trains = self._trains(stages, shafts)
        for number in trains.bays.shaft_numbers():
            allowed, count = self._allowed(number), len(stages[0]["ratio"])
            wanted = np.broadcast_to(self._by_torque(trains, number), count)
            places = np.searchsorted(self._shelf.all.bore[allowed], wanted)
            first = self._shelf.at(allowed[np.minimum(places, len(allowed) - 1)])
            bearing, diameter = shaft_variables(number)
            shafts |= {bearing: first.designation, diameter: first.bore}
        return shafts

    def _choose(self, trains: Trains, shafts: Rows, may_grow: bool) -> Rows:
        """From the output shaft back, as its bearings leave the others the least room."""
        shelf, shafts = self._shelf, dict(shafts)
        chosen = bearings_of(self._model, trains.bays, shafts)
        for number in reversed(chosen):
            train, bore, diameter = self._options(trains, number)
            pairs = {
                k: take(pair | trains.stages[k], train) for k, pair in trains.bays.pairs.items()
            }
            bearings = {other: shelf.at(index[train]) for other, index in chosen.items()}
            bores = {other: each.bore for other, each in bearings.items()} | {number: bore}
            bays = trains.bays._replace(pairs=pairs)
            shaft = LoadedShaft(self._model, bays, number, bores, diameter)
            on_offer = supports.of_bore(shelf, self._allowed(number), bore)
            index, lasts = supports.choose(shelf, on_offer, [*shaft.supports()], self._problem)
            bearings[number] = bearing = shelf.at(index)

            # Where no bearing lasts, the strongest comes nearest.
            missed = self._shortfall(shaft) + ~lasts * (1 + 1 / np.log(bearing.dynamic_rating))
            cost = shaft_mass(shaft) + 2 * catalogue.mass(bearing)
            for stage, _ in bays.gears_on(number):
                cramped = self._want_of_room(pairs[stage], stage, number, diameter, bearings)
                share = self._cost_of_slope(pairs[stage], shaft.mesh_slope(stage))
                share += cramped * (_ROOM_TO_GROW if may_grow else _MISSED_LIMIT)
                cost = cost + pairs[stage]["mass"] * (share + _MISSED_LIMIT * missed)
            order = np.lexsort((np.nan_to_num(cost, nan=np.inf), train))
            best = order[np.unique(train[order], return_index=True)[1]]
            chosen[number], names = index[best], shaft_variables(number)
            shafts |= {names[0]: bearing.designation[best], names[1]: diameter[best]}
            self.evaluations += len(train)
        return shafts

    def _cost_of_slope(self, pair: Columns, slope: Array) -> Any:
        """As a share of the stage's mass. The other shaft's slope may undo part of it."""
        force = 2000 * pair["torque"] * self._model.application / pair["tip_diameter_1"]
        return _STIFFNESS * np.abs(slope).max(axis=0) * pair["face_width"] ** 2 / force / 2

    def _want_of_room(
        self, pair: Columns, stage: int, shaft: int, diameter: Array, bearings: Mapping[int, Any]
    ) -> Any:
        """The share by which a stage would have to grow, for this shaft and both its bearings."""
        radii = (bearings[stage].outer_diameter + bearings[stage + 1].outer_diameter) / 2
        needs = [(radii + self._problem.lower_bound("bearing_gap")) / pair["centre_distance"]]
        if shaft == stage:
            needs.append((diameter + self._under_the_roots(pair)) / pair["root_diameter_1"])
        return np.maximum(np.max(needs, axis=0) - 1, 0.0)

    def _options(self, trains: Trains, number: int) -> tuple[Array, Array, Array]:
        """Rows of a train, a bore and a diameter. Each train has at least one."""
        count = len(trains.stages[1]["mass"])
        listed = np.unique(self._shelf.all.bore[self._allowed(number)])
        shares = listed / np.broadcast_to(self._by_torque(trains, number), count)[:, None]
        off = np.maximum(_BORES[0] / shares, shares / _BORES[1])
        is_tried = (off <= 1) | (off.argsort(axis=1).argsort(axis=1) < _FEWEST_BORES)
        train, place = np.nonzero(is_tried)
        variable = self._problem.variables[shaft_variables(number)[1]]
        tried = np.array(_STIFFER) if variable.is_continuous else variable.grid().astype(float)
        rows = combinations({"row": np.arange(len(train)), "diameter": tried})
        train, bore = train[rows["row"]], listed[place[rows["row"]]]
        if not variable.is_continuous:
            return train, bore, rows["diameter"]
        least = np.ceil(bore + 2 * np.maximum(_SHOULDER * bore, _LEAST_SHOULDER))
        diameter = np.round(least * rows["diameter"])
        if number in trains.bays.pairs:  # a stiffer shaft stops at its pinion's roots
            root, pair = trains.stages[number]["root_diameter_1"], trains.bays.pairs[number]
            room = root - self._under_the_roots(pair)
            diameter = np.maximum(np.fmin(diameter, np.floor(room[train])), least)
        return train, bore, np.clip(diameter, variable.low, variable.high)

    def _shortfall(self, shaft: LoadedShaft) -> Any:
        worst, limits = worst_of(list(stiffness_and_strength(shaft))), self._problem.limits
        margins = (limits[name].margins(worst[name]) for name in worst if name in limits)
        return -np.minimum(list(itertools.chain(*margins)), 0.0).sum(axis=0)


def variables_of(layout: Layout, stages: Sequence[Rows]) -> Rows:
    """Of the stages of some trains, as a design has them."""
    return {
        slot.prefix + name: rows[name]
        for slot, rows in zip(layout, stages, strict=True)
        for name in slot.stage.variables
    }
