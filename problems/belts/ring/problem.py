"""Replace a V-belt drive with a self-tensioning ring."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.ring import figures, notes, rating, search
from problems.belts.ring import relations as ring
from problems.belts.ring.inputs import Inputs
from synth import Choice, Details, Found, Limit, Problem, Real
from synth.authoring import Columns, Design, Progress, Table, Variable

__all__ = ["Inputs", "build"]

_RATIOS = {"ring_ratio": (1.8, 2.0), "groove_ratio": (0.85, 0.95)}  # of the capacity's formula
_VALID_RANGE = {
    **{name: Limit(min=low, max=high) for name, (low, high) in _RATIOS.items()},
    "belt_speed": Limit(max=ring.TOP_SPEED),
    "wrap_angle": Limit(min=120),  # the traction coefficient is not reduced for less
}
_SIZES = ("ring", "groove", "pulley", "smallest", "largest", "baseline_largest")
_LIVES = ("life", "full_load_life", "conventional_life", "conventional_full_load_life")
_UNITS = {
    **{
        f"{name}_diameter": "mm" for name in (*_SIZES, "conventional_driver", "conventional_driven")
    },
    **dict.fromkeys(("centre_distance", "conventional_centre_distance"), "mm"),
    **dict.fromkeys(("least_belt_length", "eccentricity", "shaft_distance"), "mm"),
    **dict.fromkeys((*_LIVES, "baseline_life", "life_with_centrifugal_stress"), "h"),
    **dict.fromkeys(("peak_stress", "centrifugal_stress", "conventional_peak_stress"), "MPa"),
    **dict.fromkeys(("belt_speed", "conventional_belt_speed"), "m/s"),
    **dict.fromkeys(("power", "capacity"), "kW"),
    **dict.fromkeys(("capacity_ratio", "load", "share"), ""),
    "pull": "N",
    "wrap_angle": "deg",
    "gain": "%",
}
_SUMMARY = (
    *("ring_diameter", "life", "roller_diameter", "ring_ratio", "groove_ratio", "groove_diameter"),
    *("pulley_diameter", "shaft_distance", "power", "belt_speed", "peak_stress"),
    *("centrifugal_stress", "conventional_driver_diameter", "conventional_driven_diameter"),
    "conventional_life",
)


def build(inputs: Inputs) -> Problem:
    power = rating.design_power(inputs)
    limits = {
        "capacity_ratio": Limit(min=1),
        "least_belt_length": Limit(max=inputs.belt.length),
    }
    if smallest := inputs.belt.shape.least_diameter:
        limits["smallest_diameter"] = Limit(min=smallest)
    variables = {
        "ring_ratio": Real(*_RATIOS["ring_ratio"], valid=(1.05, 5), description="Ring over roller"),
        "groove_ratio": Real(
            *_RATIOS["groove_ratio"], valid=(0.3, 2), description="Groove over ring"
        ),
        # No larger roller has a ring that the belt would go round.
        "roller_diameter": Real(10, math.ceil(inputs.belt.length / 4), "mm", valid=(1, 20_000)),
    }
    return Problem(
        variables,
        partial(rating.evaluate, inputs, power),
        minimise=["ring_diameter"],
        maximise=["life"],
        limits=limits,
        valid_range=_VALID_RANGE,
        units=_UNITS,
        summary=_SUMMARY,
        baseline="the conventional drive, and the gain is in the size of the largest wheel",
        sources=[ring.SOURCE],
        prepare=_with_ratios_in_range,
        exact=partial(_search, inputs, power),
        details=partial(_details, inputs, power),
        as_built=partial(_as_built, power),
    )


def _with_ratios_in_range(problem: Problem) -> Problem:
    """Search a ratio within its range. One that the study sets wholly outside is only warned of."""
    variables, limits = dict(problem.variables), dict(problem.limits)
    held = problem.within_range().limits
    for name in _RATIOS:
        variable, limit = variables[name], held.get(name)
        if limit is None:
            continue
        low, high = max(variable.low, limit.min or 0), min(variable.high, limit.max or math.inf)
        if isinstance(variable, Choice):
            kept = [value for value in variable.values if low <= value <= high]
            narrowed: Variable | None = replace(variable, values=kept) if kept else None
        else:
            ends: dict[str, Any] = {"low": low, "high": high}
            narrowed = replace(variable, **ends) if low <= high else None
        if narrowed is not None:
            variables[name] = narrowed
        elif name not in limits:
            limits[name] = Limit(min=variable.low, max=variable.high)
    return replace(problem, variables=variables, limits=limits)


def _as_built(power: float, inputs: Inputs, _: Columns, built: Columns) -> dict[str, Any]:
    """A power that was derived from the nominal belt is the duty of every build."""
    return rating.evaluate(inputs, inputs.power or power, built)


def _search(inputs: Inputs, power: float, problem: Problem, _: Progress) -> Found | None:
    # Life grows as the tenth power of size, so an uncut front would be mostly centuries.
    plain = rating.conventional(inputs, power, rating.conventional_driver(inputs, power))
    own = build(inputs)
    asked = problem.limits.keys() - own.limits.keys() - own.valid_range.keys()
    largest = [each.variables["roller_diameter"].high for each in (problem, own)]
    ends_itself = largest[0] != largest[1] or any(problem.limits[name].max for name in asked)
    enough = math.inf if ends_itself else 10 * max(ring.RATED_LIFE, plain.life())
    wrap = float(np.clip(problem.lower_bound("wrap_angle"), 0, 179.9))
    limits = {**problem.limits, "wrap_belt_length": Limit(max=inputs.belt.length)}
    rate = partial(_with_wrap_belt_length, inputs, power, wrap)
    return search.search(rate, enough, replace(problem, limits=limits))


def _with_wrap_belt_length(inputs: Inputs, power: float, wrap: float, design: Columns) -> Columns:
    """The wrap does not scale with the roller, but the shortest belt that gives it does."""
    outputs = rating.scaling_outputs(inputs, power, design)
    groove, pulley = outputs["groove_diameter"], outputs["pulley_diameter"]
    centres = (
        np.maximum(np.abs(pulley - groove) / np.cos(np.radians(wrap / 2)), groove + pulley) / 2
    )
    return outputs | {"wrap_belt_length": geometry.belt_length(groove, pulley, centres)}


def _conventional_outputs(plain: rating.Running, driver: float) -> dict[str, Any]:
    driven = driver * plain.inputs.speed_ratio
    distance = float(geometry.centre_distance(driver, driven, plain.inputs.belt.length))
    return {
        "conventional_driver_diameter": driver,
        "conventional_driven_diameter": driven,
        "conventional_centre_distance": distance if distance >= (driver + driven) / 2 else None,
        "conventional_belt_speed": plain.speed,
        "conventional_peak_stress": plain.stress(),
        "conventional_life": plain.life(),
        "conventional_full_load_life": plain.life_at(1.0),
        "baseline_life": plain.life(),
        "baseline_largest_diameter": max(driver, driven),
    }


def _details(inputs: Inputs, power: float, _: Problem, design: Design) -> Details:
    driver = rating.conventional_driver(inputs, power)
    running = rating.with_ring(inputs, power, design)
    plain = rating.conventional(inputs, power, driver)
    outputs = _conventional_outputs(plain, driver)
    outputs["gain"] = 100 * (1 - design["largest_diameter"] / outputs["baseline_largest_diameter"])
    values = {**design, **outputs}
    pictures = [
        figures.layout(values),
        figures.life_against_size(running, plain, values),
        figures.life_against_load(running, plain),
    ]
    tables = {"duty": _duty(running, plain)} if "duty" in inputs.model_fields_set else {}
    remarks = notes.remarks(inputs, values)
    return Details(outputs=outputs, tables=tables, notes=remarks, figures=pictures)


def _duty(running: rating.Running, plain: rating.Running) -> Table:
    """Each life is what that load alone would give."""
    return [
        {
            "load": load,
            "share": share,
            "peak_stress": running.stress(load),
            "life": running.life_at(load),
            "conventional_peak_stress": plain.stress(load),
            "conventional_life": plain.life_at(load),
        }
        for load, share in zip(*rating.duty(running.inputs), strict=True)
    ]
