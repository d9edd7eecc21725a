"""Integrate launches through their regimes, and measure them on the way. Units as in `dynamics`.

`_launch` is the loop. Each pass tries one step: it shortens a step that is too coarse or that
overshoots a guard, measures one that it accepts, and changes regime where a guard falls below 0.
"""

import math
from typing import NamedTuple

from problems.variator.dynamics import (
    HIGH,
    LOW,
    SHIFTING,
    STANDING,
    Plant,
    Setting,
    Sheaves,
    State,
    clutch_torque,
    engine_torque,
    guards,
    next_regime,
    rates,
    sheaves_at,
)
from problems.variator.rosenbrock import step
from synth.authoring import Array, compiled

DURATION = 600.0  # s: long enough for the speed to settle
MAX_STEPS = 6000  # so that no input can keep a launch going

_FIRST_STEP = 0.02  # s
_STEP_SAFETY = 0.85  # on the step that would just meet the tolerance
_MIN_GROWTH, _MAX_GROWTH = 0.1, 5.0  # of one step over the last
_BISECTIONS = 12

# The columns of the results. They start as NaN, and stay so for what never happens.
(
    TOP_SPEED,  # of the driven shaft
    FINAL_ANGLE,  # through which the driven shaft has turned
    DISTANCE_TIME,
    MIN_SHIFT_SPEED,  # of the engine
    MAX_SHIFT_SPEED,
    MAX_ENGINE_SPEED,  # until every target is reached
    SHIFT_END_SPEED,  # of the driven shaft, on first meeting high gear
    GRIP_USED,  # the largest share of the clamping force that the belt needs
    CLUTCH_RESERVE,  # the least torque to spare in the closed clutch, beyond low gear
    MAX_ACCELERATION,
    TIMES,  # from here on, the time to each target speed
) = range(11)
TRACE = ("time", "engine_speed", "driven_speed", "travel", "angle", "torque", "road", "regime")


class _Point(NamedTuple):
    """What the equations give at one state."""

    sheaves: Sheaves
    rate: State
    torque: float  # on the driven shaft
    guards: tuple[float, float]


class _Cubic(NamedTuple):
    """Hermite's cubic for one quantity over one step. Each rise is a slope times the step."""

    start: float
    end: float
    start_rise: float
    end_rise: float


@compiled
def launch_all(
    plant: Plant,
    engine: Array,
    table: Array,
    cams: Array,
    parts: Array,
    targets: Array,
    distance: float,
    tolerance: float,
    spacing: float,
    results: Array,
    trace: Array,
) -> int:
    """Fill a row of `results` for each design. `cams` has a row for each, or one for all.

    A row of `parts` holds the numbers of a `Setting`, from the mass on. `targets` are speeds of
    the driven shaft, and `distance` is an angle of it. No step exceeds `spacing`·(1 s + the time
    so far). If `trace` has rows, the last design's steps go there, and their number is returned.
    """
    rows = 0
    for design in range(len(parts)):
        cam, row, out = cams[min(design, len(cams) - 1)], parts[design], results[design]
        rows = _launch(
            plant, engine, table, cam, row, targets, distance, tolerance, spacing, out, trace
        )
    return rows


