"""The variator's pictures, and the outlines that get machined."""

import math
from collections.abc import Iterator

import numpy as np

from problems.variator.evaluation import launch_time_names
from problems.variator.ideal import IdealLaunch
from problems.variator.plant import LAUNCH
from problems.variator.ramp import ramp_surface
from problems.variator.run import Run
from synth import Curve, Figure, Profile
from synth.authoring import Array

_CIRCLE = np.linspace(0, 2 * np.pi, 73)
_MAX_RAW_POINTS = 2000
_SPEED, _ENGINE_SPEED, _DISTANCE = "Speed (m/s)", "Engine speed (rpm)", "Distance (m)"
_EVENT_TITLES = {"hill_climb": "Hill climb", "back_shift": "Back-shift"}


def figures(run: Run, baseline: Run | None, ideal: IdealLaunch) -> list[Figure]:
    runs = {"Design": run, **({"Baseline": baseline} if baseline else {})}

    def curves(x: str, y: str, event: str = LAUNCH) -> list[Curve]:
        end = run.events[event].end_time
        histories = {name: each.events[event].history for name, each in runs.items()}
        return [
            _curve(name, history[x][history["time"] <= end], history[y][history["time"] <= end])
            for name, history in histories.items()
        ]

    speeds = curves("time", "speed")
    if not run.course.grade_start and (rows := ideal.times <= run.end_time).sum() > 1:
        speeds.append(Curve("Ideal variator", ideal.times[rows], ideal.speeds[rows], "dashed"))
    times = [run.outputs[name] for name in launch_time_names(run.machine)]
    reached = np.interp(times, run.history["time"], run.history["speed"])
    speeds.append(Curve("Targets", times, reached, "points"))
    further = [
        Figure(title, _DISTANCE, _ENGINE_SPEED, curves("distance", "engine_speed", event))
        for event, title in _EVENT_TITLES.items()
        if event in run.events
    ]
    slips = [
        Curve(name, run.shown["time"], run.shown[column])
        for name, column in (("Clutch and belt", "slip"), ("Tyres", "tyre_slip"))
    ]
    thrusts = [_curve(name, run.machine.shift.travel, each.thrust()) for name, each in runs.items()]
    return [
        _ramp(run, baseline),
        _pulleys(run),
        Figure("Speed", "Time (s)", _SPEED, speeds),
        Figure("Engine speed", "Time (s)", _ENGINE_SPEED, curves("time", "engine_speed")),
        Figure("Ratio", "Time (s)", "Driven over driver diameter", curves("time", "ratio")),
        Figure(
            "Shift diagram",
            _SPEED,
            _ENGINE_SPEED,
            [*curves("speed", "engine_speed"), *_stops(run)],
            caption="The two rays are low and high gear. Left of low gear, the clutch slips.",
        ),
        Figure("Slip", "Time (s)", "Share of the speed that is lost (%)", slips),
        *further,
        Figure(
            "Flyweight thrust",
            "Travel of the driver sheave (mm)",
            f"Thrust at {run.machine.baseline_speed:.0f} rpm (N)",
            thrusts,
            caption="More thrust than the baseline's pulls the engine down; less lets it rise.",
        ),
        _engine(run),
    ]


def _curve(name: str, x: Array, y: Array) -> Curve:
    return Curve(name, x, y, "line" if name == "Design" else "dashed")


def _stops(run: Run) -> list[Curve]:
    history, plant = run.history, run.machine.plant
    top = 1.05 * history["engine_speed"].max()
    direct_drive_speed = top * np.pi / 30 * run.machine.road_per_radian
    return [
        Curve("", [0, direct_drive_speed / ratio], [0, top], "guide")
        for ratio in (plant.max_ratio, plant.min_ratio)
    ]


