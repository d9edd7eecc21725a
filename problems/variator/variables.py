"""What a variator study may choose, and the parts and cam that a choice stands for."""

from typing import Any

import numpy as np

from problems.variator import forces
from problems.variator.cams import Cam, cam_for_thrust, knot_basis, overload_factor
from problems.variator.car_inputs import Car, Spring
from problems.variator.forces import RPM
from problems.variator.machine import Machine, Parts
from problems.variator.records import GRIP
from synth import Choice, Real
from synth.authoring import Array, Columns, Variable

SIDES = ("driver", "driven")
FLYWEIGHT_MASS = "Mass of all the flyweights together"
HELIX_ANGLE = "Angle of the helix from the plane of rotation"
DRIVEN_TWIST = "Angle by which the driven spring is twisted in low gear"
PRELOAD = "Force of the {} pulley's spring at rest"
STIFFNESS = "Axial stiffness of the {} pulley's spring"
_KNOTS = 8
_TYPICAL_SLOPE = 0.7  # dz/dy, to scale the mass for a cam that is yet to be shaped


def declare_variables(machine: Machine) -> dict[str, Variable]:
    """The default ranges are scaled to the force that the engine's torque needs in low gear."""
    travel, cam = machine.plant.travel, machine.cam
    force = machine.plant.peak_torque * machine.plant.max_ratio * machine.table[0, GRIP]
    radius = machine.inputs.cam.start_radius
    shape = (radius, _TYPICAL_SLOPE) if cam is None else (cam.radius.mean(), cam.slope.mean())
    mass = force / forces.flyweight_thrust(1.0, machine.baseline_speed, *shape)
    variables: dict[str, Variable] = {
        "flyweight_mass": _range(0.4 * mass, 8 * mass, "kg", (1e-3, 100), FLYWEIGHT_MASS)
    }
    for side, min_preload in zip(SIDES, (0.0, 0.1 * force), strict=True):
        if springs := listed_springs(machine.inputs, side):
            about = f"Name of the {side} pulley's spring, from {side}_springs"
            variables[f"{side}_spring"] = Choice([each.name for each in springs], description=about)
            continue
        variables[f"{side}_preload"] = _range(
            min_preload, 2.5 * force, "N", (0, 1e6), PRELOAD.format(side)
        )
        variables[f"{side}_stiffness"] = _range(
            min_preload / travel / 2, 1.5 * force / travel, "N/mm", (0, 1e5), STIFFNESS.format(side)
        )
    variables["helix_angle"] = _range(20, 60, "deg", (3, 89), HELIX_ANGLE)
    if "driven_twist" in part_names(machine.inputs):
        variables["driven_twist"] = _range(0, 90, "deg", (0, 720), DRIVEN_TWIST)
    return variables | _shape_variables(machine)


def _range(
    low: float, high: float, unit: str, valid: tuple[float, float], about: str, label: str = ""
) -> Real:
    """With its ends kept within `valid`, and rounded to two figures."""
    low, high = (float(f"{min(max(end, valid[0]), valid[1]):.2g}") for end in (low, high))
    return Real(low, high, unit, valid=valid, description=about, label=label)


def listed_springs(inputs: Car, side: str) -> list[Spring] | None:
    return inputs.driver_springs if side == "driver" else inputs.driven_springs


def part_names(car: Car) -> list[str]:
    """The variables that choose the weights, the springs and the helix."""
    names = ["flyweight_mass"]
    for side in SIDES:
        kinds = ("spring",) if listed_springs(car, side) else ("preload", "stiffness")
        names += [f"{side}_{kind}" for kind in kinds]
    twists = any(spring.torsion_rate for spring in car.driven_springs or ())
    return [*names, "helix_angle", *(["driven_twist"] if twists else [])]


def factor_names(machine: Machine) -> list[str]:
    cam = machine.inputs.cam
    return [f"cam_factor_{n + 1}" for n in range(cam.knots or _KNOTS) if cam.kind == "free"]


