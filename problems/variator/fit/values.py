"""The values of a car that a fit may find: where each stands in a study, and its default range."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from problems.variator.car_inputs import Car
from synth import InputError, Real


class Value(NamedTuple):
    key: str  # of the input
    description: str
    unit: str
    valid: tuple[float, float]
    range: Callable[[Car], tuple[float, float]]
    applies: Callable[[Car], bool] = lambda car: True


def _about(value: float | None, low: float, high: float) -> tuple[float, float]:
    return low * (value or 0.0), high * (value or 0.0)


def _has_belt_clutch(car: Car) -> bool:
    return car.clutch.kind == "belt"


def _has_shoes(car: Car) -> bool:
    return car.clutch.kind == "centrifugal"


VALUES = {
    "shift_resistance": Value(
        "belt.shift_resistance",
        "Force that moves the belt across the sheaves, for each mm per radian of the driver",
        "kN/mm",
        (0, 1e4),
        lambda car: (0, 300),
    ),
    "clamping_loss": Value(
        "belt.clamping_loss",
        "Torque that the belt loses on each pulley, over the driven pulley's clamping force",
        "mm",
        (0, 20),
        lambda car: (0, 3),
    ),
    "thrust_factor": Value(
        "belt.thrust_factor",
        "Factor on the thrust with which the belt opens the driver pulley",
        "",
        (0.02, 5),
        lambda car: (0.05, 2),
    ),
    "belt_friction": Value(
        "belt.friction", "Friction between belt and sheaves", "", (0.02, 2), lambda car: (0.15, 1)
    ),
    # More than this would lock the shallower helices that a team may try next.
    "helix_friction": Value(
        "helix.friction", "Friction of the helix's followers", "", (0, 0.8), lambda car: (0, 0.35)
    ),
    "torque_share": Value(
        "helix.torque_share",
        "Share of the driven torque that the helix carries",
        "",
        (0.01, 1),
        lambda car: (0.3, 1),
    ),
    "clutch_friction": Value(
        "clutch.friction",
        "Friction of a belt clutch while it slips",
        "",
        (0.02, 2),
        lambda car: (0.1, 1),
        _has_belt_clutch,
    ),
    "free_travel": Value(
        "pulleys.free_travel",
        "Travel of the driver sheave from rest until it touches the belt",
        "mm",
        (0, 100),
        lambda car: _about(car.pulleys.travel, 0, 0.25),
        _has_belt_clutch,
    ),
    "engagement_speed": Value(
        "clutch.engagement_speed",
        "Engine speed at which a centrifugal clutch starts to drive",
        "rpm",
        (0, 50_000),
        lambda car: _about(car.clutch.engagement_speed, 0.8, 1.2),
        _has_shoes,
    ),
    "stall_speed": Value(
        "clutch.stall_speed",
        "Engine speed at which a centrifugal clutch holds the engine's full torque",
        "rpm",
        (1, 50_000),
        lambda car: _about(car.clutch.stall_speed, 0.8, 1.2),
        _has_shoes,
    ),
    "arm_mass": Value(
        "flyweights.arm_mass",
        "Mass of all the hinged arms without their weights",
        "kg",
        (0, 100),
        lambda car: _about(car.flyweights.arm_mass or 0.1, 0, 3),
        lambda car: car.flyweights.kind == "hinged",
    ),
    "travel": Value(
        "pulleys.travel",
        "Travel of the driver sheave from low gear to high",
        "mm",
        (0.5, 500),
        lambda car: _about(car.pulleys.travel, 0.85, 1.15),
    ),
    "engine_inertia": Value(
        "engine.inertia",
        "Moment of inertia of the engine and the driver pulley",
        "kg*m^2",
        (1e-5, 100),
        lambda car: _about(car.engine.inertia, 0.3, 3),
    ),
    "mass": Value(
        "vehicle.mass",
        "Mass of the vehicle with its driver",
        "kg",
        (1, 1e5),
        lambda car: _about(car.vehicle.mass, 0.7, 1.5),
    ),
    "drag_area": Value(
        "vehicle.drag_area",
        "Drag coefficient times frontal area, with any other loss that grows with speed",
        "m^2",
        (0, 50),
        lambda car: _about(car.vehicle.drag_area or 0.5, 0.5, 5),
    ),
    "rolling_resistance": Value(
        "vehicle.rolling_resistance",
        "Rolling resistance over weight",
        "",
        (0, 1),
        lambda car: (0, 0.2),
    ),
    "efficiency": Value(
        "vehicle.efficiency",
        "Efficiency from the driven shaft to the road",
        "%",
        (10, 100),
        lambda car: (60, 100),
    ),
    "tyre_friction": Value(
        "vehicle.tyre_friction",
        "Most traction over the whole weight on the road",
        "",
        (0.01, 5),
        lambda car: (0.2, 1.3),
    ),
}
_USUAL = (
    *("shift_resistance", "clamping_loss", "thrust_factor", "helix_friction"),
    *("clutch_friction", "arm_mass", "drag_area"),
)


def declare_variables(car: Car, names: list[str] | None) -> dict[str, Real]:
    variables = {}
    usual = [name for name in _USUAL if VALUES[name].applies(car)]
    if car.flyweights.arm_mass is not None:  # it can be weighed
        usual.remove("arm_mass")
    for name in names or usual:
        value = VALUES[name]
        if not value.applies(car):
            raise InputError(f"this car has no {value.key}. Remove {name}.", "fit")
        low, high = (float(f"{end:.3g}") for end in value.range(car))
        ends = max(low, value.valid[0]), min(high, value.valid[1])
        variables[name] = Real(*ends, value.unit, valid=value.valid, description=value.description)
    return variables


def given_value(car: Car, name: str) -> float | None:
    table, key = VALUES[name].key.split(".")
    value: float | None = getattr(getattr(car, table), key)
    return value


def with_values(car: Any, values: Mapping[str, float]) -> Any:
    """The same inputs, with these values in place of theirs. Nothing is checked again."""
    for name, value in values.items():
        table, key = VALUES[name].key.split(".")
        car = car.model_copy(update={table: getattr(car, table).model_copy(update={key: value})})
    return car
