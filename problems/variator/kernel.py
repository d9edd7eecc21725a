"""Integrate launches through their regimes, and measure them on the way. Units as in `dynamics`."""

import math

from problems.variator.dynamics import (
    HIGH,
    LOW,
    SHIFTING,
    STANDING,
    Plant,
    Setting,
    clutch_torque,
    engine_torque,
    guards,
    rates,
    sheaves_at,
    successor,
)
from problems.variator.rosenbrock import step
from synth.authoring import Array, compiled

DURATION = 600.0  # s: long enough for the speed to settle
MOST_STEPS = 6000  # so that no input can keep a launch going

# What a launch measures. The time to each target speed follows; it is NaN if never reached.
(
    TOP_SPEED,
    TURNED,  # the driven shaft's angle at the end
    DISTANCE_TIME,
    MIN_SHIFT_SPEED,
    MAX_SHIFT_SPEED,
    MIN_ENGINE_SPEED,
    MAX_ENGINE_SPEED,  # until every target is reached
    SHIFT_END_SPEED,
    GRIP_USED,  # the most of the clamping force that the belt needs
    CLUTCH_RESERVE,  # the least torque to spare in the closed clutch, beyond low gear
    MAX_ACCELERATION,
    TIMES,
) = range(12)
TRACE = ("time", "engine_speed", "driven_speed", "travel", "turned", "torque", "road", "regime")


@compiled
def _cubic(start: float, end: float, rise: float, last_rise: float, t: float) -> float:
    """Hermite's cubic over one step; each rise is a slope times the step."""
    change = end - start
    bend = (1 - t) * (rise - change) + t * (change - last_rise)
    return start + t * (change + (1 - t) * bend)


@compiled
def _crossing(start: float, end: float, rise: float, last_rise: float, level: float) -> float:
    """The share of the step at which the cubic rises through `level`."""
    low, high, below, above = 0.0, 1.0, start - level, end - level
    for _ in range(12):
        middle = (low + high) / 2
        excess = _cubic(start, end, rise, last_rise, middle) - level
        if excess < 0:
            low, below = middle, excess
        else:
            high, above = middle, excess
    return low + (high - low) * below / (below - above)


@compiled
def _extremes(start: float, end: float, rise: float, last_rise: float) -> tuple[float, float]:
    turn = start
    if rise * last_rise < 0:
        turn = _cubic(start, end, rise, last_rise, rise / (rise - last_rise))
    return min(start, end, turn), max(start, end, turn)


@compiled
def _share_before(before: float, after: float, tolerance: float) -> float:
    """How much of a step to keep so that it ends just past a guard's zero; 1 if it does."""
    if after >= -tolerance:
        return 1.0
    return min(max((before + tolerance / 2) / (before - after), 1e-3), 0.999)


