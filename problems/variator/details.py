"""What is worked out for the chosen variator alone: comparisons, tables and pictures."""

import math

import numpy as np

from problems.variator import regulators
from problems.variator.cams import Cam
from problems.variator.comparisons import ideal_launch, textbook_time
from problems.variator.dynamics import REGIMES
from problems.variator.evaluation import gain_name, main_time, time_names
from problems.variator.figures import figures, profiles
from problems.variator.machine import Machine
from problems.variator.notes import check_curve_covers, notes
from problems.variator.ramp import ramp_surface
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
    main = main_time(machine, problem.objectives)
    outputs = _against_baseline(run, baseline, main)

    targets, ideals = [], {}
    for index, speed in enumerate(machine.inputs.target_speeds):
        number = index + 1
        own = {name: outputs[f"{name}_{number}"] for name in ("time", "baseline_time", "gain")}
        ideal = ideals[f"time_{number}"] = ideal_launch(run, index, problem.limits)
        row = {"ideal_time": math.nan if ideal is None else ideal[0][-1]}
        row["ideal_gap"] = 100 * (own["time"] / row["ideal_time"] - 1)
        row["textbook_time"] = textbook_time(run, index)
        row["textbook_error"] = 100 * (row["textbook_time"] / own["time"] - 1)
        outputs |= {f"{name}_{number}": value for name, value in row.items()}
        targets.append(_finite({"speed": speed, **own, **row}))

    shift = machine.shift
    outputs |= regulators.size(run, machine.inputs.flyweights)
    outputs |= {"max_ratio": shift.ratio[0], "min_ratio": shift.ratio[-1]}
    outputs["belt_offset"] = np.abs(shift.travel - shift.driven_travel).max() / 2
    remarks = list(notes(run, problem))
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


def _against_baseline(run: Run, baseline: Run, main: str) -> dict[str, float]:
    own, other, times = run.outputs, baseline.outputs, time_names(run.machine)
    outputs = {name: own[name] for name in times}
    outputs |= {f"baseline_{name}": other[name] for name in (*times, *_COMPARED)}
    outputs |= {gain_name(name): 100 * (1 - own[name] / other[name]) for name in times}
    outputs["gain"] = outputs[gain_name(main)]
    widened = own["shift_end_speed"] / (other["shift_end_speed"] or math.nan)
    outputs["shift_end_increase"] = 100 * (widened - 1)
    return outputs


def _finite(values: dict[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def _rows(columns: dict[str, Array]) -> Table:
    lists = [column.tolist() for column in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _cam_table(run: Run) -> Table:
    shift = run.machine.shift
    columns = {
        "travel": shift.travel,
        "flyweight_radius": run.cam.radius,
        "ramp_angle": run.track.angle,
        "ratio": shift.ratio,
    }
    if (roller := run.machine.inputs.flyweights.roller_radius) and run.is_cuttable:
        columns["ramp_axial"], columns["ramp_radius"] = ramp_surface(run.track, roller)
    return _rows(columns)


def _launch_table(run: Run) -> Table:
    shown = run.history["time"] <= run.end_time
    regimes = np.array(REGIMES)[run.trace["regime"].astype(int)]
    return _rows({name: v[shown] for name, v in {**run.history, "regime": regimes}.items()})
