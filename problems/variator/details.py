"""What is worked out for the chosen variator alone: comparisons, tables and pictures."""

import math
from typing import Any

import numpy as np

from problems.variator import regulators
from problems.variator.baseline import baseline_notes, choose_baseline, comparison, description
from problems.variator.cams import Cam
from problems.variator.evaluation import main_time, time_names
from problems.variator.figures import figures, profiles
from problems.variator.ideal import IdealLaunch, ideal_launch
from problems.variator.machine import Machine
from problems.variator.notes import check_curve_covers, notes, unchecked
from problems.variator.ramp import ramp_surface
from problems.variator.run import Run
from problems.variator.textbook import textbook_time
from problems.variator.variables import cam_of, parts_of
from synth import Details, Problem
from synth.authoring import Array, Design, Table

_NEGLIGIBLE = 1e-6  # of the largest flow of energy
_SINKS = {
    "road": "Rolling, climbing and drag",
    "clamping": "Belt loss from clamping",
    "clutch": "Slip of the clutch",
    "belt": "Slip of the belt",
    "tyres": "Slip of the tyres",
}


def details(machine: Machine, problem: Problem, design: Design) -> Details:
    parts = parts_of(machine, design)
    run = Run(machine, parts, machine.cam or Cam(*map(np.ravel, cam_of(machine, parts, design))))
    for event in run.events.values():
        check_curve_covers(event)
    main = main_time(machine, problem.objectives)
    baseline, ideal = choose_baseline(run, problem, main), ideal_launch(run, problem.limits)
    outputs = {name: run.outputs[name] for name in time_names(machine)}
    outputs |= comparison(run, baseline, problem, main) | _bounds(run, ideal)
    outputs |= regulators.size(run, machine.inputs.flyweights)
    del outputs["pressure_angle"]  # the search's own takes in any free travel
    shift = machine.shift
    outputs |= {"max_ratio": shift.ratio[0], "min_ratio": shift.ratio[-1]}
    outputs["belt_offset"] = np.abs(shift.travel - shift.driven_travel).max() / 2

    remarks = [*notes(run), *baseline_notes(baseline, outputs, problem, main)]
    if run.course.grade_start > 0:
        remarks.append("The ideal variator is timed only to targets that come before the grade.")
    tables = {
        "targets": _targets_table(run, outputs),
        "cam": _cam_table(run),
        **{name: _rows(event.shown) for name, event in run.events.items()},
        "energy": _energy_table(run),
        "regulators": regulators.compare(run),
    }
    differs = not np.allclose(run.cam.radius, baseline.run.cam.radius)
    return Details(
        outputs=_finite(outputs),
        tables={name: table for name, table in tables.items() if table},
        notes=remarks,
        unchecked=list(unchecked(run)),
        figures=figures(run, baseline.run if differs else None, ideal),
        profiles=list(profiles(run)),
        baseline=description(baseline.speed),
    )


def _bounds(run: Run, ideal: IdealLaunch) -> dict[str, float]:
    """The ideal variator's times, and the textbook's."""
    outputs, least = {}, {"to_distance": ideal.distance_time} if run.course.distance else {}
    for number, speed in enumerate(run.machine.inputs.target_speeds, 1):
        least[str(number)] = ideal.times[np.abs(ideal.speeds - speed).argmin()]
        textbook = outputs[f"textbook_time_{number}"] = textbook_time(run, number - 1)
        outputs[f"textbook_error_{number}"] = 100 * (textbook / run.outputs[f"time_{number}"] - 1)
    on_grade = run.trace["time"][run.trace["on_grade"] > 0]
    for target, time in least.items():
        own = run.outputs[f"time_{target}"]
        if run.course.grade_start > 0 and not own <= on_grade.min(initial=np.inf):
            time = math.nan
        outputs |= {f"ideal_time_{target}": time, f"ideal_gap_{target}": 100 * (own / time - 1)}
    return outputs


def _finite(values: dict[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def _rows(columns: dict[str, Array]) -> Table:
    lists = [column.tolist() for column in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _targets_table(run: Run, outputs: dict[str, float]) -> Table:
    names = ["time", "baseline_time", "gain", "ideal_time", "ideal_gap"]
    names += ["textbook_time", "textbook_error"]
    return [
        _finite({"speed": speed, **{name: outputs[f"{name}_{number}"] for name in names}})
        for number, speed in enumerate(run.machine.inputs.target_speeds, 1)
    ]


def _cam_table(run: Run) -> Table:
    shift, (travel, cam, track) = run.machine.shift, run.path
    columns = {
        "travel": travel,
        "flyweight_radius": cam.radius,
        "ramp_angle": track.angle,
        "ratio": np.interp(travel, shift.travel, shift.ratio),
    }
    if (roller := run.machine.inputs.flyweights.roller_radius) and run.is_cuttable:
        columns["ramp_axial"], columns["ramp_radius"] = ramp_surface(track, roller)
    return _rows(columns)


def _energy_table(run: Run) -> Table:
    """Up to the last target. What goes in counts as negative, so the rows add up to 0."""
    until, trace = run.finish_time or run.end_time, run.trace

    def spent(name: str) -> Any:
        return np.interp(until, trace["time"], trace[name]) - trace[name][0]

    flows = {"Work of the engine": -spent("engine"), "Work of the helix": -spent("helix")}
    flows["Motion of engine, drive and vehicle"] = spent("kinetic")
    flows |= {label: spent(name) for name, label in _SINKS.items()}
    least = _NEGLIGIBLE * max(map(abs, flows.values()))
    return [
        {"flow": name, "energy": each / 1000} for name, each in flows.items() if abs(each) > least
    ]
