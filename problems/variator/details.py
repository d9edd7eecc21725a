"""What is worked out for the chosen variator alone: comparisons, tables and pictures."""

import math
from typing import Any

import numpy as np

from problems.variator import regulators
from problems.variator.cams import Cam
from problems.variator.dynamics import REGIMES
from problems.variator.figures import figures, is_cuttable, profiles
from problems.variator.machine import Machine
from problems.variator.notes import check_curve_covers, notes
from problems.variator.ramp import ramp_surface
from problems.variator.rating import gain_name, headline, time_names
from problems.variator.run import Run
from problems.variator.variables import baseline_cam, cam_of, parts_of
from synth import Details, Problem
from synth.authoring import Array, Design, Table

_COMPARED = ("top_speed", "shift_end_speed")  # besides the times


def details(machine: Machine, problem: Problem, design: Design) -> Details:
    parts = parts_of(machine, design)
    run, baseline = (
        Run(machine, parts, Cam(*map(np.ravel, cam)))
        for cam in (cam_of(machine, parts, design), baseline_cam(machine, parts))
    )
    check_curve_covers(run)
    names, main = time_names(machine), headline(machine, problem)
    outputs = {name: run.outputs[name] for name in names}
    outputs |= {f"baseline_{name}": baseline.outputs[name] for name in (*names, *_COMPARED)}
    outputs |= {gain_name(n): 100 * (1 - run.outputs[n] / baseline.outputs[n]) for n in names}
    outputs["gain"] = outputs[gain_name(main)]
    widened = run.outputs["shift_end_speed"] / (baseline.outputs["shift_end_speed"] or math.nan)
    outputs["shift_end_increase"] = 100 * (widened - 1)

    targets, ideals = [], {}
    for index, speed in enumerate(machine.inputs.target_speeds):
        number, time = index + 1, run.outputs[names[index]]
        ideal = ideals[names[index]] = run.ideal(index, dict(problem.limits))
        row = {"ideal_time": math.nan if ideal is None else ideal[0][-1]}
        row["ideal_gap"] = 100 * (time / row["ideal_time"] - 1)
        row["textbook_time"] = run.textbook_time(index)
        row["textbook_error"] = 100 * (row["textbook_time"] / time - 1)
        outputs |= {f"{name}_{number}": value for name, value in row.items()}
        own = {"speed": speed, "time": time, "baseline_time": outputs[f"baseline_time_{number}"]}
        targets.append(_finite({**own, "gain": outputs[f"gain_{number}"], **row}))

    shift = machine.shift
    outputs |= regulators.size(run, machine.inputs.flyweights)
    outputs |= {"max_ratio": shift.ratio[0], "min_ratio": shift.ratio[-1]}
    outputs["belt_offset"] = np.abs(shift.travel - shift.driven_travel).max() / 2
    remarks = list(notes(run, problem))
    if not is_cuttable(run):
        remarks.append("No ramp is drawn: it is undercut, or the arm cannot reach along it.")
    if None in ideals.values() and machine.plant.grade_start > 0:
        remarks.append("The ideal variator is timed only to targets that come before the grade.")
    differs = not np.allclose(run.cam.radius, baseline.cam.radius)
    return Details(
        outputs=_finite(outputs),
        tables={
            "targets": targets,
            "cam": _cam_table(run),
            "launch": _launch_table(run),
            "regulators": regulators.compare(run),
        },
        notes=remarks,
        figures=figures(run, baseline if differs else None, ideals.get(main)),
        profiles=list(profiles(run)),
    )


def _finite(values: dict[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def _rows(columns: dict[str, Any]) -> Table:
    lists = [np.asarray(column).tolist() for column in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _cam_table(run: Run) -> Table:
    shift = run.machine.shift
    columns: dict[str, Array] = {
        "travel": shift.travel,
        "flyweight_radius": run.cam.radius,
        "ramp_angle": run.track.angle,
        "ratio": shift.ratio,
    }
    if (roller := run.machine.inputs.flyweights.roller_radius) and is_cuttable(run):
        columns["ramp_axial"], columns["ramp_radius"] = ramp_surface(run.track, roller)
    return _rows(columns)


def _launch_table(run: Run) -> Table:
    shown = run.history["time"] <= run.end_time
    regimes = np.array(REGIMES)[run.trace["regime"].astype(int)]
    return _rows({name: v[shown] for name, v in {**run.history, "regime": regimes}.items()})
