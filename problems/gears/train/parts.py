"""The parts of one train. The input shaft lies on y = 0."""

import cmath
import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from problems.gears.geometry import Rack
from problems.gears.planetary.relations import stepped_timing
from problems.gears.shop.parts import Gear, Part, bearings, on_axis, shaft_name, shafts
from problems.gears.shop.teeth import Teeth
from problems.gears.train.rating import Place, Trains, fast_hand
from problems.gears.train.stages.base import Stage, side_clearance
from problems.gears.train.stages.planets import WithPlanets, ring_outside
from problems.gears.train.stages.stock import Stock
from problems.shafts.tables import number
from synth.authoring import Segment, Table

_FIRST_PLANET = math.pi / 2  # it lies in the plane of the shafts


class StageDesign(NamedTuple):
    """One stage of one design, as plain numbers for its tables and drawings."""

    number: int
    prefix: str
    kind: Stage
    values: dict[str, Any]  # variables and outputs, and the slow shaft's torque and speed
    meshes: dict[tuple[str, str], dict[str, Any]]  # by the names of their gears
    place: Place

    @property
    def middle(self) -> float:
        return float(self.place.start + self.values["length"] / 2)

    def name_of(self, gear: str) -> str:
        return self.prefix + gear.replace(" ", "_")

    def gear(self, name: str, teeth: Teeth) -> Gear:
        meshes = {
            self.name_of(gears[gears[0] == name]): pair
            for gears, pair in self.meshes.items()
            if name in gears
        }
        return Gear(self.name_of(name), teeth, meshes)


def stage_parts(trains: Trains, stage: StageDesign) -> list[Part]:
    rack = trains.train.setting.conditions.rack
    if isinstance(stage.kind, WithPlanets):
        return [*_planetary(stage, rack), *_planet_bearings(stage)]
    return [_mounted(trains, stage, *each) for each in enumerate(_parallel(stage, rack))]


def shaft_parts(trains: Trains, tables: Mapping[str, Table]) -> tuple[list[Part], list[Part]]:
    """The shafts, and their bearings."""
    if trains.shafts is None:
        return [], []

    def axis_of(shaft: str) -> complex:
        return 1j * float(trains.axis_of(int(shaft.split()[-1]))[0])

    turned = shafts(tables["shafts"], axis_of, trains.shafts.model.given.steel_in_words())
    return list(turned), list(bearings(tables["bearings"], axis_of))


def _parallel(stage: StageDesign, rack: Rack) -> Iterator[Part]:
    [pair], values, (_, fast, slow) = stage.meshes.values(), stage.values, stage.place
    pair = pair | {name: values[name] for name in ("width_1", "width_2")}
    pinion, wheel = (
        Teeth.of(rack, pair, k, sign * values["hand"]) for k, sign in ((1, 1), (2, -1))
    )
    turned = pinion.angle_of_mate(0.0, math.copysign(math.pi / 2, slow - fast), wheel)
    for name, teeth, axis, angle in (("pinion", pinion, fast, 0.0), ("wheel", wheel, slow, turned)):
        gear = stage.gear(name, teeth)
        yield Part(
            gear.name, name, [gear.segment(stage.middle, angle)], [on_axis(1j * axis)], [gear]
        )


def _mounted(trains: Trains, stage: StageDesign, index: int, part: Part) -> Part:
    """`index` is 0 for the pinion, and 1 for the wheel."""
    if isinstance(stage.kind, Stock):
        designation = stage.values[stage.kind.teeth[index]]
        part = dataclasses.replace(part, description=f"ordered as {designation}", bought=True)
    if trains.shafts is None:
        return part
    shaft = stage.number + index
    if index == 0 and not part.bought:
        return dataclasses.replace(part, cut_on=shaft_name(f"shaft {shaft}"))
    bore = float(number(trains.shafts.diameters[shaft]))
    return dataclasses.replace(part, segments=[part.segments[0]._replace(inside=bore)])


def _planetary(stage: StageDesign, rack: Rack) -> Iterator[Part]:
    """The first planet has a tooth of each gear towards the sun. A simple planet's two are one."""
    values, (outer, inner), hand = stage.values, stage.meshes.values(), fast_hand(stage.number)
    [(_, first_name), (second_name, _)], axis = stage.meshes, 1j * stage.place.fast_axis
    sun = stage.gear("sun", Teeth.of(rack, outer, 1, hand))
    first = stage.gear(first_name, Teeth.of(rack, outer, 2, -hand))
    second = stage.gear(second_name, Teeth.of(rack, inner, 1, -hand))
    ring = stage.gear("ring", Teeth.of(rack, inner, 2, -hand))

    at_sun = at_ring = stage.middle
    if is_stepped := first_name != second_name:
        gap = float(side_clearance(values["module"]))
        at_sun -= (inner["face_width"] + gap) / 2
        at_ring += (outer["face_width"] + gap) / 2
    bore = min(outer["planet_bore"], inner["planet_bore"])
    segments = [first.segment(at_sun, 0.0, bore)]
    if is_stepped:
        small, root = second.segment(at_ring, 0.0, bore), second.teeth.root_diameter
        neck = Segment(segments[0].end, small.start, root - (root - bore) / 8, bore)
        segments += [neck, small]

    inwards, count = _FIRST_PLANET + math.pi, values["planets"]
    counts = sun.teeth.count, first.teeth.count, second.teeth.count, -ring.teeth.count
    places = []
    for k, turned in enumerate(np.nan_to_num(np.radians(stepped_timing(*counts, count)))):
        round_the_sun = math.tau * k / count
        centre = axis + cmath.rect(values["centre_distance"], _FIRST_PLANET + round_the_sun)
        places.append(on_axis(centre, 0.0, inwards + round_the_sun + float(turned)))

    sun_angle = first.teeth.angle_of_mate(inwards, inwards, sun.teeth)
    ring_angle = second.teeth.angle_of_mate(inwards, _FIRST_PLANET, ring.teeth)
    rim = ring.segment(at_ring, ring_angle, float(ring_outside(values, inner)))
    yield Part(sun.name, "sun", [sun.segment(at_sun, sun_angle)], [on_axis(axis)], [sun])
    gears = [first, *[second] * is_stepped]
    yield Part(first.name, "planets", segments, places, gears, "to be bored to suit its bearings")
    yield Part(ring.name, "ring", [rim], [on_axis(axis)], [ring])


def _planet_bearings(stage: StageDesign) -> Iterator[Part]:
    """They are not chosen, so the list says what each must be."""
    prefixes: Sequence[str] = list(stage.kind.widths.values())
    for prefix in prefixes:
        bore, rating = (stage.values[prefix + name] for name in ("planet_bore", "bearing_rating"))
        yield Part(
            stage.name_of(f"{prefix}planet_bearing"),
            "bearings",
            [],
            [on_axis(0j)] * (2 * stage.values["planets"] // len(prefixes)),
            description=f"Bearing to be chosen: outside at most {math.floor(10 * bore) / 10:g}, "
            f"dynamic rating at least {math.ceil(rating):,} N",
            bought=True,
        )
