"""Rate variator designs: the launch's outputs, the ramp's, and the limits on them."""

import numpy as np

from problems.variator import forces, kernel, springs
from problems.variator.cams import Cam
from problems.variator.forces import RPM
from problems.variator.machine import Machine, Parts
from problems.variator.ramp import STRAIGHT
from problems.variator.variables import baseline_cam, cam_of, parts_of
from synth import Limit, Problem
from synth.authoring import Array, Columns

_BATCH = 256  # designs whose cams fit the processor's cache
_MOST_GRIP_MARGIN = 10_000.0  # %: a belt that carries nothing
_MOST_PRESSURE_ANGLE = 70.0  # beyond it, a hinged weight is near to jamming


def time_names(machine: Machine) -> list[str]:
    """The outputs that are times to a target: each speed, and then any distance."""
    names = [f"time_{n + 1}" for n in range(len(machine.inputs.target_speeds))]
    return [*names, "time_to_distance"] if machine.inputs.distance else names


def gain_name(time_name: str) -> str:
    return time_name.replace("time", "gain")


def headline(machine: Machine, problem: Problem) -> str:
    """The time that `gain` is about: the first that is an objective, or that to the top target."""
    names, speeds = time_names(machine), machine.inputs.target_speeds
    wanted = (n for goal in problem.objectives for n in names if goal in (n, gain_name(n)))
    return next(wanted, names[speeds.index(max(speeds))])


def evaluate(
    machine: Machine, compared: str | None, design: Columns, cut: Cam | None = None
) -> dict[str, Array]:
    """With `compared`, the time that `gain` is about, each design's baseline is launched too.

    `cut` has a cam for each design, in place of the one that would be shaped for it.
    """
    batches = []
    for first in range(0, max(len(design["flyweight_mass"]), 1), _BATCH):
        rows = slice(first, first + _BATCH)
        cam = None if cut is None else Cam(cut.radius[rows], cut.slope[rows])
        batches.append(_rate(machine, compared, {n: design[n][rows] for n in design}, cam))
    return {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}


def _rate(
    machine: Machine, compared: str | None, design: Columns, cut: Cam | None
) -> dict[str, Array]:
    parts = parts_of(machine, design)
    cam = cut or cam_of(machine, parts, design)
    outputs = launch_outputs(machine, parts, cam)
    for name, values in _ramp_outputs(machine, cam).items():
        outputs[name] = np.broadcast_to(values, len(parts.flyweight_mass))
    for name, column in parts._asdict().items():
        if name not in design:
            outputs[name] = column[:, 0]
    if compared:
        baseline = launch_outputs(machine, parts, baseline_cam(machine, parts))
        for name in time_names(machine):
            outputs[f"baseline_{name}"] = baseline[name]
            outputs[gain_name(name)] = 100 * (1 - outputs[name] / baseline[name])
        outputs["gain"] = outputs[gain_name(compared)]
    return outputs


def launch_outputs(machine: Machine, parts: Parts, cam: Cam) -> dict[str, Array]:
    """A target that is missed gets a time past `kernel.DURATION`, the later the wider the miss."""
    inputs, found = machine.inputs, machine.launch(parts, cam).T
    top_speed = found[kernel.TOP_SPEED] * machine.road_per_radian
    covered = found[kernel.FINAL_ANGLE] * machine.road_per_radian
    times = [*found[kernel.TIMES :], found[kernel.DISTANCE_TIME]]
    shares = [
        *(top_speed / speed for speed in inputs.target_speeds),
        covered / (inputs.distance or 1),
    ]
    outputs = {
        name: np.where(np.isnan(time), kernel.DURATION * (2.001 - share), time)
        for name, time, share in zip(time_names(machine), times, shares, strict=False)
    }
    shift_end = found[kernel.SHIFT_END_SPEED] * machine.road_per_radian
    used = np.maximum(found[kernel.GRIP_USED], 1 / (1 + _MOST_GRIP_MARGIN / 100))
    outputs |= {
        "top_speed": top_speed,
        "shift_end_speed": np.where(np.isnan(shift_end), top_speed, shift_end),
        "min_shift_speed": found[kernel.MIN_SHIFT_SPEED] / RPM,
        "max_shift_speed": found[kernel.MAX_SHIFT_SPEED] / RPM,
        "max_engine_speed": found[kernel.MAX_ENGINE_SPEED] / RPM,
        "max_acceleration": found[kernel.MAX_ACCELERATION] * machine.road_per_radian,
        "grip_margin": forces.grip_margin(1.0, used),
    }
    if inputs.distance:
        outputs["distance_covered"] = covered
    if inputs.clutch.kind == "centrifugal":
        outputs["clutch_reserve"] = found[kernel.CLUTCH_RESERVE]
    else:
        outputs["engagement_speed"] = springs.engagement_speed(
            parts.driver_preload, parts.flyweight_mass, cam.radius[..., :1], cam.slope[..., :1]
        )[:, 0]
    return outputs


def _ramp_outputs(machine: Machine, cam: Cam) -> dict[str, Array]:
    flyweights = machine.inputs.flyweights
    track = flyweights.track(machine.shift.travel, cam)
    outputs = {
        "min_ramp_angle": track.angle.min(axis=-1),
        "max_ramp_angle": track.angle.max(axis=-1),
        "min_curvature_radius": 1 / np.maximum(np.abs(track.curvature).max(axis=-1), 1 / STRAIGHT),
        "max_flyweight_radius": cam.radius.max(axis=-1),
        "pressure_angle": track.pressure_angle.max(axis=-1),
    }
    if roller := flyweights.roller_radius:
        outputs["undercut_margin"] = 100 * (1 - roller * track.curvature.max(axis=-1))
    return outputs


def default_limits(machine: Machine) -> dict[str, Limit]:
    inputs = machine.inputs
    cam, engine = inputs.cam, inputs.engine
    searched = cam.kind in ("free", "overload")
    least = {
        "top_speed": max(inputs.target_speeds),
        "distance_covered": inputs.distance,
        "grip_margin": 0.0,
        # Below either speed, the engine would stall or the clutch would let go.
        "min_shift_speed": max(engine.idle_speed, inputs.clutch.engagement_speed or 0),
        "min_ramp_angle": cam.min_angle
        or (min(10, (cam.max_angle or 90) / 2) if searched else None),
        "min_curvature_radius": cam.min_curvature_radius or (5.0 if searched else None),
        "undercut_margin": 0.0 if inputs.flyweights.roller_radius else None,
    }
    steepest = max(65, ((cam.min_angle or 0) + 90) / 2) if searched else None
    most = {
        "max_engine_speed": engine.cut_speed if engine.is_open_ended else None,
        "max_ramp_angle": cam.max_angle
        or steepest
        or (90 if inputs.flyweights.plate_angle else None),
        "max_flyweight_radius": cam.max_radius,
        "pressure_angle": _MOST_PRESSURE_ANGLE if inputs.flyweights.kind == "hinged" else None,
    }
    return {
        **{name: Limit(min=bound) for name, bound in least.items() if bound is not None},
        **{name: Limit(max=bound) for name, bound in most.items() if bound is not None},
    }


def valid_range(machine: Machine) -> dict[str, Limit]:
    """The belt never slips. The clutch is open at idle, and stays closed beyond low gear."""
    valid = {"grip_margin": Limit(min=0)}
    if machine.inputs.clutch.kind == "centrifugal":
        return valid | {"clutch_reserve": Limit(min=0)}
    return valid | {"engagement_speed": Limit(min=machine.inputs.engine.idle_speed)}
