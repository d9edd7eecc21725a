"""Evaluate variator designs: the outputs of the launch and of the ramp."""

from collections.abc import Sequence

import numpy as np

from problems.variator import forces, kernel, springs
from problems.variator.cams import Cam
from problems.variator.forces import RPM
from problems.variator.inputs import Inputs
from problems.variator.machine import Machine, Parts, assemble
from problems.variator.ramp import STRAIGHT
from problems.variator.variables import baseline_cam, cam_of, parts_of
from synth.authoring import Array, Columns

_BATCH = 256  # designs whose cams fit the processor's cache
_MAX_GRIP_MARGIN = 10_000.0  # %: a belt that carries nothing


def time_names(machine: Machine) -> list[str]:
    """The outputs that are times to a target: each speed, and then any distance."""
    names = [f"time_{n + 1}" for n in range(len(machine.inputs.target_speeds))]
    return [*names, "time_to_distance"] if machine.inputs.distance else names


def gain_name(time_name: str) -> str:
    return time_name.replace("time", "gain")


def main_time(machine: Machine, objectives: Sequence[str] = ()) -> str:
    """The time that `gain` is about: the first that is an objective, or that to the top target."""
    names, speeds = time_names(machine), machine.inputs.target_speeds
    wanted = (n for goal in objectives for n in names if goal in (n, gain_name(n)))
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
        columns = {name: column[rows] for name, column in design.items()}
        batches.append(_evaluate_batch(machine, compared, columns, cam))
    return {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}


def _evaluate_batch(
    machine: Machine, compared: str | None, design: Columns, cut: Cam | None
) -> dict[str, Array]:
    parts = parts_of(machine, design)
    cam = cut or cam_of(machine, parts, design)
    outputs = launch_outputs(machine, parts, cam)
    for name, values in _ramp_outputs(machine, cam).items():
        outputs[name] = np.broadcast_to(values, len(parts.flyweight_mass))
    for name, column in parts._asdict().items():
        if name not in design:  # it comes from a listed spring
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
    inputs, measured = machine.inputs, machine.launch(parts, cam).T
    top_speed = measured[kernel.TOP_SPEED] * machine.road_per_radian
    covered = measured[kernel.FINAL_ANGLE] * machine.road_per_radian
    times = [*measured[kernel.TIMES :], measured[kernel.DISTANCE_TIME]]
    shares = [
        *(top_speed / speed for speed in inputs.target_speeds),
        covered / (inputs.distance or 1),
    ]
    outputs = {
        name: np.where(np.isnan(time), kernel.DURATION * (2.001 - share), time)
        for name, time, share in zip(time_names(machine), times, shares, strict=False)
    }
    shift_end = measured[kernel.SHIFT_END_SPEED] * machine.road_per_radian
    grip_used = np.maximum(measured[kernel.GRIP_USED], 1 / (1 + _MAX_GRIP_MARGIN / 100))
    outputs |= {
        "top_speed": top_speed,
        "shift_end_speed": np.where(np.isnan(shift_end), top_speed, shift_end),
        "min_shift_speed": measured[kernel.MIN_SHIFT_SPEED] / RPM,
        "max_shift_speed": measured[kernel.MAX_SHIFT_SPEED] / RPM,
        "max_engine_speed": measured[kernel.MAX_ENGINE_SPEED] / RPM,
        "max_acceleration": measured[kernel.MAX_ACCELERATION] * machine.road_per_radian,
        "grip_margin": forces.grip_margin(1.0, grip_used),
    }
    if inputs.distance:
        outputs["distance_covered"] = covered
    if inputs.clutch.kind == "centrifugal":
        outputs["clutch_reserve"] = measured[kernel.CLUTCH_RESERVE]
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


def as_built(
    nominal: Machine, compared: str | None, inputs: Inputs, designed: Columns, built: Columns
) -> dict[str, Array]:
    """Evaluate Monte Carlo samples on the cam that was cut for the nominal parts.

    Only the variables of the cam's own shape, and its start radius, move the cam.
    """
    machine = nominal if inputs is nominal.inputs else assemble(inputs)
    radius, slope = cam_of(nominal, parts_of(nominal, designed), built)
    # The sheave may travel less or further along that cam.
    place = machine.shift.travel / nominal.shift.travel[1]
    row = np.minimum(place.astype(int), len(place) - 2)
    radius, slope = (v[:, row] + (place - row) * np.diff(v)[:, row] for v in (radius, slope))
    offset = (inputs.cam.start_radius or 0.0) - radius[:, :1]
    cam = Cam(np.ascontiguousarray(radius + offset), np.ascontiguousarray(slope))
    return evaluate(machine, compared, built, cam)
