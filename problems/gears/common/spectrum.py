"""A load spectrum: the table that a study gives, and the bins that the rating takes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from problems.gears.common.load_classes import CONTACT_EXPONENT, load_classes
from problems.gears.iso6336.root import mean_stress_factor
from synth import InputError, InputModel, field
from synth.authoring import Array

MOST_BINS = 64
_MOST_SCALE = 30.0  # a table's greatest torque or speed is within this factor of the nominal one


class LoadBin(InputModel):
    """One row of a spectrum table."""

    torque: float = field(
        "Greatest torque in the bin; torque in reverse is not rated",
        "N*m",
        example=250,
        min=0,
        max=1e9,
        aliases=("load", "rotor torque", "input torque", "moment"),
    )
    speed: float | None = field(
        "Speed in the bin, if it is not the nominal speed",
        "rpm",
        default=None,
        min=0,
        max=2e5,
        aliases=("rpm", "rotor speed", "input speed"),
    )
    hours: float = field(
        "Time spent in the bin", "h", example=10, min=0, max=1e7, aliases=("duration", "time")
    )

    @staticmethod
    def _from_log(log: Mapping[str, Array], notes: list[str]) -> list["LoggedBin"]:
        """The table reader calls this with the columns of a time history."""
        torque, hours = log["torque"], log["hours"]
        speed = np.abs(log.get("speed", np.ones(len(hours))))
        classes = load_classes(np.abs(torque), speed, hours, MOST_BINS).tolist()
        notes.append("the log is binned into a spectrum, with each bin at its greatest torque.")
        if standstill := hours[speed == 0].sum() / hours.sum():
            notes.append(f"standstill is {100 * standstill:.3g} % of the log, and so of the life.")
        forward, back = sorted((max(torque.max(), 0.0), max(-torque.min(), 0.0)), reverse=True)
        reversal = back / forward if back else 0.0
        if torque.min() < 0:
            notes.append("negative torque is counted at its size, on the same flanks.")
        if reversal:
            notes.append(
                f"the torque reverses, from {torque.min():,.6g} to {torque.max():,.6g} N*m, so "
                f"the roots are given {100 * mean_stress_factor(reversal):.3g} % of their strength."
            )
        return [
            LoggedBin(
                torque=t, speed=n if t and "speed" in log else None, hours=h, reversal=reversal
            )
            for t, n, h in classes
        ]


class LoggedBin(LoadBin):
    """A bin of a log, whose hours are a sample of the duty and not the whole life."""

    reversal: float = field(
        "Peak torque in reverse over peak torque forwards, in the log", default=0
    )


def greatest_reversal(*tables: Sequence[LoadBin] | None) -> float:
    """Peak torque in reverse over peak torque forwards, in the worst table that is a log."""
    rows = (row for table in tables for row in table or ())
    return max((row.reversal for row in rows if isinstance(row, LoggedBin)), default=0.0)


class Bin(NamedTuple):
    """Torque and speed as shares of the nominal ones, and hours as a share of the life."""

    torque: float
    speed: float
    hours: float


Spectrum = tuple[Bin, ...]
STEADY: Spectrum = (Bin(1.0, 1.0, 1.0),)


def check_table(rows: Sequence[LoadBin] | None, key: str) -> None:
    """Refuse a table that has no load cycles."""
    if rows is not None and not any(r.torque > 0 and r.hours > 0 and r.speed != 0 for r in rows):
        raise InputError("has no row that turns under load. Give torque and hours above 0.", key)


def check_life(rows: Sequence[LoadBin] | None, life: float | None, key: str) -> None:
    """Refuse a log with no life, where a problem would take the spectrum's hours for the life."""
    if life is None and rows and isinstance(rows[0], LoggedBin):
        raise InputError(
            f"is missing. The spectrum is a log of {total_hours(rows):.3g} h, which shows how the "
            'load is shared but not how long it lasts. Add it, like "20000 h".',
            key,
        )


def check_scale(
    rows: Sequence[LoadBin] | None,
    key: str,
    torque: float,
    speed: float,
    least: float = 1 / _MOST_SCALE,
) -> None:
    """Refuse a table in another unit, or of another shaft. `least` is a share of the nominal."""
    for name, unit, nominal in (("torque", "N*m", torque), ("speed", "rpm", speed)):
        given = [value for row in rows or () if (value := getattr(row, name)) is not None]
        lowest = least if name == "torque" else 1 / _MOST_SCALE
        if given and not lowest <= max(given) / nominal <= _MOST_SCALE:
            raise InputError(
                f"its greatest {name} is {max(given):,.6g} {unit}, but the nominal one is "
                f"{nominal:,.6g} {unit}. Check its unit, and that it is of the input shaft.",
                key,
            )


def check_duty(
    rows: Sequence[LoadBin] | None, life: float | None, torque: float, speed: float
) -> None:
    """For the inputs `spectrum` and `life` of a problem that needs at least one of them."""
    check_table(rows, "spectrum")
    check_scale(rows, "spectrum", torque, speed)
    check_life(rows, life, "life")
    if life is None and rows is None:
        raise InputError('is missing. Add it, like "20000 h", or give a spectrum.', "life")


def loads_of(rows: Sequence[LoadBin] | None, torque: float, speed: float) -> Spectrum:
    return from_table(rows, torque, speed) if rows else STEADY


def total_hours(rows: Sequence[LoadBin]) -> float:
    return sum(row.hours for row in rows)


def from_table(rows: Sequence[LoadBin], torque: float, speed: float) -> Spectrum:
    """The rows as shares of a nominal torque and speed, and of their own total hours."""
    total = total_hours(rows)
    return tidied(
        [
            Bin(row.torque / torque, 1.0 if row.speed is None else row.speed / speed, share)
            for row in rows
            if (share := row.hours / total) > 0
        ]
    )


def tidied(bins: Sequence[Bin]) -> Spectrum:
    """The bins from the highest torque down, with idle bins dropped and equal ones joined.

    More than `MOST_BINS` are classed by torque, each class at its highest torque and its mean
    speed. That keeps the load cycles, and errs on the safe side in stress.
    """
    hours: dict[tuple[float, float], float] = {}
    for torque, speed, share in sorted(bins, reverse=True):
        if torque > 0:
            hours[torque, speed] = hours.get((torque, speed), 0.0) + share
    joined = tuple(Bin(*load, share) for load, share in hours.items())
    if len(joined) <= MOST_BINS:
        return joined
    torques, speeds, shares = np.array(joined).T
    classes = np.ceil(torques / torques[0] * MOST_BINS)
    _, starts = np.unique(-classes, return_index=True)
    time = np.add.reduceat(shares, starts)
    mean_speeds = np.add.reduceat(speeds * shares, starts) / time
    return tuple(Bin(*row) for row in np.c_[torques[starts], mean_speeds, time].tolist())


def severest_level(spectrum: Spectrum) -> Bin:
    """A steady load that is no harder than the spectrum, and as near to it as one level can be.

    It has the cycles of all the bins at or above its torque, on the oil film of the fastest.
    """
    torques, speeds, shares = np.array(spectrum).T
    turns, fastest = np.cumsum(speeds * shares), speeds.max()
    level = int(np.argmax(torques**CONTACT_EXPONENT * turns))
    return Bin(float(torques[level]), float(fastest), float(turns[level] / fastest))


def as_array(spectrum: Spectrum) -> Array | None:
    """The spectrum as `rate_pairs` takes it: None for a steady load, which it rates faster."""
    return None if spectrum == STEADY else np.array(spectrum, dtype=float)