def _shape_variables(machine: Machine) -> dict[str, Variable]:
    kind = machine.inputs.cam.kind
    if kind == "mean-rate":
        about = "Duration T of the shift for which the cam is shaped, which sets its mean rate"
        return {"run_up_time": _range(1, 60, "s", (0.05, 1e4), about, "Run-up time")}
    if kind == "overload":
        return _overload_variables(machine.plant.travel)
    names = factor_names(machine)
    variables: dict[str, Variable] = {}
    for number, name in enumerate(names, 1):
        knot = f"knot {number} of {len(names)}"
        about = f"Factor on the constant-speed cam's thrust at {knot}, from low gear to high"
        variables[name] = _range(0.2, 3, "", (0.02, 20), about, f"Thrust factor, {knot}")
    return variables


def _overload_variables(travel: float) -> dict[str, Variable]:
    whole, blend = (0.0, 2 * travel), (0.02 * travel, 2 * travel)
    return {
        "overload_start": _range(
            0, 0.7 * travel, "mm", whole, "Sheave travel y_z at which the overload starts"
        ),
        "overload_length": _range(
            0, 0.9 * travel, "mm", whole, "Sheave travel from the overload's start to the unloading"
        ),
        "blend_length": _range(
            0.1 * travel, 0.6 * travel, "mm", blend, "Sheave travel of each change of thrust"
        ),
        "overload": _range(0, 100, "%", (0, 500), "Rise in thrust above the constant-speed cam's"),
        "unload": _range(
            0, 50, "%", (0, 95), "Final drop in thrust below the constant-speed cam's"
        ),
    }


def _column(design: Columns, name: str) -> Array:
    return np.asarray(design[name], dtype=float).reshape(-1, 1)


def parts_of(machine: Machine, design: Columns) -> Parts:
    nothing = np.zeros(np.size(design["flyweight_mass"]))
    columns = {"torsion_rate": nothing, "driven_twist": nothing, **design}
    for side in SIDES:
        if listed := listed_springs(machine.inputs, side):
            by_name = {spring.name: spring for spring in listed}
            springs = [by_name[name] for name in np.ravel(design[f"{side}_spring"])]
            columns[f"{side}_preload"] = np.array([spring.force for spring in springs])
            columns[f"{side}_stiffness"] = np.array([spring.stiffness for spring in springs])
            columns["torsion_rate"] = np.array([spring.torsion_rate or 0.0 for spring in springs])
    return Parts(*(_column(columns, name) for name in Parts._fields))


def cam_of(machine: Machine, parts: Parts, design: Columns) -> Cam:
    if machine.cam is not None:
        return machine.cam
    kind, travel, plant = machine.inputs.cam.kind, machine.shift.travel, machine.plant
    factor: Any = 1.0
    extra_torque: Any = 0.0
    if kind == "free":
        factors = np.hstack([_column(design, name) for name in factor_names(machine)])
        # Not `@`, whose rounding depends on the size of the batch.
        factor = np.einsum("dk,kp->dp", factors, knot_basis(factors.shape[1], len(travel)))
    elif kind == "overload":
        names = ("overload_start", "overload_length", "blend_length", "overload", "unload")
        factor = overload_factor(travel, *(_column(design, name) for name in names))
    elif kind == "mean-rate":  # the term of eq. 21 that eq. 25 leaves out, J₁·u·|u̇|·ω₂
        mean_rate = (plant.max_ratio - plant.min_ratio) / _column(design, "run_up_time")
        extra_torque = plant.engine_inertia * mean_rate * machine.baseline_speed * RPM
    mass = machine.inputs.cam.design_mass or parts.flyweight_mass
    thrust = factor * machine.steady_thrust(parts, machine.baseline_speed, extra_torque)
    return _cam_for(machine, thrust, mass, machine.baseline_speed)


def baseline_cam(machine: Machine, parts: Parts, speed: Any) -> Cam:
    """The cam that holds this speed with these parts, in the steady state: eq. 25."""
    return _cam_for(machine, machine.steady_thrust(parts, speed), parts.flyweight_mass, speed)


def _cam_for(machine: Machine, thrust: Array, weights: Any, speed: Any) -> Cam:
    mass, offset = machine.inputs.flyweights.equivalent(weights)
    start = machine.cam.radius[0] if machine.cam else machine.inputs.cam.start_radius
    radius, slope = cam_for_thrust(machine.shift.travel, thrust, mass, speed, start + offset)
    return Cam(radius - offset, slope)