@compiled
def _launch(
    plant: Plant,
    engine: Array,
    table: Array,
    cam: Array,
    parts: Array,
    targets: Array,
    distance: float,
    tolerance: float,
    spacing: float,
    out: Array,
    trace: Array,
) -> int:
    regime = STANDING + 0 * len(parts)  # not a literal, for which numba would compile twice
    state = (plant.idle_speed, 0.0, 0.0)
    time, angle, h = 0.0, 0.0, _FIRST_STEP
    on_grade = plant.grade_start <= 0
    setting = _setting(plant, parts, regime, on_grade)
    point = _evaluate(plant, engine, table, cam, setting, state)
    switched = True  # the regime or the road is new, so `setting` and `point` are out of date
    pending = len(targets) + (distance > 0)
    rows = 0
    _start_measures(plant, out)

    for _ in range(MAX_STEPS):
        if switched:
            setting = _setting(plant, parts, regime, on_grade)
            point = _evaluate(plant, engine, table, cam, setting, state)
            if min(point.guards) < -tolerance:  # the regime is over before it has begun
                regime, state = next_regime(plant, regime, point.guards, state)
                continue
            switched = False

        _measure_loads(setting, state, point, out)
        if rows < len(trace):
            row = (time, *state, angle, point.torque, setting.road_load, float(regime))
            for column in range(len(row)):
                trace[rows, column] = row[column]
            rows += 1
        if time >= DURATION:
            break

        # Try a step, and reject it if its error is too large or is NaN.
        h = min(h, spacing * (1 + time), DURATION * 1.000001 - time)
        new_state, error = step(plant, engine, table, cam, setting, point.sheaves, state, h)
        error_ratio = _error_norm(plant, error) / tolerance
        growth = min(_STEP_SAFETY / math.sqrt(math.sqrt(error_ratio)), _MAX_GROWTH)
        if not error_ratio <= 1:
            h = _round_step(h * (growth if growth > _MIN_GROWTH else _MIN_GROWTH))
            continue
        new_point = _evaluate(plant, engine, table, cam, setting, new_state)
        engine_speed = _Cubic(state[0], new_state[0], h * point.rate[0], h * new_point.rate[0])
        speed = _Cubic(state[1], new_state[1], h * point.rate[1], h * new_point.rate[1])
        new_angle = angle + h * _mean(speed)

        # Shorten a step that overshoots a guard or the foot of the grade.
        keep = min(
            _share_to_event(point.guards[0], new_point.guards[0], tolerance),
            _share_to_event(point.guards[1], new_point.guards[1], tolerance),
        )
        if not on_grade:
            before, after = 1 - angle / plant.grade_start, 1 - new_angle / plant.grade_start
            keep = min(keep, _share_to_event(before, after, tolerance))
        if keep < 1:
            h *= keep
            continue

        # Accept the step.
        slowest, fastest = _extremes(engine_speed)
        if regime == SHIFTING:
            out[MIN_SHIFT_SPEED] = min(out[MIN_SHIFT_SPEED], slowest)
            out[MAX_SHIFT_SPEED] = max(out[MAX_SHIFT_SPEED], fastest)
        if pending > 0:
            angles = _Cubic(angle, new_angle, h * speed.start, h * speed.end)
            reached, last_share = _time_targets(targets, distance, speed, angles, time, h, out)
            pending -= reached
            if pending == 0:
                fastest = _value_at(engine_speed, last_share)
            out[MAX_ENGINE_SPEED] = max(out[MAX_ENGINE_SPEED], fastest)
        out[TOP_SPEED] = max(out[TOP_SPEED], speed.end)
        time, angle, state, point = time + h, max(new_angle, angle), new_state, new_point
        h = _round_step(h * growth)

        if not on_grade and angle >= plant.grade_start:
            on_grade = switched = True
        if min(point.guards) < 0:
            regime, state = next_regime(plant, regime, point.guards, state)
            switched = True
            if regime == HIGH and math.isnan(out[SHIFT_END_SPEED]):
                pending += _end_shift(targets, speed.end, state[1], out)

    out[FINAL_ANGLE] = angle
    if not out[MAX_SHIFT_SPEED] > 0:  # it never shifted
        out[MIN_SHIFT_SPEED] = out[MAX_SHIFT_SPEED] = state[0]
    return rows


@compiled
def _setting(plant: Plant, p: Array, regime: int, on_grade: bool) -> Setting:
    road_load = plant.grade_load if on_grade else plant.level_load
    return Setting(regime, road_load, p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7])


@compiled
def _evaluate(
    plant: Plant, engine: Array, table: Array, cam: Array, setting: Setting, state: State
) -> _Point:
    sheaves = sheaves_at(plant, table, cam, setting, state[2])
    rate, torque = rates(plant, setting, sheaves, engine_torque(engine, state[0]), state)
    return _Point(sheaves, rate, torque, guards(plant, setting, sheaves, state, torque))


# What a launch measures


@compiled
def _start_measures(plant: Plant, out: Array) -> None:
    out[TOP_SPEED] = out[MAX_SHIFT_SPEED] = out[MAX_ENGINE_SPEED] = 0.0
    out[GRIP_USED] = out[MAX_ACCELERATION] = 0.0
    out[MIN_SHIFT_SPEED] = math.inf
    out[CLUTCH_RESERVE] = plant.peak_torque  # finite, even if it never leaves low gear


