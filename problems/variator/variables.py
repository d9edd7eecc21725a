"""What a variator study may choose, and the parts and cam that a choice stands for."""

from typing import Any

import numpy as np

from problems.variator import forces
from problems.variator.cams import Cam, cam_for_thrust, knot_basis, overload_factor
from problems.variator.dynamics import GRIP
from problems.variator.forces import RPM
from problems.variator.inputs import Spring
from problems.variator.machine import Machine, Parts
from synth import Choice, Real
from synth.authoring import Array, Columns, Variable

_KNOTS = 8
_SIDES = ("driver", "driven")


def declare(machine: Machine) -> dict[str, Variable]:
    """The default ranges are scaled to the force that the engine's torque needs in low gear."""
    travel, cam = machine.plant.travel, machine.cam
    force = machine.plant.peak_torque * machine.plant.max_ratio * machine.table[0, GRIP]
    radius = machine.inputs.cam.start_radius
    shape = (radius, 0.7) if cam is None else (cam.radius.mean(), cam.slope.mean())
    mass = force / forces.flyweight_thrust(1.0, machine.baseline_speed, *shape)
    variables: dict[str, Variable] = {
        "flyweight_mass": _range(
            0.4 * mass, 8 * mass, "kg", (1e-3, 100), "Of all the weights together"
        )
    }
    for side, least in zip(_SIDES, (0.0, 0.1 * force), strict=True):
        if shelf := _shelf(machine, side):
            variables[f"{side}_spring"] = Choice([spring.name for spring in shelf])
            continue
        variables[f"{side}_preload"] = _range(
            least, 2.5 * force, "N", (0, 1e6), f"Of the {side} pulley's spring, in low gear"
        )
        variables[f"{side}_stiffness"] = _range(
            least / travel / 2, 1.5 * force / travel, "N/mm", (0, 1e5), "Along the shaft"
        )
    variables["helix_angle"] = _range(20, 60, "deg", (3, 89), "From the plane of rotation")
    return variables | _shape_variables(machine)


def _range(low: float, high: float, unit: str, valid: tuple[float, float], about: str) -> Real:
    low, high = (float(f"{min(max(end, valid[0]), valid[1]):.2g}") for end in (low, high))
    return Real(low, high, unit, valid=valid, description=about)


def _shelf(machine: Machine, side: str) -> list[Spring] | None:
    return machine.inputs.driver_springs if side == "driver" else machine.inputs.driven_springs


def factor_names(machine: Machine) -> list[str]:
    cam = machine.inputs.cam
    return [f"cam_factor_{n + 1}" for n in range(cam.knots or _KNOTS) if cam.kind == "free"]


def _shape_variables(machine: Machine) -> dict[str, Variable]:
    kind, travel = machine.inputs.cam.kind, machine.plant.travel
    if kind == "mean-rate":
        return {"run_up_time": _range(1, 60, "s", (0.05, 1e4), "T of the mean rate of shift")}
    if kind == "overload":
        whole, step = (0.0, 2 * travel), (0.02 * travel, 2 * travel)
        return {
            "overload_start": _range(0, 0.7 * travel, "mm", whole, "The travel y_z"),
            "overload_length": _range(0, 0.9 * travel, "mm", whole, "From there to the unloading"),
            "blend_length": _range(0.1 * travel, 0.6 * travel, "mm", step, "Of each change"),
            "overload": _range(0, 100, "%", (0, 500), "Above the constant-speed cam's thrust"),
            "unload": _range(0, 50, "%", (0, 95), "Below the constant-speed cam's thrust"),
        }
    about = "Factors on the constant-speed cam's thrust, from low gear to high"
    return {
        name: _range(0.2, 3, "", (0.02, 20), "" if index else about)
        for index, name in enumerate(factor_names(machine))
    }


def _column(design: Columns, name: str) -> Array:
    return np.asarray(design[name], dtype=float).reshape(-1, 1)


def parts_of(machine: Machine, design: Columns) -> Parts:
    columns = dict(design)
    for side in _SIDES:
        if shelf := _shelf(machine, side):
            by_name = {spring.name: spring for spring in shelf}
            springs = [by_name[name] for name in np.ravel(design[f"{side}_spring"])]
            columns[f"{side}_preload"] = np.array([spring.preload for spring in springs])
            columns[f"{side}_stiffness"] = np.array([spring.stiffness for spring in springs])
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
    return _shaped(machine, parts, mass, factor, extra_torque)


def baseline_cam(machine: Machine, parts: Parts) -> Cam:
    """The cam that holds the baseline speed with these parts, in the steady state: eq. 25."""
    return _shaped(machine, parts, parts.flyweight_mass, 1.0, 0.0)


def _shaped(machine: Machine, parts: Parts, mass: Any, factor: Any, extra_torque: Any) -> Cam:
    speed, load = machine.baseline_speed, machine.load(parts)
    torque = machine.inputs.engine.torque(speed) * machine.shift.ratio + extra_torque
    thrust = factor * (load.springs + torque * load.per_torque)
    start = machine.cam.radius[0] if machine.cam else machine.inputs.cam.start_radius
    return cam_for_thrust(machine.shift.travel, thrust, mass, speed, start or 0.0)
