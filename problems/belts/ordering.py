"""What both kinds of drive tell the person who orders and fits them."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.duty import PULLEYS, Duty
from problems.belts.selection import limit_range
from synth import Output, Problem
from synth.authoring import Array, Design, evaluate_designs

OUTPUTS = {
    "pulley_diameter": Output(
        "Pitch diameter of the larger pulley", "mm", label="Larger pulley's diameter"
    ),
    "centre_distance": Output("Distance between the shafts, for the unstretched belt", "mm"),
    "ratio": Output("Size of the driven pulley over that of the driver", label="Speed ratio"),
    "ratio_error": Output("Deviation from the required speed ratio, either way", "%"),
    "belt_speed": Output("Speed of the belt along its pitch line", "m/s"),
    "wrap_angle": Output("Arc of the smaller pulley that the belt covers", "deg"),
    "span_length": Output("Free length of the belt between the pulleys", "mm"),
    "pulley_clearance": Output("Gap between the pitch circles of the two pulleys", "mm"),
    "bore_ratio": Output("Diameter of a shaft over its pulley's, on the tighter of the two"),
    "installation_tension": Output("Tension to set in one span of each new belt, at rest", "N"),
    "installation_frequency": Output(
        "Frequency of the plucked span at the installation tension", "Hz"
    ),
    "shaft_load": Output("Force of the belts on each shaft, at the installation tension", "N"),
    "fitting_allowance": Output("Distance by which the shafts must close to fit the belt", "mm"),
    "tensioning_allowance": Output("Distance by which the shafts must open to tension it", "mm"),
    "parts": Output(
        "Lines to order: the belt and each pulley",
        label="Parts to order",
        columns={
            "part": Output("Role of the part in the drive"),
            "quantity": Output("Number of them to order"),
            "designation": Output("Name by which a supplier knows the part"),
            "supply": Output("Whether the part is stock, made to order, or not checked"),
            "description": Output("Sizes of the part, in words"),
        },
    ),
}
STOCK_OUTPUTS = {
    "special_pulleys": Output("Number of the pulleys that are not on a list of stock"),
    "length_mismatch": Output("Distance of the belt's length from the nearest in stock", "mm"),
}


def part(
    role: str, designation: str, description: str, stocked: bool | None, quantity: int = 1
) -> dict[str, Any]:
    """A row of `parts`. `stocked` is None where there is no list to look it up in."""
    missing = "not listed: ask the maker" if role == "belt" else "made to order"
    supply = "not checked" if stocked is None else "stock" if stocked else missing
    return {
        "part": role,
        "quantity": quantity,
        "designation": designation,
        "supply": supply,
        "description": description,
    }


def bore_text(duty: Duty, pulley: str) -> str:
    shaft = getattr(duty, f"{pulley}_shaft")
    return f", bored to {shaft:g} mm" if shaft else ""


def on_centres(
    problem: Problem, design: Design, lengths: Array, named: Callable[[float], str]
) -> Iterator[str]:
    """Why these pulleys miss the centre distance, with the belts among `lengths` that come near."""
    near, far = limit_range(problem, "centre_distance")
    first, second = design["driver_diameter"], design["driven_diameter"]
    closest = (first + second) / 2 + max(problem.lower_bound("pulley_clearance"), 0.0)
    if closest > far:
        yield (
            f"Pulleys of {first:.4g} and {second:.4g} mm need centres of {closest:.4g} mm or more."
        )
    if closest > far or near <= design["centre_distance"] <= far:
        return
    centres = geometry.centre_distance(first, second, lengths)
    shorter = np.flatnonzero((centres >= closest) & (centres < near))[-1:]
    longer = np.flatnonzero(centres > far)[:1]
    if not ((near <= centres) & (centres <= far)).any() and len(shorter) + len(longer):
        belts = [f"{named(lengths[i])} at {centres[i]:.2f} mm" for i in (*shorter, *longer)]
        yield (
            "No belt fits these pulleys at the centre distance. The nearest "
            f"{'are' if len(belts) > 1 else 'is'} {' and '.join(belts)}."
        )


def on_special_pulleys(problem: Problem, design: Design) -> Iterator[str]:
    """For a study that wants stock pulleys."""
    if design.get("special_pulleys") and evaluate_designs(problem, [design]).feasible[0]:
        yield (
            "Warning: no drive with two stock pulleys meets the limits, so this one needs a pulley "
            "made to order. A wider ratio_tolerance or range of centres may avoid that."
        )


def unchecked(duty: Duty) -> Iterator[str]:
    if duty.starting_torque is None:
        yield "Starting is not checked. To check it, give starting_torque."
    yield "The shafts and their bearings are not checked: limit shaft_load to what they allow."


def on_duty(duty: Duty, problem: Problem, design: Design, bore_ratio: float) -> Iterator[str]:
    """`bore_ratio` is the most that this kind of pulley allows."""
    if duty.centre_distance.is_fixed:
        yield (
            "On fixed centres the tension cannot be set by moving a shaft. Add a slot or an idler "
            "on the slack side, and make sure that the belt can be put on."
        )
    else:
        closing, opening = (
            math.ceil(design[f"{job}_allowance"]) for job in ("fitting", "tensioning")
        )
        yield (
            f"Leave room for the shafts to close by {closing} mm to fit the belt, and to open by "
            f"{opening} mm to tension it."
        )
    for pulley, shaft in zip(PULLEYS, duty.shafts, strict=True):
        bore = bore_ratio * design[f"{pulley}_diameter"]
        takes = f"{pulley} pulley takes a shaft of up to about {bore:.0f} mm"
        if shaft > bore and "bore_ratio" not in problem.limits:
            yield f"Warning: the {takes}, and {shaft:.0f} mm is usual for its torque."
        elif getattr(duty, f"{pulley}_shaft") is None and 1.5 * shaft > bore:
            yield f"The {takes}. Its shaft is assumed to be {shaft:.0f} mm: give {pulley}_shaft."
