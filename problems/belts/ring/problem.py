"""Replace a V-belt drive with a self-tensioning ring."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.ring import figures, notes, rating, relations, search
from problems.belts.ring.inputs import Inputs
from problems.belts.ring.outputs import OUTPUTS
from synth import Choice, Details, Found, Limit, Problem, Real
from synth.authoring import Array, Columns, Design, Progress, Table, Variable, evaluate_designs

__all__ = ["Inputs", "build"]

_RATIOS = {"ring_ratio": (1.8, 2.0), "groove_ratio": (0.85, 0.95)}  # of the capacity's formula
_VALID_RANGE = {
    **{name: Limit(min=low, max=high) for name, (low, high) in _RATIOS.items()},
    "belt_speed": Limit(max=relations.MAX_BELT_SPEED),
    "wrap_angle": Limit(min=120),  # the traction coefficient is not reduced for less
}
_AS_LONG = 1 - 1e-9  # of a life: what rounding may take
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
        "ring_ratio": Real(
            *_RATIOS["ring_ratio"],
            valid=(1.05, 5),
            description="Diameter of the ring over that of the roller",
        ),
        "groove_ratio": Real(
            *_RATIOS["groove_ratio"],
            valid=(0.3, 2),
            description="Diameter of the ring's belt groove over that of the ring",
        ),
        "roller_diameter": Real(
            10,
            math.ceil(inputs.belt.length / 4),  # the belt would not go round a larger one's ring
            "mm",
            valid=(1, 20_000),
            description="Diameter of the roller on the driving shaft, which turns the ring",
        ),
    }
    return Problem(
        variables,
        partial(rating.evaluate, inputs, power),
        minimise=["ring_diameter"],
        maximise=["life"],
        limits=limits,
        valid_range=_VALID_RANGE,
        outputs=OUTPUTS,
        summary=_SUMMARY,
        baseline="the conventional drive, and the gain is in the size of the largest wheel",
        sources=[relations.SOURCE],
        prepare=partial(_prepare, inputs, power),
        exact=partial(_search, inputs, power),
        shortlist=partial(_lasting, inputs, power),
        details=partial(_details, inputs, power),
        as_built=partial(_as_built, power),
    )


def _prepare(inputs: Inputs, power: float, problem: Problem) -> Problem:
    """Where no ring of the default front lasts as long as the conventional drive, none will do."""
    problem, life = _with_ratios_in_range(problem), rating.conventional_life(inputs, power)
    is_default = (problem.minimise, problem.maximise) == (("ring_diameter",), ("life",))
    if problem.is_fixed or not is_default or _settles_life(problem, life):
        return problem
    most = problem.upper_bound("life")
    limit = Limit(min=life, max=most if math.isfinite(most) else None)
    held = replace(problem, limits={**problem.limits, "life": limit})
    smallest = held.within_range().with_objective("ring_diameter")
    found = _search(inputs, power, smallest, lambda _: None)
    if found and evaluate_designs(smallest, found.designs).feasible.any():
        return problem
    return held


def _settles_life(problem: Problem, conventional_life: float) -> bool:
    """Whether the study itself says how short a life will do."""
    return (
        problem.lower_bound("life") > -math.inf or problem.upper_bound("life") < conventional_life
    )


def _lasting(inputs: Inputs, power: float, problem: Problem, front: Columns) -> Array:
    """The rings that last as long as the conventional drive; of a front of life, the first."""
    life, conventional_life = front["life"], rating.conventional_life(inputs, power)
    if _settles_life(problem, conventional_life):
        return np.ones(len(life), dtype=bool)
    lasting = np.asarray(life >= _AS_LONG * conventional_life)
    if "life" in problem.maximise and len(problem.objectives) == 2:
        return np.asarray(life == life.min(where=lasting, initial=np.inf))
    return lasting


def _with_ratios_in_range(problem: Problem) -> Problem:
    """Search a ratio within its range. One that the study sets wholly outside is only warned of."""
    variables, limits = dict(problem.variables), dict(problem.limits)
    in_range = problem.within_range().limits
    for name in _RATIOS:
        variable, limit = variables[name], in_range.get(name)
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
    """A power that was derived from the nominal belt is the duty of every Monte Carlo sample."""
    return rating.evaluate(inputs, inputs.power or power, built)


def _search(inputs: Inputs, power: float, problem: Problem, _: Progress) -> Found | None:
    lives = search.Lives(
        rating.conventional_life(inputs, power), _end_of_front(inputs, power, problem)
    )
    wrap = float(np.clip(problem.lower_bound("wrap_angle"), 0, 179.9))
    limits = {**problem.limits, "wrap_belt_length": Limit(max=inputs.belt.length)}
    evaluate = partial(_with_wrap_belt_length, inputs, power, wrap)
    return search.search(evaluate, lives, replace(problem, limits=limits))


def _end_of_front(inputs: Inputs, power: float, problem: Problem) -> float:
    """The life at which a front stops, unless the study's own bounds end it.

    Life grows as the tenth power of size, so an uncut front would be mostly centuries.
    """
    default = build(inputs)
    added = problem.limits.keys() - default.limits.keys() - default.valid_range.keys()
    roller, default_roller = (each.variables["roller_diameter"] for each in (problem, default))
    if roller.high != default_roller.high or any(problem.limits[name].max for name in added):
        return math.inf
    return 10 * max(relations.RATED_LIFE, rating.conventional_life(inputs, power))


def _with_wrap_belt_length(inputs: Inputs, power: float, wrap: float, design: Columns) -> Columns:
    """The wrap does not scale with the roller, but the shortest belt that gives it does."""
    outputs = rating.scaling_outputs(inputs, power, design)
    groove, pulley = outputs["groove_diameter"], outputs["pulley_diameter"]
    centres = (
        np.maximum(np.abs(pulley - groove) / np.cos(np.radians(wrap / 2)), groove + pulley) / 2
    )
    return outputs | {"wrap_belt_length": geometry.belt_length(groove, pulley, centres)}


def _conventional_outputs(conventional: rating.LoadedBelt, driver: float) -> dict[str, Any]:
    driven = driver * conventional.inputs.speed_ratio
    distance = float(geometry.centre_distance(driver, driven, conventional.inputs.belt.length))
    return {
        "conventional_driver_diameter": driver,
        "conventional_driven_diameter": driven,
        "conventional_centre_distance": distance if distance >= (driver + driven) / 2 else None,
        "conventional_belt_speed": conventional.speed,
        "conventional_peak_stress": conventional.stress(),
        "conventional_life": conventional.life(),
        "conventional_full_load_life": conventional.life_at(1.0),
        "baseline_life": conventional.life(),
        "baseline_largest_diameter": max(driver, driven),
    }


def _details(inputs: Inputs, power: float, problem: Problem, design: Design) -> Details:
    driver = rating.conventional_driver(inputs, power)
    ring = rating.ring_belt(inputs, power, design)
    conventional = rating.conventional_belt(inputs, power, driver)
    outputs = _conventional_outputs(conventional, driver)
    gain = 100 * (1 - design["largest_diameter"] / outputs["baseline_largest_diameter"])
    outputs["gain"] = gain if design["life"] >= _AS_LONG * problem.lower_bound("life") else None
    values = {**design, **outputs}
    pictures = [
        figures.layout(values),
        figures.life_against_size(ring, conventional, values),
        figures.life_against_load(ring, conventional),
    ]
    tables = {"duty": _duty(ring, conventional)} if "duty" in inputs.model_fields_set else {}
    remarks = notes.on_design(inputs, problem, values)
    unchecked = list(notes.unchecked(inputs, values))
    return Details(
        outputs=outputs, tables=tables, notes=remarks, unchecked=unchecked, figures=pictures
    )


def _duty(ring: rating.LoadedBelt, conventional: rating.LoadedBelt) -> Table:
    """Each life is what that load alone would give."""
    return [
        {
            "load": load,
            "share": share,
            "peak_stress": ring.stress(load),
            "life": ring.life_at(load),
            "conventional_peak_stress": conventional.stress(load),
            "conventional_life": conventional.life_at(load),
        }
        for load, share in zip(*rating.duty(ring.inputs), strict=True)
    ]
