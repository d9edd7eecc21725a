"""Choose the cam that a design is compared with, and say what the comparison shows."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from problems.variator.cams import Cam
from problems.variator.evaluation import compares, gain_name, outputs_of, time_names
from problems.variator.machine import Parts
from problems.variator.run import Run
from problems.variator.variables import baseline_cam
from synth import Problem

_OTHER_SPEEDS = 61  # that are tried, if the cam for peak power breaks a limit
_NEAR_PEAK = 0.95  # of peak power: a baseline with less would flatter any design
_COST = -0.05  # %: a smaller gain than this is a loss


class Baseline(NamedTuple):
    run: Run
    speed: float  # that its cam holds, in rpm
    broken: list[str]  # the limits that it breaks and the design meets
    broken_at_peak_power: list[str]  # if another speed stands in for that one


def description(speed: float) -> str:
    return f"the constant-speed cam for {speed:.0f} rpm, with the same weights, springs and helix"


def choose_baseline(run: Run, problem: Problem, main: str) -> Baseline:
    """That for the study's speed. Left to itself, the quickest within the limits may stand in."""
    machine, engine = run.machine, run.machine.inputs.engine
    speeds = np.array([machine.baseline_speed])
    if machine.inputs.cam.baseline_speed is None and not compares(problem):
        others = np.linspace(engine.idle_speed, engine.cut_speed, _OTHER_SPEEDS).round(-1)
        enough = _NEAR_PEAK * speeds[0] * engine.torque(speeds[0])
        speeds = np.append(speeds, others[others * engine.torque(others) >= enough])
    parts = Parts(*(np.repeat(column, len(speeds), axis=0) for column in run.parts))
    cams = baseline_cam(machine, parts, speeds[:, None])
    outputs, own = outputs_of(machine, parts, cams), outputs_of(machine, run.parts, run.cam)
    meets = {
        name: np.min(limit.margins(outputs[name]), axis=0) >= 0
        for name, limit in problem.limits.items()
        if name in outputs and np.min(limit.margins(own[name])) >= 0
    }
    allowed = np.all([np.isfinite(outputs[main]), *meets.values()], axis=0)
    chosen = 0 if allowed[0] else int(np.where(allowed, outputs[main], np.inf).argmin())
    broken, first = ([name for name, met in meets.items() if not met[row]] for row in (chosen, 0))
    cam = Cam(cams.radius[chosen], cams.slope[chosen])
    return Baseline(Run(machine, run.parts, cam), speeds[chosen], broken, first if chosen else [])


def comparison(run: Run, baseline: Baseline, problem: Problem, main: str) -> dict[str, float]:
    """A gain is NaN against a baseline that breaks a limit, unless the study makes it a goal."""
    own, other, times = run.outputs, baseline.run.outputs, time_names(run.machine)
    gains = {gain_name(name): 100 * (1 - own[name] / other[name]) for name in times}
    gains["gain"] = gains[gain_name(main)]
    widened = own["shift_end_speed"] / (other["shift_end_speed"] or math.nan)
    gains["shift_end_increase"] = 100 * (widened - 1)
    if baseline.broken and not compares(problem):
        gains = dict.fromkeys(gains, math.nan)
    compared = (*times, "top_speed", "shift_end_speed")
    return {f"baseline_{name}": other[name] for name in compared} | gains


def baseline_notes(
    baseline: Baseline, gains: Mapping[str, float], problem: Problem, main: str
) -> Iterator[str]:
    if baseline.broken_at_peak_power:
        yield (
            "The constant-speed cam for peak power breaks the limit on "
            f"{', '.join(baseline.broken_at_peak_power)}. So the baseline is the quickest one "
            f"within the limits, which holds {baseline.speed:.0f} rpm."
        )
    if baseline.broken:
        breaks = f"the baseline cam breaks the limit on {', '.join(baseline.broken)}"
        if compares(problem):
            yield (
                f"Warning: {breaks}, so the gains compare unlike things. Choose a "
                "cam.baseline_speed at which it does not."
            )
        else:
            yield f"No gain is shown, as {breaks}. Its times are given all the same."
    costs = [
        f"{-gain:.2g} % in {name}"
        for name in time_names(baseline.run.machine)
        if (gain := gains[gain_name(name)]) < _COST
    ]
    if gains["gain"] > 0 and costs:
        yield f"The gain of {gains['gain']:.2g} % in {main} costs {', and '.join(costs)}."
