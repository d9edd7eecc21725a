"""What is measured along a launch. Units as in `records`, and energies in J."""

import math
from typing import NamedTuple, TypeAlias

from problems.variator.dynamics import clutch_capacity, engine_speed, pinch, wheel_speed
from problems.variator.hermite import Cubic, crossing, extremes, value_at
from problems.variator.records import (
    BELT_CLUTCH,
    DRIVEN,
    DRIVEN_SHAFT,
    DRIVER,
    ENGINE_SHAFT,
    FAR_SIDE,
    HELD,
    LOW,
    SHIFTING,
    TRAVEL,
    VEHICLE,
    Course,
    Mode,
    Motion,
    Plant,
    Road,
    Sheaves,
    State,
    Tune,
)
from problems.variator.regimes import clutch_slip, regime
from synth.authoring import Array, compiled

# The columns of the results. They start as NaN, and stay so for what never happens.
(
    TOP_SPEED,
    FINAL_ANGLE,
    DISTANCE_TIME,
    GRADE_TIME,  # at the foot of the grade
    MIN_SHIFT_SPEED,  # of the engine
    MAX_SHIFT_SPEED,
    SHIFT_END_SPEED,  # of the vehicle, on first meeting high gear
    GRIP_USED,  # the largest share of the clamping force that the belt needs
    CLUTCH_RESERVE,  # the least torque to spare in a centrifugal clutch, beyond low gear
    MAX_ACCELERATION,
    LASTING_SLIP,
    # These end when every target is reached.
    MAX_ENGINE_SPEED,
    MIN_GRADE_SPEED,  # of the engine, on the grade
    FRICTION_USED,  # by the tyres
    CLUTCH_HEAT,
    BELT_HEAT,
    TYRE_HEAT,
    TIMES,  # from here on, the time to each target speed
) = range(18)

# Powers, or the energies that they add up to. The first two go in, and the rest come out.
Flows: TypeAlias = tuple[float, float, float, float, float, float, float]
FLOWS = ("engine", "helix", "road", "clamping", "clutch", "belt", "tyres")
NO_FLOWS = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
TRACE = (
    *("time", "angle", "engine_speed", "speed", "travel", "torque", "road_load", "on_grade"),
    *("regime", "sheave", "slip", "wheel_speed", "spinning", "loss_torque", "kinetic", *FLOWS),
)


class Point(NamedTuple):
    """One instant of a launch."""

    state: State
    sheaves: Sheaves
    motion: Motion


class Step(NamedTuple):
    time: float  # at its start
    length: float
    start: Point
    end: Point
    angle: Cubic
    energies: Flows


@compiled
def cubic_of(start: Point, end: Point, h: float, index: int) -> Cubic:
    """Of one entry of the state, over a step."""
    rises = h * start.motion.rate[index], h * end.motion.rate[index]
    return Cubic(start.state[index], end.state[index], rises[0], rises[1])


@compiled
def start(plant: Plant, out: Array) -> None:
    out[TOP_SPEED] = out[MAX_SHIFT_SPEED] = out[MAX_ENGINE_SPEED] = 0.0
    out[GRIP_USED] = out[MAX_ACCELERATION] = out[FRICTION_USED] = 0.0
    out[CLUTCH_HEAT] = out[BELT_HEAT] = out[TYRE_HEAT] = 0.0
    out[MIN_SHIFT_SPEED] = out[MIN_GRADE_SPEED] = out[LASTING_SLIP] = math.inf
    out[CLUTCH_RESERVE] = plant.peak_torque  # finite, even if it never leaves low gear


@compiled
def _share(faster: float, slower: float) -> float:
    return abs(faster - slower) / max(abs(faster), abs(slower), 1e-9)


@compiled
def slip(plant: Plant, mode: Mode, point: Point) -> float:
    """The share of the engine's speed that the clutch and the belt lose."""
    if mode.clutch == 0 and mode.belt == 0:
        return 0.0
    geared = engine_speed(plant, point.state) * point.sheaves.speed_ratio
    return _share(geared, wheel_speed(plant, point.state))


