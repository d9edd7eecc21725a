"""The equations of a launch, regime by regime: eqs 20 to 22 of Avanesyants (2003), at first order.

A state is (ω₁, ω₂, y): the engine's and the driven shaft's speeds in rad/s, and the driver
sheave's travel in mm. Torques are in N·m and forces in N. The symbols are those of the docs.

    J₁·ω̇₁ = M_engine − M/u      J₂·ω̇₂ = M − M_road      ẏ = (ω₂ − ω₁/u)/b

`rates` gives these, with the driven torque M of each regime. `guards` say when a regime ends, and
`next_regime` what follows. `kernel` integrates them, and `machine` works out their constants.
"""

from typing import NamedTuple, TypeAlias

from synth.authoring import Array, compiled

State: TypeAlias = tuple[float, float, float]

# In the order of a launch. The clutch slips in the first two, and is closed in the rest.
STANDING, SLIPPING, LOW, SHIFTING, HIGH = range(5)
REGIMES = ("standing", "slipping", "low", "shifting", "high")
_NEVER = 1.0  # a guard that cannot fall

# The columns of the table that all designs share. Its rows are equal steps of travel.
SPEED_RATIO = 0  # 1/u, which is nearly linear in travel
TRAVEL_RATIO = 1  # a = dx/dy
DRIVEN_TRAVEL = 2  # x, of the driven sheave
BELT_LOAD = 3  # 1/h − b: the belt's thrust on the driver, for each N·m on the driven shaft
GRIP = 4  # the clamping force that each N·m on the driven shaft needs


class Plant(NamedTuple):
    """What all designs share. Inertia and road load are reduced to the driven shaft."""

    engine_inertia: float
    driven_inertia: float
    max_ratio: float
    min_ratio: float
    travel: float  # to high gear
    idle_speed: float
    peak_torque: float
    level_load: float  # the road's torque, without drag
    grade_load: float  # in its place, once the driven shaft has turned through `grade_start`
    grade_start: float
    drag: float  # the air's torque over ω₂²


class Setting(NamedTuple):
    """One design, in one regime, on one stretch of road."""

    regime: int
    road_load: float
    flyweight_mass: float
    driver_preload: float
    driver_stiffness: float
    driven_preload: float
    driven_stiffness: float
    helix: float  # its thrust for each N·m
    clutch_gain: float  # the clutch carries gain·ω₁² − offset
    clutch_offset: float


class Sheaves(NamedTuple):
    """One design at one travel. In balance, the driven torque is gain·ω₁² − offset."""

    speed_ratio: float  # 1/u
    gain: float  # h·K/ω₁²
    offset: float  # h·(P₁ + a·P₂)
    lead: float  # 1/b, in mm for each radian that the helix turns
    driven_spring: float  # P₂
    grip: float  # as in the column GRIP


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
def sheaves_at(plant: Plant, table: Array, cam: Array, setting: Setting, travel: float) -> Sheaves:
    """Eq. 19, by cubics through the four nearest rows. `cam` holds z·z′ for each row, in m."""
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

    thrust = w0 * cam[row] + w1 * cam[row + 1] + (w2 * cam[row + 2] + w3 * cam[row + 3])
    travel_ratio = read(TRAVEL_RATIO)
    driver_spring = setting.driver_preload + setting.driver_stiffness * travel
    driven_spring = setting.driven_preload + setting.driven_stiffness * read(DRIVEN_TRAVEL)
    twist = setting.helix * travel_ratio  # b
    arm = 1 / (twist + read(BELT_LOAD))  # h
    gain = setting.flyweight_mass * thrust * arm
    offset = (driver_spring + travel_ratio * driven_spring) * arm
    return Sheaves(read(SPEED_RATIO), gain, offset, 1000 / twist, driven_spring, read(GRIP))


@compiled
def clutch_torque(setting: Setting, engine_speed: float) -> float:
    return max(setting.clutch_gain * engine_speed**2 - setting.clutch_offset, 0.0)


@compiled
def balance_torque(sheaves: Sheaves, engine_speed: float) -> float:
    """The driven torque at which the sheaves are in balance: M = h·(K − P₁ − a·P₂)."""
    return sheaves.gain * engine_speed**2 - sheaves.offset


@compiled
def rates(
    plant: Plant, setting: Setting, sheaves: Sheaves, drive: float, state: State
) -> tuple[State, float]:
    """The state's rate of change, and the torque on the driven shaft. `drive` is the engine's."""
    engine_speed, driven_speed, _ = state
    road = setting.road_load + plant.drag * driven_speed**2
    ratio = plant.min_ratio if setting.regime == HIGH else plant.max_ratio  # unless it is shifting
    shift_rate = 0.0
    if setting.regime == SHIFTING:
        torque = balance_torque(sheaves, engine_speed)
        shift_rate = (driven_speed - engine_speed * sheaves.speed_ratio) * sheaves.lead
    elif setting.regime <= SLIPPING:
        torque = clutch_torque(setting, engine_speed) * ratio
    else:  # against a stop, engine and vehicle move as one
        inertia = plant.driven_inertia + plant.engine_inertia * ratio**2
        torque = road + (drive * ratio - road) * (plant.driven_inertia / inertia)
    engine_rate = (drive - torque * sheaves.speed_ratio) * (1 / plant.engine_inertia)
    driven_rate = (torque - road) * (1 / plant.driven_inertia)
    if setting.regime == STANDING:  # the vehicle does not roll back
        driven_rate = 0.0
    return (engine_rate, driven_rate, shift_rate), torque


@compiled
def guards(
    plant: Plant, setting: Setting, sheaves: Sheaves, state: State, torque: float
) -> tuple[float, float]:
    """Two numbers of order 1 that end the regime when they fall below 0.

    The first leads to the next regime, and the second to the one before.
    """
    engine_speed, driven_speed, travel = state
    scale = plant.peak_torque * plant.max_ratio
    if setting.regime == STANDING:  # until the clutch overcomes the road
        return (setting.road_load - torque) / scale, _NEVER
    if setting.regime == SLIPPING:  # until the clutch closes, or the vehicle stops
        clutch_speed = driven_speed * plant.max_ratio
        return (engine_speed - clutch_speed) / plant.idle_speed, clutch_speed / plant.idle_speed
    if setting.regime == SHIFTING:  # until either stop
        return 1 - travel / plant.travel, travel / plant.travel
    surplus = (balance_torque(sheaves, engine_speed) - torque) / scale
    if setting.regime == LOW:  # until the weights overcome the load, or the clutch slips
        return -surplus, (clutch_torque(setting, engine_speed) * plant.max_ratio - torque) / scale
    return _NEVER, surplus  # in high gear, until the load overcomes the weights


@compiled
def next_regime(
    plant: Plant, regime: int, guard: tuple[float, float], state: State
) -> tuple[int, State]:
    """The regime that the lower guard leads to, and its state. Locking keeps angular momentum."""
    regime += 1 if guard[0] < guard[1] else -1
    engine_speed, driven_speed, _ = state
    if regime == STANDING:
        return regime, (engine_speed, 0.0, 0.0)
    if regime in (LOW, HIGH):
        ratio = plant.max_ratio if regime == LOW else plant.min_ratio
        momentum = plant.engine_inertia * ratio * engine_speed + plant.driven_inertia * driven_speed
        speed = momentum / (plant.engine_inertia * ratio**2 + plant.driven_inertia)
        return regime, (speed * ratio, speed, 0.0 if regime == LOW else plant.travel)
    return regime, state
