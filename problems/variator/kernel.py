"""Integrate launches through their modes, and measure them on the way. Units as in `records`.

`_launch` is the loop. Each pass tries one step: it shortens a step that is too coarse or that
overshoots a guard, measures one that it accepts, and changes mode where a guard falls below 0.
"""

import math

from problems.variator import measures
from problems.variator.dynamics import coupled, engine_speed, motion, sheaves_at, wheel_speed
from problems.variator.hermite import Cubic, mean, middle
from problems.variator.measures import (
    GRADE_TIME,
    NO_FLOWS,
    SHIFT_END_SPEED,
    Flows,
    Point,
    Step,
    cubic_of,
)
from problems.variator.records import (
    DRIVEN,
    DRIVER,
    FAR_SIDE,
    HIGH,
    TRAVEL,
    VEHICLE,
    Course,
    Mode,
    Plant,
    Road,
    State,
    Tune,
)
from problems.variator.regimes import at_rest, guards, switch
from problems.variator.rosenbrock import step
from synth.authoring import Array, compiled

DURATION = 600.0  # s: long enough for the speed to settle
MAX_STEPS = 6000  # so that no input can keep a launch going

_FIRST_STEP = 0.1  # s
_STEP_SAFETY = 0.85  # on the step that would just meet the tolerance
_MIN_GROWTH, _MAX_GROWTH = 0.1, 10.0  # of one step over the last
_MAX_SWITCHES = 12  # of the mode at one instant; then a step is taken whatever the guards say


@compiled
def launch_all(
    plant: Plant,
    course: Course,
    engine: Array,
    table: Array,
    weights: Array,
    tunes: Array,
    targets: Array,
    tolerance: float,
    spacing: float,
    results: Array,
    trace: Array,
) -> int:
    """Fill a row of `results` for each design, which has a row of `weights` and one of `tunes`.

    `targets` are speeds of the vehicle. No step exceeds `spacing`·(1 s + the time so far). If
    `trace` has rows, the last design's steps go there, and their number is returned.
    """
    rows = 0
    for design in range(len(tunes)):
        t, cam, out = tunes[design], weights[design], results[design]
        tune = Tune(t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7], t[8], t[9], t[10])
        rows = _launch(
            plant, course, engine, table, cam, tune, targets, tolerance, spacing, out, trace
        )
    return rows


@compiled
def _launch(
    plant: Plant,
    course: Course,
    engine: Array,
    table: Array,
    weights: Array,
    tune: Tune,
    targets: Array,
    tolerance: float,
    spacing: float,
    out: Array,
    trace: Array,
) -> int:
    mode, state = at_rest(plant, tune)
    time, angle, h, energies = 0.0, 0.0, _FIRST_STEP, NO_FLOWS
    on_grade = course.grade_start <= 0
    road = course.grade if on_grade else course.level
    point = _point(plant, engine, table, weights, tune, road, mode, state)
    guard = guards(plant, tune, road, mode, point.sheaves, state, point.motion)
    pending = len(targets) + (course.distance > 0)
    rows, switches, new_road, is_new = 0, 0, False, True
    measures.start(plant, out)

    for _ in range(MAX_STEPS):
        # Change mode. Just after a change, a guard may lie at 0 without calling for another.
        threshold = -tolerance if switches else 0.0
        if new_road or (min(guard) < threshold and switches < _MAX_SWITCHES):
            state = point.state
            if not new_road:
                mode, state, lost = switch(
                    plant, tune, mode, point.sheaves, state, point.motion, guard, tolerance
                )
                jolt = (0.0, 0.0, 0.0, 0.0, 0.0, lost, 0.0)
                energies = measures.added(energies, 1.0, jolt)
                measures.add_heats(jolt, 1.0 * (pending > 0), out)
                if mode.sheave == HIGH and math.isnan(out[SHIFT_END_SPEED]):
                    before = point.state[VEHICLE]
                    pending += measures.end_shift(targets, before, state[VEHICLE], out)
                switches += 1
            point = _point(plant, engine, table, weights, tune, road, mode, state)
            guard = guards(plant, tune, road, mode, point.sheaves, state, point.motion)
            new_road = False
            continue

        if is_new:
            measures.measure_loads(plant, tune, road, mode, point, pending > 0, out)
            if rows < len(trace):
                measures.record(plant, mode, point, time, angle, on_grade, energies, trace[rows])
                rows += 1
            is_new = False
        if time >= course.duration:
            break

        # Try a step, and reject it if its error is too large or is NaN.
        h = min(h, spacing * (1 + time), course.duration * 1.000001 - time)
        slips = mode.clutch != 0 or mode.belt != 0 or mode.tyres != 0
        if slips or mode.standing:
            state, error = step(plant, engine, table, weights, tune, road, mode, point, h)
        else:  # the same, but the compiler knows the zeros and leaves out all that slips
            zero = 0 * mode.way
            gripping = Mode(zero, zero, zero, mode.sheave, mode.way, zero)
            state, error = step(plant, engine, table, weights, tune, road, gripping, point, h)
        error_ratio = _error_norm(plant, error) / tolerance
        growth = min(_STEP_SAFETY / math.sqrt(math.sqrt(error_ratio)), _MAX_GROWTH)
        if not error_ratio <= 1:
            h = _round_step(h * (growth if growth > _MIN_GROWTH else _MIN_GROWTH))
            continue
        end = _point(plant, engine, table, weights, tune, road, mode, state)
        end_guard = guards(plant, tune, road, mode, end.sheaves, state, end.motion)
        speed = cubic_of(point, end, h, VEHICLE)
        end_angle = angle + h * mean(speed)

        # Shorten a step that overshoots a guard or the foot of the grade.
        keep = 1.0
        for index in range(len(guard)):
            keep = min(keep, _share_to_event(guard[index], end_guard[index], tolerance))
        if not on_grade:
            before, after = 1 - angle / course.grade_start, 1 - end_angle / course.grade_start
            keep = min(keep, _share_to_event(before, after, tolerance))
        if keep < 1:
            h *= keep
            continue

        # Accept the step.
        spent = NO_FLOWS
        if len(trace) > 0 or (pending > 0 and slips):
            midway = _point(
                plant, engine, table, weights, tune, road, mode, _midway(plant, mode, point, end, h)
            )
            spent = _simpson(plant, mode, point, midway, end, h)
            energies = measures.added(energies, 1.0, spent)
        angles = Cubic(angle, end_angle, h * speed.start, h * speed.end)
        taken = Step(time, h, point, end, angles, spent)
        pending = measures.measure_step(plant, course, mode, targets, taken, on_grade, pending, out)
        time, angle, point, guard = time + h, max(end_angle, angle), end, end_guard
        switches, is_new = 0, True
        h = _round_step(h * growth)
        if not on_grade and angle >= course.grade_start:
            road, on_grade, new_road, out[GRADE_TIME] = course.grade, True, True, time

    measures.finish(plant, mode, point, angle, out)
    return rows


