"""The shafts of a gearbox: their steps, their notches, and how they give under a unit load.

They follow from a layout, the room for each pair, the greatest diameter of each shaft, and the
bores of the bearings. Those are arrays that broadcast, and the teeth have no part in them.

A shaft has a core, in which fixed gears are cut. Everything else slides on from the ends, so each
seat is smaller than the one inside it. Positions are from the inner face of the front wall.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, Literal, NamedTuple

import numpy as np

from problems.gears.gearbox.inputs import BoxInputs
from problems.gears.gearbox.whole.inputs import Shafts
from problems.gears.gearbox.whole.layouts import Layout
from problems.shafts.beam import BendingLine, bending_line
from problems.shafts.catalogue import Shelf, largest_up_to
from problems.shafts.strength import Notch, Strength, hub_seat, shoulder, strength_at_size
from synth.authoring import Array

_SHOULDER = 1.5  # mm: the height of a step against which a bearing or a gear rests
PILOT, WHEEL = "pilot", "wheel"
_GAP = 0.1  # between neighbours, for a thrust washer; in widths of a synchroniser
_CONE = 0.25  # of that width, by which a loose gear's hub reaches under the synchroniser
_CLEARANCE, _SPLINE_DEPTH = 1.0, 2.0  # mm on the diameter, by which a part passes over the next
_PILOT_SHARE = 0.7  # of the diameter behind it
_STUB = 1.5  # bores: the length of the splines for the clutch, and for the output's flange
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
    role: Role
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


class Frame(NamedTuple):
    shafts: dict[str, Shaft]
    pilot: Cage | None


class Sizes(NamedTuple):
    pair_width: Array
    diameters: Mapping[str, Array]  # of the shafts that carry the gears that are engaged
    bores: Mapping[str, Array]  # of each shaft's bearings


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


class Framer:
    """Builds the shafts of one study."""

    def __init__(self, inputs: BoxInputs, given: Shafts) -> None:
        self.given, self.catalogue = given, given.catalogue()
        self.driving = inputs.gear_meshes()[0].shafts[0]
        self.names = tuple(dict.fromkeys(["input", self.driving, "output"]))
        self.synchroniser = float(given.synchroniser_width or 0)
        self.has_direct_gear = any(map(inputs.is_direct, inputs.gears))
        self._has_layshaft = inputs.has_layshaft
        self._gap = max(round(_GAP * self.synchroniser), 1.0)
        self._ratios = {mesh.name: abs(mesh.overall_ratio or 0) for mesh in inputs.meshes()}

    def hub_length(self, pair_width: Array) -> Array:
        """Of a loose gear."""
        return pair_width + _CONE * self.synchroniser

    def frame(self, layout: Layout, sizes: Sizes) -> Frame:
        driving = self.driving_shaft(layout, sizes)
        main = self.main_line(layout, sizes)
        shafts = {**main.shafts, self.driving: driving}
        return Frame({name: shafts[name] for name in self.names}, main.pilot)

    def driving_shaft(self, layout: Layout, sizes: Sizes) -> Shaft:
        name, bore = self.driving, sizes.bores[self.driving]
        inside = self._stepped(
            self._inside(layout, sizes.pair_width, False), sizes.diameters[name], False
        )
        stub = [] if self._has_layshaft else [_stub(bore)]
        front = [*stub, self._journal(bore)]
        return self._shaft(front, inside, [self._journal(bore)], sizes.pair_width)

    def main_line(self, layout: Layout, sizes: Sizes) -> Frame:
        """The output shaft, and with a layshaft the input shaft, which carries its front."""
        width, bore = sizes.pair_width, sizes.bores["output"]
        inside = self._inside(layout, width, True)
        rear = [self._journal(bore), _stub(bore)]
        if not self._has_layshaft:
            inside = self._stepped(inside, sizes.diameters["output"], True)
            return Frame({"output": self._shaft([self._journal(bore)], inside, rear, width)}, None)

        inside = self._stepped(inside[2:], sizes.diameters["output"], True)
        cages = self.catalogue.cages
        nose = largest_up_to(np.unique(cages.all.bore), _PILOT_SHARE * inside[0].diameter)
        pilot = best_cage(cages, *np.broadcast_arrays(nose, width))
        nose_part = Part("journal", width, (PILOT,), nose)
        output = self._shaft([nose_part], inside, rear, width, start=self._gap + width)

        # Its two bearings are in the front cover. The pinion is bored for the pilot bearing.
        bore, pocket = sizes.bores["input"], cages.all.outer_diameter[pilot.number]
        body = np.maximum(bore, pocket) + 2 * _SHOULDER
        front = [
            _stub(bore),
            self._journal(bore),
            Part("plain", bore, (), bore),
            self._journal(bore),
        ]
        pinion = [
            Part("plain", self._gap, (), body),
            Part("cut", width, ("constant",), body, pocket),
        ]
        return Frame({"input": self._shaft(front, pinion, [], width), "output": output}, pilot)

    def greatest_bore(self, layout: Layout, shaft: str, diameter: Array) -> Array:
        """That leaves a shoulder for each of the shaft's bearings in the case."""
        is_output = shaft == "output"
        is_piloted = is_output and self._has_layshaft
        parts = self._inside(layout, diameter, is_output)[2 * is_piloted :]
        front, *_, rear = (part.diameter for part in self._stepped(parts, diameter, is_output))
        return np.asarray((rear if is_piloted else np.minimum(front, rear)) - 2 * _SHOULDER)

    def _journal(self, bore: Array) -> Part:
        return Part("journal", self.catalogue.main.widest(bore), (), bore)

    def _inside(self, layout: Layout, width: Array, is_output: bool) -> list[Part]:
        """From wall to wall, as yet with no diameters. A fixed gear starts as a splined one."""
        gap = Part("plain", self._gap)
        parts = [gap, Part("splined", width, ("constant",))] if self._has_layshaft else []
        for block in layout:
            is_own = block.on_output == is_output
            meshes = tuple(gear.mesh for gear in (block.front, block.rear) if gear.mesh)
            front, rear = (
                [Part("loose" if is_own else "splined", width, (gear.mesh,))] if gear.mesh else []
                for gear in (block.front, block.rear)
            )
            is_direct = block.front.ratio > 0 and not block.front.mesh
            between = [Part("plain", self.synchroniser)]
            if is_own:
                cone = [Part("cone", _CONE * self.synchroniser)]
                hub = Part("hub", (1 - _CONE * len(meshes)) * self.synchroniser, meshes)
                between = [*cone * len(front), hub, *cone * len(rear)]
            parts += [*([] if is_direct else [gap]), *front, *between, *rear]
        return [*parts, gap]

    def _stepped(self, parts: list[Part], greatest: Array, is_output: bool) -> list[Part]:
        core = self._core(parts, is_output)
        stepped = [
            part._replace(role="cut" if part.role == "splined" else part.role, diameter=greatest)
            if index in core
            else part
            for index, part in enumerate(parts)
        ]
        bores = np.unique(self.catalogue.cages.all.bore)
        for outwards in (range(core.start - 1, -1, -1), range(core.stop, len(parts))):
            diameter, step = greatest, 2 * _SHOULDER
            for index in outwards:
                role, most, oversize = parts[index].role, diameter - step, np.zeros(())
                if role == "loose":
                    diameter, step = largest_up_to(bores, most), _CLEARANCE
                    oversize = diameter - most
                elif role in ("splined", "hub"):
                    diameter, step = np.maximum(np.floor(most), 1.0), _SPLINE_DEPTH
                stepped[index] = parts[index]._replace(diameter=diameter, oversize=oversize)
        for index in (index for index, part in enumerate(parts) if part.role == "cone"):
            gear = index - 1 if parts[index - 1].role == "loose" else index + 1
            stepped[index] = parts[index]._replace(diameter=stepped[gear].diameter)
        return stepped

    def _core(self, parts: Sequence[Part], is_output: bool) -> range:
        """The fixed gears around the smallest one. With none, a collar near the middle."""
        fixed = [index for index, part in enumerate(parts) if part.role == "splined"]
        if not fixed:
            gaps = (index for index, part in enumerate(parts) if part.role == "plain")
            middle = min(gaps, key=lambda index: abs(2 * index + 1 - len(parts)))
            return range(middle, middle + 1)
        sign = 1 if is_output else -1
        first = last = min(fixed, key=lambda index: sign * self._ratios[parts[index].carries[0]])
        while first > 0 and parts[first - 1].role in ("plain", "splined"):
            first -= 1
        while last + 1 < len(parts) and parts[last + 1].role in ("plain", "splined"):
            last += 1
        return range(first, last + 1)

    def _shaft(
        self,
        front: list[Part],
        inside: list[Part],
        rear: list[Part],
        width: Array,
        start: Any = 0.0,
    ) -> Shaft:
        """`start` is the position at which the `inside` parts begin."""
        parts = [*front, *inside, *rear]
        shape = np.broadcast_shapes(
            *(np.shape(size) for p in parts for size in (p.length, p.diameter))
        )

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
        seats = self._seats(middles, full(self.hub_length(width)))
        loaded = {mesh: seat.station for mesh, seat in seats.items()}
        for station in (station for station, part in middles if part.role == "stub"):
            loaded[WHEEL] = station
        unit = np.eye(stations.shape[-1])[list(loaded.values())]
        loads = np.array([[1.0, 0.0], [0.0, 1.0]])[:, :, None, None] * unit
        influence = bending_line(
            stations[..., None, None, :], diameters[..., None, None, :], (first, second), *loads
        )
        given = self.given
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

    def _seats(self, middles: list[tuple[int, Part]], hub_length: Array) -> dict[str, Seat]:
        hubs = {mesh: at for at, part in middles if part.role == "hub" for mesh in part.carries}
        seats = {}
        for station, part in middles:
            if part.role in ("cut", "splined", "loose"):
                bore, cage = part.bore if part.role == "cut" else part.diameter, None
                [mesh] = part.carries
                if part.role == "loose":
                    cage = best_cage(self.catalogue.cages, bore, hub_length)
                    bore = self.catalogue.cages.all.outer_diameter[cage.number]
                seats[mesh] = Seat(
                    station, part.role, hubs.get(mesh, station), part.diameter, bore, cage
                )
        return seats


def _stub(bore: Array) -> Part:
    return Part("stub", _STUB * bore, (), np.maximum(bore - _SPLINE_DEPTH, 1.0))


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
