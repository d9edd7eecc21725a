"""An engine's torque curve, from a catalogue's few points or a dynamometer's thousands."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from problems.variator.forces import RPM
from problems.variator.p_spline import smooth
from synth.authoring import Array

MAX_TYPED_ROWS = 30  # a table with no more speeds than this is taken as typed, not as logged
_SPANS = 16  # of the spline that smooths a log
_SAMPLES = 81  # at which that spline is read
_JAGGED_TURNS = 6  # a real curve turns from rising to falling, or back, fewer times than this
_LIMITER_BAND = 0.004  # the share of its speed within which a rev limiter cuts the torque
_LIMITER_START = 0.995  # of its speed, so that the engine stays below that


@dataclass(frozen=True, eq=False)
class EngineCurve:
    """Full-throttle torque in N·m over speed in rpm, by PCHIP through `speed` and `torque`."""

    speed: Array
    torque: Array
    raw: tuple[Array, Array] | None = None  # the measured rows, if they were smoothed
    scatter: float = 0.0  # their standard deviation about the curve
    left_out: int = 0  # rows of a log that are not at full throttle

    @cached_property
    def _cubics(self) -> Any:
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(self.speed, self.torque)

    def __call__(self, speed: Any) -> Any:
        return self._cubics(np.clip(speed, self.speed[0], self.speed[-1]))[()]

    def peak_power_speed(self, low: float, high: float) -> float:
        speeds = np.arange(np.ceil(low), high + 1e-9)
        return float(speeds[np.argmax(speeds * self(speeds))]) if len(speeds) else high

    def pieces(self, cut_speed: float, throttle: float, stays_below: bool) -> Array:
        """The curve as `dynamics.engine_torque` reads it, falling to nothing at `cut_speed`.

        It falls just before that speed if the engine `stays_below` it, and else just after.
        """
        if stays_below and self(cut_speed) > 1e-9 * self.torque.max():
            cut_speed *= _LIMITER_START
        kept = self.speed[:-1] < cut_speed
        cubics = np.column_stack([self.speed[:-1], self._cubics.c[::-1].T])[kept]
        last, band = self(cut_speed), _LIMITER_BAND * cut_speed
        fall = [cut_speed, last, 0, -3 * last / band**2, 2 * last / band**3]
        rows = np.vstack([cubics, fall, [cut_speed + band, 0, 0, 0, 0]])
        return np.ascontiguousarray(rows * [RPM, *(throttle / RPM ** np.arange(4))])


def torque_of_pieces(pieces: Array, speed: Array) -> Array:
    """`dynamics.engine_torque`, for an array of speeds."""
    speed = np.maximum(speed, pieces[0, 0])
    first, *coefficients = pieces.T[:, np.searchsorted(pieces[:, 0], speed, "right") - 1]
    return np.asarray(np.polynomial.polynomial.polyval(speed - first, coefficients, tensor=False))


def is_clean(speed: Array, torque: Array) -> bool:
    """Whether the rows, in any order, have one torque for each speed and no jitter."""
    rows = np.unique(np.column_stack([speed, torque]), axis=0)
    speeds = len(np.unique(rows[:, 0]))
    changes = np.sign(np.diff(rows[:, 1]))
    turns = np.count_nonzero(np.diff(changes[changes != 0]))
    return bool(speeds == len(rows) and (speeds <= MAX_TYPED_ROWS or turns < _JAGGED_TURNS))


def engine_curve(speed: Array, torque: Array) -> EngineCurve:
    """A clean table as it is; a log with repeated speeds or noise, smoothed. Any order of rows."""
    speeds, rows = np.unique(speed, return_index=True)
    if is_clean(speed, torque):
        return EngineCurve(speeds, torque[rows])
    order = np.lexsort((torque, speed))
    speed, torque = speed[order], torque[order]
    if len(speeds) <= MAX_TYPED_ROWS:  # a step test, which dwells at each speed
        steps, firsts, counts = np.unique(speed, return_index=True, return_counts=True)
        medians = np.array([np.median(dwell) for dwell in np.split(torque, firsts[1:])])
        scatter = np.std(torque - np.repeat(medians, counts))
        return EngineCurve(steps, medians, (speed, torque), float(scatter))
    fit, scatter = smooth(speed, torque, _SPANS)
    samples = np.linspace(speed[0], speed[-1], _SAMPLES)
    return EngineCurve(samples, fit(samples), (speed, torque), scatter)
