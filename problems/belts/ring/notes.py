"""Notes on a ring drive: how it compares, and where the model is stretched."""

import math
from collections.abc import Iterator

from problems.belts.ring.inputs import Inputs
from problems.belts.ring.relations import MAX_BELT_SPEED, RATED_LIFE, TESTED_CYCLES, stress_cycles
from problems.belts.sections import SECTIONS
from synth import Problem
from synth.authoring import Design

_SHORT_LIFE = 1000.0  # h
_NOTICEABLY_LESS = 0.999  # a smaller shortfall is rounding, and draws no note


def on_design(inputs: Inputs, problem: Problem, values: Design) -> list[str]:
    """`values` holds the design and its details' outputs."""
    return [
        *_on_life(problem, values),
        *_on_comparison(inputs, values),
        *_on_range(inputs, values),
        *_on_inputs(inputs, values),
    ]


def unchecked(inputs: Inputs, values: Design) -> Iterator[str]:
    shape = inputs.belt.shape
    if not shape.least_diameter:
        like = "".join(
            f" Section {name} has this width, and needs {section.least_diameter:g} mm."
            for name, section in SECTIONS.items()
            if section.pitch_width == shape.pitch_width and not section.is_wedge
        )
        yield (
            f"The belt bends to {values['smallest_diameter']:.0f} mm, which is not checked: give "
            f"belt.section or belt.least_diameter.{like}"
        )
    yield "The contact of roller and ring is not rated: neither its grip, its stress nor its wear."


def _hours(life: float) -> str:
    return f"{float(f'{life:.3g}'):,.0f} h" if 100 <= life < 1e9 else f"{life:.3g} h"


def _on_life(problem: Problem, values: Design) -> Iterator[str]:
    share = values["life"] / values["conventional_life"]
    if problem.minimise == ("ring_diameter",) and math.isclose(share, 1, rel_tol=1e-6):
        yield "This ring lasts as long as the conventional drive. Smaller ones wear out sooner."
    if share >= _NOTICEABLY_LESS:
        return
    yield (
        "Warning: the belt wears out sooner on this ring than in the conventional drive: "
        f"{_hours(values['life'])} against {_hours(values['conventional_life'])}."
    )
    if problem.lower_bound("life") == values["conventional_life"]:
        yield (
            "No ring within the limits lasts as long. Take a longer belt, more belts or a larger "
            "section; or, to see the rings that wear out sooner, give life a min under [limits]."
        )


def _on_comparison(inputs: Inputs, values: Design) -> Iterator[str]:
    if values["life"] < _SHORT_LIFE:
        yield (
            f"The belt lasts only {_hours(values['life'])}. Add belts, take a larger section, or "
            "ask for more life under [limits]."
        )
    yield (
        f"The lives leave out the centrifugal stress of {values['centrifugal_stress']:.2g} MPa, as "
        f"the paper does. With it, the ring's is {_hours(values['life_with_centrifugal_stress'])}."
    )
    if inputs.driver_diameter is None:
        yield (
            "The conventional drive is the smallest that the section allows and that carries the "
            f"full power for {_hours(RATED_LIFE)}."
        )
    if values["conventional_centre_distance"] is None:
        yield "The conventional drive's pulleys would not fit this belt."


def _on_range(inputs: Inputs, values: Design) -> Iterator[str]:
    if (speed := values["conventional_belt_speed"]) > MAX_BELT_SPEED:
        yield (
            f"conventional_belt_speed = {speed:.3g} m/s is outside the range of the stress "
            f"formula, which ends at {MAX_BELT_SPEED:g} m/s. Its life is overstated."
        )
    if inputs.belt.shape.is_wedge:
        yield (
            f"Warning: the paper's formulas are for classical belts, and {inputs.belt.section} is "
            "a deeper wedge belt. The two lives serve to compare the drives, and not as hours."
        )
    cycles = stress_cycles(values["life"], values["belt_speed"], inputs.belt.length)
    if cycles > TESTED_CYCLES:
        yield (
            f"The life is {cycles / TESTED_CYCLES:.2g} times the fatigue curve's test base of "
            "10^9 cycles: it is extrapolated, and rubber also ages."
        )


def _on_inputs(inputs: Inputs, values: Design) -> Iterator[str]:
    shape = inputs.belt.shape
    smaller = min(values["conventional_driver_diameter"], values["conventional_driven_diameter"])
    if shape.least_diameter and smaller < _NOTICEABLY_LESS * shape.least_diameter:
        yield f"The conventional drive has a pulley below the least, {shape.least_diameter:g} mm."
    total = sum(step.share or 0 for step in inputs.duty)
    if total and not any(abs(total / whole - 1) < 1e-6 for whole in (1, 100)):
        yield f"The duty's shares add up to {total:g}, and were scaled to their sum."
    if inputs.belts > 1:
        yield f"The {inputs.belts} belts are taken to share the load equally: use a matched set."
