"""The equations of a launch: eqs 20 to 22 of Avanesyants (2003), with slip, losses and friction.

The drive is a chain of bodies, joined by the clutch, the belt and the tyres. A coupling that slips
carries the most that it can. One that grips carries what keeps its two sides together, or, for the
belt while it shifts, what balances the sheaves. Units are those of `records`, symbols those of
the docs. `regimes` says when the mode changes.
"""

from problems.variator.records import (
    BELT_CLUTCH,
    BELT_LOAD,
    DRIVEN,
    DRIVEN_SHAFT,
    DRIVEN_TRAVEL,
    DRIVER,
    DRIVER_HOLD,
    ENGINE_SHAFT,
    FAR_SIDE,
    GRIP,
    OPEN,
    SHIFTING,
    SPEED_RATIO,
    TRAVEL_RATIO,
    Mode,
    Motion,
    Plant,
    Road,
    Sheaves,
    State,
    Tune,
)
from synth.authoring import Array, compiled

# Shares of idle speed.
_LOSS_FADES = 0.02  # below this, the belt's loss fades, so that it never drives the car backwards
_SLOWEST_SHIFT = 0.05  # a belt that runs slower than this shifts as if it did not


@compiled
def engine_torque(engine: Array, speed: float) -> float:
    """`engine` has a row for each cubic piece: its first speed, then coefficients from t⁰ up."""
    low, high = 0, len(engine)
    while high - low > 1:
        middle = (low + high) // 2
        if speed >= engine[middle, 0]:
            low = middle
        else:
            high = middle
    t = max(speed - engine[low, 0], 0.0)
    return float(engine[low, 1] + t * (engine[low, 2] + t * (engine[low, 3] + t * engine[low, 4])))


@compiled
def sheaves_at(plant: Plant, table: Array, weights: Array, tune: Tune, travel: float) -> Sheaves:
    """By cubics through the four nearest rows. `weights` holds K/ω₁² for each row."""
    last = len(table) - 1
    place = travel * (last / plant.travel)
    row = int(min(place - 1, last - 3.0)) if place > 1 else 0
    t = place - row
    # Lagrange's weights, for rows at t = 0, 1, 2 and 3.
    inner, outer = t * (t - 3) * 0.5, (t - 1) * (t - 2) * (1 / 6)
    w0, w1, w2, w3 = (3 - t) * outer, (t - 2) * inner, (1 - t) * inner, t * outer

    def read(column: int) -> float:
        lower = w0 * table[row, column] + w1 * table[row + 1, column]
        return float(lower + (w2 * table[row + 2, column] + w3 * table[row + 3, column]))

    driven_travel = read(DRIVEN_TRAVEL)
    return Sheaves(
        read(SPEED_RATIO),
        read(TRAVEL_RATIO),
        read(BELT_LOAD),
        read(GRIP),
        read(DRIVER_HOLD),
        w0 * weights[row] + w1 * weights[row + 1] + (w2 * weights[row + 2] + w3 * weights[row + 3]),
        tune.driver_preload + tune.driver_stiffness * travel,
        tune.driven_preload + tune.driven_stiffness * driven_travel,
        tune.twist_preload + tune.twist_stiffness * driven_travel,
    )


# The speeds along the chain. These are linear, so they serve for rates and errors too.


@compiled
def engine_speed(plant: Plant, state: State) -> float:
    return state[FAR_SIDE] if plant.clutch_place == ENGINE_SHAFT else state[DRIVER]


@compiled
def wheel_speed(plant: Plant, state: State) -> float:
    return state[FAR_SIDE] if plant.clutch_place == DRIVEN_SHAFT else state[DRIVEN]


@compiled
def coupled(plant: Plant, mode: Mode, state: State) -> State:
    """The state, with what a clutch or the tyres grip set to the speed of the pulleys' side."""
    driver, driven, travel, far_side, vehicle = state
    behind = plant.clutch_place == DRIVEN_SHAFT
    if mode.clutch == 0:
        far_side = driven if behind else driver
    if mode.tyres == 0:
        vehicle = far_side if behind else driven
    return driver, driven, travel, far_side, 0.0 if mode.standing else vehicle