@compiled
def _measure_loads(setting: Setting, state: State, point: _Point, out: Array) -> None:
    sheaves, torque = point.sheaves, point.torque
    clamping = setting.helix * max(torque, 0.0) + sheaves.driven_spring
    out[GRIP_USED] = max(out[GRIP_USED], sheaves.grip * abs(torque) / max(clamping, 1e-9))
    out[MAX_ACCELERATION] = max(out[MAX_ACCELERATION], point.rate[1])
    if setting.regime > LOW:
        reserve = clutch_torque(setting, state[0]) - torque * sheaves.speed_ratio
        out[CLUTCH_RESERVE] = min(out[CLUTCH_RESERVE], reserve)


@compiled
def _time_targets(
    targets: Array, distance: float, speed: _Cubic, angle: _Cubic, time: float, h: float, out: Array
) -> tuple[int, float]:
    """Time the targets first reached in a step. Returns their count, and its share at the last."""
    reached, last_share = 0, 0.0
    for index in range(len(targets)):
        if out[TOP_SPEED] < targets[index] <= speed.end:
            share = _crossing(speed, targets[index])
            out[TIMES + index] = time + h * share
            reached, last_share = reached + 1, max(last_share, share)
    if angle.start < distance <= angle.end:
        share = _crossing(angle, distance)
        out[DISTANCE_TIME] = time + h * share
        reached, last_share = reached + 1, max(last_share, share)
    return reached, last_share


@compiled
def _end_shift(targets: Array, before: float, after: float, out: Array) -> int:
    """Meet high gear, with these speeds on either side. Returns how many targets are lost again.

    The stop takes a little speed back. If a target that is lost again counted, the best cam would
    sit on the edge of a jump in its time.
    """
    out[SHIFT_END_SPEED] = after
    lost = 0
    if before == out[TOP_SPEED]:
        out[TOP_SPEED] = after
        for index in range(len(targets)):
            if after < targets[index] <= before:
                out[TIMES + index] = math.nan
                lost += 1
    return lost


# The size of a step


@compiled
def _error_norm(plant: Plant, error: State) -> float:
    """With both speeds as shares of idle speed, at the engine, and the travel as one of its own."""
    speeds = error[0] ** 2 + (error[1] * plant.max_ratio) ** 2
    return math.sqrt(speeds / plant.idle_speed**2 + (error[2] / plant.travel) ** 2)


@compiled
def _share_to_event(before: float, after: float, tolerance: float) -> float:
    """How much of a step to keep so that it ends just past a guard's zero; 1 if it does."""
    if after >= -tolerance:
        return 1.0
    return min(max((before + tolerance / 2) / (before - after), 1e-3), 0.999)


@compiled
def _round_step(h: float) -> float:
    """The nearest step of four binary digits.

    An estimate of error is mostly rounding in its last digits. Steps that followed those would
    differ between processors, and so would each extreme that is read at their ends.
    """
    digits, exponent = math.frexp(h)
    return math.ldexp(math.floor(16 * digits + 0.5) / 16, exponent)


# Values within a step


@compiled
def _value_at(cubic: _Cubic, share: float) -> float:
    change = cubic.end - cubic.start
    bend = (1 - share) * (cubic.start_rise - change) + share * (change - cubic.end_rise)
    return cubic.start + share * (change + (1 - share) * bend)


@compiled
def _mean(cubic: _Cubic) -> float:
    return (cubic.start + cubic.end) / 2 + (cubic.start_rise - cubic.end_rise) / 12


@compiled
def _extremes(cubic: _Cubic) -> tuple[float, float]:
    turn = cubic.start
    if cubic.start_rise * cubic.end_rise < 0:
        turn = _value_at(cubic, cubic.start_rise / (cubic.start_rise - cubic.end_rise))
    return min(cubic.start, cubic.end, turn), max(cubic.start, cubic.end, turn)


@compiled
def _crossing(cubic: _Cubic, level: float) -> float:
    """The share of the step at which the cubic rises through `level`."""
    low, high, below, above = 0.0, 1.0, cubic.start - level, cubic.end - level
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        excess = _value_at(cubic, middle) - level
        if excess < 0:
            low, below = middle, excess
        else:
            high, above = middle, excess
    return low + (high - low) * below / (below - above)
