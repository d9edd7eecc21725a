"""Check that its study and model still give a stored result, before a report adds to it."""

import dataclasses
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from synth._util.blas_threads import one_thread
from synth._util.errors import InputError, shortened
from synth.analysis.answer import evaluate_stored
from synth.analysis.monte_carlo import MonteCarlo
from synth.execution.manifest import file_digest
from synth.execution.result_folder import read_metadata
from synth.extensions.read_log import first_change
from synth.model.bounds import nominal
from synth.model.population import evaluate_designs
from synth.model.problem import prepared
from synth.model.records import CaseRecord
from synth.model.result import PASSING_SHARE, Result
from synth.search.build_result import describe
from synth.studies.plan import Plan
from synth.studies.study import Study
from synth.studies.tolerances import required_yield

_OUTPUT_RTOL = 1e-6  # another processor rounds otherwise
_OPTIMUM_RTOL = 1e-3  # and its search takes another path
_ATOL = 1e-12
_COMPARED = ("inputs", "objectives", "limits", "variables", "front", "best", "tables")


def check_files(folder: Path) -> None:
    """By their digests: result.json, the copy of the study and its data."""
    for name, known in read_metadata(folder).get("basis", {}).items():
        if file_digest(folder / name) != known:
            raise _stale_error(f"{name} has changed since this result was written", folder)


def check_model(folder: Path, plan: Plan) -> None:
    """By their digests: the user's code and what it read."""
    metadata = read_metadata(folder)
    if "code" in metadata and metadata["code"] != plan.model["code"]:
        model = f'the model of "{plan.study.problem_name}"'
        raise _stale_error(f"{model} has changed since this result was written", folder)
    # A model that has moved reads its files in other places.
    if metadata.get("home") == plan.model["home"] and (change := first_change(metadata["reads"])):
        raise _stale_error(change, folder)


@one_thread()
def check_outputs(folder: Path, plan: Plan, result: Result) -> str | None:
    """Evaluate the stored designs again, and compare.

    This needs no digests, so it serves for another version's result, and for untraceable reads.
    Returns what differs where the cause is a change in drivesynth itself, and refuses any other.
    """
    study, problem = plan.study, prepared(nominal(plan.study.problem))
    # In a built-in model, what was an output may have become a variable, or the reverse.
    is_same = problem.variables.keys() == result.variables.keys()
    is_known = not plan.model["code"] and problem.variables.keys() <= result.best.keys()
    if not (is_same or is_known):
        raise _mismatch_error("the variables are others", folder)
    front = evaluate_stored(problem, result)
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
    difference = _first_difference({key: old[key] for key in _COMPARED}, new, _OUTPUT_RTOL)
    meets = front.feasible | (front.margins >= -_OUTPUT_RTOL).all(axis=1)
    if result.designs and not meets.all():
        difference = difference or "a design of the front now misses a limit"
    if difference and not plan.model["code"]:
        stated = _stated(study, new)
        if edit := _first_difference(_subset(old, stated), stated, _OUTPUT_RTOL):
            raise _mismatch_error(edit, folder)
    return _refuse_if_users_model(difference, plan, folder)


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
    for name, ends in stated["variables"].items():  # a study may give only one end of a range
        default = plain.variables.get(name)
        if default and "values" not in ends:
            own = {"min": default.low, "max": default.high}
            stated["variables"][name] = {k: v for k, v in ends.items() if v != own.get(k)}
    return stated


def _subset(whole: Any, like: Any) -> Any:
    """`whole` with only the keys that `like` has, at every depth."""
    if isinstance(whole, dict) and isinstance(like, dict):
        return {key: _subset(whole.get(key), like[key]) for key in like}
    if isinstance(whole, list) and isinstance(like, list) and len(whole) == len(like):
        return list(map(_subset, whole, like))
    return whole


def _refuse_if_users_model(difference: str | None, plan: Plan, folder: Path) -> str | None:
    """A built-in model changes with drivesynth's version, but a user's only by an edit."""
    if difference and plan.model["code"]:
        raise _mismatch_error(difference, folder)
    return difference


def _check_tolerances(folder: Path, study: Study, result: Result) -> None:
    if not result.tolerances:
        return
    if not study.tolerances:
        raise _mismatch_error("the tolerances are gone", folder)
    rows = result.tolerances["influences"]
    tolerances = MonteCarlo(study, required_yield(study)).tolerances
    old = {row["key"]: [row["minus"], row["plus"], row["relative"]] for row in rows}
    new = {each.key: [each.minus, each.plus, each.relative] for each in tolerances}
    stored = {"tolerances": dict.fromkeys(new) | old}  # so that an added one differs too
    if difference := _first_difference(stored, {"tolerances": new}, _OUTPUT_RTOL):
        raise _mismatch_error(difference, folder)


def check_case(folder: Path, plan: Plan, case: CaseRecord, solved: Result) -> str | None:
    """A case that is solved again must match the sweep's table. Returns as `check_outputs`."""
    if not case["best"]:
        return None
    found = {name: case["best"].get(name) for name in solved.objectives}
    now = {"feasible": solved.status != "infeasible", **solved.best}
    old = {"feasible": False} if case["status"] == "infeasible" else {"feasible": True, **found}
    return _refuse_if_users_model(_first_difference(old, now, _OPTIMUM_RTOL), plan, folder)


def _first_difference(old: Any, new: Any, tolerance: float) -> str | None:
    for path, before, now in _differences(old, new, tolerance, ()):
        return f"{'.'.join(map(str, path))} was {shortened(before)}, and is now {shortened(now)}"
    return None


def _differences(
    old: Any, new: Any, tolerance: float, path: tuple[Any, ...]
) -> Iterator[tuple[tuple[Any, ...], Any, Any]]:
    """A key that only `new` has does not count, as a later version may report more."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from _differences(old[key], new.get(key), tolerance, (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, (before, now) in enumerate(zip(old, new, strict=True), 1):
            yield from _differences(before, now, tolerance, (*path, number))
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=tolerance, abs_tol=_ATOL):
            yield path, old, new
    elif old != new:
        yield path, old, new


def _mismatch_error(difference: str, folder: Path) -> InputError:
    return _stale_error(f"study.toml, its data or the model has changed: {difference}", folder)


def _stale_error(cause: str, folder: Path) -> InputError:
    fix = "Run the study again, or undo the change."
    return InputError(f"{cause}. The report would mix old and new. {fix}", file=str(folder))