@compiled
def mobilities(plant: Plant, mode: Mode) -> tuple[float, float, float]:
    """One over the inertia that turns with the driver pulley, the driven pulley and the wheels."""
    in_front = mode.clutch != 0 and plant.clutch_place == ENGINE_SHAFT
    behind = mode.clutch != 0 and plant.clutch_place == DRIVEN_SHAFT
    inertia = plant.driven_inertia - (plant.pulley_inertia if behind else 0.0)
    if mode.tyres != 0:
        wheels = 1 / (inertia - plant.vehicle_inertia)
    else:
        wheels = 0.0 if mode.standing else 1 / inertia  # the vehicle does not roll back
    driver = 1 / (plant.pulley_inertia if in_front else plant.engine_inertia)
    return driver, 1 / plant.pulley_inertia if behind else wheels, wheels


# The belt and the sheaves


@compiled
def pinch(sheaves: Sheaves, driver_speed: float) -> float:
    """K − P₁."""
    return sheaves.weights * driver_speed**2 - sheaves.driver_spring


@compiled
def _clamping(tune: Tune, sheaves: Sheaves, way: int) -> tuple[float, float]:
    """The driven pulley's clamping force: that of its spring, and that for each N·m."""
    friction = tune.upshift if way > 0 else tune.back_shift
    return sheaves.driven_spring + friction * sheaves.twist_spring, friction * tune.helix


@compiled
def shift_force(
    plant: Plant, tune: Tune, sheaves: Sheaves, driver_speed: float, way: int
) -> tuple[float, float]:
    """The force that shifts the sheaves up at no torque, and what each N·m takes from it."""
    spring, helix = _clamping(tune, sheaves, way)
    unloaded = pinch(sheaves, driver_speed) - plant.thrust_factor * sheaves.travel_ratio * spring
    return unloaded, plant.thrust_factor * (sheaves.travel_ratio * helix + sheaves.belt_load)


@compiled
def twist(tune: Tune, sheaves: Sheaves) -> float:
    """b: the radians that the helix turns for each mm of travel."""
    return 0.001 * tune.helix * sheaves.travel_ratio


@compiled
def _belt_loss(
    plant: Plant, tune: Tune, mode: Mode, sheaves: Sheaves, state: State
) -> tuple[float, float]:
    """The torque λ·F₂·(1 + 1/u) at the driver: at no load, and for each N·m of driven torque."""
    spring, helix = _clamping(tune, sheaves, mode.way)
    running = state[DRIVEN] * (plant.max_ratio / (_LOSS_FADES * plant.idle_speed))
    arm = plant.clamping_loss * (1 + sheaves.speed_ratio) * min(max(running, 0.0), 1.0)
    return arm * spring, arm * helix


@compiled
def belt_capacity(
    plant: Plant, tune: Tune, mode: Mode, sheaves: Sheaves, state: State
) -> tuple[float, float]:
    """The least and the most driven torque that the belt carries."""
    spring = sheaves.driven_spring + sheaves.twist_spring + 1e-6
    least, most = -spring / sheaves.grip, spring / max(sheaves.grip - tune.helix, 1e-15)
    if plant.clutch_place == BELT_CLUTCH:
        force = 0.0 if mode.sheave == OPEN else max(pinch(sheaves, state[DRIVER]), 0.0)
        hold = sheaves.driver_hold * force
        idling, loaded = _belt_loss(plant, tune, mode, sheaves, state)
        ratio = sheaves.speed_ratio
        least = max(least, min(-hold / ratio, -(hold + idling) / (ratio + loaded)))
        most = min(most, hold / ratio, (hold - idling) / (ratio + loaded))
    return least, most


