"""What stages of all kinds share, and what each kind must be able to tell a train."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from problems.gears.common import validity
from problems.gears.common.inputs import MODULES
from problems.gears.common.spectrum import Spectrum, as_array
from problems.gears.rating import Conditions, rate_pairs
from synth import Choice, Real
from synth.authoring import Array, Columns, Variable

Rows = dict[str, Array]  # a column for each name, with a row for each design
Meshes = dict[tuple[str, str], Rows]  # from `rate_mesh`, by the names of the two gears

# Outputs of a stage that are the least, or the greatest, of its meshes' and then of a train's.
LEAST = validity.LEAST
GREATEST = ("specific_sliding", "common_factor", *validity.GREATEST)
USUAL_ASPECT_RATIO = 1.25  # the widest face that a design gets by default, in pinion diameters

MODULE = Choice(
    [0.5, 0.6, 0.8, *MODULES], "mm", valid=(0.1, 100), description="Normal module of the gears"
)
FACE_WIDTH = Real(1, 3000, "mm", description="Face width of the gears")


def shift_variable(gear: str) -> Real:
    description, label = f"Profile shift coefficient of the {gear}, x", f"Profile shift, {gear}"
    return Real(-0.5, 0.8, step=0.05, valid=(-1.5, 1.5), description=description, label=label)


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


@dataclass(frozen=True)  # a kind has no state, so it equals its copy in another process
class Stage(ABC):
    """A kind of stage. Torques and speeds are those of its slow shaft."""

    name: ClassVar[str]
    variables: ClassVar[Mapping[str, Variable]]
    teeth: ClassVar[tuple[str, ...]]  # the variables that decide the ratio and the assembly
    fast_teeth: ClassVar[str]  # the one of those that is of the gear on the fast shaft
    shifts: ClassVar[tuple[str, str]]  # the variables that are profile shifts
    key_outputs: ClassVar[tuple[str, ...]]  # this kind's own, which a train reports for the stage
    further_outputs: ClassVar[tuple[str, ...]] = ()  # reported too if it is the only stage

    @abstractmethod
    def tooth_combinations(self, grids: Columns) -> Rows:
        """Every promising combination of these values of `teeth`."""

    @abstractmethod
    def ratio(self, design: Columns) -> Array:
        """The fast shaft's speed over the slow shaft's."""

    @abstractmethod
    def rate_meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Meshes:
        """The load capacity of each mesh, from the fast gear on."""

    @abstractmethod
    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        """The stage's outputs, and its `mass_per_width` for sizing."""


def rate_mesh(setting: Setting, pair: Mapping[str, Any]) -> Rows:
    """`pair` holds the arguments of `rate_pairs`. The result has them too, and all for `worst`."""
    pair = {**pair, "hours": setting.hours}
    rated = rate_pairs(setting.conditions, **pair, spectrum=as_array(setting.spectrum))
    common_factor = np.gcd(pair["teeth_1"].astype(int), pair["teeth_2"].astype(int))
    return validity.with_extremes(rated | pair) | {"common_factor": common_factor}


def worst(parts: Sequence[Columns]) -> Rows:
    """Of several meshes, or of several stages."""
    rated = (name for name in LEAST if name in parts[0])
    least = {name: np.minimum.reduce([part[name] for part in parts]) for name in rated}
    return least | {name: np.maximum.reduce([part[name] for part in parts]) for name in GREATEST}
