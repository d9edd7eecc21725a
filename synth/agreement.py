"""Before more is told of a stored result, show that its study and its model still give it."""

import dataclasses
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from synth.describe import describe
from synth.designs import rate_rows
from synth.errors import InputError, shortened
from synth.evidence.bounds import nominal
from synth.evidence.builds import Builds
from synth.evidence.tolerances import required_share
from synth.folder import facts_of
from synth.plan import Plan
from synth.problem import prepared
from synth.reads import change_in
from synth.result import PASSING_SHARE, Result
from synth.study import Study
from synth.threads import one_thread
from synth.written import digest_at

_SAME_RATING = 1e-6  # another processor rounds otherwise
_SAME_OPTIMUM = 1e-3  # and its search takes another path
_COMPARED = ("inputs", "objectives", "limits", "variables", "front", "best", "tables")


def check_files(folder: Path) -> None:
    for name, known in facts_of(folder).get("basis", {}).items():
        if digest_at(folder / name) != known:
            raise _refusal(f"{name} has changed since this result was written", folder)


def check_model(folder: Path, plan: Plan) -> None:
    facts = facts_of(folder)
    if "code" in facts and facts["code"] != plan.model["code"]:
        model = f'the model of "{plan.study.problem_name}"'
        raise _refusal(f"{model} has changed since this result was written", folder)
    # A model that has moved reads its files in other places.
    if facts.get("home") == plan.model["home"] and (change := change_in(facts["reads"])):
        raise _refusal(change, folder)


@one_thread()
def check_rating(folder: Path, study: Study, result: Result) -> None:
    """This needs no digests, so it holds for another version's result, and for what is unseen."""
    problem = prepared(nominal(study.problem))
    rows = result.designs or [result.best]
    if problem.variables.keys() != result.variables.keys():
        raise _disagreement("the variables are others", folder)
    front, chosen = rate_rows(problem, rows), rate_rows(problem, [result.best])
    now = dataclasses.replace(
        describe(problem, chosen, False, []),
        inputs=study.inputs.model_dump(mode="json", exclude_none=True),
        designs=[front.row(index) for index in range(len(result.designs))],
        limits={**study.problem.limits, **problem.limits},
    )
    old, new = json.loads(result.to_json()), json.loads(now.to_json())
    for row in (old["best"], *old["front"]):
        row.pop(PASSING_SHARE, None)
    _check_same({key: old[key] for key in _COMPARED}, new, _SAME_RATING, folder)
    meets = front.feasible | (front.margins >= -_SAME_RATING).all(axis=1)
    if result.designs and not meets.all():
        raise _disagreement("a design of the front now misses a limit", folder)
    _check_tolerances(folder, study, result)


def _check_tolerances(folder: Path, study: Study, result: Result) -> None:
    if not result.tolerances:
        return
    if not study.tolerances:
        raise _disagreement("the tolerances are gone", folder)
    builds = Builds(study, required_share(study))
    sides = ("minus", "plus", "relative")
    old = {row["key"]: [row[side] for side in sides] for row in result.tolerances["influences"]}
    new = {each.key: [getattr(each, side) for side in sides] for each in builds.tolerances}
    _check_same({"tolerances": dict.fromkeys(new) | old}, {"tolerances": new}, _SAME_RATING, folder)


def check_case(folder: Path, case: dict[str, Any], solved: Result) -> None:
    """A case that is solved again must come out as the sweep's table has it."""
    if case["best"]:
        found = {name: case["best"].get(name) for name in solved.objectives}
        now = {"feasible": solved.status != "infeasible", **solved.best}
        old = {"feasible": False} if case["status"] == "infeasible" else {"feasible": True, **found}
        _check_same(old, now, _SAME_OPTIMUM, folder)


def _check_same(old: Any, new: Any, tolerance: float, folder: Path) -> None:
    for path, before, now in _differences(old, new, tolerance, ()):
        was = f"{'.'.join(map(str, path))} was {shortened(before)}"
        raise _disagreement(f"{was}, and is now {shortened(now)}", folder)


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
