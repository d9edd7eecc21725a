"""What a stage of any kind is rated under, and what it must be able to tell a train."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import Spectrum
from problems.gears.rating import Conditions
from synth.authoring import Array, Columns, Variable

Rated = dict[str, Array]

# Outputs of a stage that are the least, or the greatest, of its meshes' and then of a train's.
LEAST = (
    *("contact_safety", "root_safety", "transverse_contact_ratio", "contact_ratio"),
    *("tip_thickness_ratio", "undercut_margin", "root_form_clearance"),
    *validity.LEAST,
)
GREATEST = ("specific_sliding", "common_factor", *validity.GREATEST)


class Setting(NamedTuple):
    """Everything but a stage's dimensions, torque and speed."""

    conditions: Conditions
    hours: float
    spectrum: Spectrum
    load_sharing: float | None  # K_γ; None takes it from the number of planets
    other_losses: float  # % of the power, in each stage
    carrier_plate: float  # thickness over centre distance
    casing_wall: float  # thickness over outer diameter
    wheel_web: float = 1.0  # mean thickness inside a wheel's rim, over face width


class Mesh(NamedTuple):
    """`rated` is as `rate_pairs` returns it, with its arguments added."""

    gears: tuple[str, str]
    rated: Rated


class Stage(Protocol):
    """Torques and speeds are those of the slow shaft."""

    @property
    def name(self) -> str: ...

    @property
    def teeth(self) -> tuple[str, ...]:
        """The variables that decide the ratio and the assembly."""

    @property
    def shifts(self) -> tuple[str, str]: ...

    @property
    def shown(self) -> tuple[str, ...]:
        """Its own outputs that a train reports for each stage."""

    def variables(self) -> Mapping[str, Variable]: ...

    def toothings(self, values: Columns) -> Rated:
        """Every promising combination of these values of `teeth`."""

    def ratio(self, design: Columns) -> Array: ...

    def meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> list[Mesh]: ...

    def rate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rated:
        """The stage's outputs, and its `mass_per_width`."""


def combinations(values: Columns, names: Iterable[str]) -> Rated:
    axes = {name: values[name] for name in names}
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}


def worst(parts: Iterable[Mapping[str, Array]]) -> Rated:
    """Of several meshes, or of several stages."""
    parts = list(parts)
    return {
        name: pick.reduce([part[name] for part in parts])
        for pick, names in ((np.minimum, LEAST), (np.maximum, GREATEST))
        for name in names
    }


def completed(pair: Rated) -> Rated:
    """With all that `worst` takes from a mesh."""
    common_factor = np.gcd(pair["teeth_1"].astype(int), pair["teeth_2"].astype(int))
    return validity.with_extremes(pair) | {"common_factor": common_factor}
