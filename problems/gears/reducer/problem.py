"""Find the lightest reducer for a duty and a ratio, or rate one."""

import dataclasses
from collections.abc import Callable, Iterator
from functools import partial

from problems.gears.common.mounting import peak_duty
from problems.gears.reducer.inputs import Inputs
from problems.gears.reducer.layouts import layouts, reach
from problems.gears.reducer.search import Evidence, evidence_of, rule_of_thumb, search
from problems.gears.train.build import formulate
from problems.gears.train.details import describe, layout_rows
from problems.gears.train.outputs import LAYOUTS
from problems.gears.train.search.candidates import Candidates
from problems.gears.train.search.ratios import ratio_range
from problems.gears.train.search.solver import key_of
from problems.gears.train.shafts.model import ShaftModel
from problems.gears.train.train import Train, parallel_numbers
from synth import Details, InputError, Limit, Output, Problem
from synth.authoring import Design

__all__ = ["Inputs", "build"]

_HARDENED_TIP = 0.4  # modules; a thinner one hardens right through, and chips
_THINNEST_WHEEL = 0.08  # of its diameter, about a twelfth; a thinner disc warps, tilts and rings
_OUTPUTS = {
    "mass_bound": Output(
        "Mass that no reducer of this layout on the grid can beat; if coaxial, at this distance",
        "kg",
        label="Lower bound on the mass",
    ),
    "baseline_mass": Output(
        "Mass of the lightest reducer found with the ratio split by rule of thumb",
        "kg",
        label="Mass with the usual split",
    ),
    "gain": Output("Mass saved against the usual split of the ratio", "%", label="Saving in mass"),
    "layouts": LAYOUTS,
}
_SUMMARY = (
    *("layout", "mass", "mass_bound", "ratio", "outer_diameter", "length", "width", "height"),
    *("efficiency", "heat", "contact_safety", "root_safety", "scuffing_safety"),
    *("shaft_safety", "bearing_life", "baseline_mass", "gain"),
    *(f"stage_{number}_{gear}" for number in (1, 2, 3) for gear in ("pinion", "wheel")),
)


def build(inputs: Inputs) -> Problem:
    setting, shafts = inputs.setting(inputs.hours(), inputs.loads(), reducer=True), None
    if inputs.shafts:
        shafts = ShaftModel(
            inputs.shafts,
            setting.conditions.rack,
            peak_duty(setting.spectrum, inputs.speed, setting.hours),
            inputs.load_factors.application,
            setting.hours,
            bought_gears=bool(inputs.stock_gears),
        )
    train = Train(
        layouts(inputs),
        setting,
        inputs.input_torque(),
        inputs.speed,
        inputs.ratio,
        reducer=True,
        coaxial=inputs.coaxial,
        centre_distances=tuple(inputs.centre_distances or ()),
        shafts=shafts,
    )
    problem = formulate(train, inputs, inputs.ratio_tolerance, _SUMMARY)
    assert problem.prepare
    return dataclasses.replace(
        problem,
        limits={**problem.limits, **_own_limits(train, inputs)},
        outputs={**problem.outputs, **_OUTPUTS},
        prepare=partial(_prepare, train, problem.prepare),
        exact=partial(search, train),
        details=partial(_details, train, inputs),
    )


def _own_limits(train: Train, inputs: Inputs) -> dict[str, Limit]:
    """The proportions of stock gears are their maker's affair."""
    room = inputs.envelope.model_dump(exclude_none=True)
    limits = {name: Limit(max=most) for name, most in room.items()}
    if inputs.stock_gears:
        return limits
    if train.setting.conditions.steel.surface_hardened:
        limits["tip_thickness_ratio"] = Limit(min=_HARDENED_TIP)
    if train.has_parallel_stages:
        limits["wheel_width_ratio"] = Limit(min=_THINNEST_WHEEL)
    return limits


def _prepare(train: Train, prepare: Callable[[Problem], Problem], problem: Problem) -> Problem:
    """A ratio that the teeth on offer cannot give is refused, unless they are all fixed."""
    problem, defaults = prepare(problem), train.variables()
    allowed = train.layouts_in(problem.variables).values()
    teeth = (slot.prefix + name for each in allowed for slot in each for name in slot.stage.teeth)
    if all(problem.variables[name].is_fixed for name in teeth):
        return problem
    reaches = [
        reach([(s.stage, Candidates.of(train, problem, s, defaults).variables) for s in layout])
        for layout in allowed
    ]
    low, high = ratio_range(train, problem)
    if not any(
        least <= high * (1 + 1e-12) and low <= most * (1 + 1e-12) for least, most in reaches
    ):
        least, most = min(each[0] for each in reaches), max(each[1] for each in reaches)
        mend = "Use more stages, up to three" if low > most else "Take a stage out"
        raise InputError(
            f"{train.ratio:g} is out of reach: these stages give ratios from {least:.4g} to "
            f"{most:.4g}. {mend}, change their kinds, or change the ratio.",
            "inputs.ratio",
        )
    return problem


def _details(train: Train, inputs: Inputs, problem: Problem, design: Design) -> Details:
    details = describe(train, inputs, problem, design)
    tables, outputs, baseline = dict(details.tables), {}, ""
    notes: list[str] = []
    evidence = evidence_of(train, problem)
    if evidence and evidence.layout == train.layout_of(design):
        if evidence.baseline_mass:
            gain = 100 * (1 - design["mass"] / evidence.baseline_mass)
            outputs = {"baseline_mass": evidence.baseline_mass, "gain": gain}
            baseline = _baseline_in_words(train, evidence.layout)
        if evidence.mass_bound:
            outputs["mass_bound"] = min(evidence.mass_bound, design["mass"])
        notes += _bound_notes(train, evidence, design)
    if not problem.is_fixed and (count := len(train.layouts_in(problem.variables))) > 1:
        if rows := layout_rows(train.found.get(key_of(problem, "layouts"), {})):
            tables["layouts"] = rows
        among = " of parallel stages, as only those get shafts," if train.shafts else ""
        notes.append(
            f"The search chose among {count} layouts{among} by sizing each roughly "
            "and the best in full. To choose one yourself, give stages. What only the others have "
            "is 0, or 999 for a least value."
        )
    return dataclasses.replace(
        details, tables=tables, outputs=outputs, notes=[*notes, *details.notes], baseline=baseline
    )


def _baseline_in_words(train: Train, name: str) -> str:
    layout = train.layouts[name]
    assert train.ratio
    ratios = " and ".join(f"{ratio:.3g}" for ratio in rule_of_thumb(layout, train.ratio))
    stages = "a first stage" if len(layout) == 2 else "first stages"
    return f"the lightest reducer found with Niemann's split: {stages} within 3 % of {ratios}"


def _bound_notes(train: Train, evidence: Evidence, design: Design) -> Iterator[str]:
    if evidence.mass_bound is None:
        yield "No lower bound on the mass is known: there are too many combinations to rule out."
        return
    excess = 100 * (design["mass"] / evidence.mass_bound - 1)
    layout = train.layouts[evidence.layout]
    at = " at this centre distance" * bool(train.coaxial and parallel_numbers(layout))
    if excess < 1e-6 and not at:
        return
    note = f"The mass is {max(excess, 0):.1f} % above mass_bound, which no reducer of this layout"
    note += f"{at} beats."
    if train.shafts:
        stages = sum(design[f"{slot.prefix}mass"] for slot in layout)
        share = 100 * (stages / evidence.mass_bound - 1)
        note += f" It counts only the stages, which are {share:.1f} % above it."
    yield note
