"""From a toothed-belt study as it is written to the belts and pulleys that it may have."""

from collections.abc import Collection
from dataclasses import replace

from problems.belts import selection
from problems.belts.duty import PULLEYS
from problems.belts.toothed.catalogue import PAPERS, Catalogue
from problems.belts.toothed.drive_defaults import PREFERRED_WIDTHS, limits, valid_range, variables
from problems.belts.toothed.drive_inputs import Inputs
from problems.belts.toothed.drive_search import CORRECTIONS, is_hopeless, with_windows
from synth import Choice, InputError, Output, Problem

_SHARING = {"peak_tooth_load", "load_concentration", *(f"{n}_load_concentration" for n in PULLEYS)}


def prepare(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> Problem:
    """A limit on the teeth's load sharing is the paper's rule, and may need the paper's means."""
    narrowed = _narrowed(inputs, catalogue, problem, as_the_paper=False)
    may_correct = "pulleys" not in inputs.model_fields_set and not narrowed.is_fixed
    if (
        may_correct
        and _SHARING & problem.limits.keys()
        and is_hopeless(inputs, catalogue, narrowed)
    ):
        narrowed = _narrowed(inputs, catalogue, problem, as_the_paper=True)
    return with_windows(inputs, catalogue, narrowed)


def _narrowed(
    inputs: Inputs, catalogue: Catalogue, problem: Problem, as_the_paper: bool
) -> Problem:
    defaults = variables(inputs, catalogue)
    stated = {name for name, variable in problem.variables.items() if variable != defaults[name]}
    are_goals = bool({*problem.limits, *problem.objectives} & {*CORRECTIONS})
    is_corrected = as_the_paper or are_goals or inputs.pulleys == "corrected"
    problem = _with_corrections(problem, CORRECTIONS if is_corrected else stated)
    if catalogue.key == "belt":
        problem = _with_belts(inputs, catalogue, problem, stated, as_the_paper)
    problem = _trusting_listed_sizes(inputs, catalogue, problem, stated)
    return problem if problem.is_fixed else _with_concessions(inputs, catalogue, problem)


def _with_corrections(problem: Problem, free: Collection[str]) -> Problem:
    """A correction that is not `free` is 0."""
    stock = {
        name: Choice([0.0], "mm", description=problem.variables[name].description)
        for name in CORRECTIONS
        if name not in free
    }
    problem = replace(problem, variables={**problem.variables, **stock})
    if not _has_corrections(problem):
        return problem
    return replace(
        problem,
        summary=(*problem.summary, "load_concentration", "baseline_load_concentration", "gain"),
        baseline="the same drive with uncorrected pulleys",
    )


def _has_corrections(problem: Problem) -> bool:
    return any(problem.variables[name].low or problem.variables[name].high for name in CORRECTIONS)


def _with_belts(
    inputs: Inputs, catalogue: Catalogue, problem: Problem, stated: set[str], as_the_paper: bool
) -> Problem:
    """The modules narrow the choice of belts, and the module is then an output."""
    others = dict(problem.variables)
    module, belt = others.pop("module"), others["belt"]
    fitting = {size.name for size in catalogue.sizes if size.module in module.grid()}
    if not (names := [name for name in belt.grid().tolist() if name in fitting]):
        raise InputError("is not that of the chosen belt. Leave it out.", "variables.module")
    if not (inputs.families or inputs.catalogue or stated & {"belt", "module"}):
        # Teeth of an unnamed belt, or a width that no family has, can only mean the paper's.
        widths = others["width"].grid()
        is_on_sale = any(size.family and size.width in widths for size in catalogue.sizes)
        is_papers = as_the_paper or "belt_teeth" in stated or not is_on_sale
        names = [name for name in names if (name == PAPERS) == is_papers]
    if names == [PAPERS] and not inputs.catalogue:
        problem = _for_the_papers_belt(inputs, catalogue, problem)
        width = others["width"]
        if isinstance(width, Choice) and width.valid:  # not a list of the study's
            preferred = [each for each in width.values if each in PREFERRED_WIDTHS]
            others["width"] = replace(width, values=preferred or width.values)
    others["belt"] = Choice(names, description=belt.description)
    declared = {**problem.outputs, "module": Output(module.description, "mm")}
    return replace(problem, variables=others, outputs=declared)


def _for_the_papers_belt(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> Problem:
    on_sale, own = (limits(inputs, catalogue, each) for each in (True, False))
    stated = {name: limit for name, limit in problem.limits.items() if limit != on_sale.get(name)}
    kept = {name: limit for name, limit in own.items() if name in problem.limits}
    return replace(problem, limits=kept | stated, valid_range=valid_range(on_sale=False))


def _trusting_listed_sizes(
    inputs: Inputs, catalogue: Catalogue, problem: Problem, stated: set[str]
) -> Problem:
    driver, driven, belt = (
        name in stated and isinstance(problem.variables[name], Choice)
        for name in ("driver_teeth", "driven_teeth", "belt_teeth")
    )
    defaults = limits(inputs, catalogue, inputs.uses_families)
    problem = selection.trusting_listed_sizes(inputs, problem, defaults, (driver, driven, belt))
    if catalogue.families and all(problem.variables[name].is_fixed for name in ("belt", "width")):
        problem = selection.without_limits(problem, ["width_mismatch"])
    return _without_range(problem, "spare_width") if "width_ratio" in problem.limits else problem


def _without_range(problem: Problem, name: str) -> Problem:
    others = {key: limit for key, limit in problem.valid_range.items() if key != name}
    return replace(problem, valid_range=others)


def _with_concessions(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> Problem:
    """Neither the lack of a stock pulley nor too light a load is a reason to refuse a drive."""
    if "pulleys" not in inputs.model_fields_set:
        problem = selection.with_special_pulleys(
            problem,
            lambda trial: is_hopeless(inputs, catalogue, _without_range(trial, "least_tooth_load")),
        )
    is_exact = not (inputs.pitch_error or inputs.slack_tension or _has_corrections(problem))
    if is_exact or "least_tooth_load" in problem.limits:  # no tooth lifts on an exact pulley
        return problem
    must_lift = is_hopeless(inputs, catalogue, problem)
    return _without_range(problem, "least_tooth_load") if must_lift else problem
