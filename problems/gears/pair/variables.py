"""A pair's variables: which of them follow from the others, and where the search looks."""

import dataclasses
import math
from functools import partial
from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.common.inputs import MODULES
from problems.gears.geometry import Rack
from problems.gears.iso6336.steps import FEWEST_EXTRA_TEETH
from problems.gears.pair.checks import MAX_SHIFT, check_teeth, checked_fixed_pair
from problems.gears.pair.closing import with_closing_limit
from problems.gears.pair.inputs import Inputs
from problems.gears.pair.outputs import as_output
from problems.gears.pair.rating import SPACING, as_built, spacing
from problems.gears.pair.search import on_a_grid, search
from synth import Choice, Integer, Limit, Problem, Real
from synth.authoring import Array, Columns, Variable, Window

_PINION_TEETH = (13, 60)
_SHIFTS = (-0.5, 0.8)
_VALID_TEETH = (-3000, 3000)
_MAX_HELIX_ANGLE = 45.0
_SIZING_WIDTH_RATIO = 0.4
_RING_ASPECT_RATIO = 1.2  # a ring's centre distance says little of its size


def declare(inputs: Inputs) -> dict[str, Variable]:
    ratio = inputs.ratio or 1.0
    fewest, greatest = _PINION_TEETH
    mates = (fewest, math.ceil(greatest * max(1, ratio)))
    if ratio < 0:
        greatest = max(greatest, math.ceil(2 * FEWEST_EXTRA_TEETH / (-1 - ratio)))
        mates = (math.floor(greatest * ratio), -fewest - FEWEST_EXTRA_TEETH)
    teeth = partial(Integer, valid=_VALID_TEETH)
    shift = partial(Real, *_SHIFTS, valid=(-MAX_SHIFT, MAX_SHIFT), decimals=4)
    return {
        "teeth_1": teeth(
            fewest,
            math.ceil(greatest * max(1, 1 / ratio)),
            description="Number of teeth of gear 1, z_1",
            label="Teeth, driving gear",
        ),
        "teeth_2": teeth(
            *mates,
            description="Number of teeth of gear 2, z_2; negative for a ring",
            label="Teeth, driven gear",
        ),
        "module": Choice(MODULES, "mm", valid=(0.001, 100), description="Normal module, m_n"),
        "helix_angle": Real(
            0,
            25,
            "deg",
            valid=(0, _MAX_HELIX_ANGLE),
            description="Helix angle at the reference circle, beta; 0 is spur",
            decimals=4,
        ),
        "shift_1": shift(
            description="Profile shift coefficient of gear 1, x_1; any two of shift_1, shift_2 "
            "and centre_distance decide the third",
            label="Profile shift, driving gear",
        ),
        "shift_2": shift(
            description="Profile shift coefficient of gear 2, x_2",
            label="Profile shift, driven gear",
        ),
        "centre_distance": Real(
            1, 20_000, "mm", description="Distance between the axes, a", decimals=3
        ),
        "face_width": Real(0.5, 5000, "mm", description="Face width of both gears, b"),
    }


def prepare(inputs: Inputs, problem: Problem) -> Problem:
    """Formulate the search around what the study has fixed, and refuse what cannot exist."""
    variables, defaults = dict(problem.variables), declare(inputs)
    check_teeth(inputs, variables)
    fixed = {name for name, variable in variables.items() if variable.is_fixed}
    restricted = {name for name in variables if variables[name] != defaults[name]}
    dependent = _dependent_variable(variables, fixed, restricted)
    dropped = variables.pop(dependent) if dependent else None
    geometry_fixed = fixed >= variables.keys() - {"face_width"}

    limits, outputs = dict(problem.limits), dict(problem.outputs)
    limits_given = set(limits)
    if dropped:  # it becomes an output, and its range a limit
        outputs[dependent] = as_output(defaults[dependent])
        bounded = dependent in restricted or ("shift" in dependent and not geometry_fixed)
        if bounded and dependent not in fixed:
            limits.setdefault(dependent, Limit(min=dropped.low, max=dropped.high))
    if not geometry_fixed:
        limits.setdefault("specific_sliding", Limit(max=validity.MOST_SLIDING))
    if not {"shift_1", "shift_2"} & (restricted | limits_given):
        limits.setdefault("pinion_shift_margin", Limit(min=0))
    if "face_width" not in fixed and variables["teeth_2"].low > 0:
        limits.setdefault("width_ratio", Limit(max=_SIZING_WIDTH_RATIO))
    elif "face_width" not in fixed:
        limits.setdefault("aspect_ratio", Limit(max=_RING_ASPECT_RATIO))
    problem = dataclasses.replace(problem, variables=variables, limits=limits, outputs=outputs)

    # The least centre distance decides nothing where there is only one.
    one_distance = (geometry_fixed or "centre_distance" in fixed) and not problem.is_fixed
    if one_distance and problem.objectives == problem.minimise == ("centre_distance",):
        problem = problem.with_objective("mass")

    chosen = [validity.chosen_by_the_rack(inputs), _chosen_by_the_sizes(inputs, problem)]
    if geometry_fixed:
        stated_shift_2 = dropped.low if dropped and dependent in fixed else None
        pair = checked_fixed_pair(inputs, problem, stated_shift_2)
        problem = validity.counting_the_overlap(problem, pair)
        chosen.append(validity.chosen_by_the_teeth(pair, variables["face_width"]))
    problem = validity.held_to_range(problem, *chosen)

    ratios = _ratio_range(inputs, problem)
    windows = _windows(inputs.conditions().rack, problem, ratios, closing=not dependent)
    variables = {n: dataclasses.replace(v, window=windows.get(n)) for n, v in variables.items()}
    exact = partial(search, partial(on_a_grid, inputs, ratios))
    problem = dataclasses.replace(problem, variables=variables, exact=exact)
    if not dependent:
        return with_closing_limit(inputs, problem, ratios)
    if dependent == "centre_distance":
        return problem
    return dataclasses.replace(problem, as_built=partial(_as_built, inputs.conditions().rack))


