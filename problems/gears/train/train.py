"""A train of stages, from its input shaft to its output shaft, in one or more layouts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from problems.gears.train.shafts.model import ShaftModel, shaft_variables
from problems.gears.train.stages.base import Setting, Stage, varied
from problems.gears.train.stages.parallel import Parallel
from problems.gears.train.stages.planets import WithPlanets
from synth import Choice, Integer, Output, Real
from synth.authoring import Array, Columns, Variable

Declaration = TypeVar("Declaration", bound=Real | Integer | Choice | Output)

_SHEAR_STRESS = 100.0  # MPa, in a case-hardened shaft under its torque alone
_REPORTED_FOR_EACH_STAGE = (
    *("ratio", "centre_distance", "outer_diameter", "mass", "efficiency"),
    *("contact_safety", "root_safety"),
)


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


def numbered(*stages: Stage) -> Layout:
    return tuple(Slot(f"stage_{number}_", stage) for number, stage in enumerate(stages, 1))


def parallel_numbers(layout: Layout) -> list[int]:
    return [number for number, slot in enumerate(layout, 1) if isinstance(slot.stage, Parallel)]


@dataclass(frozen=True)
class Train:
    """With several layouts, the variable `layout` chooses. No losses are taken off the torques."""

    layouts: Mapping[str, Layout]
    setting: Setting
    torque: float  # at the input, N·m
    speed: float  # rpm
    ratio: float | None  # that is wanted: the fast shaft's speed over the slow one's
    reducer: bool = False  # whether the input is the fast shaft
    coaxial: bool = False  # two parallel stages then lead away from the axis and back
    centre_distances: tuple[float, ...] = ()  # that are given, one for each parallel stage
    shafts: ShaftModel | None = None
    # What searches have found, so that the details need not repeat them.
    found: dict[str, Any] = field(default_factory=dict, compare=False)

    @property
    def slots(self) -> list[Slot]:
        """Of all the layouts, each once."""
        return list(dict.fromkeys(slot for layout in self.layouts.values() for slot in layout))

    @property
    def has_planets(self) -> bool:
        """In any layout."""
        return any(isinstance(slot.stage, WithPlanets) for slot in self.slots)

    @property
    def has_parallel_stages(self) -> bool:
        """In any layout."""
        return any(map(parallel_numbers, self.layouts.values()))

    def variables(self) -> dict[str, Variable]:
        """Stage by stage. A stage's teeth come before the variables whose windows need them."""
        variables: dict[str, Variable] = {}
        if len(self.layouts) > 1:
            description = "Kinds of the stages, from the input shaft on"
            variables["layout"] = Choice(list(self.layouts), description=description)
        for prefix in sorted({slot.prefix for slot in self.slots}):
            slots = [slot for slot in self.slots if slot.prefix == prefix]
            kinds = [slot.stage for slot in slots]
            names = [name for kind in kinds for name in kind.teeth if name != "ring_teeth"]
            names += [name for kind in kinds for name in (*kind.teeth, *kind.variables)]
            for name in dict.fromkeys(names):
                ranges = [kind.variables[name] for kind in kinds if name in kind.variables]
                variables[prefix + name] = slots[0].labelled(name, _union(ranges))
        for layout in self.layouts.values():
            variables |= self.shaft_variables(layout)
        shared = set.intersection(*map(self.own_variables, self.layouts.values()))
        return {
            n: v if n in shared else varied(v, may_be_absent=True) for n, v in variables.items()
        }

    def layouts_in(self, variables: Mapping[str, Variable]) -> dict[str, Layout]:
        """Those that a study's variables leave to choose from."""
        names = variables["layout"].grid().tolist() if "layout" in variables else self.layouts
        return {name: self.layouts[name] for name in names}

    def shaft_variables(self, layout: Layout) -> dict[str, Variable]:
        if self.shafts is None:
            return {}
        stages, variables = parallel_numbers(layout), dict[str, Variable]()
        designations = [each.designation for each in self.shafts.catalogue.main.bearings]
        for number in sorted({*stages, *(stage + 1 for stage in stages)}):
            bearing, diameter = shaft_variables(number)
            variables[bearing] = Choice(
                designations,
                description=f"Bearing of which two carry shaft {number}",
                label=f"Bearing, shaft {number}",
            )
            variables[diameter] = Real(
                5,
                1400,
                "mm",
                description=f"Diameter of shaft {number} between its bearings",
                label=f"Diameter, shaft {number}",
            )
        return variables

    def own_variables(self, layout: Layout) -> set[str]:
        """Those that a train of this layout has."""
        names = {slot.prefix + name for slot in layout for name in slot.stage.variables}
        return names | self.shaft_variables(layout).keys() | {"layout"}

    def layout_of(self, design: Mapping[str, Any]) -> str:
        return str(design.get("layout") or next(iter(self.layouts)))

    def diameter_for(self, torque: Any) -> Any:
        """Of a shaft with this nominal torque. It stands in for one that is not designed."""
        torque = torque * self.setting.conditions.factors.application
        return np.cbrt(16_000 * torque / (np.pi * _SHEAR_STRESS))

    def load_factor(self, upstream_ratio: Any) -> Any:
        """The torque after stages with this ratio in all, over that at the input."""
        return upstream_ratio if self.reducer else 1 / upstream_ratio

    def duty(self, upstream_ratio: Any, ratio: Any) -> tuple[Any, Any]:
        """Torque and speed of the slow shaft of a stage with this ratio, after those stages."""
        factor = self.load_factor(upstream_ratio * ratio if self.reducer else upstream_ratio)
        return self.torque * factor, self.speed / factor


def _union(ranges: list[Variable]) -> Variable:
    """One variable for several kinds of stage, with all the values that any of them has."""
    first = ranges[0]
    if all(other == first for other in ranges):
        return first
    if all(isinstance(other, Integer) for other in ranges):
        low, high = min(each.low for each in ranges), max(each.high for each in ranges)
        return varied(first, low=low, high=high)
    values = np.unique(np.concatenate([other.grid() for other in ranges])).tolist()
    return Choice(
        values, first.unit, valid=first.valid, description=first.description, label=first.label
    )
