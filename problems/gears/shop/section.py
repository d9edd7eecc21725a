"""Pictures of a drive's parts: the section along its shafts, and its gears seen from the end."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from problems.gears.shop.outline import picture
from problems.gears.shop.parts import Part, with_cut_gears
from problems.gears.shop.teeth import Teeth
from synth import Curve, Figure
from synth.authoring import Array, Place, Segment

Shapes = Iterator[tuple[str, Array]]  # outlines as complex points, each with its curve's name
CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 121))

_OVERHANG = 0.03  # of the length, by which centre lines pass the parts
_LABEL_GAP = 0.03  # of the size of the drawing


def curves(shapes: Iterable[tuple[str, Array]]) -> list[Curve]:
    """One curve for each name. Shapes with no name are construction lines."""
    named: dict[str, list[Array]] = defaultdict(list)
    for name, shape in shapes:
        named[name] += [shape.round(4), np.array([complex(np.nan, np.nan)])]
    joined = {name: np.concatenate(named[name]) for name in sorted(named, key=lambda n: not n)}
    return [Curve(n, p.real, p.imag, "solid" if n else "guide") for n, p in joined.items()]


def from_the_end(part: Part, segment: Segment, place: Place) -> Array:
    """The outline of a toothed segment at its middle. A ring's goes on round its rim."""
    [teeth] = (gear.teeth for gear in part.gears if gear.name in (segment.outside, segment.inside))
    points = picture(teeth)
    if teeth.is_ring:
        rim = float(segment.outside) / 2 * CIRCLE[::-1] * points[0] / abs(points[0])
        points = np.concatenate([points, points[:1], rim])
    turned = np.exp(1j * np.radians(place.angle + segment.angle))
    return np.asarray(complex(place.x, place.y) + points * turned)


def section(parts: Sequence[Part], caption: str, labels: Sequence[Curve] = ()) -> Figure:
    """In the plane of the shafts. Gears are drawn to their tips, with lines at their roots."""
    cut = [(part, place) for part in parts for place in part.places if is_in_plane(part, place)]
    shapes = [shape for part, place in cut for shape in _outlines(part, place, parts)]
    lengths: dict[float, list[float]] = defaultdict(list)
    for part, place in cut:
        lengths[place.y] += [place.z + part.segments[0].start, place.z + part.segments[-1].end]
    overhang = _OVERHANG * np.ptp(np.concatenate(list(lengths.values())))
    for axis, ends in lengths.items():
        shapes.append(("", np.array([min(ends) - overhang, max(ends) + overhang]) + 1j * axis))
    return Figure(
        "Section through the shafts",
        "Along the shafts (mm)",
        "Across the shafts (mm)",
        [*curves(shapes), *labels],
        to_scale=True,
        caption=caption,
    )


def is_in_plane(part: Part, place: Place) -> bool:
    return bool(part.segments) and place.x == 0


def item_labels(parts: Sequence[Part], drawn: Figure) -> Iterator[Curve]:
    """Each part's number in the list, in a row above or below the section, with a leader."""
    x, y = np.hstack([(curve.x, curve.y) for curve in drawn.curves])
    low, high = np.nanmin(y), np.nanmax(y)
    gap = _LABEL_GAP * max(high - low, np.nanmax(x) - np.nanmin(x))
    teeth, targets = _teeth_of(parts), defaultdict(list)
    for item, part in enumerate(parts, 1):
        places = [place for place in part.places if is_in_plane(part, place)]
        for place in places if part.group == "bearings" else places[:1]:
            segment = part.segments[-1] if part.group == "shafts" else _widest(part, teeth)
            side = 1 if place.y >= (low + high) / 2 else -1
            radius = _diameter(segment.outside, teeth) / 2
            middle = place.z + (segment.start + segment.end) / 2
            targets[side].append((middle, place.y + side * radius, item))
    leaders = []
    for side, points in targets.items():
        row, points = (high if side > 0 else low) + 2 * side * gap, sorted(points)
        spread = _spread(np.array([along for along, _, _ in points]), gap)
        for (along, across, item), label in zip(points, spread, strict=True):
            leaders += [(along, across), (label, row - side * gap / 2), (np.nan, np.nan)]
            yield Curve(str(item), [label], [row], "label")
    x, y = np.transpose(leaders)
    yield Curve("leaders", x, y)


def _spread(places: Array, gap: float) -> Array:
    """Ascending places, moved apart to this gap: half by pushing right, and half left."""
    steps = gap * np.arange(len(places))
    slack = places - steps
    right, left = np.maximum.accumulate(slack), np.minimum.accumulate(slack[::-1])[::-1]
    return np.asarray(steps + (right + left) / 2)


def _teeth_of(parts: Iterable[Part]) -> dict[str, Teeth]:
    return {gear.name: gear.teeth for part in parts for gear in part.gears}


def _diameter(side: float | str, teeth: Mapping[str, Teeth]) -> float:
    return teeth[side].tip_diameter if isinstance(side, str) else side


def _widest(part: Part, teeth: Mapping[str, Teeth]) -> Segment:
    return max(part.segments, key=lambda segment: _diameter(segment.outside, teeth))


def _outlines(part: Part, place: Place, parts: Sequence[Part]) -> Shapes:
    """A shaft is drawn in pieces, between the gears that are cut on it."""
    teeth, origin = _teeth_of([part]), complex(place.z, place.y)

    def is_own(segment: Segment) -> bool:
        return not isinstance(segment.outside, str) or segment.outside in teeth

    for run in (list(run) for own, run in groupby(with_cut_gears(part, parts), is_own) if own):
        along = np.ravel([(each.start, each.end) for each in run])
        outer, inner = (
            along + 0.5j * np.repeat([_diameter(getattr(each, side), teeth) for each in run], 2)
            for side in ("outside", "inside")
        )
        half = np.concatenate([outer, inner[::-1] if inner.imag.any() else outer[::-1].conj()])
        for shape in (half, half.conj()) if inner.imag.any() else (half,):
            yield part.group, origin + np.append(shape, shape[0])
    for segment in part.segments:
        for name in teeth.keys() & {segment.outside, segment.inside}:
            root = np.array([segment.start, segment.end]) + 0.5j * teeth[name].root_diameter
            yield from (("", origin + line) for line in (root, root.conj()))
