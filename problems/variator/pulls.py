"""Find the full-throttle pulls in a dynamometer's log, from the order of its rows."""

from itertools import pairwise

import numpy as np

from problems.variator.engine import MAX_TYPED_ROWS, is_clean
from synth.authoring import Array

# Shares of the peak torque.
_TOLERANCE = 0.1  # how far a pull may fall short of another, besides its noise
_IDLE = 0.25  # below this, the throttle may be closed
_THROTTLE_JUMP = 0.4  # between neighbouring speeds, as when the throttle opens
# Shares of the highest speed, within which no engine loses its whole torque at full throttle.
_STEEPEST_RISE = 0.1
_STEEPEST_RISE_FROM_IDLE = 0.25  # the throttle is then known to have been closed
_STEEPEST_FALL = 0.025  # a governor is steep
# Shares of the range of speeds.
_REVERSAL = 0.05  # the least that makes a sweep
_SHUFFLED = 0.1  # the usual step between rows that are not in the order of time
_MIN_IDLE_ROWS = 4
_FULL_SHARE = 0.8  # of a pull's rows, which must be within tolerance of the strongest pull
# Below this share of the torque on both sides, a row is a hole. A typed curve may be odder.
_LOGGED_HOLE, _TYPED_HOLE = 0.4, 0.15


def full_throttle(speed: Array, torque: Array) -> Array:
    """Which rows belong to a pull, upwards or downwards. In a plain curve, all do."""
    everything = np.ones(len(speed), dtype=bool)
    if not _is_log(speed, torque):
        return everything
    short = len(np.unique(speed)) <= MAX_TYPED_ROWS
    window = 3 if short else max(5, len(speed) // 200 | 1)  # odd, and 0.5 % of a long log
    level = _running_median(torque, window)
    if not short:
        speed = _running_median(speed, 3)
    noise = np.median(np.abs(np.diff(torque)))
    tolerance = _TOLERANCE * level.max() + min(2 * noise, _TOLERANCE * level.max())
    jitter = 0 if short else 4 * np.median(np.abs(np.diff(speed)))
    reversal = max(_REVERSAL * np.ptp(speed), jitter)
    sweeps = [_open_throttle(rows, speed, level, tolerance) for rows in _sweeps(speed, reversal)]
    pulls = [
        rows[np.argsort(speed[rows], kind="stable")]
        for rows in sweeps
        if np.ptp(speed[rows]) >= reversal and level[rows].max() > _IDLE * level.max()
    ]
    best = np.full(len(speed), -np.inf)  # the most torque that any pull has at each row's speed
    for rows in pulls:
        best = np.maximum(best, np.interp(speed, speed[rows], level[rows], -np.inf, -np.inf))
    kept = ~everything
    for rows in pulls:
        kept[rows] |= np.quantile(best[rows] - level[rows], _FULL_SHARE) <= tolerance
    return kept if kept.any() else everything


def has_coasting(speed: Array, torque: Array) -> bool:
    """Whether, at some speeds, rows without throttle are too many to pass for outliers."""
    width = max(8, len(speed) // 16)
    return bool(np.convolve(_holes(speed, torque), np.ones(width)).max() >= max(3, width / 4))


def _is_log(speed: Array, torque: Array) -> bool:
    """Whether the rows are in the order of time, and may hold more than full throttle."""
    steps, peak = np.diff(speed), torque.max()
    if peak <= 0:
        return False
    if len(np.unique(speed)) > MAX_TYPED_ROWS:
        rises = np.diff(torque[np.lexsort((torque, speed))])
        if not is_clean(speed, torque) or rises[_MIN_IDLE_ROWS:].max() > _THROTTLE_JUMP * peak:
            return bool(np.median(np.abs(steps)) < _SHUFFLED * np.ptp(speed))
    if (steps > 0).all() or (steps < 0).all():
        return False
    weak = np.unique(speed[torque < _IDLE * peak])
    idles = len(weak) > 2 and weak[2] - weak[0] < 0.01 * speed.max()
    return bool(idles or _holes(speed, torque).any())


def _holes(speed: Array, torque: Array) -> Array:
    """In the order of speed, the rows far below the torque on both sides, as no curve has."""
    ordered = torque[np.lexsort((-torque, speed))]
    sides = np.minimum(np.maximum.accumulate(ordered), np.maximum.accumulate(ordered[::-1])[::-1])
    depth = _LOGGED_HOLE if len(speed) > MAX_TYPED_ROWS else _TYPED_HOLE
    return np.asarray((ordered < depth * sides) & (sides - ordered > _IDLE * torque.max()))


def _running_median(values: Array, size: int) -> Array:
    from scipy.ndimage import median_filter

    return np.asarray(median_filter(values, size, mode="nearest"))


def _sweeps(speed: Array, reversal: float) -> list[Array]:
    """The rows between one turn of the speed and the next. A turn goes back by `reversal`."""
    speeds, turns, direction = speed.tolist(), [0], 0
    lowest = highest = 0
    for row, value in enumerate(speeds):
        lowest = row if value <= speeds[lowest] else lowest
        highest = row if value >= speeds[highest] else highest
        if direction <= 0 and value > speeds[lowest] + reversal:
            turns += [lowest] if direction else []
            direction, highest = 1, row
        elif direction >= 0 and value < speeds[highest] - reversal:
            turns += [highest] if direction else []
            direction, lowest = -1, row
    return [np.arange(first, last + 1) for first, last in pairwise([*turns, len(speed) - 1])]


def _open_throttle(rows: Array, speed: Array, level: Array, tolerance: float) -> Array:
    """The rows of a sweep around its peak, as far as the torque drops faster than a curve can."""
    if speed[rows].argmax() < speed[rows].argmin():
        rows = rows[::-1]
    peak, top = int(level[rows].argmax()), speed.max()
    usual_step = max(0.01 * top, np.median(np.abs(np.diff(speed[rows]))))
    # Idling shows as more weak rows at the lowest speeds than at those just above.
    weak = speed[rows][level[rows] < _IDLE * level.max()] - speed[rows].min()
    lowest, above = np.histogram(weak, np.array([0, 0.02, 0.04]) * top)[0]
    rise = _STEEPEST_RISE_FROM_IDLE if lowest >= 2 * above + _MIN_IDLE_ROWS else _STEEPEST_RISE
    sides = []
    # A jump down to idle speed does not explain a loss of torque; one up to the governor's does.
    for side, way, steepest, longest in (
        (rows[peak::-1], -1, rise, usual_step),
        (rows[peak:], 1, _STEEPEST_FALL, np.inf),
    ):
        reached = np.maximum.accumulate(way * speed[side])
        distance = np.cumsum(np.minimum(np.diff(reached, prepend=reached[0]), longest))
        allowed = level[side] + level.max() * distance / (steepest * top)
        closed = allowed < np.maximum.accumulate(allowed) - tolerance
        sides.append(side[: allowed[: closed.argmax()].argmax() + 1] if closed.any() else side)
    return np.union1d(*sides)
