"""Evaluate whole trains: any shafts first, as the gears' rating needs their slopes."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.layouts import layout_by_layout
from problems.gears.steel import DENSITY
from problems.gears.train.shafts.model import Bays
from problems.gears.train.shafts.rating import GEARS, Shafts
from problems.gears.train.stages.base import Rows, side_clearance, worst
from problems.gears.train.stages.parallel import Parallel
from problems.gears.train.stages.stock import Stock
from problems.gears.train.train import Layout, Train, parallel_numbers
from problems.shafts.checks import Check, at, worst_of
from synth.authoring import Array, Columns, take

LEAST_OF_PLANETARY_STAGES = ("bearing_safety", "planet_gap", "backup_ratio")
DOES_NOT_APPLY = 999.0  # a least value, in a layout that lacks what it measures
_DECIMALS = 9  # so that an exact ratio meets a tolerance of 0


class Place(NamedTuple):
    """Of a stage: where it starts along the shafts, and its two axes in their plane."""

    start: Any
    fast_axis: Any
    slow_axis: Any


def fast_hand(number: int) -> int:
    """Of a stage's pinion or sun; 1 is right. Two gears on one shaft then have opposed thrusts."""
    return 1 if number % 2 else -1


def evaluate(train: Train, design: Columns) -> Rows:
    if len(train.layouts) == 1:
        [layout] = train.layouts.values()
        return Trains(train, layout, design).outputs()

    absent = _where_absent(train)

    def of_layout(name: str, rows: Array) -> Rows:
        outputs = Trains(train, train.layouts[name], take(design, rows)).outputs()
        return {n: np.full(len(rows), value) for n, value in absent.items()} | outputs

    return layout_by_layout(design["layout"], of_layout)


def _where_absent(train: Train) -> dict[str, float]:
    """The outputs that only some layouts have, with their values in the others."""
    absent: dict[str, float] = {}
    if train.has_planets:
        absent = {
            **dict.fromkeys(LEAST_OF_PLANETARY_STAGES, DOES_NOT_APPLY),
            "assembly_remainder": 0,
        }
    if train.has_parallel_stages:
        absent["wheel_width_ratio"] = DOES_NOT_APPLY
    if has_wheel_clearance(train):
        absent["wheel_clearance"] = DOES_NOT_APPLY
    return absent | {slot.prefix + name: 0 for slot in train.slots for name in slot.reported()}


def has_wheel_clearance(train: Train) -> bool:
    """Whether a shaft may pass a gear that it has nothing to do with."""
    stages = map(parallel_numbers, train.layouts.values())
    return train.reducer and not train.coaxial and any(1 in np.diff(each) for each in stages)


