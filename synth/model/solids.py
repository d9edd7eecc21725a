"""Parts in three dimensions, as plain data. A problem states them; `synth.report` writes STEP."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Segment(NamedTuple):
    """A length of a part, along its axis. Lengths are in mm and angles in degrees.

    `outside` and `inside` are each a diameter, or the name of a closed `Profile`. The profile is
    turned by `angle` at the middle of the segment, and by `twist` more at its end than its start.
    """

    start: float
    end: float
    outside: float | str
    inside: float | str = 0.0
    angle: float = 0.0
    twist: float = 0.0


class Place(NamedTuple):
    """Where a part's origin lies in the assembly, and how far it is turned about z, its axis."""

    x: float
    y: float
    z: float
    angle: float = 0.0


@dataclass(frozen=True)
class Solid:
    """Segments that follow each other without a gap. A `bought` one gets no file of its own."""

    name: str
    segments: Sequence[Segment]
    places: Sequence[Place] = ()
    bought: bool = False