@compiled
def _on_the_ladder(h: float) -> float:
    """The nearest step of four binary digits.

    An estimate of error is mostly rounding in its last digits. Steps that followed those would
    differ between processors, and so would each extreme that is read at their ends.
    """
    digits, exponent = math.frexp(h)
    return math.ldexp(math.floor(16 * digits + 0.5) / 16, exponent)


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

    A row of `parts` holds the numbers of a `Setting`, from the mass on.
    No step exceeds `spacing`·(1 s + the time so far). If `trace` has rows, the last design's
    steps go there, and their number is returned.
    """
    rows = 0
    for design in range(len(parts)):
        cam, out, p = cams[min(design, len(cams) - 1)], results[design], parts[design]
        own = (p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7])
        regime = STANDING + 0 * design  # not a literal, for which numba would compile twice
        state = (plant.idle_speed, 0.0, 0.0)
        time = turned = top = most_shift = most_engine = grip = surge = 0.0
        least_shift = least_engine = reserve = math.inf
        on_grade, changed, rows, h = plant.grade_start <= 0, True, 0, 0.02
        waiting = len(targets) + (distance > 0)
        setting, rate, torque = Setting(regime, 0.0, *own), state, 0.0
        sheaves, guard = sheaves_at(plant, table, cam, setting, 0.0), (1.0, 1.0)
        for _ in range(MOST_STEPS):
            if changed:
                road = plant.grade_load if on_grade else plant.level_load
                setting = Setting(regime, road, *own)
                sheaves = sheaves_at(plant, table, cam, setting, state[2])
                drive = engine_torque(engine, state[0])
                rate, torque = rates(plant, setting, sheaves, drive, state)
                guard = guards(plant, setting, sheaves, state, torque)
                if min(guard) < -tolerance:  # the regime is over before it has begun
                    regime, state = successor(plant, regime, guard[0] < guard[1], state)
                    continue
                changed = False

            clamping = setting.helix * max(torque, 0.0) + sheaves.driven_spring
            grip = max(grip, sheaves.grip * abs(torque) / max(clamping, 1e-9))
            surge = max(surge, rate[1])
            if regime > LOW:
                carried = torque * sheaves.speed_ratio
                reserve = min(reserve, clutch_torque(setting, state[0]) - carried)
            if rows < len(trace):
                row = (time, *state, turned, torque, setting.road_load, float(regime))
                for column in range(len(row)):
                    trace[rows, column] = row[column]
                rows += 1
            if time >= DURATION:
                break

            h = min(h, spacing * (1 + time), DURATION * 1.000001 - time)
            new, error = step(plant, engine, table, cam, setting, sheaves, state, h)
            speeds = error[0] ** 2 + (error[1] * plant.max_ratio) ** 2
            size = speeds / plant.idle_speed**2 + (error[2] / plant.travel) ** 2
            size = math.sqrt(size) / tolerance
            growth = min(0.85 / math.sqrt(math.sqrt(size)), 5.0)
            if not size <= 1:
                h = _on_the_ladder(h * (growth if growth > 0.1 else 0.1))
                continue
            moved = sheaves_at(plant, table, cam, setting, new[2])
            new_rate, new_torque = rates(plant, setting, moved, engine_torque(engine, new[0]), new)
            new_guard = guards(plant, setting, moved, new, new_torque)
            rises = (h * rate[1], h * new_rate[1])
            new_turned = turned + h * ((state[1] + new[1]) / 2 + (rises[0] - rises[1]) / 12)
            keep = min(
                _share_before(guard[0], new_guard[0], tolerance),
                _share_before(guard[1], new_guard[1], tolerance),
            )
            if not on_grade:
                before, after = 1 - turned / plant.grade_start, 1 - new_turned / plant.grade_start
                keep = min(keep, _share_before(before, after, tolerance))
            if keep < 1:
                h *= keep
                continue

            slowest, fastest = _extremes(state[0], new[0], h * rate[0], h * new_rate[0])
            least_engine = min(least_engine, slowest)
            if regime == SHIFTING:
                least_shift, most_shift = min(least_shift, slowest), max(most_shift, fastest)
            unfinished, finish = waiting > 0, 0.0
            for index in range(len(targets)):
                if top < targets[index] <= new[1]:
                    at = _crossing(state[1], new[1], rises[0], rises[1], targets[index])
                    out[TIMES + index], finish = time + h * at, max(finish, at)
                    waiting -= 1
            if turned < distance <= new_turned:
                at = _crossing(turned, new_turned, h * state[1], h * new[1], distance)
                out[DISTANCE_TIME], finish = time + h * at, max(finish, at)
                waiting -= 1
            if unfinished:
                if waiting == 0:
                    fastest = _cubic(state[0], new[0], h * rate[0], h * new_rate[0], finish)
                most_engine = max(most_engine, fastest)
            time, turned, top = time + h, max(new_turned, turned), max(top, new[1])
            state, sheaves, rate, torque, guard = new, moved, new_rate, new_torque, new_guard
            h = _on_the_ladder(h * growth)

            if not on_grade and turned >= plant.grade_start:
                on_grade = changed = True
            if min(guard) < 0:
                regime, state = successor(plant, regime, guard[0] < guard[1], state)
                changed = True
                if regime == HIGH and math.isnan(out[SHIFT_END_SPEED]):
                    out[SHIFT_END_SPEED] = state[1]
                    # The stop takes a little speed back. If a target that is lost again counted,
                    # the best cam would sit on the edge of a jump in its time.
                    for index in range(len(targets)):
                        if state[1] < targets[index] <= new[1] == top:
                            out[TIMES + index] = math.nan
                            waiting += 1
                    top = state[1] if new[1] == top else top

        out[TOP_SPEED], out[TURNED], out[GRIP_USED] = top, turned, grip
        out[MAX_ACCELERATION] = surge
        out[MIN_ENGINE_SPEED], out[MAX_ENGINE_SPEED] = least_engine, most_engine
        shifted = most_shift > 0
        out[MIN_SHIFT_SPEED] = least_shift if shifted else state[0]
        out[MAX_SHIFT_SPEED] = most_shift if shifted else state[0]
        out[CLUTCH_RESERVE] = min(reserve, plant.peak_torque)
    return rows
