"""A train of stages, from the slow shaft to the fast one, in one or more layouts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from problems.gears import rating
from problems.gears.common import validity
from problems.gears.train.stage import GREATEST, LEAST, Rated, Setting, Stage, worst
from synth import Choice
from synth.authoring import Array, Columns, Variable

LEAST_OF_THE_PLANETS = ("bearing_safety", "planet_gap", "backup_ratio")
EACH_STAGE = (
    *("ratio", "centre_distance", "outer_diameter", "mass", "efficiency"),
    *("contact_safety", "root_safety"),
)
UNITS = {
    **{name: rating.UNITS.get(name, "") for name in (*LEAST, *GREATEST, *LEAST_OF_THE_PLANETS)},
    **validity.UNITS,
    **dict.fromkeys(("ratio", "ring_shift", "assembly_remainder"), ""),
    **dict.fromkeys(("centre_distance", "outer_diameter", "planet_bore"), "mm"),
    **dict.fromkeys(("bearing_load", "bearing_rating", "fitting_bearing_rating"), "N"),
    **dict.fromkeys(("mass", "gear_mass"), "kg"),
    **dict.fromkeys(("efficiency", "ratio_error"), "%"),
    "heat": "kW",
    "axial_force": "N",
}


class Slot(NamedTuple):
    """A stage's place in a train. Its variables and outputs have the prefix, as in stage_1_."""

    prefix: str
    stage: Stage

    def own(self, named: Mapping[str, Any]) -> dict[str, Any]:
        return {name: named[self.prefix + name] for name in self.stage.variables()}

    def ratio(self, design: Columns) -> Array:
        return self.stage.ratio({name: design[self.prefix + name] for name in self.stage.teeth})


Layout = tuple[Slot, ...]


@dataclass(frozen=True)
class Train:
    """With several layouts, the variable `layout` chooses. No losses are taken off the torques."""

    layouts: Mapping[str, Layout]
    setting: Setting
    torque: float  # at the input, N·m
    speed: float  # rpm
    ratio: float | None  # that is wanted: the fast shaft's speed over the slow one's
    reducer: bool = False  # a single stage, driven at its fast shaft
    # What searches have found, so that the details need not repeat them.
    known: dict[str, Any] = field(default_factory=dict, compare=False)

    def variables(self) -> dict[str, Variable]:
        """Stage by stage. A stage's teeth come before the variables whose windows need them."""
        variables: dict[str, Variable] = {}
        if len(self.layouts) > 1:
            variables["layout"] = Choice(list(self.layouts))
        for slots in zip(*self.layouts.values(), strict=True):
            declared = [slot.stage.variables() for slot in slots]
            for name in (
                *(n for s in slots for n in s.stage.teeth),
                *(n for d in declared for n in d),
            ):
                ranges = [own[name] for own in declared if name in own]
                if any(other != ranges[0] for other in ranges):
                    values = np.unique(np.concatenate([other.grid() for other in ranges]))
                    ranges = [Choice(values.tolist(), ranges[0].unit, valid=ranges[0].valid)]
                variables[slots[0].prefix + name] = ranges[0]
        return variables

    def duty(self, gain: Any) -> tuple[Any, Any]:
        """Torque and speed of a shaft that turns `gain` times as fast as the input."""
        return self.torque / gain, self.speed * gain

    def loaded(self, layout: Layout, design: Columns) -> Iterator[tuple[Slot, Columns, Any, Any]]:
        """Each stage with its own variables, and the torque and speed of its slow shaft."""
        gain: Any = 1.0
        for slot in layout:
            own = slot.own(design)
            ratio = slot.stage.ratio(own)
            yield slot, own, *self.duty(gain / ratio if self.reducer else gain)
            gain = gain * ratio

    def evaluate(self, design: Columns) -> Rated:
        first, *others = (self._rate(layout, design) for layout in self.layouts.values())
        for name, rated in zip(list(self.layouts)[1:], others, strict=True):
            chosen = design["layout"] == name
            first = {k: np.where(chosen, rated[k], v) for k, v in first.items() if k in rated}
        return first

    def _rate(self, layout: Layout, design: Columns) -> Rated:
        stages = [
            slot.stage.rate(self.setting, own, torque, speed)
            for slot, own, torque, speed in self.loaded(layout, design)
        ]

        def each(name: str) -> Array:
            return np.array([stage[name] for stage in stages if name in stage])

        efficiency = 100 * np.prod(each("efficiency") / 100, axis=0)
        outputs = {
            "mass": each("mass").sum(axis=0),
            "gear_mass": each("gear_mass").sum(axis=0),
            "outer_diameter": each("outer_diameter").max(axis=0),
            "efficiency": efficiency,
            "heat": self.torque * self.speed * math.pi / 30_000 * (1 - efficiency / 100),
            "ratio": each("ratio").prod(axis=0),
            **worst(stages),
            **{name: each(name).min(axis=0) for name in LEAST_OF_THE_PLANETS},
            "assembly_remainder": each("assembly_remainder").max(axis=0),
        }
        if self.ratio is not None:
            outputs["ratio_error"] = np.round(100 * np.abs(outputs["ratio"] / self.ratio - 1), 9)
        for slot, stage in zip(layout, stages, strict=True):
            names = (*EACH_STAGE, *slot.stage.shown) if slot.prefix else stage.keys() & UNITS.keys()
            outputs |= {slot.prefix + name: stage[name] for name in stage if name in names}
        return outputs
