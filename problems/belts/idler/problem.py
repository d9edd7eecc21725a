"""Swing a pulley's speed with an eccentric or cam idler."""

import math
from functools import partial

from problems.belts.idler.details import details
from problems.belts.idler.inputs import Inputs
from problems.belts.idler.rating import as_built, evaluate
from problems.belts.idler.search import search_each_band
from synth import InputError, Limit, Problem, Real

__all__ = ["Inputs", "build"]

# Mamatova's limits for her drive, which bound the search unless the study says otherwise.
_MOST_OFFSET, _MOST_PRESTRESS = 2.0, 4.5

_LINEAR = Limit(max=10)  # %: the swing up to which the vibration is taken as linear
_RADII = (0.05, 50_000)

_NAMES = {
    "mm": "least_curvature_radius pulley_clearance span_clearance bush_deflection "
    "belt_length axle_x axle_y second_belt_length stretch x y",
    "MPa": "peak_stress tight_stress_max slack_stress_max least_stress rest_stress tight_stress "
    "slack_stress",
    "%": "speed_swing ripple_swing resonance_margin law_error second_belt_mismatch",
    "deg": "idler_wrap least_idler_wrap driver_wrap driven_wrap angle",
    "Hz": "natural_frequency idler_frequency",
    "rpm": "speed_amplitude speed",
    "rad/s^2": "acceleration_amplitude acceleration",
    "mm/MPa": "tight_compliance slack_compliance",
    "N": "slack_tension slack_pulsation second_belt_pull",
    "m/s": "belt_speed",
    "": "mean_ratio ratio_amplitude kinematic_ratio_amplitude grip_safety second_belt_ratio "
    "second_belt_driven_teeth second_belt_idler_teeth",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}
_SUMMARY = (
    *("speed_swing", "law_error", "peak_stress", "offset", "radius", "position", "depth"),
    *("bush_stiffness", "prestress", "rest_stress", "idler_wrap", "natural_frequency"),
    *("idler_frequency", "grip_safety", "belt_length", "second_belt_ratio"),
)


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
        limits["bush_deflection"] = Limit(max=_MOST_OFFSET)
    if law:
        limits["law_error"] = Limit(max=3)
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
        units=_UNITS,
        summary=_SUMMARY,
        sources=[
            "D. Mamatova. Theoretical grounds for the parameters of belt drives with variable "
            "ratios (in Russian). Tashkent Institute of Textile and Light Industry."
        ],
        prepare=partial(_refuse_the_impossible, inputs),
        exact=partial(search_each_band, law),
        details=partial(details, inputs, law),
        as_built=partial(as_built, inputs, law) if law else None,
    )


def _range(low: float, high: float, unit: str, valid: tuple[float, float], about: str) -> Real:
    low, high = (min(max(float(f"{end:.2g}"), valid[0]), valid[1]) for end in (low, high))
    return Real(low, high, unit, valid=valid, description=about)


def _variables(inputs: Inputs) -> dict[str, Real]:
    belt, span = inputs.belt, float(inputs.layout(0, 0, 0).straight[1])
    small = min(inputs.driver.diameter, inputs.driven.diameter) / 2
    spring = belt.area * belt.modulus / span
    gripping = inputs.useful_stress / math.expm1(belt.friction * math.pi)
    most = max(_MOST_PRESTRESS, 4 * (gripping + inputs.centrifugal_stress), belt.modulus / 100)
    variables = {}
    if not inputs.speed_law:
        most_offset = min(_MOST_OFFSET, (inputs.fixed_radius or small) / 10)
        variables["offset"] = _range(0, most_offset, "mm", (0, 1000), "Of the rim from the axle")
    about = "Of the idler, to the belt's pitch line"
    variables["radius"] = _range(0.35 * small, 1.25 * small, "mm", _RADII, about)
    if radius := inputs.fixed_radius:
        variables["radius"] = Real(radius, radius, "mm", valid=_RADII, description=about)
    about = "Along the straight slack span, from the driver"
    variables["position"] = _range(0.2 * span, 0.8 * span, "mm", (0, span), about)
    about = "By which the running idler pushes that span aside"
    variables["depth"] = _range(0.02 * span, 0.25 * span, "mm", (0.01, 2 * span), about)
    if inputs.idler.bush:
        variables["bush_stiffness"] = _range(spring, 100 * spring, "N/mm", (0.01, 1e9), "Radial")
    about = "The slack span's mean stress when running"
    variables["prestress"] = _range(0.1, most, "MPa", (0, 5000), about)
    return variables


def _refuse_the_impossible(inputs: Inputs, problem: Problem) -> Problem:
    """Parts that collide, or a belt that hangs loose, leave no path to rate."""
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
