"""A study's car and roads as the records that a launch needs."""

import math

import numpy as np

from problems.variator import forces, kernel
from problems.variator.car_inputs import Car
from problems.variator.forces import RPM
from problems.variator.geometry import Shift
from problems.variator.inputs import Inputs
from problems.variator.records import BELT_CLUTCH, DRIVEN_SHAFT, ENGINE_SHAFT, Course, Plant, Road
from synth.authoring import Array

LAUNCH = "launch"  # the event that every study has

_GRAVITY = 9.81  # m/s²
_AIR_DENSITY = 1.225  # kg/m³
# Unless the study gives it, the pulley's share of the inertia on a centrifugal clutch's shaft.
_DRIVER_SHARE, _DRIVEN_SHARE = 0.02, 1 / 3
_LIGHTEST_WHEELS = 1e-4  # of the vehicle's inertia: what may slip must weigh something
_ENDLESS_FRICTION = 1e9
# With no resistance, the sheave would jump and chatter whenever the belt slips. So it always has a
# trace of one, and a firm one if it would cross its travel within this many radians of the driver.
_QUICKEST_SHIFT = 30.0
_TRACE_RESISTANCE = 3e-3  # of the firm one


def road_per_radian(car: Car) -> float:
    """In m, for each radian of the driven shaft."""
    return car.vehicle.wheel_radius / 1000 / car.vehicle.final_drive


def _lever(car: Car) -> float:
    """The torque on the driven shaft for each N at the road."""
    return road_per_radian(car) / (car.vehicle.efficiency / 100)


def belt_table(car: Car, shift: Shift) -> Array:
    """The columns that `records` names. The thrusts are for 1 N·m on the driven shaft."""
    belt, half_angle = car.belt, car.pulleys.groove_half_angle
    speed_ratio = 1 / shift.ratio
    grip = forces.grip_thrust(1.0, shift.driven_diameter, belt.friction, half_angle)
    elastic = forces.elastic_thrust(
        torque=speed_ratio,
        width=belt.width,
        wrap=shift.driver_wrap,
        friction=belt.friction,
        half_angle=shift.driver_half_angle,
        modulus_ratio=belt.modulus_ratio,
    )
    belt_load = elastic + (1 - shift.travel_ratio) * grip
    slipping = car.clutch.friction or belt.friction
    hold = 1 / forces.grip_thrust(1.0, shift.driver_diameter, slipping, shift.driver_half_angle)
    columns = [speed_ratio, shift.travel_ratio, shift.driven_travel, belt_load, grip, hold]
    return np.column_stack(columns)


def plant_of(car: Car, shift: Shift) -> Plant:
    engine, clutch, belt = car.engine, car.clutch, car.belt
    reach, low = road_per_radian(car), shift.ratio[0]
    vehicle = car.vehicle.mass * reach * _lever(car)
    wheels = max(car.vehicle.driven_inertia, _LIGHTEST_WHEELS * vehicle)
    place, pulley, gain, offset = BELT_CLUTCH, _DRIVER_SHARE * engine.inertia, 0.0, 0.0
    if clutch.stall_speed is not None and clutch.engagement_speed is not None:
        start, stall = (clutch.engagement_speed * RPM) ** 2, (clutch.stall_speed * RPM) ** 2
        place, gain = ENGINE_SHAFT, engine.torque(clutch.stall_speed) / (stall - start)
        offset = gain * start
    if clutch.shaft == "driven":
        place, pulley, gain, offset = (
            DRIVEN_SHAFT,
            _DRIVEN_SHARE * wheels,
            gain * low**3,
            offset * low,
        )
    peak_torque, idle_speed = engine.torque.torque.max(), engine.idle_speed * RPM
    force = forces.grip_thrust(peak_torque, shift.driver_diameter[0], belt.friction, 0.0)
    lead = car.pulleys.travel / _QUICKEST_SHIFT
    plant = Plant(
        engine_inertia=engine.inertia,
        driven_inertia=wheels + vehicle,
        vehicle_inertia=vehicle,
        pulley_inertia=clutch.pulley_inertia or pulley,
        clutch_place=place,
        clutch_gain=gain,
        clutch_offset=offset,
        max_ratio=low,
        min_ratio=shift.ratio[-1],
        travel=car.pulleys.travel,
        idle_speed=idle_speed,
        peak_torque=peak_torque,
        drag=_AIR_DENSITY / 2 * car.vehicle.drag_area * reach**2 * _lever(car),
        tyre_friction=car.vehicle.tyre_friction or _ENDLESS_FRICTION,
        shift_resistance=max(1000 * (belt.shift_resistance or 0), _TRACE_RESISTANCE * force / lead),
        steepest_lead=lead,
        steep_resistance=force / lead,
        clamping_loss=(belt.clamping_loss or 0) / 1000,
        thrust_factor=belt.thrust_factor,
    )
    return Plant(*map(float, plant))  # one type, so that the kernel compiles once


def courses_of(inputs: Inputs) -> dict[str, Course]:
    """By the name of each event."""
    start = inputs.grade_start if inputs.grade else 0.0
    courses = {LAUNCH: _course(inputs, inputs.grade, start, inputs.distance or 0.0)}
    if hill := inputs.hill_climb:
        courses["hill_climb"] = _course(inputs, hill.grade, 0.0, hill.distance)
    if back := inputs.back_shift:
        courses["back_shift"] = _course(
            inputs, back.grade, back.run_up, back.run_up + back.distance
        )
    return courses


def _course(car: Car, grade: float, grade_start: float, distance: float) -> Course:
    weight, reach = car.vehicle.mass * _GRAVITY * _lever(car), road_per_radian(car)

    def road(slope: float) -> Road:
        pressing = weight * math.cos(slope)
        return Road(pressing * car.vehicle.rolling_resistance + weight * math.sin(slope), pressing)

    hill = road(math.atan(grade / 100))
    return Course(road(0.0), hill, grade_start / reach, distance / reach, kernel.DURATION)
