"""Evaluate variator designs: the outputs of the launch and of the ramp."""

import re
from collections.abc import Sequence

import numpy as np

from problems.variator import forces, kernel, measures
from problems.variator.cams import Cam
from problems.variator.forces import RPM
from problems.variator.inputs import Inputs
from problems.variator.machine import Machine, Parts, assemble
from problems.variator.plant import LAUNCH
from problems.variator.ramp import STRAIGHT
from problems.variator.variables import baseline_cam, cam_of, parts_of
from synth import Problem
from synth.authoring import Array, Columns

_BATCH = 256  # designs whose cams fit the processor's cache
_MAX_GRIP_MARGIN = 10_000.0  # %: a belt that carries nothing


def launch_time_names(machine: Machine) -> list[str]:
    """The outputs that are times to a target of the launch: each speed, and then any distance."""
    names = [f"time_{n + 1}" for n in range(len(machine.inputs.target_speeds))]
    return [*names, "time_to_distance"] if machine.inputs.distance else names


def time_names(machine: Machine) -> list[str]:
    """Those of the launch, then that of each further event, and their total."""
    further = [f"{event}_time" for event in machine.courses if event != LAUNCH]
    return [*launch_time_names(machine), *further, *(["total_time"] if further else [])]


def gain_name(time_name: str) -> str:
    return "gain_" + time_name.removeprefix("time_").removesuffix("_time")


def main_time(machine: Machine, objectives: Sequence[str] = ()) -> str:
    """The time that `gain` is about: the first that is an objective, or the default objective."""
    names, speeds = time_names(machine), machine.inputs.target_speeds
    wanted = (n for goal in objectives for n in names if goal in (n, gain_name(n)))
    by_speed = speeds and len(machine.courses) == 1
    return next(wanted, names[speeds.index(max(speeds)) if by_speed else -1])


def compares(problem: Problem) -> bool:
    """Whether an objective or a limit needs the baseline's times."""
    goals = (*problem.objectives, *problem.limits)
    return any(re.match("gain|baseline_.*time", name) for name in goals)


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
    outputs = outputs_of(machine, parts, cam)
    for name, column in parts._asdict().items():
        if name not in design and name.endswith(("preload", "stiffness")):  # of a listed spring
            outputs[name] = column[:, 0]
    if compared:
        steady = baseline_cam(machine, parts, machine.baseline_speed)
        baseline = launch_outputs(machine, parts, steady)
        for name in time_names(machine):
            outputs[f"baseline_{name}"] = baseline[name]
            outputs[gain_name(name)] = 100 * (1 - outputs[name] / baseline[name])
        outputs["gain"] = outputs[gain_name(compared)]
    return outputs


def outputs_of(machine: Machine, parts: Parts, cam: Cam) -> dict[str, Array]:
    count, ramp = len(parts.flyweight_mass), _ramp_outputs(machine, cam)
    shared = {name: np.broadcast_to(values, count) for name, values in ramp.items()}
    return launch_outputs(machine, parts, cam) | shared


def launch_outputs(machine: Machine, parts: Parts, cam: Cam) -> dict[str, Array]:
    """What must be limited is the worst of all the events."""
    events = {event: rows.T for event, rows in machine.launch(parts, cam).items()}
    launch, reach = events[LAUNCH], machine.road_per_radian
    every = np.array([measured[: measures.TIMES] for measured in events.values()])
    most, least = every.max(axis=0), every.min(axis=0)
    top_speed, shift_end = launch[measures.TOP_SPEED], launch[measures.SHIFT_END_SPEED]
    grip_used = np.maximum(most[measures.GRIP_USED], 1 / (1 + _MAX_GRIP_MARGIN / 100))
    clutch, belt, tyres = measures.CLUTCH_HEAT, measures.BELT_HEAT, measures.TYRE_HEAT
    outputs = _times(machine, events) | {
        "top_speed": top_speed * reach,
        "shift_end_speed": np.where(np.isnan(shift_end), top_speed, shift_end) * reach,
        "engagement_speed": machine.engagement_speed(parts, cam),
        "min_shift_speed": least[measures.MIN_SHIFT_SPEED] / RPM,
        "max_shift_speed": most[measures.MAX_SHIFT_SPEED] / RPM,
        "max_engine_speed": most[measures.MAX_ENGINE_SPEED] / RPM,
        "max_acceleration": most[measures.MAX_ACCELERATION] * reach,
        "needed_tyre_friction": most[measures.FRICTION_USED],
        "grip_margin": forces.grip_margin(1.0, grip_used),
        "lasting_slip": 100 * most[measures.LASTING_SLIP],
        "slip_heat": every[:, [clutch, belt, tyres]].sum(axis=1).max(axis=0) / 1000,
        "belt_heat": most[belt] / 1000,
        "tyre_heat": most[tyres] / 1000,
    }
    if machine.inputs.clutch.kind == "centrifugal":
        outputs["clutch_heat"] = most[clutch] / 1000
        outputs["clutch_reserve"] = least[measures.CLUTCH_RESERVE]
    if "back_shift" in events:
        outputs["back_shift_engine_speed"] = events["back_shift"][measures.MIN_GRADE_SPEED] / RPM
    return outputs


def _times(machine: Machine, events: dict[str, Array]) -> dict[str, Array]:
    """With the distances covered, by which a limit can ask that a target be reached."""

    def timed(time: Array, share: Array) -> Array:
        """A target that is missed gets a time past the run's end, the later the wider the miss."""
        return np.where(np.isnan(time), kernel.DURATION * (2.001 - share), time)

    speeds, launch, reach = machine.inputs.target_speeds, events[LAUNCH], machine.road_per_radian
    outputs = {
        f"time_{n + 1}": timed(
            launch[measures.TIMES + n], launch[measures.TOP_SPEED] * reach / speed
        )
        for n, speed in enumerate(speeds)
    }
    total = outputs[f"time_{speeds.index(max(speeds)) + 1}"] if speeds else 0.0
    for event, measured in events.items():
        course, time = machine.courses[event], measured[measures.DISTANCE_TIME]
        covered = measured[measures.FINAL_ANGLE]
        if event != LAUNCH:
            time = time - measured[measures.GRADE_TIME] if course.grade_start else time
            outputs[f"{event}_time"] = timed(time, covered / course.distance)
            outputs[f"{event}_distance"] = (covered - course.grade_start) * reach
            total = outputs["total_time"] = total + outputs[f"{event}_time"]
        elif course.distance:
            total = outputs["time_to_distance"] = timed(time, covered / course.distance)
            outputs["distance_covered"] = covered * reach
    return outputs


def _ramp_outputs(machine: Machine, cam: Cam) -> dict[str, Array]:
    flyweights = machine.inputs.flyweights
    track = machine.path(cam)[2]
    outputs = {
        "min_ramp_angle": track.angle.min(axis=-1),
        "max_ramp_angle": track.angle.max(axis=-1),
        "min_curvature_radius": 1 / np.maximum(np.abs(track.curvature).max(axis=-1), 1 / STRAIGHT),
        "max_flyweight_radius": cam.radius.max(axis=-1),
        "pressure_angle": track.pressure_angle.max(axis=-1),
    }
    if (roller := flyweights.roller_radius) and machine.inputs.cam.kind != "ramp":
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
