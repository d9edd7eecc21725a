"""Formulate a train of stages as a `Problem`: its variables, its limits, and what it refuses."""

import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from problems.gears import sources
from problems.gears.common import validity
from problems.gears.train import rating
from problems.gears.train.details import describe, first_row
from problems.gears.train.inputs import TrainInputs
from problems.gears.train.outputs import declare_outputs
from problems.gears.train.search.candidates import DISTANCE_TOLERANCE
from problems.gears.train.search.solver import search
from problems.gears.train.search.windows import windows
from problems.gears.train.stages.base import USUAL_ASPECT_RATIO
from problems.gears.train.stages.planets import WithPlanets
from problems.gears.train.stages.stock import Stock
from problems.gears.train.train import Slot, Train
from problems.shafts.inputs import SOURCES as SHAFT_SOURCES
from synth import InputError, Limit, Problem, Real
from synth.authoring import Variable, combinations

_PLANET_LIMITS = {
    "bearing_safety": Limit(min=1),
    "planet_gap": Limit(min=0.5),  # modules, between the tips of neighbours
    "assembly_remainder": Limit(max=0),
}
_LEAST_BACKUP_RATIO = 0.5  # a planet's rim over its tooth depth; ISO 6336-3, 9.3.1
_LEAST_WHEEL_CLEARANCE = 2.0  # mm
# Less than for one pair, as micropitting is not rated. Stock gears cannot be shifted to meet it.
_MOST_SLIDING = 2.0
_PINION_OVER_BORE = 1.5  # about the least, with a shoulder and the teeth
_MAX_RING_OFFSET = 8  # teeth either way from the coaxial number; beyond it, a study is refused
_ISO_6336 = (
    "ISO 6336:2019, parts 1, 2, 3 and 6: Calculation of load capacity of spur and helical gears"
)
_PLANET_SOURCES = (
    "IEC 61400-4, Design requirements for wind turbine gearboxes: K_gamma and the safety factors",
    "ISO 281: Rolling bearings, dynamic load ratings and rating life",
)


def formulate(
    train: Train, inputs: TrainInputs, ratio_tolerance: float, summary: Sequence[str]
) -> Problem:
    """The problem of the lightest train. The tolerance is in per cent."""
    limits, valid_range = (
        inputs.pair_limits(),
        validity.range_of_several_pairs(train.setting.conditions),
    )
    if train.has_planets:
        limits |= _PLANET_LIMITS
        valid_range["backup_ratio"] = Limit(min=_LEAST_BACKUP_RATIO)
    if train.ratio is not None:
        limits["ratio_error"] = Limit(max=ratio_tolerance)
    if inputs.coprime_teeth:
        limits["common_factor"] = Limit(max=1)
    if rating.has_wheel_clearance(train):
        limits["wheel_clearance"] = Limit(min=_LEAST_WHEEL_CLEARANCE)
    if train.coaxial:
        limits["shaft_offset"] = Limit(max=DISTANCE_TOLERANCE)
    if train.centre_distances:
        limits["centre_distance_error"] = Limit(max=DISTANCE_TOLERANCE)
    if train.shafts:
        limits |= train.shafts.given.limits(train.setting.hours)
    return Problem(
        train.variables(),
        partial(rating.evaluate, train),
        minimise=["mass"],
        limits=limits,
        valid_range=valid_range,
        outputs=declare_outputs(train),
        summary=summary,
        sources=(
            _ISO_6336,
            *_PLANET_SOURCES * train.has_planets,
            *[sources.SCUFFING] * bool(inputs.oil),
            *SHAFT_SOURCES * bool(train.shafts),
        ),
        prepare=partial(_prepare, train, inputs),
        exact=partial(search, train),
        details=partial(describe, train, inputs),
    )


def _prepare(train: Train, inputs: TrainInputs, problem: Problem) -> Problem:
    """Refuse what cannot exist. Unless all is fixed, add the limits and windows for a search."""
    variables, defaults = dict(problem.variables), train.variables()
    layouts = train.layouts_in(variables).values()
    slots = list(dict.fromkeys(slot for layout in layouts for slot in layout))
    for layout in layouts:
        _check_nothing_is_absent(train.own_variables(layout), variables, defaults)
    teeth = [slot.prefix + name for slot in slots for name in slot.stage.teeth if name != "planets"]
    if train.ratio is None and not all(variables[name].is_fixed for name in teeth):
        raise InputError(
            "is missing. Give the ratio to design for, or fix all the teeth under [variables].",
            "inputs.ratio",
        )
    chosen = [validity.chosen_by_the_rack(inputs)]
    for slot in slots:
        own = slot.select(variables)
        chosen.append(_chosen_by_the_sizes(train, slot, problem))
        if len(layouts) > 1:  # the search may take another layout, without this stage
            continue
        _check_teeth(slot, own)
        for pair in _fixed_meshes(train, slot, own):
            chosen.append(validity.chosen_by_the_teeth(pair, slot.stage.sizes(own)[2]))
            if problem.is_fixed:
                problem = validity.counting_the_overlap(problem, pair)
    if problem.is_fixed:
        return problem

    # Rules of good design, which an existing gearbox is not held to.
    limits = dict(problem.limits)
    shifts = [slot.prefix + name for slot in slots for name in slot.stage.shifts]
    limits.setdefault(
        "specific_sliding", Limit(max=_MOST_SLIDING if shifts else validity.MOST_SLIDING)
    )
    if shifts and all(variables[name] == defaults[name] and name not in limits for name in shifts):
        limits.setdefault("pinion_shift_margin", Limit(min=0))
    problem = validity.held_to_range(dataclasses.replace(problem, limits=limits), *chosen)
    if "aspect_ratio" not in limits and problem.upper_bound("aspect_ratio") > USUAL_ASPECT_RATIO:
        limits = {**problem.limits, "aspect_ratio": Limit(max=USUAL_ASPECT_RATIO)}
        problem = dataclasses.replace(problem, limits=limits)
    for slot in slots:
        for name, window in windows(train, problem, slot).items():
            key = slot.prefix + name
            variables[key] = dataclasses.replace(variables[key], window=window)
    return dataclasses.replace(problem, variables=variables)