@compiled
def is_taking_up(plant: Plant, mode: Mode, state: State) -> bool:
    """Whether the drive slips below low gear's speed, wherever the sheaves may be."""
    slow = wheel_speed(plant, state) * plant.max_ratio < engine_speed(plant, state)
    return (mode.clutch != 0 or mode.belt != 0) and slow


@compiled
def measure_loads(
    plant: Plant, tune: Tune, road: Road, mode: Mode, point: Point, racing: bool, out: Array
) -> None:
    """A margin goes on below 0 as the slip grows, so that a search can find its way back."""
    state, sheaves, now = point
    torque = now.driven_torque
    clamping = tune.helix * max(torque, 0.0) + sheaves.driven_spring + sheaves.twist_spring
    used = sheaves.grip * abs(torque) / max(clamping, 1e-9)
    if mode.belt != 0 and used > 1 - 1e-9:  # it slips on the driven pulley
        excess = _share(state[DRIVER] * sheaves.speed_ratio, state[DRIVEN])
        if plant.clutch_place == BELT_CLUTCH:
            hold = sheaves.driver_hold * pinch(sheaves, state[DRIVER])
            excess = min(excess, _share(hold, abs(now.driver_torque)))
        used = 1 + excess
    out[GRIP_USED] = max(out[GRIP_USED], used)
    out[MAX_ACCELERATION] = max(out[MAX_ACCELERATION], now.rate[VEHICLE])
    if racing:
        out[FRICTION_USED] = max(out[FRICTION_USED], abs(now.traction) / road.weight)
    beyond_low = mode.sheave > LOW and not is_taking_up(plant, mode, state)
    if beyond_low and plant.clutch_place != BELT_CLUTCH:
        reserve = clutch_capacity(plant, state) - abs(now.clutch_torque)
        if mode.clutch != 0:
            reserve = -plant.peak_torque * slip(plant, mode, point)
        out[CLUTCH_RESERVE] = min(out[CLUTCH_RESERVE], reserve)


@compiled
def _loss_torque(point: Point) -> float:
    """Of the belt's clamping, at the driver."""
    return point.motion.driver_torque - point.motion.driven_torque * point.sheaves.speed_ratio


@compiled
def powers(plant: Plant, mode: Mode, point: Point) -> Flows:
    state, sheaves, now = point
    belt_speed = state[DRIVEN] / sheaves.speed_ratio  # at the driver
    # While the belt grips, the pulleys' speeds differ only as the helix turns.
    mismatch = now.driver_torque * (state[DRIVER] - belt_speed)
    return (
        now.drive * engine_speed(plant, state),
        0.0 if mode.belt else -mismatch,
        now.road_load * state[VEHICLE],
        _loss_torque(point) * belt_speed,
        now.clutch_torque * clutch_slip(plant, state),
        mismatch if mode.belt else 0.0,
        now.traction * (wheel_speed(plant, state) - state[VEHICLE]),
    )


@compiled
def added(total: Flows, factor: float, more: Flows) -> Flows:
    return (
        total[0] + factor * more[0],
        total[1] + factor * more[1],
        total[2] + factor * more[2],
        total[3] + factor * more[3],
        total[4] + factor * more[4],
        total[5] + factor * more[5],
        total[6] + factor * more[6],
    )


@compiled
def add_heats(energies: Flows, share: float, out: Array) -> None:
    out[CLUTCH_HEAT] += share * energies[4]
    out[BELT_HEAT] += share * energies[5]
    out[TYRE_HEAT] += share * energies[6]


@compiled
def _kinetic_energy(plant: Plant, state: State) -> float:
    pulley = state[DRIVEN] if plant.clutch_place == DRIVEN_SHAFT else state[DRIVER]
    wheels = plant.driven_inertia - plant.vehicle_inertia
    twice = plant.engine_inertia * engine_speed(plant, state) ** 2
    twice += wheels * wheel_speed(plant, state) ** 2 + plant.vehicle_inertia * state[VEHICLE] ** 2
    return (twice + plant.pulley_inertia * (pulley**2 - state[FAR_SIDE] ** 2)) / 2


