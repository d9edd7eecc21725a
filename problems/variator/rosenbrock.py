"""One step of Rodas4, an L-stable Rosenbrock method of order 4 (Hairer & Wanner).

The sheave settles within milliseconds, which would hold an explicit method to such steps.
"""

from typing import NamedTuple, TypeAlias

from problems.variator.dynamics import coupled, motion, sheaves_at
from problems.variator.measures import Point
from problems.variator.records import (
    FAR_SIDE,
    SHIFTING,
    TRAVEL,
    VEHICLE,
    Mode,
    Plant,
    Road,
    Sheaves,
    State,
    Tune,
)
from synth.authoring import Array, compiled

_Triple: TypeAlias = tuple[float, float, float]  # for both pulleys and the travel

_GAMMA = 0.25
# For each stage after the first, the weights of the earlier ones in its state (A) and slope (C).
_A = (
    (1.544, 0.0, 0.0, 0.0),
    (0.9466785280815826, 0.2557011698983284, 0.0, 0.0),
    (3.314825187068521, 2.896124015972201, 0.9986419139977817, 0.0),
    (1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895),
)
_C = (
    (-5.6688, 0.0, 0.0, 0.0),
    (-2.430093356833875, -0.2063599157091915, 0.0, 0.0),
    (-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0.0),
    (7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616),
    (8.083246795921522, -7.981132988064893, -31.52159432874328, 16.31930543123136),
)
_C_LAST = -6.058818238834054
_ZERO = (0.0, 0.0, 0.0, 0.0, 0.0)
# For the Jacobian, as a share of each quantity's scale. A smaller one magnifies rounding.
_DIFFERENCE_STEP = 1e-6


class _Solver(NamedTuple):
    """For I/(γ·h) − J, which is a block of three with a border.

    A slipping coupling's torque depends on one of its sides at most. So the clutch's far side
    either acts on the block or is acted on by it, and a vehicle on slipping tyres does neither.
    """

    rows: tuple[_Triple, _Triple, _Triple]  # of the block's inverse
    from_far_side: _Triple
    to_far_side: _Triple
    far_side: float  # one over its entry on the diagonal
    vehicle: float


@compiled
def _plus(a: State, factor: float, b: State) -> State:
    return (
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
        a[3] + factor * b[3],
        a[4] + factor * b[4],
    )


@compiled
def _times(factor: float, a: State) -> State:
    return factor * a[0], factor * a[1], factor * a[2], factor * a[3], factor * a[4]


@compiled
def _combine(
    base: State, weights: tuple[float, ...], k1: State, k2: State, k3: State, k4: State
) -> State:
    first = _plus(_plus(base, weights[0], k1), weights[1], k2)
    return _plus(first, 1.0, _plus(_times(weights[2], k3), weights[3], k4))


@compiled
def _cross(factor: float, a: _Triple, b: _Triple) -> _Triple:
    x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    return factor * x, factor * y, factor * z


@compiled
def _dot(a: _Triple, b: _Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@compiled
def _factorise(diagonal: float, j0: State, j1: State, j2: State, border: State) -> _Solver:
    """From the Jacobian's columns. Those of the far side and the vehicle are summed in `border`."""
    a = (diagonal - j0[0], -j0[1], -j0[2])
    b = (-j1[0], diagonal - j1[1], -j1[2])
    c = (-j2[0], -j2[1], diagonal - j2[2])
    scale = 1 / _dot(a, _cross(1.0, b, c))
    return _Solver(
        (_cross(scale, b, c), _cross(scale, c, a), _cross(scale, a, b)),
        (border[0], border[1], border[2]),
        (j0[FAR_SIDE], j1[FAR_SIDE], j2[FAR_SIDE]),
        1 / (diagonal - border[FAR_SIDE]),
        1 / (diagonal - border[VEHICLE]),
    )


@compiled
def _solve(solver: _Solver, right: State) -> State:
    far_side, (x, y, z), rows = solver.far_side * right[FAR_SIDE], solver.from_far_side, solver.rows
    known = (right[0] + x * far_side, right[1] + y * far_side, right[2] + z * far_side)
    block = _dot(rows[0], known), _dot(rows[1], known), _dot(rows[2], known)
    far_side += solver.far_side * _dot(solver.to_far_side, block)
    return block[0], block[1], block[2], far_side, solver.vehicle * right[VEHICLE]


@compiled
def step(
    plant: Plant,
    engine: Array,
    table: Array,
    weights: Array,
    tune: Tune,
    road: Road,
    mode: Mode,
    start: Point,
    h: float,
) -> tuple[State, State]:
    """The state `h` seconds on, and an estimate of its error."""
    state, rate, shifting = start.state, start.motion.rate, mode.sheave == SHIFTING

    def rate_at(sheaves: Sheaves, point: State) -> State:
        return motion(plant, engine, tune, road, mode, sheaves, coupled(plant, mode, point)).rate

    def column(sheaves: Sheaves, size: float, direction: State) -> State:
        return _times(1 / size, _plus(rate_at(sheaves, _plus(state, size, direction)), -1.0, rate))

    dw, dy = _DIFFERENCE_STEP * plant.idle_speed, _DIFFERENCE_STEP * plant.travel
    with_travel = border = _ZERO
    if shifting:
        with_travel = column(sheaves_at(plant, table, weights, tune, state[TRAVEL] + dy), dy, _ZERO)
    if mode.clutch != 0 or mode.tyres != 0:
        border = column(start.sheaves, dw, (0.0, 0.0, 0.0, 1.0, 1.0))
    with_driver = column(start.sheaves, dw, (1.0, 0.0, 0.0, 0.0, 0.0))
    # While shifting, each difference raises the torque, away from the corner where the loss ends.
    with_driven = column(start.sheaves, -dw if shifting else dw, (0.0, 1.0, 0.0, 0.0, 0.0))
    solver = _factorise(1 / (_GAMMA * h), with_driver, with_driven, with_travel, border)

    def stage(point: State, earlier: State) -> State:
        there = start.sheaves
        if shifting:
            there = sheaves_at(plant, table, weights, tune, point[TRAVEL])
        return _solve(solver, _plus(rate_at(there, point), 1 / h, earlier))

    k1 = k2 = k3 = k4 = _solve(solver, rate)  # stages that are yet to come have no weight
    k2 = stage(_combine(state, _A[0], k1, k2, k3, k4), _combine(_ZERO, _C[0], k1, k2, k3, k4))
    k3 = stage(_combine(state, _A[1], k1, k2, k3, k4), _combine(_ZERO, _C[1], k1, k2, k3, k4))
    k4 = stage(_combine(state, _A[2], k1, k2, k3, k4), _combine(_ZERO, _C[2], k1, k2, k3, k4))
    point = _combine(state, _A[3], k1, k2, k3, k4)
    k5 = stage(point, _combine(_ZERO, _C[3], k1, k2, k3, k4))
    point = _plus(point, 1.0, k5)
    error = stage(point, _combine(_times(_C_LAST, k5), _C[4], k1, k2, k3, k4))
    return coupled(plant, mode, _plus(point, 1.0, error)), coupled(plant, mode, error)
