"""One step of Rodas4, an L-stable Rosenbrock method of order 4 (Hairer & Wanner).

The sheave settles within milliseconds, which would hold an explicit method to such steps.
"""

from typing import TypeAlias

from problems.variator.dynamics import (
    SHIFTING,
    Plant,
    Setting,
    Sheaves,
    State,
    engine_torque,
    rates,
    sheaves_at,
)
from synth.authoring import Array, compiled

_Matrix: TypeAlias = tuple[State, State, State]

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
_ZERO = (0.0, 0.0, 0.0)
# For the Jacobian, as a share of each quantity's scale. A smaller one magnifies rounding.
_DIFFERENCE_STEP = 1e-5


@compiled
def _plus(a: State, factor: float, b: State) -> State:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@compiled
def _times(factor: float, a: State) -> State:
    return factor * a[0], factor * a[1], factor * a[2]


@compiled
def _combine(
    base: State, weights: tuple[float, ...], k1: State, k2: State, k3: State, k4: State
) -> State:
    first = _plus(_plus(base, weights[0], k1), weights[1], k2)
    return _plus(first, 1.0, _plus(_times(weights[2], k3), weights[3], k4))


@compiled
def _cross(a: State, b: State) -> State:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@compiled
def _dot(a: State, b: State) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@compiled
def _invert(columns: _Matrix) -> _Matrix:
    """The rows of the inverse."""
    a, b, c = columns
    scale = 1 / _dot(a, _cross(b, c))
    return _times(scale, _cross(b, c)), _times(scale, _cross(c, a)), _times(scale, _cross(a, b))


@compiled
def _apply(rows: _Matrix, right: State) -> State:
    return _dot(rows[0], right), _dot(rows[1], right), _dot(rows[2], right)


@compiled
def step(
    plant: Plant,
    engine: Array,
    table: Array,
    cam: Array,
    setting: Setting,
    sheaves: Sheaves,
    state: State,
    h: float,
) -> tuple[State, State]:
    """The state `h` seconds on, and an estimate of its error. `sheaves` are those at `state`."""
    shifting, (w1, w2, y) = setting.regime == SHIFTING, state
    dw, dy = _DIFFERENCE_STEP * plant.idle_speed, _DIFFERENCE_STEP * plant.travel
    drive = engine_torque(engine, w1)
    moved = sheaves_at(plant, table, cam, setting, y + dy) if shifting else sheaves
    rate = rates(plant, setting, sheaves, drive, state)[0]
    with_dw1 = rates(plant, setting, sheaves, engine_torque(engine, w1 + dw), (w1 + dw, w2, y))[0]
    with_dw2 = rates(plant, setting, sheaves, drive, (w1, w2 + dw, y))[0]
    with_dy = rates(plant, setting, moved, drive, state)[0]
    # The columns of I/(γ·h) − J, with the Jacobian J by forward differences.
    diagonal = 1 / (_GAMMA * h)
    inverse = _invert(
        (
            _plus((diagonal, 0.0, 0.0), 1 / dw, _plus(rate, -1.0, with_dw1)),
            _plus((0.0, diagonal, 0.0), 1 / dw, _plus(rate, -1.0, with_dw2)),
            _plus((0.0, 0.0, diagonal), 1 / dy, _plus(rate, -1.0, with_dy)),
        )
    )

    def stage(point: State, earlier: State) -> State:
        there = sheaves_at(plant, table, cam, setting, point[2]) if shifting else sheaves
        slope = rates(plant, setting, there, engine_torque(engine, point[0]), point)[0]
        return _apply(inverse, _plus(slope, 1 / h, earlier))

    k1 = k2 = k3 = k4 = _apply(inverse, rate)  # stages that are yet to come have no weight
    k2 = stage(_combine(state, _A[0], k1, k2, k3, k4), _combine(_ZERO, _C[0], k1, k2, k3, k4))
    k3 = stage(_combine(state, _A[1], k1, k2, k3, k4), _combine(_ZERO, _C[1], k1, k2, k3, k4))
    k4 = stage(_combine(state, _A[2], k1, k2, k3, k4), _combine(_ZERO, _C[2], k1, k2, k3, k4))
    point = _combine(state, _A[3], k1, k2, k3, k4)
    k5 = stage(point, _combine(_ZERO, _C[3], k1, k2, k3, k4))
    point = _plus(point, 1.0, k5)
    error = stage(point, _combine(_times(_C_LAST, k5), _C[4], k1, k2, k3, k4))
    return _plus(point, 1.0, error), error