@compiled
def clutch_capacity(plant: Plant, state: State) -> float:
    shoes = state[DRIVEN] if plant.clutch_place == DRIVEN_SHAFT else state[FAR_SIDE]
    return max(plant.clutch_gain * shoes**2 - plant.clutch_offset, 0.0)


@compiled
def _beyond(value: float, bound: float) -> float:
    return value - min(max(value, -bound), bound)


@compiled
def motion(
    plant: Plant, engine: Array, tune: Tune, road: Road, mode: Mode, sheaves: Sheaves, state: State
) -> Motion:
    """`state` must be `coupled`."""
    driver, driven, _, _, vehicle = state
    in_front = mode.clutch != 0 and plant.clutch_place == ENGINE_SHAFT
    behind = mode.clutch != 0 and plant.clutch_place == DRIVEN_SHAFT
    driver_mobility, driven_mobility, wheel_mobility = mobilities(plant, mode)
    drive = engine_torque(engine, engine_speed(plant, state))
    clutch = mode.clutch * clutch_capacity(plant, state)
    road_load = road.load + plant.drag * vehicle**2
    at_wheels = mode.tyres * plant.tyre_friction * road.weight if mode.tyres else road_load
    pushing, resisting = clutch if in_front else drive, clutch if behind else at_wheels

    # The belt's torque, and the sheave's speed.
    ratio, shift_rate = sheaves.speed_ratio, 0.0
    idling, loaded = _belt_loss(plant, tune, mode, sheaves, state)
    force, per_torque = shift_force(plant, tune, sheaves, driver, mode.way)
    running, resistance = max(driver, _SLOWEST_SHIFT * plant.idle_speed), plant.shift_resistance
    if mode.belt != 0:
        least, most = belt_capacity(plant, tune, mode, sheaves, state)
        torque = most if mode.belt > 0 else least
        if mode.sheave == SHIFTING:
            force -= per_torque * torque
            excess = _beyond(force / resistance, plant.steepest_lead)
            slowed = excess * plant.steep_resistance / (resistance + plant.steep_resistance)
            shift_rate = running * (force / resistance - slowed)
    elif mode.sheave == SHIFTING:
        shift_rate = (driven - driver * ratio) / twist(tune, sheaves)
        lead = shift_rate / running
        force -= resistance * lead + plant.steep_resistance * _beyond(lead, plant.steepest_lead)
        torque = force / per_torque
    else:
        yielding = ratio * driver_mobility
        gaining = yielding * pushing + driven_mobility * resisting
        mobility = yielding * ratio + driven_mobility
        torque = min(
            gaining / mobility, (gaining - yielding * idling) / (mobility + yielding * loaded)
        )
    driver_torque = ratio * torque + max(idling + loaded * torque, 0.0)

    driver_rate = (pushing - driver_torque) * driver_mobility
    driven_rate = (torque - resisting) * driven_mobility
    wheel_rate = (clutch - at_wheels) * wheel_mobility if behind else driven_rate
    if plant.clutch_place == DRIVEN_SHAFT:
        far_rate, clutch = wheel_rate, torque - plant.pulley_inertia * driven_rate
    elif in_front:
        far_rate = (drive - clutch) * (1 / (plant.engine_inertia - plant.pulley_inertia))
    else:
        far_rate, clutch = driver_rate, driver_torque + plant.pulley_inertia * driver_rate
    if mode.standing:
        traction, vehicle_rate = at_wheels if mode.tyres else clutch if behind else torque, 0.0
    elif mode.tyres:
        traction, vehicle_rate = at_wheels, (at_wheels - road_load) * (1 / plant.vehicle_inertia)
    else:
        traction, vehicle_rate = road_load + plant.vehicle_inertia * wheel_rate, wheel_rate
    rate = (driver_rate, driven_rate, shift_rate, far_rate, vehicle_rate)
    return Motion(rate, drive, clutch, driver_torque, torque, traction, road_load)
