"""The transverse section of a gear as its tool generates it. Points are complex numbers, in mm.

The middle of a tooth lies on the real axis, or in a ring that of a space.
"""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from problems.gears.shaper import fillet_points
from problems.gears.shop.teeth import Teeth
from problems.gears.undercut import fillet_point
from synth import Profile
from synth.authoring import Array

TOLERANCE = 0.001  # mm, between a drawing's chords and the true outline
_AIM = 0.8  # of a tolerance, as curvature varies along a chord
_PICTURE_TOLERANCE = 0.008  # modules
_SHORTEST_PIECE = 1e-4  # mm
_SAMPLES = np.linspace(0, 1, 401)


class _Piece(NamedTuple):
    """A smooth curve, between two values of its parameter."""

    point: Callable[[Any], Any]
    start: float
    end: float

    def _samples(self) -> tuple[Array, Array]:
        parameters = self.start + (self.end - self.start) * _SAMPLES
        return parameters, self.point(parameters)

    def until(self, excess: Callable[[Array], Array]) -> "_Piece":
        """As far as this function of its points first turns positive."""
        parameters, points = self._samples()
        is_beyond = excess(points) > 0
        if not is_beyond.any() or is_beyond[0]:
            return self._replace(end=self.start) if is_beyond[0] else self
        first = int(np.argmax(is_beyond))
        parameters, points = _Piece(self.point, *parameters[first - 1 : first + 1])._samples()
        return self._replace(end=float(np.interp(0, excess(points), parameters)))

    def backwards(self) -> "_Piece":
        return _Piece(self.point, self.end, self.start)

    def polyline(self, tolerance: float) -> Array:
        """An arc of length s that turns by θ lies s·θ/8 from its chord, so all get one √(s·θ)."""
        parameters, points = self._samples()
        steps = np.diff(points)
        if np.abs(steps).sum() < _SHORTEST_PIECE:
            return points[:1]
        turns = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
        turns = np.maximum(np.append(turns, turns[-1]), np.append(turns[0], turns))
        effort = np.append(0, np.cumsum(np.sqrt(np.abs(steps) * turns) + 1e-12))
        chords = math.ceil(effort[-1] / math.sqrt(8 * _AIM * tolerance))
        return np.asarray(
            self.point(np.interp(np.linspace(0, effort[-1], chords + 1), effort, parameters))
        )


def _arc(radius: float, start: float, end: float) -> _Piece:
    return _Piece(lambda angle: radius * np.exp(1j * angle), start, end)


def _involute(teeth: Teeth, start: float, end: float) -> _Piece:
    """Between two diameters. Its parameter is the roll angle."""
    base, half = teeth.base_diameter, teeth.half_angle(teeth.rack.thickness_allowance)
    rolls = (math.sqrt(max((diameter / base) ** 2 - 1, 0.0)) for diameter in (start, end))
    return _Piece(lambda roll: base / 2 * (1 + 1j * roll) * np.exp(1j * (half - roll)), *rolls)


def _external_flank(teeth: Teeth) -> list[_Piece]:
    """From the tip to the root."""
    at_reference = teeth.half_angle(teeth.rack.thickness_allowance)
    at_reference -= math.tan(teeth.alpha_t) - teeth.alpha_t

    def cut(normal: Any) -> Any:
        squared, angle = fillet_point(*teeth.rack_tip, normal)
        return teeth.module * np.sqrt(squared) * np.exp(1j * (at_reference + angle))

    form = min(teeth.form_diameter, teeth.tip_diameter)
    fillet = _Piece(cut, math.pi / 2, teeth.alpha_n).until(lambda p: np.abs(p) - form / 2 - 1e-9)
    # A full-radius tool's two roundings may meet before the root, and two flanks before the tip.
    fillet = fillet.backwards().until(lambda points: np.angle(points) - math.pi / teeth.count)
    if form == teeth.tip_diameter:
        return [fillet]
    involute = _involute(teeth, form, teeth.tip_diameter).until(lambda points: -np.angle(points))
    return [involute.backwards(), fillet]


def _internal_flank(teeth: Teeth) -> list[_Piece]:
    """From the root to the tip. Inside the base circle it is radial."""
    shaper, scale = teeth.shaper, teeth.module / teeth.cos_beta
    bases = (shaper.ring_teeth - shaper.teeth) / 2 * math.cos(teeth.alpha_t)
    at_the_flank = math.asin(bases / shaper.centre_distance)
    fillet = _Piece(lambda normal: scale * fillet_points(shaper, normal), 0.0, at_the_flank)
    involute = _involute(teeth, teeth.form_diameter, teeth.tip_diameter)
    involute = involute.until(lambda points: np.angle(points) + math.pi / teeth.count)
    if involute.end > 0:
        return [fillet, involute]
    foot = involute.point(0.0)
    radial = _Piece(lambda share: share * foot, 1.0, teeth.tip_diameter / teeth.base_diameter)
    return [fillet, involute, radial]


def can_be_drawn(teeth: Teeth) -> bool:
    """Not if the tool comes to a point, or the root passes the axis."""
    return math.isfinite(teeth.form_diameter) and (
        teeth.is_ring or teeth.rack_tip[0] > teeth.rack.dedendum - teeth.generating_shift
    )


def profile(teeth: Teeth, name: str = "", note: str = "", tolerance: float = TOLERANCE) -> Profile:
    """One pitch, which starts where the flank below the real axis ends."""
    flank, pitch = (_internal_flank if teeth.is_ring else _external_flank)(teeth), 2 * math.pi
    pitch /= abs(teeth.count)
    sides = [piece.polyline(tolerance) for piece in flank]
    first, last = sides[0][0], sides[-1][-1]
    pieces = [
        _arc(abs(first), -np.angle(first), np.angle(first)).polyline(tolerance),
        *sides,
        _arc(abs(last), np.angle(last), pitch - np.angle(last)).polyline(tolerance),
        *(side[::-1].conj() * np.exp(1j * pitch) for side in sides[::-1]),
    ]
    pieces = [piece[:-1] for piece in pieces if len(piece) > 1]
    points = np.concatenate(pieces).round(7)
    corners = [0, *accumulate(map(len, pieces[:-1]))]
    return Profile(
        name,
        points.real,
        points.imag,
        closed=True,
        note=note,
        repeats=abs(teeth.count),
        corners=corners,
        table="shop_data",
    )


def picture(teeth: Teeth) -> Array:
    """The whole outline with few points; the reference circle, if it cannot be drawn."""
    if not can_be_drawn(teeth):
        return np.asarray(teeth.reference_diameter / 2 * np.exp(2j * np.pi * _SAMPLES))
    return profile(teeth, tolerance=_PICTURE_TOLERANCE * teeth.module).points()
