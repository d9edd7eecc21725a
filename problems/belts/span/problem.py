"""Tension a running belt span so that it stays calm."""

from dataclasses import replace
from functools import partial

from problems.belts.span.details import details
from problems.belts.span.inputs import Inputs
from problems.belts.span.rating import evaluate, grip_terms
from problems.belts.span.search import scan
from synth import InputError, Limit, Problem, Real

__all__ = ["Inputs", "build"]

_MOST_STRAIN = 0.02
_STRAIGHT = Limit(max=0.999)  # of speed_ratio
_UNITS = {
    **dict.fromkeys(("frequency_1", "frequency_2", "frequency_3", "rest_frequency"), "Hz"),
    **dict.fromkeys(("amplitude", "forced_amplitude", "parametric_amplitude"), "mm"),
    **dict.fromkeys(("critical_speed", "worst_speed", "belt_speed"), "m/s"),
    "frequency": "Hz",
    **dict.fromkeys(("speed_ratio", "stretch_ratio", "pulsation_ratio"), ""),
}
_SUMMARY = (
    *("tension", "length", "amplitude", "forced_amplitude", "parametric_amplitude", "worst_speed"),
    *("grip_safety", "frequency_1", "frequency_2", "rest_frequency", "critical_speed"),
)


def build(inputs: Inputs) -> Problem:
    needed = sum(grip_terms(inputs))
    most = max(_MOST_STRAIN * (inputs.belt.axial_stiffness or 0.0), 4 * needed) or 1000.0
    most = min(float(f"{most:.2g}"), 1e8)
    limits = {}
    if inputs.load:
        limits["grip_safety"] = Limit(min=1.2)
    if inputs.excitations:
        limits["amplitude"] = Limit(max=2)
    return Problem(
        {
            "tension": Real(
                float(f"{min(most / 200, needed / 2 or most):.1g}"),
                most,
                "N",
                valid=(1e-4, 1e8),
                description="The whole running tension of this span, with its centrifugal part",
            ),
            "length": Real(
                300, 1000, "mm", valid=(5, 1e5), description="Free, from pulley to pulley"
            ),
        },
        partial(evaluate, inputs),
        minimise=["tension"],
        limits=limits,
        valid_range=_valid_range(inputs),
        units=_UNITS,
        summary=_SUMMARY,
        sources=[
            "M. B. Sokil (2010). Nonlinear bending vibration of one-dimensional bodies that move "
            "along their length, and its approximate study (in Ukrainian). Abstract."
        ],
        prepare=_refuse_the_supercritical,
        exact=partial(scan, inputs),
        details=partial(details, inputs),
    )


def _valid_range(inputs: Inputs) -> dict[str, Limit]:
    valid = {"speed_ratio": Limit(max=0.9)}  # nearer to its critical speed, a span is limp
    if slack := grip_terms(inputs)[0]:
        valid["tension"] = Limit(min=slack)
    if inputs.excitations:
        valid["excitation_ratio"] = valid["pulsation_ratio"] = Limit(max=1)
        valid["stretch_ratio"] = Limit(max=0.1)  # averaging is checked up to here
    return valid


def _refuse_the_supercritical(problem: Problem) -> Problem:
    limit = problem.limits.get("speed_ratio")
    if limit and (limit.max is None or limit.max >= 1):
        raise InputError(
            "needs a max below 1: no span stays straight at its critical speed. Raise the tension.",
            "limits.speed_ratio",
        )
    if problem.is_fixed:  # a rating, which the range does not limit
        return replace(problem, limits={"speed_ratio": _STRAIGHT, **problem.limits})
    return problem