def _check_nothing_is_absent(
    needed: set[str], variables: Mapping[str, Variable], defaults: Mapping[str, Variable]
) -> None:
    for name, default in defaults.items():
        may_be_zero = (default.valid or (1, 1))[0] <= 0
        if (
            name in needed
            and default.may_be_absent
            and variables[name].low == 0
            and not may_be_zero
        ):
            raise InputError(
                "is 0, but the layout needs it. Give it a value, remove it, or fix the layout to "
                "one without it.",
                f"variables.{name}",
            )


def _chosen_by_the_sizes(train: Train, slot: Slot, problem: Problem) -> dict[str, float]:
    """For a stage's sun or pinion, under the least torque that any mesh of the train has."""
    variables = problem.variables
    torque, own = train.torque, slot.select(variables)
    layout = next(iter(train.layouts_in(variables).values()))
    if not train.reducer:
        lowest = {name: np.array(variable.low) for name, variable in variables.items()}
        torque /= train.ratio or float(math.prod(each.ratio(lowest) for each in layout))
    teeth, module, face_width = slot.stage.sizes(own)
    diameter = teeth.low * module.low
    if "planets" in own:
        return validity.chosen_by_the_sizes(
            torque / own["planets"].high, diameter, module, face_width
        )

    # Bearings and given distances may ask for a larger pinion, and its wheel for a wider face.
    ratio = (train.ratio or 1.0) ** (1 / len(layout))
    if train.shafts:
        diameter = max(diameter, _PINION_OVER_BORE * train.shafts.catalogue.main.all.bore[0])
    diameter = max(diameter, 2 * min(train.centre_distances, default=0) / (1 + ratio))
    narrowest = min(problem.lower_bound("wheel_width_ratio") * ratio * diameter, face_width.high)
    face_width = Real(max(face_width.low, narrowest), face_width.high)
    return validity.chosen_by_the_sizes(torque, diameter, module, face_width)


def _check_teeth(slot: Slot, own: dict[str, Variable]) -> None:
    stage = slot.stage
    if isinstance(stage, Stock):
        if not stage.mates(combinations({name: own[name].grid() for name in stage.teeth})).any():
            raise InputError(
                "cannot mesh with the pinion. Name gears of one module and helix angle, and of "
                "opposite hands.",
                f"variables.{slot.prefix}wheel",
            )
    elif isinstance(stage, WithPlanets):
        ring, ends = (
            own["ring_teeth"],
            {n: np.array([own[n].low, own[n].high]) for n in stage.teeth},
        )
        fewest, most = stage.coaxial_ring(ends)
        if ring.high < fewest - _MAX_RING_OFFSET or ring.low > most + _MAX_RING_OFFSET:
            raise InputError(
                "cannot be coaxial with this sun and these planets. Use about "
                f"{fewest if ring.high < fewest else most}: the teeth of the sun, and of the "
                "planet in each of its two meshes.",
                f"variables.{slot.prefix}ring_teeth",
            )


def _fixed_meshes(train: Train, slot: Slot, own: dict[str, Variable]) -> Iterator[dict[str, float]]:
    """The stage's meshes, if only face widths are free. Those that cannot run are refused."""
    stage = slot.stage
    if not all(variable.is_fixed for name, variable in own.items() if name not in stage.widths):
        return
    design = {name: np.array([variable.high]) for name, variable in own.items()}
    with np.errstate(all="ignore"):
        meshes = stage.rate_meshes(train.setting, design, train.torque, train.speed)
    for (gear, mate), rated in meshes.items():
        pair = first_row(rated)
        if fault := validity.meshing_fault(pair):
            names = stage.shifts[1:] or stage.teeth
            raise InputError(
                f"with shifts of {pair['shift_1']:.4g} on the {gear} and "
                f"{pair['shift_2']:.4g} on the {mate}, {fault}. Check the teeth and shifts."
                if math.isfinite(pair["shift_2"])
                else f"the {gear} and the {mate} cannot mesh at the centre distance "
                "that the shifts give. Check the teeth and shifts.",
                f"variables.{slot.prefix}{names[-1 if mate == 'ring' else 0]}",
            )
        yield pair
