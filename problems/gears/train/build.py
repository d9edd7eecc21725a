"""State a train of stages as a `Problem`: its variables, limits, and what it refuses."""

import dataclasses
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.train import details
from problems.gears.train.inputs import TrainInputs
from problems.gears.train.planetary_stage import RING_OFFSETS, Planetary
from problems.gears.train.search import ratio_window, search
from problems.gears.train.stage_search import USUAL_ASPECT_RATIO
from problems.gears.train.train import EACH_STAGE, UNITS, Slot, Train
from synth import InputError, Limit, Problem
from synth.authoring import Columns, Variable, Window

_LEAST_GAP = 0.5  # modules, between the tips of neighbouring planets
_LEAST_BACKUP_RATIO = 0.5  # a planet's rim over its tooth depth; ISO 6336-3, 9.3.1
_MOST_SLIDING = 2.0  # specific; less than for one pair, as micropitting and scuffing are not rated
SOURCES = (
    "ISO 6336:2019, parts 1, 2, 3 and 6: Calculation of load capacity of spur and helical gears",
    "IEC 61400-4, Design requirements for wind turbine gearboxes: K_gamma and the safety factors",
    "ISO 281: Rolling bearings, dynamic load ratings and rating life",
)


def pose(train: Train, inputs: TrainInputs, ratio_tolerance: float, **stated: Any) -> Problem:
    """`stated` goes to the `Problem` as it is."""
    limits = {
        **inputs.pair_limits(),
        "bearing_safety": Limit(min=1),
        "planet_gap": Limit(min=_LEAST_GAP),
        "assembly_remainder": Limit(max=0),
    }
    if train.ratio is not None:
        limits["ratio_error"] = Limit(max=ratio_tolerance)
    if inputs.coprime_teeth:
        limits["common_factor"] = Limit(max=1)
    return Problem(
        train.variables(),
        train.evaluate,
        minimise=["mass"],
        limits=limits,
        valid_range={
            **validity.range_of_several_pairs(train.setting.conditions),
            "backup_ratio": Limit(min=_LEAST_BACKUP_RATIO),
        },
        units=_units(train),
        prepare=partial(_prepare, train, inputs),
        exact=partial(search, train),
        **stated,
    )


def _units(train: Train) -> dict[str, str]:
    units = dict(UNITS)
    for slot in (slot for layout in train.layouts.values() for slot in layout):
        units |= {slot.prefix + name: UNITS[name] for name in (*EACH_STAGE, *slot.stage.shown)}
    return units | details.UNITS


def _prepare(train: Train, inputs: TrainInputs, problem: Problem) -> Problem:
    variables = dict(problem.variables)
    slots = dict.fromkeys(slot for layout in train.layouts.values() for slot in layout)
    teeth = [slot.prefix + name for slot in slots for name in slot.stage.teeth if name != "planets"]
    if train.ratio is None and not all(variables[name].is_fixed for name in teeth):
        raise InputError(
            "is missing. Give the ratio to design for, or fix all the teeth under [variables].",
            "inputs.ratio",
        )
    chosen = [validity.chosen_by_the_rack(inputs)]
    for slot in slots:
        own = slot.own(variables)
        chosen.append(_chosen_by_the_sizes(train, variables, own))
        for pair in _decided_pairs(train, slot, own) if len(train.layouts) == 1 else ():
            chosen.append(validity.chosen_by_the_teeth(pair, own["face_width"]))
            if all(each.is_fixed for each in variables.values()):
                problem = validity.counting_the_overlap(problem, pair)
    if all(each.is_fixed for each in variables.values()):
        return problem

    # Rules of good design, which an existing gearbox is not held to.
    limits = dict(problem.limits)
    limits.setdefault("specific_sliding", Limit(max=_MOST_SLIDING))
    problem = validity.held_to_range(dataclasses.replace(problem, limits=limits), *chosen)
    if "aspect_ratio" not in limits and problem.upper_bound("aspect_ratio") > USUAL_ASPECT_RATIO:
        limits = {**problem.limits, "aspect_ratio": Limit(max=USUAL_ASPECT_RATIO)}
        problem = dataclasses.replace(problem, limits=limits)
    for slot in slots:
        for name, window in _windows(train, problem, slot).items():
            key = slot.prefix + name
            variables[key] = dataclasses.replace(variables[key], window=window)
    return dataclasses.replace(problem, variables=variables)


