"""What stages of all kinds share, and what each kind must be able to tell a train."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from problems.gears.common import validity
from problems.gears.common.inputs import MODULES
from problems.gears.common.spectrum import Spectrum, as_array
from problems.gears.geometry import Rack, tip_and_root
from problems.gears.rating import Conditions, rate_pairs
from synth import Choice, Real
from synth.authoring import Array, Columns, Variable

Rows = dict[str, Array]  # a column for each name, with a row for each design
Meshes = dict[tuple[str, str], Rows]  # from `rate_mesh`, by the names of the two gears

# Outputs of a stage that are the least, or the greatest, of its meshes' and then of a train's.
LEAST = (*validity.LEAST, "pinion_shift_margin")
GREATEST = ("specific_sliding", "common_factor", *validity.GREATEST)
USUAL_ASPECT_RATIO = 1.25  # the widest face that a design gets by default, in pinion diameters
_SIDE_CLEARANCE, _LEAST_SIDE_CLEARANCE = 1.5, 2.0  # in modules, and in mm

MODULE = Choice(
    [0.5, 0.6, 0.8, *MODULES], "mm", valid=(0.1, 100), description="Normal module of the gears"
)
FACE_WIDTH = Real(1, 3000, "mm", description="Face width of the gears")


def varied(variable: Variable, **changes: Any) -> Variable:
    """With another range or list."""
    return replace(variable, **changes)


def shift_variable(gear: str) -> Real:
    description, label = f"Profile shift coefficient of the {gear}, x", f"Profile shift, {gear}"
    return Real(
        -0.5, 0.8, step=0.05, valid=(-1.5, 1.5), description=description, label=label, decimals=4
    )


class Setting(NamedTuple):
    """All that a stage's outputs depend on, but for its dimensions, torque and speed."""

    conditions: Conditions
    hours: float
    spectrum: Spectrum
    load_sharing: float | None  # K_γ; None takes it from the number of planets
    other_losses: float  # % of the power, in each stage
    carrier_plate: float  # thickness over centre distance
    casing_wall: float  # thickness over outer diameter
    wheel_web: float = 1.0  # mean thickness inside a wheel's rim, over face width


@dataclass(frozen=True)
class Stage(ABC):
    """A kind of stage. Torques and speeds are those of its slow shaft.

    It equals any other of its class, such as its copy in another process.
    """

    variables: Mapping[str, Variable] = field(compare=False)

    name: ClassVar[str]
    teeth: ClassVar[tuple[str, ...]]  # the variables that decide the ratio and the assembly
    shifts: ClassVar[tuple[str, ...]]  # the variables that are profile shifts, from the fast gear
    # The face widths, each with the prefix of the outputs that depend on it alone.
    widths: ClassVar[Mapping[str, str]] = {"face_width": ""}
    key_outputs: ClassVar[tuple[str, ...]]  # this kind's own, which a train reports for the stage
    further_outputs: ClassVar[tuple[str, ...]] = ()  # reported too if it is the only stage

    @abstractmethod
    def tooth_combinations(self, grids: Columns) -> Rows:
        """Every promising combination of these values of `teeth`."""

    def ratio_range(self, teeth: Mapping[str, Variable]) -> tuple[float, float]:
        """The least and the greatest ratio of the promising combinations of these `teeth`."""
        grids = tuple(tuple(teeth[name].grid().tolist()) for name in self.teeth)
        if grids not in self._ratio_ranges:
            ratios = self.ratio(
                self.tooth_combinations(dict(zip(self.teeth, map(np.array, grids), strict=True)))
            )
            self._ratio_ranges[grids] = float(ratios.min()), float(ratios.max())
        return self._ratio_ranges[grids]

    @cached_property
    def _ratio_ranges(self) -> dict[object, tuple[float, float]]:
        return {}

    @abstractmethod
    def ratio(self, design: Columns) -> Array:
        """The fast shaft's speed over the slow shaft's."""

    @abstractmethod
    def rate_meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Meshes:
        """The load capacity of each mesh, from the fast gear on."""

    @abstractmethod
    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        """The stage's outputs, and its `mass_per_width` for sizing."""

    @abstractmethod
    def leading_mesh(self, setting: Setting, teeth: Columns, torque: Any, speed: Any) -> Rows:
        """The teeth, planets, torque and speed of the mesh that has the fast gear."""

    @abstractmethod
    def leading_shift_margin(self, teeth_1: Any, teeth_2: Any, shift_1: Any, shift_2: Any) -> Array:
        """The most `pinion_shift_margin` that a stage with this mesh could have."""

    @abstractmethod
    def least_mass(self, setting: Setting, pair: Columns) -> tuple[Array, Array]:
        """Of a stage with that mesh: a fixed part, and a part for each mm of its face width."""

    @abstractmethod
    def sizes(self, variables: Mapping[str, Variable]) -> tuple[Variable, Variable, Variable]:
        """What these variables allow of the fast gear's teeth, module and face width."""


def rate_mesh(setting: Setting, pair: Mapping[str, Any]) -> Rows:
    """`pair` holds the arguments of `rate_pairs`. The result has them too, and all for `worst`."""
    pair = {**pair, "hours": setting.hours}
    rated = rate_pairs(setting.conditions, **pair, spectrum=as_array(setting.spectrum))
    common_factor = np.gcd(pair["teeth_1"].astype(int), pair["teeth_2"].astype(int))
    return validity.with_extremes(rated | pair) | {"common_factor": common_factor}


def side_clearance(module: Array) -> Array:
    """The room that is left on each side of a stage's gears, in mm."""
    return np.maximum(np.ceil(_SIDE_CLEARANCE * module), _LEAST_SIDE_CLEARANCE)


def mean_diameter(pair: Columns, gear: int) -> Any:
    """Teeth count in a gear's mass to half their depth."""
    return (pair[f"tip_diameter_{gear}"] + pair[f"root_diameter_{gear}"]) / 2


def diameters(rack: Rack, pair: Columns) -> Rows:
    """Of the tips and roots of an external pair that has both shifts and its `tip_shortening`."""
    module, found = pair["module"], {}
    per_tooth = module / np.cos(np.radians(pair["helix_angle"]))
    for gear in (1, 2):
        reference = found[f"reference_diameter_{gear}"] = pair[f"teeth_{gear}"] * per_tooth
        tip, root = tip_and_root(reference, module, pair[f"shift_{gear}"], rack)
        found[f"tip_diameter_{gear}"] = tip + 2 * module * pair["tip_shortening"]
        found[f"root_diameter_{gear}"] = root
    return found


def worst(parts: Sequence[Columns]) -> Rows:
    """Of several meshes, or of several stages."""
    rated = (name for name in LEAST if name in parts[0])
    least = {name: np.minimum.reduce([part[name] for part in parts]) for name in rated}
    return least | {name: np.maximum.reduce([part[name] for part in parts]) for name in GREATEST}
