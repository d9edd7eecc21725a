"""Restate limits on a maximum or a minimum place by place: a descent stalls on their kinks."""

import dataclasses
from functools import partial

from problems.clutch.inputs import Inputs
from problems.clutch.rating import evaluate
from problems.clutch.shapes import FREE_ANGLES
from synth import Problem
from synth.authoring import minimax


def without_kinks(inputs: Inputs, problem: Problem) -> Problem:
    """With the angle limited at both edges, and the worn-in pressure at each of its peaks."""
    limits = dict(problem.limits)
    least, edges = limits.get("smallest_angle"), ("inner_angle", "outer_angle")
    if least and least.max is None and (problem.variables.keys() - limits).issuperset(edges):
        limits |= dict.fromkeys(edges, limits.pop("smallest_angle"))
    name = "peak_pressure" if inputs.worn_in else "worn_in_peak_pressure"
    peaks = _peaks(inputs) if name in limits and limits[name].min is None else []
    if peaks:
        if name != "peak_pressure" and limits.get("peak_pressure") == limits[name]:
            del limits["peak_pressure"]  # no peak is below the mean, and twin limits slow a descent
        limits |= dict.fromkeys(peaks, limits.pop(name))
    return dataclasses.replace(
        problem, evaluate=partial(evaluate, inputs, peaks=peaks), limits=limits
    )


def for_least_pressure(inputs: Inputs, problem: Problem, pressure: str, guess: float) -> Problem:
    """Make the output `pressure` least, under the problem's other limits."""
    peaks = _peaks(inputs) if inputs.worn_in or pressure != "peak_pressure" else []
    implied = (pressure, "peak_pressure")
    others = {name: limit for name, limit in problem.limits.items() if name not in implied}
    base = without_kinks(inputs, dataclasses.replace(problem, limits=others))
    base = dataclasses.replace(base, evaluate=partial(evaluate, inputs, peaks=_peaks(inputs)))
    return minimax(base, peaks or [pressure], guess)


def _peaks(inputs: Inputs) -> list[str]:
    """A name for each knot and each arc. The other faces have one peak, or too many."""
    knots = {"free": len(FREE_ANGLES), "arc": 2}.get(inputs.face, 0)
    return [f"peak_{number}" for number in range(2 * knots - 1)]