def _chosen_by_the_sizes(
    train: Train, variables: dict[str, Variable], own: dict[str, Variable]
) -> dict[str, float]:
    """For a stage's sun or pinion, under the least torque that any mesh of the train has."""
    lowest = {name: np.array(variable.low) for name, variable in variables.items()}
    layout = next(iter(train.layouts.values()))
    ratio = train.ratio or float(math.prod(slot.ratio(lowest) for slot in layout))
    torque = train.torque if train.reducer else train.torque / ratio
    if "planets" in own:
        torque /= own["planets"].high
    teeth, module = own.get("sun_teeth") or own["pinion_teeth"], own["module"]
    return validity.chosen_by_the_sizes(torque, teeth.low * module.low, module, own["face_width"])


def _decided_pairs(
    train: Train, slot: Slot, own: dict[str, Variable]
) -> Iterator[dict[str, float]]:
    """The meshes whose teeth the study has fixed. Those that cannot mesh are refused."""
    if isinstance(slot.stage, Planetary):
        sun, planet, ring = (own[name] for name in slot.stage.teeth[1:])
        fewest, greatest = sun.low + 2 * planet.low, sun.high + 2 * planet.high
        if not fewest - 8 <= ring.high or not ring.low <= greatest + 8:
            near = fewest if ring.high < fewest else greatest
            raise InputError(
                f"cannot be coaxial with this sun and these planets. Use about {near}: the "
                "sun's teeth and twice a planet's.",
                f"variables.{slot.prefix}ring_teeth",
            )
    if not all(v.is_fixed for name, v in own.items() if name != "face_width"):
        return
    design = {name: np.array([variable.high]) for name, variable in own.items()}
    with np.errstate(all="ignore"):
        meshes = slot.stage.meshes(train.setting, design, train.torque, train.speed)
    for gears, rated in meshes:
        pair = {name: float(np.ravel(value)[0]) for name, value in rated.items()}
        if fault := validity.meshing_fault(pair):
            raise InputError(
                f"with shifts of {pair['shift_1']:.4g} on the {gears[0]} and "
                f"{pair['shift_2']:.4g} on the {gears[1]}, {fault}. Check the teeth and shifts."
                if math.isfinite(pair["shift_2"])
                else f"the {gears[0]} and the {gears[1]} cannot mesh at the centre distance "
                "that the shifts give. Check the teeth and shifts.",
                f"variables.{slot.prefix}{slot.stage.shifts[1]}",
            )
        yield pair


def _windows(train: Train, problem: Problem, slot: Slot) -> dict[str, Window]:
    """These keep a sampling driver near stages that mesh, and that give the ratio."""
    low, high = ratio_window(train, problem)
    is_last = all(layout[-1] == slot for layout in train.layouts.values())

    def own(design: Columns, name: str) -> Any:
        return design[slot.prefix + name]

    def ratios(design: Columns) -> tuple[Any, Any]:
        upstream = [
            math.prod(earlier.ratio(design) for earlier in layout[:-1])
            for layout in train.layouts.values()
        ]
        if len(upstream) > 1:
            upstream = [np.select([design["layout"] == name for name in train.layouts], upstream)]
        return low / upstream[0], high / upstream[0]

    def wheel_teeth(design: Columns) -> tuple[Any, Any]:
        fewest, greatest = (own(design, "pinion_teeth") * ratio for ratio in ratios(design))
        return fewest, greatest

    def planet_teeth(design: Columns) -> tuple[Any, Any]:
        fewest, greatest = (own(design, "sun_teeth") * (r / 2 - 1) for r in ratios(design))
        return fewest - RING_OFFSETS[1] / 2, greatest - RING_OFFSETS[0] / 2

    def ring_teeth(design: Columns) -> tuple[Any, Any]:
        coaxial = own(design, "sun_teeth") + 2 * own(design, "planet_teeth")
        return coaxial + RING_OFFSETS[0], coaxial + RING_OFFSETS[1]

    def face_width(design: Columns) -> tuple[Any, Any]:
        fast = "sun_teeth" if isinstance(slot.stage, Planetary) else "pinion_teeth"
        diameter = own(design, fast) * own(design, "module")
        return 0.0, problem.upper_bound("aspect_ratio") * diameter / np.cos(
            np.radians(own(design, "helix_angle"))
        )

    windows = [ring_teeth, face_width, *((wheel_teeth, planet_teeth) if is_last else ())]
    return {w.__name__: w for w in windows if w.__name__ in slot.stage.variables()}
