"""When a launch passes from one mode of `dynamics` to another, and with what speeds."""

from typing import TypeAlias

from problems.variator.dynamics import (
    belt_capacity,
    clutch_capacity,
    coupled,
    mobilities,
    shift_force,
    twist,
    wheel_speed,
)
from problems.variator.records import (
    BELT_CLUTCH,
    DRIVEN,
    DRIVEN_SHAFT,
    DRIVER,
    ENGINE_SHAFT,
    FAR_SIDE,
    HELD,
    HIGH,
    LOW,
    OPEN,
    SHIFTING,
    TRAVEL,
    VEHICLE,
    Mode,
    Motion,
    Plant,
    Road,
    Sheaves,
    State,
    Tune,
)
from synth.authoring import compiled

# Numbers of order 1. When one falls below 0, the mode changes.
Guards: TypeAlias = tuple[float, float, float, float, float, float, float]
_CLUTCH, _BELT_AHEAD, _BELT_BACK, _TYRES, _UP, _BACK, _VEHICLE = range(7)
_NEVER = 1.0

REGIMES = ("standing", "slipping", "low", "shifting", "high")


@compiled
def regime(mode: Mode) -> int:
    """Its place in REGIMES."""
    if mode.standing:
        return 0
    if mode.clutch != 0 or mode.belt != 0:
        return 1
    return 2 if mode.sheave == LOW else 4 if mode.sheave == HIGH else 3


@compiled
def at_rest(plant: Plant, tune: Tune) -> tuple[Mode, State]:
    speed, by_belt = tune.start_speed, int(plant.clutch_place == BELT_CLUTCH)
    still = 0 * by_belt  # not a literal, for which numba would compile everything twice
    mode = Mode(1 - by_belt, by_belt, still, OPEN if by_belt else LOW, still + 1, still + 1)
    if plant.clutch_place == ENGINE_SHAFT:
        return mode, (0.0, 0.0, 0.0, speed, 0.0)
    if plant.clutch_place == DRIVEN_SHAFT:
        return mode, (speed, speed / plant.max_ratio, 0.0, 0.0, 0.0)
    return mode, (speed, 0.0, 0.0, speed, 0.0)


@compiled
def clutch_slip(plant: Plant, state: State) -> float:
    """How much faster the engine's side of a centrifugal clutch turns."""
    if plant.clutch_place == DRIVEN_SHAFT:
        return state[DRIVEN] - state[FAR_SIDE]
    return state[FAR_SIDE] - state[DRIVER]


@compiled
def guards(
    plant: Plant, tune: Tune, road: Road, mode: Mode, sheaves: Sheaves, state: State, now: Motion
) -> Guards:
    # Speeds and torques of the driven shaft, as shares of idle speed and peak torque in low gear.
    per_speed = plant.max_ratio / plant.idle_speed
    per_torque = 1 / (plant.peak_torque * plant.max_ratio)
    to_driven = 1.0 if plant.clutch_place == DRIVEN_SHAFT else plant.max_ratio
    torque, shifting = now.driven_torque, twist(tune, sheaves) * now.rate[TRAVEL]

    clutch = ahead = back = _NEVER
    if mode.clutch != 0:
        clutch = mode.clutch * clutch_slip(plant, state) * (per_speed / to_driven)
    elif plant.clutch_place != BELT_CLUTCH:
        clutch = (clutch_capacity(plant, state) - abs(now.clutch_torque)) * (per_torque * to_driven)

    if mode.belt == 0:
        least, most = belt_capacity(plant, tune, mode, sheaves, state)
        ahead, back = min((most - torque) * per_torque, _NEVER), (torque - least) * per_torque
    elif mode.sheave != OPEN:
        slip = state[DRIVER] * sheaves.speed_ratio + shifting - state[DRIVEN]
        ahead = mode.belt * slip * per_speed

    if mode.tyres != 0:
        tyres = mode.tyres * (wheel_speed(plant, state) - state[VEHICLE]) * per_speed
    else:
        tyres = min((plant.tyre_friction * road.weight - abs(now.traction)) * per_torque, _NEVER)

    up = down = _NEVER
    if mode.sheave == OPEN:
        up = (tune.engagement_speed - state[DRIVER]) / plant.idle_speed
    elif mode.sheave == SHIFTING:
        up, down = 1 - state[TRAVEL] / plant.travel, state[TRAVEL] / plant.travel
        if tune.upshift > tune.back_shift:  # friction holds a sheave that comes to rest
            moving = mode.way * shifting * per_speed
            up, down = (up, moving) if mode.way > 0 else (moving, down)
    else:
        if mode.sheave != HIGH:
            force, load = shift_force(plant, tune, sheaves, state[DRIVER], 1)
            up = (torque - force / load) * per_torque
        if mode.sheave != LOW:
            force, load = shift_force(plant, tune, sheaves, state[DRIVER], -1)
            down = (force / load - torque) * per_torque

    if mode.standing:
        vehicle = (road.load - now.traction) * per_torque
    else:
        vehicle = state[VEHICLE] * per_speed
    return clutch, ahead, back, tyres, up, down, vehicle


@compiled
def switch(
    plant: Plant,
    tune: Tune,
    mode: Mode,
    sheaves: Sheaves,
    state: State,
    now: Motion,
    guard: Guards,
    tolerance: float,
) -> tuple[Mode, State, float]:
    """The mode that the lowest guard leads to, its state, and the energy that a jolt takes."""
    clutch, belt, tyres, sheave, way, standing = mode
    driver, driven, travel, far_side, vehicle = state
    lowest = min(guard)
    # If a jolt has carried a slip far past 0, the coupling slips the other way.
    reversal = -1 if lowest < -4 * tolerance else 0
    if guard[_CLUTCH] == lowest:
        clutch = reversal * clutch if clutch else 1 if now.clutch_torque > 0 else -1
    elif guard[_BELT_AHEAD] == lowest:
        belt = 1 if belt == 0 else 0 if sheave == SHIFTING else reversal * belt
    elif guard[_BELT_BACK] == lowest:
        belt = -1
    elif guard[_TYRES] == lowest:
        tyres = reversal * tyres if tyres else 1 if now.traction > 0 else -1
    elif guard[_VEHICLE] == lowest:
        standing = 1 - standing
    else:
        towards = 1 if guard[_UP] == lowest else -1
        if sheave == OPEN:
            sheave = LOW
        elif sheave != SHIFTING:
            sheave, way = SHIFTING, towards
        elif towards != way and tune.upshift > tune.back_shift:
            sheave = HELD
        else:
            sheave, travel = (HIGH, plant.travel) if towards > 0 else (LOW, 0.0)
    mode = Mode(clutch, belt, tyres, sheave, way, standing)

    if standing and tyres == 0:
        if plant.clutch_place == DRIVEN_SHAFT and clutch != 0:
            far_side = 0.0
        else:
            driven = 0.0
    lost = 0.0
    if belt == 0 and sheave != SHIFTING:  # the pulleys turn as one, and keep their momentum
        ratio = sheaves.speed_ratio
        if sheave != HELD:
            ratio = 1 / (plant.min_ratio if sheave == HIGH else plant.max_ratio)
        driver_mobility, driven_mobility, _ = mobilities(plant, mode)
        mismatch = driver * ratio - driven
        impulse = mismatch / (driver_mobility * ratio**2 + driven_mobility)
        driven += impulse * driven_mobility
        driver, lost = driven / ratio, impulse * mismatch / 2
    return mode, coupled(plant, mode, (driver, driven, travel, far_side, vehicle)), lost