def _ramp(run: Run, baseline: Run | None) -> Figure:
    track, flyweights = run.track, run.machine.inputs.flyweights
    curves = [_curve("Design", track.axial, track.radius)]
    if baseline:
        curves.append(_curve("Baseline", baseline.track.axial, baseline.track.radius))
    caption = "The track of the roller's centre, from low gear at the left."
    if roller := flyweights.roller_radius:
        axial, radius = ramp_surface(track, roller)
        back, top = axial.min() - 0.3 * roller, radius.max() + 0.3 * roller
        outline = [*axial, axial[-1], back, back], [*radius, top, top, radius[0]]
        curves.append(Curve("Ramp", *outline, "solid"))
        for end in (0, -1):
            circle = roller * np.cos(_CIRCLE), roller * np.sin(_CIRCLE)
            curves.append(Curve("", track.axial[end] + circle[0], track.radius[end] + circle[1]))
        caption += " The roller is drawn at both ends."
    if (hinge := flyweights.hinge_radius) and flyweights.arm_length:
        arm = flyweights.roller_arm_length or flyweights.arm_length
        for end in (0, -1):
            place = track.axial[end] + np.sqrt(arm**2 - (track.radius[end] - hinge) ** 2)
            curves.append(Curve("Arm", [track.axial[end], place], [track.radius[end], hinge]))
            curves.append(Curve("Arm", [place], [hinge], "points"))
    labels = "Along the shaft (mm)", "Radius (mm)"
    return Figure("The cam", *labels, curves, to_scale=True, caption=caption)


def _pulleys(run: Run) -> Figure:
    shift, distance = run.machine.shift, run.machine.inputs.pulleys.centre_distance
    driver, driven = shift.driver_diameter / 2, shift.driven_diameter / 2
    curves = [
        Curve("", centre + radius * np.cos(_CIRCLE), radius * np.sin(_CIRCLE), "solid")
        for centre, radius in ((0, driver[-1]), (distance, driven[0]))
    ]
    for name, end in (("Belt in low gear", 0), ("Belt in high gear", -1)):
        leaves = np.pi - np.radians(shift.driver_wrap[end]) / 2
        first = driver[end] * np.exp(1j * np.linspace(leaves, 2 * np.pi - leaves, 40))
        second = distance + driven[end] * np.exp(1j * np.linspace(-leaves, leaves, 60))
        path = np.concatenate([first, second, first[:1]])
        curves.append(Curve(name, path.real, path.imag))
    curves.append(Curve("", [0, distance], [0, 0], "points"))
    caption = f"Driver at the left. Ratios from {shift.ratio[0]:.3g} to {shift.ratio[-1]:.3g}."
    labels = "From the driver's shaft (mm)", "Height (mm)"
    return Figure("The pulleys", *labels, curves, to_scale=True, caption=caption)


def _engine(run: Run) -> Figure:
    curve = run.machine.inputs.engine.torque
    speeds = np.linspace(curve.speed[0], curve.speed[-1], 200)
    speed, torque = curve.raw or (curve.speed, curve.torque)
    every = math.ceil(len(speed) / _MAX_RAW_POINTS)
    names = ("Raw", "Smoothed") if curve.raw else ("Given", "Interpolated")
    curves = [
        Curve(names[0], speed[::every], torque[::every], "points"),
        Curve(names[1], speeds, curve(speeds)),
    ]
    caption = f"One raw row in {every} is drawn." if every > 1 else ""
    return Figure(
        "Engine curve", _ENGINE_SPEED, "Full-throttle torque (N*m)", curves, caption=caption
    )


def profiles(run: Run) -> Iterator[Profile]:
    inputs, track, shift = run.machine.inputs, run.track, run.machine.shift
    datum = "X runs along the shaft from the roller's centre at rest; Y is the radius."
    if not (roller := inputs.flyweights.roller_radius):
        note = f"Track of the roller's CENTRE: offset it outwards by the roller's radius. {datum}"
        yield Profile("ramp_centre_track", track.axial, track.radius, note=note)
    elif run.is_cuttable:
        note = f"Ramp for a roller of radius {roller:g} mm, with the metal at greater Y. {datum}"
        yield Profile("ramp", *ramp_surface(track, roller), note=note)
    if inputs.pulleys.groove == "curved":
        note = (
            "Face of each driver sheave, at the belt's cord, with the metal at greater X. X runs "
            "along the shaft from the cord's place in low gear; Y is the radius."
        )
        yield Profile("driver_sheave", shift.travel / 2, shift.driver_diameter / 2, note=note)