class Trains:
    """Some trains of one layout. Stages are numbered from 1."""

    def __init__(self, train: Train, layout: Layout, design: Columns) -> None:
        self.train, self.layout, self._design = train, layout, design
        self.own = {number: slot.select(design) for number, slot in enumerate(layout, 1)}
        self.duties: dict[int, tuple[Any, Any]] = {}  # of each slow shaft
        self._ratios = {number: slot.ratio(design) for number, slot in enumerate(layout, 1)}
        upstream: Any = 1.0
        for number, ratio in self._ratios.items():
            self.duties[number], upstream = train.duty(upstream, ratio), upstream * ratio
        self._parallel = parallel_numbers(layout)

    def _towards(self, number: int) -> int:
        """The side of its input shaft on which a parallel stage has its other."""
        return -1 if self.train.coaxial and number != self._parallel[0] else 1

    @cached_property
    def bays(self) -> Bays:
        pairs = {}
        for number, (_, stage) in enumerate(self.layout, 1):
            if isinstance(stage, Parallel):
                own, ratio = self.own[number], self._ratios[number]
                pair = stage.pair(self.train.setting.conditions.rack, own)
                pair |= dict(zip(("width_1", "width_2"), stage.gear_widths(own), strict=True))
                torque, speed = self.duties[number]
                pair |= {"torque": torque / ratio, "turns": speed * ratio / self.train.speed}
                hand = stage.both(own)[0]["hand"] if isinstance(stage, Stock) else fast_hand(number)
                for name, value in (("hand", hand), ("towards", self._towards(number))):
                    pair[name] = np.broadcast_to(value, ratio.shape)
                pairs[number] = pair | {"side": side_clearance(pair["module"])}
        return Bays(pairs, len(self.layout), self.train.coaxial)

    @cached_property
    def shafts(self) -> Shafts | None:
        model = self.train.shafts
        return Shafts(model, self.bays, self._design) if model and self._parallel else None

    def loaded(self, number: int) -> Rows:
        """A stage's variables, with the slope of any shafts."""
        if self.shafts is None or number not in self._parallel:
            return self.own[number]
        return self.own[number] | {"shaft_slope": self.shafts.mesh_slope(number)}

    @cached_property
    def stages(self) -> dict[int, Rows]:
        return {
            number: slot.stage.evaluate(
                self.train.setting, self.loaded(number), *self.duties[number]
            )
            for number, slot in enumerate(self.layout, 1)
        }

    @cached_property
    def places(self) -> dict[int, Place]:
        """From the first stage, and the input shaft."""
        places, start, axis = {}, np.zeros(1), np.zeros(1)
        for number, stage in self.stages.items():
            if self.shafts and number > 1:
                start = start + self.shafts.wall_before(number)
            offset = stage["centre_distance"] * self._towards(number) * (number in self._parallel)
            axes = (axis, axis + offset)
            places[number] = Place(start, *(axes if self.train.reducer else axes[::-1]))
            start, axis = start + stage["length"], axis + offset
        return places

    def axis_of(self, shaft: int) -> Any:
        """Of a reducer."""
        places = self.places
        return places[shaft].fast_axis if shaft in places else places[shaft - 1].slow_axis

    def _envelope(self) -> Rows:
        """The box round the gears and any bearings, without the casing or the shafts' ends."""
        last = len(self.layout)
        circles: list[tuple[Any, Any]] = []
        for number, (_, fast, slow) in self.places.items():
            stage = self.stages[number]
            tips = (stage.get(f"tip_diameter_{gear}", stage["height"]) for gear in GEARS)
            circles += zip((fast, slow), tips, strict=True)
        length = self.places[last].start + self.stages[last]["length"]
        if self.shafts:
            length = length + self.shafts.wall_before(1) + self.shafts.wall_before(last + 1)
            circles += [(self.axis_of(n), b.outer_diameter) for n, b in self.shafts.sizes.items()]
        edges = [axis + side * diameter / 2 for axis, diameter in circles for side in (-1, 1)]
        width, height = np.ptp(edges, axis=0), np.max([each for _, each in circles], axis=0)
        volume = length * width * height / 1e6
        return {"length": length, "width": width, "height": height, "volume": volume}

    def _side_walls(self, envelope: Rows) -> Array:
        """The band round all the shafts, for all their length, less what the stages count."""
        own = [self.stages[number] for number in self._parallel]
        others = sum(each["length"] for n, each in self.stages.items() if n not in self._parallel)
        wall = self.train.setting.casing_wall * np.max([s["outer_diameter"] for s in own], axis=0)
        perimeter = (math.pi - 2) * envelope["height"] + 2 * envelope["width"]
        band = DENSITY * wall * perimeter * (envelope["length"] - others)
        return np.asarray(np.maximum(band - sum(stage["band_mass"] for stage in own), 0.0))

    def diameter_for_torque(self, shaft: int) -> Array:
        torque = self.train.torque if shaft == 1 else self.duties[shaft - 1][0]
        return np.asarray(self.train.diameter_for(torque))

    def _wheel_clearances(self) -> Iterator[Check]:
        """Each gear must clear the shafts that it is not on, and does not mesh with a gear on."""
        for shaft in self.bays.shaft_numbers() if has_wheel_clearance(self.train) else ():
            for stage in (
                each for each in self.bays.spanned_by(shaft) if shaft - each not in (0, 1)
            ):
                for gear, name in GEARS.items():
                    apart = np.abs(self.axis_of(stage + gear - 1) - self.axis_of(shaft))
                    tip = self.stages[stage][f"tip_diameter_{gear}"]
                    passing = (
                        self.shafts.diameters[shaft]
                        if self.shafts
                        else self.diameter_for_torque(shaft)
                    )
                    room = apart - (tip + passing) / 2
                    yield at(
                        "wheel_clearance", f"the {name} of stage {stage} and shaft {shaft}", room
                    )

    @cached_property
    def checks(self) -> list[Check]:
        return [
            *self._wheel_clearances(),
            *(self.shafts.checks(self.stages) if self.shafts else ()),
        ]

    def _positions(self) -> Rows:
        """How far the shafts are from where the study wants them."""
        outputs, distances = {}, [self.stages[n]["centre_distance"] for n in self._parallel]
        if self.train.coaxial:
            outputs["shaft_offset"] = np.abs(self.places[len(self.layout)].slow_axis)
        if given := self.train.centre_distances:
            errors = [np.abs(each - wanted) for each, wanted in zip(distances, given, strict=True)]
            outputs["centre_distance_error"] = np.max(errors, axis=0)
        return {name: np.round(values, _DECIMALS) for name, values in outputs.items()}

    def outputs(self) -> Rows:
        train, stages = self.train, list(self.stages.values())

        def each(name: str) -> Array:
            return np.array([stage[name] for stage in stages if name in stage])

        efficiency = 100 * np.prod(each("efficiency") / 100, axis=0)
        power = train.torque * train.speed * math.pi / 30_000  # kW
        envelope, further_masses = self._envelope(), {}
        if self.shafts:
            further_masses = self.shafts.masses() | {"side_wall_mass": self._side_walls(envelope)}
        outputs = {
            "mass": each("mass").sum(axis=0) + sum(further_masses.values()),
            "gear_mass": each("gear_mass").sum(axis=0),
            **further_masses,
            "outer_diameter": each("outer_diameter").max(axis=0),
            **envelope,
            "efficiency": efficiency,
            "heat": power * (1 - efficiency / 100),
            "ratio": each("ratio").prod(axis=0),
            **worst(stages),
            **worst_of(self.checks),
            **self._positions(),
        }
        if self._parallel:
            outputs["wheel_width_ratio"] = each("wheel_width_ratio").min(axis=0)
        if len(self._parallel) < len(stages):
            outputs |= {name: each(name).min(axis=0) for name in LEAST_OF_PLANETARY_STAGES}
            outputs["assembly_remainder"] = each("assembly_remainder").max(axis=0)
        if train.ratio is not None:
            error = 100 * np.abs(outputs["ratio"] / train.ratio - 1)
            outputs["ratio_error"] = np.round(error, _DECIMALS)
        for slot, stage in zip(self.layout, stages, strict=True):
            reported = slot.reported()
            outputs |= {slot.prefix + name: stage[name] for name in stage if name in reported}
        return outputs
