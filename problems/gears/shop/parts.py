"""The parts of a drive, and where they lie.

z runs along the shafts from the input, and the shafts lie in the plane x = 0. A point of a
transverse plane is the complex number x + iy.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from problems.gears.shop.teeth import Teeth
from synth.authoring import Design, Place, Segment, Table


class Gear(NamedTuple):
    name: str
    teeth: Teeth
    meshes: Mapping[str, Design]  # the rated pairs that it is in, by the name of its mate

    def segment(self, middle: float, angle: float, other_diameter: float = 0.0) -> Segment:
        """Turned by `angle`, in radians. The other diameter is a bore, or a ring's outside."""
        sides: list[str | float] = [self.name, other_diameter]
        outside, inside = sides[:: -1 if self.teeth.is_ring else 1]
        half, turns = self.teeth.face_width / 2, (angle % math.tau, self.teeth.twist)
        return Segment(middle - half, middle + half, outside, inside, *map(math.degrees, turns))


@dataclass(frozen=True)
class Part:
    """There is one for each of its `places`. A part with no `segments` is listed and not drawn."""

    name: str
    group: str  # under which a picture shows it
    segments: Sequence[Segment]
    places: Sequence[Place]
    gears: Sequence[Gear] = ()  # those that its segments name
    description: str = ""
    material: str = ""  # of a part with no gears
    bought: bool = False
    cut_on: str = ""  # the shaft of which a gear is a piece


def on_axis(axis: complex, z: float = 0.0, angle: float = 0.0) -> Place:
    """`angle` is in radians."""
    return Place(round(axis.real, 9), round(axis.imag, 9), z, math.degrees(angle % math.tau))


def inserted(segments: Sequence[Segment], new: Segment) -> list[Segment]:
    """With `new` in place of whatever lay along its length."""
    before = [each._replace(end=min(each.end, new.start)) for each in segments]
    after = [each._replace(start=max(each.start, new.end)) for each in segments]
    return [each for each in (*before, new, *after) if each.end - each.start > 1e-6]


def with_cut_gears(shaft: Part, parts: Iterable[Part]) -> list[Segment]:
    segments = list(shaft.segments)
    for gear in (part for part in parts if part.cut_on == shaft.name):
        segments = inserted(segments, *gear.segments)
    return segments


def shaft_name(name: str) -> str:
    """
    >>> [shaft_name(each) for each in ("input", "layshaft", "shaft 2")]
    ['input_shaft', 'layshaft', 'shaft_2']
    """
    return name.replace(" ", "_") if "shaft" in name else f"{name}_shaft"


def shafts(rows: Table, axis_of: Callable[[str], complex], material: str) -> Iterator[Part]:
    """From the table `shafts`."""
    steps = defaultdict(list)
    for row in rows:
        end = round(row["start"] + row["length"], 9)
        steps[row["shaft"]].append(Segment(row["start"], end, row["diameter"]))
    for name, segments in steps.items():
        sizes = ", ".join(f"{each.outside:.6g} x {each.end - each.start:.6g}" for each in segments)
        yield Part(
            shaft_name(name),
            "shafts",
            segments,
            [on_axis(axis_of(name))],
            description=f"Shaft; from the front, diameter x length: {sizes}",
            material=material,
        )


def bearings(rows: Table, axis_of: Callable[[str], complex]) -> Iterator[Part]:
    """From rows of a table of bearings. Several `rows` of one stand side by side."""
    places: dict[str, list[Place]] = defaultdict(list)
    kinds = {}
    for row in rows:
        count, name = row.get("rows", 1), row["designation"]
        width = row["width"] / count
        kinds[name] = row.get("kind", "needle"), row["bore"], row["outer_diameter"], width
        front = row["position"] - row["width"] / 2
        places[name] += [on_axis(axis_of(row["shaft"]), front + k * width) for k in range(count)]
    for name, (kind, bore, outside, width) in kinds.items():
        yield Part(
            name,
            "bearings",
            [Segment(0.0, width, outside, bore)],
            places[name],
            description=f"{kind.capitalize()} bearing, {bore:g} x {outside:g} x {width:g}",
            bought=True,
        )
