"""The forces of a mesh on its two gears, exactly or as intervals that hold a set of pairs.

A lateral force is complex. Its real part points from the driving shaft to the output shaft, and its
imaginary part the way that the teeth between them move. The helices have the hand that pushes the
output shaft rearwards and the input shaft forwards, each on to its own bearing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.mounting import base_radius_per_tooth, line_of_action
from problems.gears.gearbox.inputs import MeshDuty
from problems.gears.gearbox.reverse import DISTANCES, idler_place
from problems.gears.geometry import Rack
from synth.authoring import Array, Columns


def _by_part(value: Any) -> Any:
    """The sizes of the real and the imaginary part."""
    return np.abs(value.real) + 1j * np.abs(value.imag) if np.iscomplexobj(value) else np.abs(value)


@dataclass(frozen=True)
class Interval:
    """All values within `radius` of `middle`, in the real and in the imaginary part."""

    middle: Any
    radius: Any = None  # for an exact value

    @classmethod
    def between(cls, low: Any, high: Any) -> "Interval":
        return cls((low + high) / 2, (high - low) / 2)

    def map(self, function: Callable[[Any], Any]) -> "Interval":
        """For a function that only selects."""
        return Interval(
            function(self.middle), None if self.radius is None else function(self.radius)
        )

    def __getitem__(self, index: Any) -> "Interval":
        return self.map(lambda values: values[index])

    def __neg__(self) -> "Interval":
        return Interval(-self.middle, self.radius)

    def __add__(self, other: "Interval") -> "Interval":
        radius = None if self.radius is None else self.radius + other.radius
        return Interval(self.middle + other.middle, radius)

    def __sub__(self, other: "Interval") -> "Interval":
        return self + -other

    def __mul__(self, factor: Any) -> "Interval":
        """By a real number, or by an interval of them."""
        if not isinstance(factor, Interval):
            radius = None if self.radius is None else self.radius * np.abs(factor)
            return Interval(self.middle * factor, radius)
        product: Interval = self * factor.middle
        if self.radius is None:
            return product
        reach = _by_part(self.middle) + self.radius
        return Interval(product.middle, product.radius + reach * factor.radius)

    def pointed(self, direction: complex) -> "Interval":
        """A real interval, as a force in this direction."""
        radius = None if self.radius is None else self.radius * _by_part(np.complex128(direction))
        return Interval(self.middle * direction, radius)

    def along(self, direction: "Interval") -> "Interval":
        """The component in a direction, which is a complex number of size 1."""
        real, imaginary = (self.map(part) * direction.map(part) for part in (np.real, np.imag))
        return real + imaginary

    def least(self) -> Any:
        """The least absolute value."""
        if self.radius is None:
            return np.abs(self.middle)
        if not np.iscomplexobj(self.middle):
            return np.maximum(np.abs(self.middle) - self.radius, 0.0)
        return np.sqrt(self.map(np.real).least() ** 2 + self.map(np.imag).least() ** 2)

    def lowest(self) -> Any:
        """The lower end of a real interval."""
        return self.middle if self.radius is None else self.middle - self.radius


def stacked(intervals: list[Interval]) -> Interval:
    """Along a new last axis."""
    middle = np.stack(np.broadcast_arrays(*(each.middle for each in intervals)), axis=-1)
    if intervals[0].radius is None:
        return Interval(middle)
    return Interval(
        middle, np.stack(np.broadcast_arrays(*(each.radius for each in intervals)), axis=-1)
    )


class MeshLoads(NamedTuple):
    """For 1 N·m on gear 1. Forces are in N, and the thrust's couples in N·mm."""

    force_1: Any
    force_2: Any
    couple_1: Any
    couple_2: Any
    direction_1: Any  # of the line of action at gear 1
    direction_2: Any
    thrust: Any  # rearwards on gear 2, and forwards on gear 1
    ratio: Any  # negative for a reverse
    speed: Any  # of gear 2, for 1 rpm of gear 1


_COMPLEX = MeshLoads._fields.index("thrust")  # so many of them are


def mesh_loads(mesh: MeshDuty, gears: Columns, distance: Any, rack: Rack) -> MeshLoads:
    """Exactly, as arrays. A reverse comes with its idler's distances."""
    beta, teeth_1, teeth_2 = np.radians(gears["helix_angle"]), gears["teeth_1"], gears["teeth_2"]
    base_per_tooth = base_radius_per_tooth(gears["module"], beta, rack)
    force = 1000 / (teeth_1 * base_per_tooth)
    thrust = 2000 * np.sin(beta) / (teeth_1 * gears["module"])

    mates, distances = [teeth_2, teeth_1], [distance, distance]
    # From each gear's axis towards its mate. The constant mesh's gear 1 is on the output's axis.
    towards: tuple[Any, Any] = (1.0, -1.0) if mesh.overall_ratio else (-1.0, 1.0)
    if mesh.is_reverse:
        mates, distances = [gears["idler_teeth"]] * 2, [gears[name] for name in DISTANCES]
        idler = idler_place(distances[0], distances[1], distance)
        towards = (idler / distances[0], (idler - distance) / distances[1])
    # The driving shaft turns anticlockwise, and so does the output in reverse.
    senses = (1, 1 if mesh.is_reverse else -1) if mesh.overall_ratio else (-1, 1)

    directions, couples = [], []
    for gear, teeth in enumerate((teeth_1, teeth_2)):
        pitch_radius = distances[gear] * teeth / (teeth + mates[gear])
        side = 1 if gear else -1  # a driven gear is pushed along, and rearwards
        radii = teeth * base_per_tooth, pitch_radius
        directions.append(line_of_action(*radii, towards[gear], side * senses[gear]))
        couples.append(-side * thrust * pitch_radius * towards[gear] + 0j)
    ratio = teeth_2 / teeth_1 * (-1 if mesh.is_reverse else 1)
    forces = (force * direction for direction in directions)
    return MeshLoads._make([*forces, *couples, *directions, thrust, ratio, 1 / ratio])


def exactly(loads: MeshLoads) -> MeshLoads:
    return MeshLoads(*map(Interval, loads))


def in_parts(loads: MeshLoads) -> Array:
    """A real row for each, and then one for the imaginary part of each that has one."""
    return np.array([*map(np.real, loads), *(np.imag(each) for each in loads[:_COMPLEX])])


def enclosing(low: Array, high: Array) -> MeshLoads:
    """The intervals between two sets of such rows."""
    count = len(MeshLoads._fields)
    ends = ([*(rows[:_COMPLEX] + 1j * rows[count:]), *rows[_COMPLEX:count]] for rows in (low, high))
    return MeshLoads(*map(Interval.between, *ends))
