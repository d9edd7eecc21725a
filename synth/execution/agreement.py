"""Before more is told of a stored result, show that its study and its model still give it."""

import dataclasses
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from synth._util.errors import InputError, shortened
from synth._util.threads import one_thread
from synth.analysis.monte_carlo import MonteCarlo
from synth.execution.manifest import file_digest
from synth.execution.result_folder import read_metadata
from synth.extensions.read_log import first_change
from synth.model.bounds import nominal
from synth.model.population import evaluate_designs
from synth.model.problem import prepared
from synth.model.result import PASSING_SHARE, Result
from synth.search.build_result import describe
from synth.studies.plan import Plan
from synth.studies.study import Study
from synth.studies.tolerances import required_yield

_SAME_RATING = 1e-6  # another processor rounds otherwise
_SAME_OPTIMUM = 1e-3  # and its search takes another path
_COMPARED = ("inputs", "objectives", "limits", "variables", "front", "best", "tables")


def check_files(folder: Path) -> None:
    for name, known in read_metadata(folder).get("basis", {}).items():
        if file_digest(folder / name) != known:
            raise _refusal(f"{name} has changed since this result was written", folder)


def check_model(folder: Path, plan: Plan) -> None:
    metadata = read_metadata(folder)
    if "code" in metadata and metadata["code"] != plan.model["code"]:
        model = f'the model of "{plan.study.problem_name}"'
        raise _refusal(f"{model} has changed since this result was written", folder)
    # A model that has moved reads its files in other places.
    if metadata.get("home") == plan.model["home"] and (change := first_change(metadata["reads"])):
        raise _refusal(change, folder)


@one_thread()
def check_rating(folder: Path, plan: Plan, result: Result) -> str | None:
    """This needs no digests, so it holds for another version's result, and for what is unseen.

    Returns what differs where the cause is a change in drivesynth itself, and refuses any other.
    """
    study, problem = plan.study, prepared(nominal(plan.study.problem))
    if problem.variables.keys() != result.variables.keys():
        raise _disagreement("the variables are others", folder)
    front = evaluate_designs(problem, result.designs or [result.best])
    now = dataclasses.replace(
        describe(problem, evaluate_designs(problem, [result.best]), False, []),
        inputs=study.inputs.model_dump(mode="json", exclude_none=True),
        designs=[front.row(index) for index in range(len(result.designs))],
        limits={**study.problem.limits, **problem.limits},
    )
    old, new = json.loads(result.to_json()), json.loads(now.to_json())
    for row in (old["best"], *old["front"]):
        row.pop(PASSING_SHARE, None)
    _check_tolerances(folder, study, result)
    difference = _difference({key: old[key] for key in _COMPARED}, new, _SAME_RATING)
    meets = front.feasible | (front.margins >= -_SAME_RATING).all(axis=1)
    if result.designs and not meets.all():
        difference = difference or "a design of the front now misses a limit"
    if difference and not plan.model["code"]:
        stated = _stated(study, new)
        if edit := _difference(_part(old, stated), stated, _SAME_RATING):
            raise _disagreement(edit, folder)
    return _unless_the_users(difference, plan, folder)


def _stated(study: Study, record: dict[str, Any]) -> dict[str, Any]:
    """What the study itself says, as a record has it. Defaults may differ between versions."""
    plain = study.module.build(study.inputs)
    stated = {
        "inputs": study.inputs.model_dump(mode="json", exclude_none=True, exclude_unset=True),
        "objectives": record["objectives"],
    }
    for key in ("limits", "variables"):
        given, defaults = getattr(study.problem, key), getattr(plain, key)
        stated[key] = {n: v for n, v in record[key].items() if given.get(n) != defaults.get(n)}
    return stated


def _part(whole: Any, like: Any) -> Any:
    if isinstance(whole, dict) and isinstance(like, dict):
        return {key: _part(whole.get(key), like[key]) for key in like}
    if isinstance(whole, list) and isinstance(like, list) and len(whole) == len(like):
        return list(map(_part, whole, like))
    return whole


def _unless_the_users(difference: str | None, plan: Plan, folder: Path) -> str | None:
    if difference and plan.model["code"]:
        raise _disagreement(difference, folder)
    return difference


def _check_tolerances(folder: Path, study: Study, result: Result) -> None:
    if not result.tolerances:
        return
    if not study.tolerances:
        raise _disagreement("the tolerances are gone", folder)
    builds = MonteCarlo(study, required_yield(study))
    sides = ("minus", "plus", "relative")
    old = {row["key"]: [row[side] for side in sides] for row in result.tolerances["influences"]}
    new = {each.key: [getattr(each, side) for side in sides] for each in builds.tolerances}
    stored = {"tolerances": dict.fromkeys(new) | old}
    if difference := _difference(stored, {"tolerances": new}, _SAME_RATING):
        raise _disagreement(difference, folder)


def check_case(folder: Path, plan: Plan, case: dict[str, Any], solved: Result) -> str | None:
    """A case that is solved again must come out as the sweep's table has it. Returns as above."""
    if not case["best"]:
        return None
    found = {name: case["best"].get(name) for name in solved.objectives}
    now = {"feasible": solved.status != "infeasible", **solved.best}
    old = {"feasible": False} if case["status"] == "infeasible" else {"feasible": True, **found}
    return _unless_the_users(_difference(old, now, _SAME_OPTIMUM), plan, folder)


def _difference(old: Any, new: Any, tolerance: float) -> str | None:
    for path, before, now in _differences(old, new, tolerance, ()):
        return f"{'.'.join(map(str, path))} was {shortened(before)}, and is now {shortened(now)}"
    return None


def _differences(
    old: Any, new: Any, tolerance: float, path: tuple[Any, ...]
) -> Iterator[tuple[tuple[Any, ...], Any, Any]]:
    """A key that only `new` has is none, as a later version may tell more."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from _differences(old[key], new.get(key), tolerance, (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, (before, now) in enumerate(zip(old, new, strict=True), 1):
            yield from _differences(before, now, tolerance, (*path, number))
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=tolerance, abs_tol=1e-12):
            yield path, old, new
    elif old != new:
        yield path, old, new


def _disagreement(difference: str, folder: Path) -> InputError:
    return _refusal(f"study.toml, its data or the model has changed: {difference}", folder)


def _refusal(cause: str, folder: Path) -> InputError:
    mend = "Run the study again, or undo the change."
    return InputError(f"{cause}. The report would mix old and new. {mend}", file=str(folder))
