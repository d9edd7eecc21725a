"""Swing a pulley's speed with an eccentric or cam idler."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from problems.belts.idler.details import details
from problems.belts.idler.evaluation import as_built, evaluate
from problems.belts.idler.inputs import Inputs
from problems.belts.idler.law import MAX_LAW_ERROR
from problems.belts.idler.outputs import OUTPUTS, SUMMARY
from problems.belts.idler.search import search_each_band
from synth import InputError, Limit, Problem, Real

__all__ = ["Inputs", "build"]

# Mamatova's limits for her drive, which bound the search unless the study says otherwise.
_MAX_OFFSET, _MAX_PRESTRESS = 2.0, 4.5  # mm, MPa

_LINEAR = Limit(max=10)  # %: the swing up to which the vibration is taken as linear
_VALID_RADII = (0.05, 50_000)  # mm


def build(inputs: Inputs) -> Problem:
    law = inputs.law()
    limits = {
        "least_stress": Limit(min=0.1),
        "grip_safety": Limit(min=1.2),
        "resonance_margin": Limit(min=20),
        "least_idler_wrap": Limit(min=5),
        "pulley_clearance": Limit(min=5),
        "span_clearance": Limit(min=5),
    }
    if inputs.swing:
        limits["speed_swing"] = Limit(min=inputs.swing)
    if inputs.idler.bush:
        limits["bush_deflection"] = Limit(max=_MAX_OFFSET)
    if law:
        limits["law_error"] = Limit(max=MAX_LAW_ERROR)
    valid = {"speed_swing": _LINEAR, "grip_safety": Limit(min=1)}
    if inputs.driver.torque_ripple or inputs.driven.torque_ripple:
        valid["ripple_swing"] = _LINEAR
    return Problem(
        _variables(inputs),
        partial(evaluate, inputs, law),
        minimise=["peak_stress"],
        maximise=[] if law or inputs.swing else ["speed_swing"],
        limits=limits,
        valid_range=valid,
        outputs=OUTPUTS,
        summary=SUMMARY,
        sources=[
            "D. Mamatova. Theoretical grounds for the parameters of belt drives with variable "
            "ratios (in Russian). Tashkent Institute of Textile and Light Industry."
        ],
        prepare=partial(_check_geometry, inputs),
        exact=partial(search_each_band, law),
        details=partial(details, inputs, law),
        as_built=partial(as_built, inputs, law) if law else None,
    )


def _rounded(low: float, high: float, unit: str, valid: tuple[float, float], **text: Any) -> Real:
    """A default range, with its ends rounded to two figures and kept valid."""
    low, high = (min(max(float(f"{end:.2g}"), valid[0]), valid[1]) for end in (low, high))
    return Real(low, high, unit, valid=valid, **text)


def _variables(inputs: Inputs) -> dict[str, Real]:
    belt, span = inputs.belt, float(inputs.layout(0, 0, 0).straight[1])
    pulley_radius = min(inputs.driver.diameter, inputs.driven.diameter) / 2
    span_stiffness = belt.area * belt.modulus / span
    max_offset = min(_MAX_OFFSET, (inputs.fixed_radius or pulley_radius) / 10)
    gripping = inputs.useful_stress / math.expm1(belt.friction * math.pi)  # Euler, on half a turn
    needed = gripping + inputs.centrifugal_stress
    max_prestress = max(_MAX_PRESTRESS, 4 * needed, belt.modulus / 100)
    variables = {
        "offset": _rounded(
            0,
            max_offset,
            "mm",
            (0, 1000),
            label="Idler offset",
            description="Offset of the centre of the idler's rim from its axle",
        ),
        "radius": _rounded(
            0.35 * pulley_radius,
            1.25 * pulley_radius,
            "mm",
            _VALID_RADII,
            label="Idler radius",
            description="Radius of the idler to the belt's pitch line; of a cam, its mean",
        ),
        "position": _rounded(
            0.2 * span,
            0.8 * span,
            "mm",
            (0, span),
            label="Idler position",
            description="Distance of the idler from the driver, along the straight slack span",
        ),
        "depth": _rounded(
            0.02 * span,
            0.25 * span,
            "mm",
            (0.01, 2 * span),
            label="Idler depth",
            description="Distance by which the running idler pushes the straight slack span aside",
        ),
        "bush_stiffness": _rounded(
            span_stiffness,
            100 * span_stiffness,
            "N/mm",
            (0.01, 1e9),
            description="Radial stiffness of the idler's rubber bush",
        ),
        "prestress": _rounded(
            0.1,
            max_prestress,
            "MPa",
            (0, 5000),
            description="Mean stress in the slack span when running",
        ),
    }
    if radius := inputs.fixed_radius:
        variables["radius"] = replace(variables["radius"], low=radius, high=radius)
    if inputs.speed_law:
        del variables["offset"]
    if not inputs.idler.bush:
        del variables["bush_stiffness"]
    return variables


def _check_geometry(inputs: Inputs, problem: Problem) -> Problem:
    """Parts that collide, or a belt that hangs loose, leave no path to evaluate."""
    for name in ("least_stress", "least_idler_wrap", "pulley_clearance", "span_clearance"):
        if (limit := problem.limits.get(name)) and (limit.min is None or limit.min < 0):
            raise InputError("needs a min of 0 or more: the model ends there.", f"limits.{name}")
    variables = problem.variables
    radius = variables["radius"].low
    offset = variables["offset"].low if "offset" in variables else 0.0
    if offset + inputs.inset >= variables["radius"].high:
        raise InputError(
            "the axle would lie outside the idler's metal. Make the radius larger than the offset "
            "and half the belt's thickness together.",
            "variables.offset" if offset else "inputs.belt.thickness",
        )
    if variables["position"].is_fixed and variables["depth"].is_fixed:
        layout = inputs.layout(variables["position"].low, variables["depth"].low, radius)
        parts = {"driver": "position", "driven pulley": "position", "tight span": "depth"}
        for (part, key), gap in zip(parts.items(), layout.clearances(radius + offset), strict=True):
            if gap <= 0:
                raise InputError(
                    f"the idler runs {-gap:.3g} mm into the {part}. Move it, or make it smaller.",
                    f"variables.{key}",
                )
    return problem
