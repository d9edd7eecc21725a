"""A speed law: from the rows of a table to the harmonics that a cam must produce."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.belts.idler.dynamics import spectrum, waveform
from synth import InputError
from synth.authoring import Array

STEPS = 360
MAX_HARMONICS = 16
MAX_LAW_ERROR = 3  # % of the amplitude: the default limit
_FIT_TOLERANCE = 0.025  # of the amplitude: the part of that which dropping harmonics may cost
_MAX_GAP = 90  # deg
_MAX_MEAN_ERROR = 0.01


@dataclass(frozen=True)
class Law:
    """Speeds are deviations from the mean, as fractions of it."""

    angles: Array  # deg, of the rows
    speeds: Array  # of the rows
    mean_error: float  # of the table's mean against the drive's
    wave: Array  # the periodic spline through the rows, at `STEPS`
    harmonics: Array  # the fewest that fit it
    fit_error: float  # of those, as a fraction of the amplitude

    @property
    def amplitude(self) -> float:
        return float(np.ptp(self.wave) / 2)


def fit_law(angles: Any, speeds: Any, mean_speed: float) -> Law:
    """`speeds` are in rpm, as is the `mean_speed` that the pulleys give."""
    from scipy.interpolate import CubicSpline

    angles, speeds = _one_cycle(np.asarray(angles, float), np.asarray(speeds, float))
    closed = np.append(angles, angles[0] + 360), np.append(speeds, speeds[0])
    wave = CubicSpline(*closed, bc_type="periodic")(np.arange(STEPS) * 360 / STEPS)
    mean = float(wave.mean())
    mean_error = mean / mean_speed - 1
    if abs(mean_error) > _MAX_MEAN_ERROR:
        raise InputError(
            f"its mean is {mean:.5g} rpm, but the pulleys give {mean_speed:.5g} rpm, and no idler "
            "changes the mean. Change speed or a diameter, or give deviations that average 0 %."
        )
    wave = wave / mean - 1
    harmonics = spectrum(wave)[:MAX_HARMONICS]
    # A row for each number of harmonics that might be kept.
    fits = waveform(np.tril(np.tile(harmonics, (MAX_HARMONICS, 1))), STEPS)
    errors = np.abs(fits - wave).max(axis=1) / (np.ptp(wave) / 2)
    last = int(np.argmax(errors <= max(_FIT_TOLERANCE, errors.min())))
    deviations = speeds / mean - 1
    return Law(angles, deviations, mean_error, wave, harmonics[: last + 1], float(errors[last]))


def _one_cycle(angles: Array, speeds: Array) -> tuple[Array, Array]:
    """The distinct angles, ascending from 0 to below 360 deg, and the mean speed at each."""
    if np.ptp(angles) > 360 + 1e-6:
        raise InputError(f"its angles cover {np.ptp(angles):g} deg. Give one cycle, of 360 deg.")
    if np.ptp(speeds) <= 1e-6 * np.abs(speeds).max():
        raise InputError("its speed is constant, which needs no cam. Give a speed that varies.")
    distinct, first, group = np.unique(
        angles.round(6) % 360, return_index=True, return_inverse=True
    )
    apart = np.abs(speeds - speeds[first][group])
    if apart.max() > _FIT_TOLERANCE * np.ptp(speeds) / 2:
        raise InputError(
            f"has two speeds at {distinct[group[apart.argmax()]]:g} deg. A pulley's speed cannot "
            "jump, and the cycle must end as it starts. Give one speed there."
        )
    gaps = np.diff(distinct, append=distinct[0] + 360)
    if gaps.max() > _MAX_GAP + 1e-6:
        raise InputError(
            f"has no row for {gaps.max():g} deg after {distinct[gaps.argmax()]:g} deg. Cover one "
            f"turn of the idler, 0 to 360 deg, in steps of at most {_MAX_GAP} deg."
        )
    return distinct, np.bincount(group, speeds) / np.bincount(group)