@compiled
def record(
    plant: Plant,
    mode: Mode,
    point: Point,
    time: float,
    angle: float,
    on_grade: bool,
    energies: Flows,
    row: Array,
) -> None:
    """Fill a row with the columns of TRACE."""
    state, _, now = point
    values = (
        *(time, angle, engine_speed(plant, state), state[VEHICLE], state[TRAVEL]),
        *(now.driven_torque, now.road_load, 1.0 * on_grade, 1.0 * regime(mode), 1.0 * mode.sheave),
        slip(plant, mode, point),
        wheel_speed(plant, state),
        1.0 * abs(mode.tyres),
        _loss_torque(point),
        _kinetic_energy(plant, state),
        *energies,
    )
    for column in range(len(values)):
        row[column] = values[column]


@compiled
def measure_step(
    plant: Plant,
    course: Course,
    mode: Mode,
    targets: Array,
    step: Step,
    on_grade: bool,
    pending: int,
    out: Array,
) -> int:
    """`pending` targets are yet to be reached. Returns how many still are after the step."""
    first, last = step.start, step.end
    engine = FAR_SIDE if plant.clutch_place == ENGINE_SHAFT else DRIVER
    revs = cubic_of(first, last, step.length, engine)
    slowest, fastest = extremes(revs)
    if SHIFTING <= mode.sheave <= HELD and not is_taking_up(plant, mode, first.state):
        out[MIN_SHIFT_SPEED] = min(out[MIN_SHIFT_SPEED], slowest)
        out[MAX_SHIFT_SPEED] = max(out[MAX_SHIFT_SPEED], fastest)
    if pending > 0:
        reached, share = _time_targets(targets, course.distance, step, out)
        pending -= reached
        if pending == 0:
            slowest = fastest = value_at(revs, share)
            before, after = slip(plant, mode, first), slip(plant, mode, last)
            out[LASTING_SLIP] = before + share * (after - before)
            # The part of the step's heat that comes before the target, with its power not level.
            tilt = added(powers(plant, mode, first), -1.0, powers(plant, mode, last))
            add_heats(tilt, step.length * share * (1 - share) / 2, out)
        add_heats(step.energies, 1.0 if pending else share, out)
        out[MAX_ENGINE_SPEED] = max(out[MAX_ENGINE_SPEED], fastest)
        if on_grade:
            out[MIN_GRADE_SPEED] = min(out[MIN_GRADE_SPEED], slowest, revs.start)
    out[TOP_SPEED] = max(out[TOP_SPEED], last.state[VEHICLE])
    return pending


@compiled
def _time_targets(targets: Array, distance: float, step: Step, out: Array) -> tuple[int, float]:
    """Time the targets first reached in a step. Returns their count, and its share at the last."""
    speed = cubic_of(step.start, step.end, step.length, VEHICLE)
    reached, last_share = 0, 0.0
    for index in range(len(targets)):
        if out[TOP_SPEED] < targets[index] <= speed.end:
            share = crossing(speed, targets[index])
            out[TIMES + index] = step.time + step.length * share
            reached, last_share = reached + 1, max(last_share, share)
    if step.angle.start < distance <= step.angle.end:
        share = crossing(step.angle, distance)
        out[DISTANCE_TIME] = step.time + step.length * share
        reached, last_share = reached + 1, max(last_share, share)
    return reached, last_share


@compiled
def finish(plant: Plant, mode: Mode, point: Point, angle: float, out: Array) -> None:
    revs = engine_speed(plant, point.state)
    out[FINAL_ANGLE] = angle
    out[LASTING_SLIP] = min(out[LASTING_SLIP], slip(plant, mode, point))
    if not out[MAX_SHIFT_SPEED] > 0:  # it never shifted
        out[MIN_SHIFT_SPEED] = out[MAX_SHIFT_SPEED] = revs
    if out[MIN_GRADE_SPEED] == math.inf:
        out[MIN_GRADE_SPEED] = revs


@compiled
def end_shift(targets: Array, before: float, after: float, out: Array) -> int:
    """Meet high gear, with these speeds on either side. Returns how many targets are lost again.

    The stop takes a little speed back. If a target that is lost again counted, the best cam would
    sit on the edge of a jump in its time.
    """
    out[SHIFT_END_SPEED] = after
    lost = 0
    if before == out[TOP_SPEED] and after < before:
        out[TOP_SPEED] = after
        for index in range(len(targets)):
            if after < targets[index] <= before:
                out[TIMES + index] = math.nan
                lost += 1
    return lost
