"""Check the shafts and bearings of some trains of one layout, place by place."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common import mounting
from problems.gears.steel import disc_mass
from problems.gears.train.shafts.model import (
    Bays,
    LoadedShaft,
    ShaftModel,
    bearings_of,
    inner_wall,
    shaft_variables,
)
from problems.gears.train.stages.base import Rows
from problems.shafts import catalogue, supports
from problems.shafts.assembly import stub
from problems.shafts.checks import Check, at
from problems.shafts.supports import Rated, Support
from synth.authoring import Array, Columns

GEARS = {1: "pinion", 2: "wheel"}
_ENDS = ("front", "rear")


class Mounted(NamedTuple):
    """One bearing, with its loads and ratings for both senses of rotation."""

    shaft: LoadedShaft
    support: Support
    bearing: Any
    rated: Rated


def shaft_mass(shaft: LoadedShaft) -> Array:
    """Outside its gears, which count as solid."""
    parts = (part for part in shaft.shaft.parts if not part.carries)
    return np.asarray(sum(disc_mass(part.diameter) * part.length for part in parts))


def stiffness_and_strength(shaft: LoadedShaft) -> Iterator[Check]:
    name = f"shaft {shaft.number}"
    places = [f"{name} at stage {stage}" for stage in shaft.shaft.seats]
    yield Check("shaft_deflection", places, shaft.at_gears("deflection"))
    yield Check("shaft_slope", places, 1000 * shaft.at_gears("slope"))
    yield at("shaft_safety", name, shaft.safeties().min(axis=-1))
    yield at("shoulder_height", name, shaft.shaft.shoulders["front bearing"])


class Shafts:
    def __init__(self, model: ShaftModel, bays: Bays, design: Columns) -> None:
        self.model, self.bays, self._shelf = model, bays, model.catalogue.main
        self._indices = bearings_of(model, bays, design)
        self.sizes = {number: self._shelf.at(index) for number, index in self._indices.items()}
        self.bores = {number: bearing.bore for number, bearing in self.sizes.items()}
        self.diameters = {number: design[shaft_variables(number)[1]] for number in self.bores}
        self.shafts = {
            number: LoadedShaft(model, bays, number, self.bores, diameter)
            for number, diameter in self.diameters.items()
        }

    def mesh_slope(self, stage: int) -> Array:
        """The angle between a stage's shafts, in the worse sense. Its two forces are opposite."""
        slopes = (self.shafts[number].mesh_slope(stage) for number in (stage, stage + 1))
        return np.asarray(np.abs(sum(slopes)).max(axis=0))

    def wall_before(self, stage: int) -> Any:
        """The length of the bearings, and any coupling, in front of a stage or behind the last."""
        is_between = [each in self.bays.pairs for each in (stage - 1, stage)]
        if all(is_between):
            return inner_wall(self.model, self.bores, stage) if self.bays.is_folded else 0.0
        if not any(is_between):
            return 0.0
        beside = stage - is_between[0]
        held = (number for number in self.bores if beside in self.bays.spanned_by(number))
        wall = np.max([self._shelf.widest(self.bores[number]) for number in held], axis=0)
        drives_planets = 1 < stage <= self.bays.stage_count
        return wall + stub(self.bores[stage]).length if drives_planets else wall

    @cached_property
    def bearings(self) -> list[Mounted]:
        mounted = []
        for number, shaft in self.shafts.items():
            for _, group in groupby(shaft.supports(), lambda support: support.end):
                one, other = group
                support = one._replace(
                    radial=np.stack([one.radial, other.radial]),
                    other_radial=np.stack([one.other_radial, other.other_radial]),
                    thrust=np.stack([one.thrust, other.thrust]),
                    tilt=np.stack([one.tilt, other.tilt]),
                )
                rated = supports.rate(self._shelf, self._indices[number][:, None], support)
                mounted.append(Mounted(shaft, support, self.sizes[number], rated))
        return mounted

    def checks(self, stages: Mapping[int, Rows]) -> list[Check]:
        """`stages` are the outputs of the parallel ones."""
        found = [check for shaft in self.shafts.values() for check in stiffness_and_strength(shaft)]
        for _, support, _, rated in self.bearings:
            place = f"the {_ENDS[support.end]} bearing of {support.shaft}"
            for output, values in rated.outputs().items():
                found.append(Check(output, [place] * 2, values[..., 0].T))
        for stage, pair in self.bays.pairs.items():
            rim = mounting.rim(pair["module"], self.model.rack)
            for gear, name in GEARS.items():
                root, shaft = stages[stage][f"root_diameter_{gear}"], self.shafts[stage + gear - 1]
                room = mounting.clearance(shaft.shaft.seats[str(stage)], root, root - 2 * rim)
                found.append(at("shaft_clearance", f"the {name} of stage {stage}", room))
            gap = np.round(pair["centre_distance"] - self.bearing_radii(stage), 9)
            found.append(at("bearing_gap", f"the bearings of shafts {stage} and {stage + 1}", gap))
        return found

    def bearing_radii(self, stage: int) -> Array:
        """Their sum, for a stage's two shafts."""
        return np.asarray(
            sum(self.sizes[number].outer_diameter for number in (stage, stage + 1)) / 2
        )

    def masses(self) -> dict[str, Any]:
        return {
            "shaft_mass": sum(map(shaft_mass, self.shafts.values())),
            "bearing_mass": 2 * sum(map(catalogue.mass, self.sizes.values())),
        }
