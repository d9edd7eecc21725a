"""The records that the compiled launch passes around.

Speeds are in rad/s, travels in mm, torques in N·m and forces in N. Everything from the driven
pulley to the road is reduced to the driven shaft. `machine` works out the numbers.
"""

from typing import NamedTuple, TypeAlias

# The speeds of the driver and driven pulleys, the driver sheave's travel, the speed on the far side
# of a centrifugal clutch from the pulleys (the engine's or the wheels'), and the vehicle's speed.
State: TypeAlias = tuple[float, float, float, float, float]
DRIVER, DRIVEN, TRAVEL, FAR_SIDE, VEHICLE = range(5)

BELT_CLUTCH, ENGINE_SHAFT, DRIVEN_SHAFT = range(3)  # where the clutch is

# Where the driver sheave is. OPEN is short of the belt; HELD is by friction, between the stops.
OPEN, LOW, SHIFTING, HELD, HIGH = range(5)

# The columns of the table that all designs share. Its rows are equal steps of travel.
SPEED_RATIO = 0  # 1/u, which is nearly linear in travel
TRAVEL_RATIO = 1  # a = dx/dy
DRIVEN_TRAVEL = 2  # x, of the driven sheave
BELT_LOAD = 3  # 1/h − b: the belt's thrust on the driver, for each N·m on the driven shaft
GRIP = 4  # the clamping force that each N·m on the driven shaft needs
DRIVER_HOLD = 5  # the torque that a belt clutch carries for each N of clamping


class Plant(NamedTuple):
    """What all designs share."""

    engine_inertia: float  # with the driver pulley
    driven_inertia: float  # with the wheels and the vehicle
    vehicle_inertia: float
    pulley_inertia: float  # of the pulley that a centrifugal clutch parts from the rest
    clutch_place: float
    clutch_gain: float  # its shoes carry gain·ω² − offset
    clutch_offset: float
    max_ratio: float
    min_ratio: float
    travel: float  # to high gear
    idle_speed: float
    peak_torque: float
    drag: float  # the air's torque over the square of the vehicle's speed
    tyre_friction: float
    shift_resistance: float  # c, in N/mm
    steepest_lead: float  # of the sheave, in mm for each radian of the driver
    steep_resistance: float  # adds to c beyond that
    clamping_loss: float  # λ, in m
    thrust_factor: float  # τ


class Road(NamedTuple):
    load: float  # of rolling and climbing
    weight: float  # the part that presses the tyres on the road


class Course(NamedTuple):
    """Lengths are angles of the driven shaft."""

    level: Road
    grade: Road
    grade_start: float
    distance: float  # 0 if there is none to time
    duration: float


class Tune(NamedTuple):
    """One design, but for its flyweights and cam."""

    driver_preload: float  # in low gear
    driver_stiffness: float
    driven_preload: float
    driven_stiffness: float
    twist_preload: float  # the thrust of the driven spring's torque, through the helix
    twist_stiffness: float
    helix: float  # its thrust for each N·m
    upshift: float  # the factor that friction puts on the helix's thrust
    back_shift: float
    engagement_speed: float  # of a belt clutch
    start_speed: float  # of the engine


class Mode(NamedTuple):
    """Which equations hold. A coupling is 0 while it grips, and 1 or −1 as it slips."""

    clutch: int  # 1 while the engine's side is the faster
    belt: int
    tyres: int
    sheave: int
    way: int  # 1 up and −1 back: how the sheave moves, or last did
    standing: int


class Sheaves(NamedTuple):
    """One design at one travel."""

    speed_ratio: float
    travel_ratio: float
    belt_load: float
    grip: float
    driver_hold: float
    weights: float  # K/ω₁²
    driver_spring: float
    driven_spring: float  # its axial force alone
    twist_spring: float


class Motion(NamedTuple):
    """What the equations give at one state."""

    rate: State
    drive: float  # the engine's torque
    clutch_torque: float  # of a centrifugal clutch
    driver_torque: float  # that the belt takes
    driven_torque: float  # that the belt gives
    traction: float
    road_load: float  # with drag