@compiled
def _point(
    plant: Plant,
    engine: Array,
    table: Array,
    weights: Array,
    tune: Tune,
    road: Road,
    mode: Mode,
    state: State,
) -> Point:
    sheaves = sheaves_at(plant, table, weights, tune, state[TRAVEL])
    return Point(state, sheaves, motion(plant, engine, tune, road, mode, sheaves, state))


# Within a step


@compiled
def _midway(plant: Plant, mode: Mode, start: Point, end: Point, h: float) -> State:
    def at(index: int) -> float:
        return middle(cubic_of(start, end, h, index))

    return coupled(plant, mode, (at(DRIVER), at(DRIVEN), at(TRAVEL), at(FAR_SIDE), at(VEHICLE)))


@compiled
def _simpson(plant: Plant, mode: Mode, start: Point, midway: Point, end: Point, h: float) -> Flows:
    total = measures.added(NO_FLOWS, h / 6, measures.powers(plant, mode, start))
    total = measures.added(total, 2 * h / 3, measures.powers(plant, mode, midway))
    return measures.added(total, h / 6, measures.powers(plant, mode, end))


# The size of a step


@compiled
def _error_norm(plant: Plant, error: State) -> float:
    """With speeds as shares of idle speed, at the engine, and the travel as one of its own."""
    front = max(error[DRIVER] ** 2, engine_speed(plant, error) ** 2)
    back = max(error[DRIVEN] ** 2, wheel_speed(plant, error) ** 2, error[VEHICLE] ** 2)
    speeds = (front + back * plant.max_ratio**2) / plant.idle_speed**2
    return math.sqrt(speeds + (error[TRAVEL] / plant.travel) ** 2)


@compiled
def _share_to_event(before: float, after: float, tolerance: float) -> float:
    """How much of a step to keep so that it ends just past a guard's zero; 1 if it does."""
    if after >= -tolerance or before < -tolerance:
        return 1.0
    aim = (min(before, 0.0) - tolerance) / 2
    return min(max((before - aim) / (before - after), 1e-3), 0.999)


@compiled
def _round_step(h: float) -> float:
    """The nearest step of four binary digits.

    An estimate of error is mostly rounding in its last digits. Steps that followed those would
    differ between processors, and so would each extreme that is read at their ends.
    """
    digits, exponent = math.frexp(h)
    return math.ldexp(math.floor(16 * digits + 0.5) / 16, exponent)
