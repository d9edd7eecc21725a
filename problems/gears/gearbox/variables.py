"""A gearbox's variables, with windows that keep any optimiser near buildable boxes."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from problems.gears import sizing
from problems.gears.gearbox.inputs import BoxInputs, MeshDuty
from problems.gears.gearbox.outputs import mesh_dimensions
from problems.gears.gearbox.rating import split_of
from problems.gears.gearbox.ratios import rule_of_thumb_split
from problems.gears.shifts import shift_sums, teeth_sum_range
from synth import Choice, InputError, Integer, Problem, Real
from synth.authoring import Columns, Variable, Window, located

_MAX_GRID_POINTS = 10**10  # of the exact search
_VALID_DISTANCE = (5.0, 2000.0)
_HEADROOM = 2.0  # the default range ends this many times above a cautious estimate
_ESTIMATED_LOAD_FACTOR = 1.3  # for that estimate, besides K_A
_WHOLE_HEADROOM = 3.0  # with shafts, whose bearings may ask for more than the gears
# No shift of a reverse has a distance to close, so a few will do.
_REVERSE_SHIFTS = {"shift_1": (0, 0.3, 0.6), "idler_shift": (0, 0.3, 0.6), "shift_2": (-0.3, 0)}
_USUAL_DISTANCES, _USUAL_SHIFTS, _USUAL_TEETH = 250, 14, 188  # how many a default grid has


def declare(inputs: BoxInputs) -> dict[str, Variable]:
    """The centre distance, and then each mesh in the order in which its windows need them."""
    variables: dict[str, Variable] = {"centre_distance": _centre_distance(inputs)}
    with located("shift_step"):
        shift = Real(inputs.min_shift, inputs.max_shift, step=inputs.shift_step, valid=(-1, 1.5))
    teeth = Integer(inputs.min_teeth, inputs.max_teeth, valid=(5, 500))
    pair: dict[str, Variable] = {
        "module": Choice(inputs.modules, "mm", valid=(0.3, 50)),
        "helix_angle": Choice(inputs.helix_angles, "deg", valid=(0, 45)),
        "teeth_1": teeth,
        "teeth_2": teeth,
        "shift_1": shift,
        "face_width": Real(0.1, 2000, "mm"),
    }
    reverse: dict[str, Variable] = {
        name: Choice(
            np.clip(np.array(shifts), inputs.min_shift, inputs.max_shift).tolist(), valid=(-1, 1.5)
        )
        for name, shifts in _REVERSE_SHIFTS.items()
    }
    reverse["idler_teeth"] = teeth
    for mesh in inputs.meshes():
        title = mesh.name.replace("_", " ") if mesh.overall_ratio else "constant mesh"
        about = mesh_dimensions(f"the pair for {title}" if mesh.overall_ratio else f"the {title}")
        for name, variable in (pair | (reverse if mesh.is_reverse else {})).items():
            variables[f"{mesh.name}_{name}"] = dataclasses.replace(
                variable,
                description=about[name].description,
                label=f"{title}: {about[name].label}".capitalize(),
                decimals=about[name].decimals,
            )
    return variables


def _centre_distance(inputs: BoxInputs) -> Variable:
    description = "Distance between the input and the output shaft"
    if inputs.has_layshaft:
        description = "Distance of the layshaft from the input and output shafts"
    if inputs.centre_distance is not None:
        return Choice([inputs.centre_distance], "mm", description=description)
    return Real(*_VALID_DISTANCE, "mm", step=inputs.centre_distance_step, description=description)


def narrowed(inputs: BoxInputs, problem: Problem) -> tuple[dict[str, Variable], bool]:
    """The variables as they are to be searched, and whether the study left the top end open."""
    variables = dict(problem.variables)
    for mesh in inputs.meshes():
        for name, window in _windows(inputs, problem, mesh).items():
            key = f"{mesh.name}_{name}"
            variables[key] = dataclasses.replace(variables[key], window=window)
    distance = variables["centre_distance"]
    smallest = _distance_lower_bound(inputs, variables)
    if distance.high < smallest:
        table = "variables" if inputs.centre_distance is None else "inputs"
        raise InputError(
            f"no pair fits in {distance.high:g} mm: the fewest teeth of the smallest module need "
            f"at least {smallest:.4g} mm. Raise it, or allow smaller modules.",
            f"{table}.centre_distance",
        )
    if not isinstance(distance, Real):
        return variables, False
    step, limit = inputs.centre_distance_step, problem.upper_bound("centre_distance")
    low = min(max(distance.low, math.floor(smallest / step) * step), distance.high - step)
    low, high = max(low, distance.low), distance.high
    open_ended = high == _VALID_DISTANCE[1] and math.isinf(limit)
    if high == _VALID_DISTANCE[1]:
        cautious = max(
            low, problem.lower_bound("centre_distance"), _estimated_distance(inputs, problem)
        )
        headroom = _WHOLE_HEADROOM if inputs.shafts else _HEADROOM
        high = min(high, max(headroom * cautious if open_ended else limit, low + step))
    variables["centre_distance"] = dataclasses.replace(distance, low=low, high=high)
    return variables, open_ended


def check_grid_size(inputs: BoxInputs, variables: Mapping[str, Variable]) -> None:
    """Distances, shifts and teeth count as no fewer than usual, as the rest decide the memory."""
    distances = max(variables["centre_distance"].count, _USUAL_DISTANCES)
    for mesh in inputs.meshes():
        module, helix, shift, teeth = mesh.select(
            variables, "module", "helix_angle", "shift_1", "teeth_1"
        )
        size = distances * module.count * helix.count
        size *= max(shift.count, _USUAL_SHIFTS) * max(teeth.count, _USUAL_TEETH)
        if size > _MAX_GRID_POINTS:
            raise InputError(
                f"the grid has {size:.1e} points, and {_MAX_GRID_POINTS:.0e} is the most. List "
                "fewer modules or helix_angles, or raise centre_distance_step or shift_step.",
                "inputs",
            )


def _distance_lower_bound(inputs: BoxInputs, variables: Mapping[str, Variable]) -> float:
    """The base circles of the smallest pair of each mesh cannot overlap."""
    tan_alpha_n = math.tan(math.radians(inputs.rack.pressure_angle))

    def base_radii(mesh: MeshDuty) -> float:
        own = mesh.select(variables, "module", "helix_angle", "teeth_1", "teeth_2")
        module, helix, teeth_1, teeth_2 = (float(variable.low) for variable in own)
        cos_beta = math.cos(math.radians(helix))
        return (teeth_1 + teeth_2) * module / 2 / math.hypot(cos_beta, tan_alpha_n)

    return max(map(base_radii, inputs.meshes()))


def _estimated_distance(inputs: BoxInputs, problem: Problem) -> float:
    """What the rule of thumb needs, roughly: by contact (ignoring short lives), or by teeth."""
    ratios = [gear.ratio for gear in inputs.gears]
    split = float(np.clip(rule_of_thumb_split(ratios), *inputs.split_range()))
    pairs = np.array([split, *(abs(ratio) / split for ratio in ratios)])
    torque = (
        inputs.torque * inputs.load_factors.application * _ESTIMATED_LOAD_FACTOR * max(split, 1.0)
    )
    safety = max(problem.lower_bound("contact_safety"), 0.1)
    permissible = inputs.conditions().steel.contact_limit / safety
    width_ratio = min(max(problem.upper_bound("width_ratio"), 0.01), 1.0)
    by_contact = sizing.contact_centre_distance(
        pairs, torque, width_ratio, permissible, sizing.CONTACT_CONSTANT["helical"]
    )
    module = min(inputs.modules)
    pinion = max(inputs.min_teeth * module, max(inputs.shaft_diameters.model_dump().values()))
    return float(max(by_contact.max(), (pinion / sizing.pinion_diameter(1.0, pairs)).max()))


def _windows(inputs: BoxInputs, problem: Problem, mesh: MeshDuty) -> dict[str, Window]:
    rack = inputs.conditions().rack
    margin = max(problem.lower_bound("shift_margin"), -1.0)
    shift_sum = (inputs.min_shift_sum + margin, inputs.max_shift_sum - margin)

    def ratios(design: Columns) -> tuple[Any, Any]:
        if mesh.overall_ratio is None:
            name = "constant_mesh_ratio"
            return max(problem.lower_bound(name), 0), problem.upper_bound(name)
        wanted = abs(mesh.overall_ratio) / split_of(inputs, design)
        tolerance = problem.upper_bound("ratio_error") / 100
        return wanted * max(1 - tolerance, 0), wanted * (1 + tolerance)

    def teeth_sums(design: Columns) -> tuple[Any, Any]:
        module, helix = mesh.select(design, "module", "helix_angle")
        if mesh.is_reverse:  # the tips of the pinion and the wheel pass each other
            fitting = 2 * np.cos(np.radians(helix)) * (design["centre_distance"] / module - 3)
            return np.floor(fitting) - 4, np.ceil(fitting)
        return teeth_sum_range(module, helix, design["centre_distance"], shift_sum, rack)

    def teeth_1(design: Columns) -> tuple[Any, Any]:
        (fewest, greatest), (low, high) = teeth_sums(design), ratios(design)
        return fewest / (1 + high), greatest / (1 + low)

    def teeth_2(design: Columns) -> tuple[Any, Any]:
        (fewest, greatest), (low, high) = teeth_sums(design), ratios(design)
        [driver] = mesh.select(design, "teeth_1")
        # Where no count suits both, keep the pair able to mesh and let the ratio miss.
        ends = (np.ceil(driver * low - 1e-9), np.floor(driver * high + 1e-9))
        first, last = (np.clip(end, fewest - driver, greatest - driver) for end in ends)
        return first, last

    def shift_1(design: Columns) -> tuple[Any, Any]:
        driver, driven, module, helix = mesh.select(
            design, "teeth_1", "teeth_2", "module", "helix_angle"
        )
        total = shift_sums(driver + driven, module, helix, design["centre_distance"], rack)
        return total - inputs.max_shift + margin, total - inputs.min_shift - margin

    def face_width(design: Columns) -> tuple[Any, Any]:
        [module] = mesh.select(design, "module")
        widest = problem.upper_bound("width_ratio") * design["centre_distance"]
        return np.minimum(problem.lower_bound("face_modules") * module, widest), widest

    def idler_teeth(design: Columns) -> tuple[Any, Any]:
        teeth = mesh.select(design, "teeth_1", "teeth_2")
        return np.minimum(*teeth), np.maximum(*teeth)

    own = idler_teeth if mesh.is_reverse else shift_1
    return {window.__name__: window for window in (teeth_1, teeth_2, own, face_width)}
