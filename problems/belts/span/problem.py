"""Tension a running belt span so that it stays calm."""

from dataclasses import replace
from functools import partial

from problems.belts.span.details import details
from problems.belts.span.evaluation import evaluate, grip_terms
from problems.belts.span.inputs import Inputs
from problems.belts.span.outputs import OUTPUTS, SUMMARY
from problems.belts.span.search import scan
from synth import InputError, Limit, Problem, Real

__all__ = ["Inputs", "build"]

_MAX_STRAIN = 0.02  # of the belt, at the top of the default range of tension
_SUBCRITICAL = Limit(max=0.999)  # of speed_ratio


def build(inputs: Inputs) -> Problem:
    limits = {}
    if inputs.load:
        limits["grip_safety"] = Limit(min=1.2)
    if inputs.excitations:
        limits["amplitude"] = Limit(max=2)
    return Problem(
        _variables(inputs),
        partial(evaluate, inputs),
        minimise=["tension"],
        limits=limits,
        valid_range=_valid_range(inputs),
        outputs=OUTPUTS,
        summary=SUMMARY,
        sources=[
            "M. B. Sokil (2010). Nonlinear bending vibration of one-dimensional bodies that move "
            "along their length, and its approximate study (in Ukrainian). Abstract."
        ],
        prepare=_require_subcritical,
        exact=partial(scan, inputs),
        details=partial(details, inputs),
    )


def _variables(inputs: Inputs) -> dict[str, Real]:
    """By default, the tension runs from well below to well above that which grip needs."""
    needed = sum(grip_terms(inputs))
    high = max(_MAX_STRAIN * (inputs.belt.axial_stiffness or 0.0), 4 * needed) or 1000.0
    high = min(float(f"{high:.2g}"), 1e8)
    low = float(f"{min(high / 200, needed / 2 or high):.1g}")
    return {
        "tension": Real(
            low,
            high,
            "N",
            valid=(1e-4, 1e8),
            label="Running tension",
            description="Whole running tension of the span, with its centrifugal part",
        ),
        "length": Real(
            300,
            1000,
            "mm",
            valid=(5, 1e5),
            label="Span length",
            description="Free length of the span, from pulley to pulley",
        ),
    }


def _valid_range(inputs: Inputs) -> dict[str, Limit]:
    valid = {"speed_ratio": Limit(max=0.9)}  # nearer to its critical speed, a span is limp
    if slack := grip_terms(inputs)[0]:
        valid["tension"] = Limit(min=slack)
    if inputs.excitations:
        valid["excitation_ratio"] = valid["pulsation_ratio"] = Limit(max=1)
        valid["stretch_ratio"] = Limit(max=0.1)  # averaging is checked up to here
    return valid


def _require_subcritical(problem: Problem) -> Problem:
    limit = problem.limits.get("speed_ratio")
    if limit and (limit.max is None or limit.max >= 1):
        raise InputError(
            "needs a max below 1: no span stays straight at its critical speed. Raise the tension.",
            "limits.speed_ratio",
        )
    if problem.is_fixed:  # the valid range sets no limits on a fixed design
        return replace(problem, limits={"speed_ratio": _SUBCRITICAL, **problem.limits})
    return problem
