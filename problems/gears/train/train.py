"""A train of stages, from the slow shaft to the fast one, in one or more layouts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from problems.gears.train.stage import Rows, Setting, Stage, worst
from synth import Choice, Integer, Output, Real
from synth.authoring import Array, Columns, Design, Variable

Declaration = TypeVar("Declaration", bound=Real | Integer | Choice | Output)

LEAST_OF_PLANETARY_STAGES = ("bearing_safety", "planet_gap", "backup_ratio")
_REPORTED_FOR_EACH_STAGE = (
    *("ratio", "centre_distance", "outer_diameter", "mass", "efficiency"),
    *("contact_safety", "root_safety"),
)
_RATIO_ERROR_DECIMALS = 9  # so that an exact ratio meets a tolerance of 0


class Slot(NamedTuple):
    """A stage's place in a train. Its variables and outputs have the prefix, as in stage_1_.

    A train's only stage may have none.
    """

    prefix: str
    stage: Stage

    def select(self, named: Mapping[str, Any]) -> dict[str, Any]:
        """The entries for this stage's variables, without the prefix."""
        return {name: named[self.prefix + name] for name in self.stage.variables}

    def ratio(self, design: Columns) -> Array:
        return self.stage.ratio({name: design[self.prefix + name] for name in self.stage.teeth})

    def reported(self) -> tuple[str, ...]:
        """The stage's outputs that the train reports, without the prefix."""
        further = () if self.prefix else self.stage.further_outputs
        return (*_REPORTED_FOR_EACH_STAGE, *self.stage.key_outputs, *further)

    def labelled(self, name: str, declared: Declaration) -> Declaration:
        """A variable or an output, with a label and a description that name this stage."""
        if not self.prefix:
            return declared
        stage = self.prefix.replace("_", " ").strip()
        label = declared.label or name.replace("_", " ").capitalize()
        description = f"{declared.description} ({stage})"
        return replace(declared, description=description, label=f"{label}, {stage}")


Layout = tuple[Slot, ...]


class StageDesign(NamedTuple):
    """One stage of one design, as plain numbers for its tables and drawings."""

    number: int
    kind: Stage
    values: dict[str, Any]  # variables and outputs, and the slow shaft's torque and speed
    meshes: dict[tuple[str, str], dict[str, Any]]  # by the names of their gears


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
    lightest_found: dict[str, Design | None] = field(default_factory=dict, compare=False)

    @property
    def slots(self) -> list[Slot]:
        """Of all the layouts, each once."""
        return list(dict.fromkeys(slot for layout in self.layouts.values() for slot in layout))

    def variables(self) -> dict[str, Variable]:
        """Stage by stage. A stage's teeth come before the variables whose windows need them."""
        variables: dict[str, Variable] = {}
        if len(self.layouts) > 1:
            description = "Kinds of the stages, from the slow shaft on"
            variables["layout"] = Choice(list(self.layouts), description=description)
        for alternatives in zip(*self.layouts.values(), strict=True):
            slot, kinds = alternatives[0], [each.stage for each in alternatives]
            names = [name for kind in kinds for name in kind.teeth]
            names += [name for kind in kinds for name in kind.variables]
            for name in dict.fromkeys(names):
                ranges = [kind.variables[name] for kind in kinds if name in kind.variables]
                variables[slot.prefix + name] = slot.labelled(name, _union(ranges))
        return variables

    def duty(self, upstream_ratio: Any) -> tuple[Any, Any]:
        """Torque and speed of a shaft that turns so many times as fast as the input."""
        return self.torque / upstream_ratio, self.speed * upstream_ratio

    def evaluate(self, design: Columns) -> Rows:
        """With several layouts, only the outputs that they all have."""
        first, *others = self.layouts
        outputs = self._evaluate_layout(self.layouts[first], design)
        for layout in others:
            own = self._evaluate_layout(self.layouts[layout], design)
            chosen = design["layout"] == layout
            shared = (name for name in outputs if name in own)
            outputs = {name: np.where(chosen, own[name], outputs[name]) for name in shared}
        return outputs

    def stage_designs(self, design: Design) -> list[StageDesign]:
        layout = self.layouts[design.get("layout") or next(iter(self.layouts))]
        columns = {name: np.array([value]) for name, value in design.items()}
        stages = []
        for number, (kind, own, torque, speed) in enumerate(self._duties(layout, columns), 1):
            outputs = kind.evaluate(self.setting, own, torque, speed)
            values = first_row({**own, **outputs, "torque": torque, "speed": speed})
            meshes = kind.rate_meshes(self.setting, own, torque, speed)
            plain_meshes = {gears: first_row(pair) for gears, pair in meshes.items()}
            stages.append(StageDesign(number, kind, values, plain_meshes))
        return stages

    def _duties(self, layout: Layout, design: Columns) -> Iterator[tuple[Stage, Columns, Any, Any]]:
        """Each stage with its own variables, and the torque and speed of its slow shaft."""
        upstream_ratio: Any = 1.0
        for slot in layout:
            ratio = slot.ratio(design)
            duty = self.duty(upstream_ratio / ratio if self.reducer else upstream_ratio)
            yield slot.stage, slot.select(design), *duty
            upstream_ratio = upstream_ratio * ratio

    def _evaluate_layout(self, layout: Layout, design: Columns) -> Rows:
        stages = [
            kind.evaluate(self.setting, own, torque, speed)
            for kind, own, torque, speed in self._duties(layout, design)
        ]

        def each(name: str) -> Array:
            return np.array([stage[name] for stage in stages if name in stage])

        efficiency = 100 * np.prod(each("efficiency") / 100, axis=0)
        power = self.torque * self.speed * math.pi / 30_000  # kW
        outputs = {
            "mass": each("mass").sum(axis=0),
            "gear_mass": each("gear_mass").sum(axis=0),
            "outer_diameter": each("outer_diameter").max(axis=0),
            "efficiency": efficiency,
            "heat": power * (1 - efficiency / 100),
            "ratio": each("ratio").prod(axis=0),
            **worst(stages),
            **{name: each(name).min(axis=0) for name in LEAST_OF_PLANETARY_STAGES},
            "assembly_remainder": each("assembly_remainder").max(axis=0),
        }
        if self.ratio is not None:
            error = 100 * np.abs(outputs["ratio"] / self.ratio - 1)
            outputs["ratio_error"] = np.round(error, _RATIO_ERROR_DECIMALS)
        for slot, stage in zip(layout, stages, strict=True):
            reported = slot.reported()
            outputs |= {slot.prefix + name: stage[name] for name in stage if name in reported}
        return outputs


def first_row(columns: Mapping[str, Any]) -> dict[str, Any]:
    """As plain numbers. A column may also be one number."""
    return {name: np.ravel(column)[0].item() for name, column in columns.items()}


def _union(ranges: list[Variable]) -> Variable:
    """One variable for several kinds of stage, with all the values that any of them has."""
    first = ranges[0]
    if all(other == first for other in ranges):
        return first
    values = np.unique(np.concatenate([other.grid() for other in ranges])).tolist()
    return Choice(
        values, first.unit, valid=first.valid, description=first.description, label=first.label
    )