def _as_built(rack: Rack, inputs: Inputs, nominal: Columns, built: Columns) -> dict[str, Array]:
    """The shift that follows from the centre distance stays as it was cut."""
    return as_built(inputs, {**spacing(rack, nominal), **built}, built["centre_distance"])


def _dependent_variable(
    variables: dict[str, Variable], fixed: set[str], restricted: set[str]
) -> str:
    """Which of the shifts and the centre distance follows from the others; "" if the teeth must."""
    if "centre_distance" not in restricted:
        return "centre_distance"
    if fixed >= variables.keys() - {"face_width"}:
        return "shift_2"
    listed = {name for name in SPACING if isinstance(variables[name], Choice)} | fixed
    return next((n for n in ("shift_2", "shift_1", "centre_distance") if n not in listed), "")


def _chosen_by_the_sizes(inputs: Inputs, problem: Problem) -> dict[str, float]:
    teeth, module = problem.variables["teeth_1"], problem.variables["module"]
    distance = problem.variables.get("centre_distance")
    min_distance = max(distance.low if distance else 0.0, problem.lower_bound("centre_distance"))
    by_distance = 2 * min_distance / max(abs(1 + ratio) for ratio in _ratio_range(inputs, problem))
    diameter = max(teeth.low * module.low, by_distance)
    width = problem.variables["face_width"]
    return validity.chosen_by_the_sizes(inputs.torque, diameter, module, width)


def _ratio_range(inputs: Inputs, problem: Problem) -> tuple[float, float]:
    """The least and greatest teeth_2/teeth_1 that the limits allow."""
    one, two = problem.variables["teeth_1"], problem.variables["teeth_2"]
    if inputs.ratio is None:
        return two.low / one.low, two.low / one.low
    ratio = math.copysign(inputs.ratio, two.low)
    tolerance = problem.upper_bound("ratio_error") / 100
    low, high = sorted((ratio * max(1 - tolerance, 1e-9), ratio * (1 + tolerance)))
    return low, high


def _windows(
    rack: Rack, problem: Problem, ratios: tuple[float, float], closing: bool
) -> dict[str, Window]:
    """Keep the search to ratios, centre distances and widths that the limits could allow."""
    other = "shift_2" if "shift_1" in problem.variables else "shift_1"

    def teeth_2(design: Columns) -> tuple[Any, Any]:
        return design["teeth_1"] * ratios[0], design["teeth_1"] * ratios[1]

    def teeth_1(_: Columns) -> tuple[Any, Any]:
        mate = problem.variables["teeth_2"]
        ends = [teeth / ratio for teeth in (mate.low, mate.high) for ratio in ratios]
        return min(ends), max(ends)

    def centre_distance(design: Columns) -> tuple[Any, Any]:
        shifts = (
            max(problem.lower_bound(other), -MAX_SHIFT),
            min(problem.upper_bound(other), MAX_SHIFT),
        )
        low, high = (
            spacing(rack, {**design, other: np.array(shift)})["centre_distance"]
            for shift in (shifts if ratios[0] > 0 else shifts[::-1])
        )
        return low, high

    def face_width(design: Columns) -> tuple[Any, Any]:
        distance = design.get("centre_distance")
        if distance is None:
            distance = spacing(rack, design)["centre_distance"]
        pinion = np.minimum(design["teeth_1"], np.abs(design["teeth_2"])) * design["module"]
        helix = design.get("helix_angle", _MAX_HELIX_ANGLE)  # absent if it follows from the teeth
        widest = np.minimum(
            problem.upper_bound("width_ratio") * distance,
            problem.upper_bound("aspect_ratio") * pinion / np.cos(np.radians(helix)),
        )
        return np.minimum(problem.lower_bound("face_modules") * design["module"], widest), widest

    windows = (face_width,) if closing else (teeth_1, teeth_2, centre_distance, face_width)
    return {window.__name__: window for window in windows}
