"""What a source says about a design, and whether the result bears it out."""

import math
import re
from dataclasses import dataclass
from numbers import Real
from typing import Any, cast

from synth._util.errors import ErrorCollector, InputError, located
from synth.model.inputs import InputModel
from synth.model.problem import Design, Problem
from synth.model.records import ClaimKind, ClaimRecord, StatedClaim, Verdict
from synth.model.variables import ROUNDING
from synth.parsing.quantities import read_quantity, read_tolerance
from synth.studies.overrides import Outputs

_QUANTITY = re.compile(r"[-+−±]?[.,]?\d\S*( \S+)?")  # a number, and at most its unit


class ClaimEntry(InputModel):
    """A claim as the study has it. Its numbers wait until the output's unit is known."""

    output: str | None = None
    value: Any = None
    tolerance: Any = None
    min: Any = None
    max: Any = None
    source: str | None = None
    kind: ClaimKind | None = None
    printed: Any = None
    why: str | None = None
    statement: str | None = None
    unchecked: str | None = None


@dataclass(frozen=True)
class Claim:
    output: str
    low: float
    high: float
    stated: StatedClaim

    def judge(self, design: Design) -> ClaimRecord:
        """The claim's record in the result."""
        found: Any = design.get(self.output)
        holds = isinstance(found, Real) and (
            self.low - ROUNDING * abs(self.low)
            <= float(found)
            <= self.high + ROUNDING * abs(self.high)
        )
        verdict: Verdict = "failed"
        if holds:
            verdict = "corrected" if "printed" in self.stated else "reproduced"
        record = {"output": self.output, "verdict": verdict, "found": found, **self.stated}
        return cast(ClaimRecord, record)


@dataclass(frozen=True)
class Unchecked:
    """A claim that cannot be checked, for want of data. It is recorded, and never fails."""

    stated: StatedClaim

    def judge(self, design: Design) -> ClaimRecord:
        return cast(ClaimRecord, {"verdict": "unchecked", **self.stated})


def kind_of(claim: StatedClaim) -> ClaimKind:
    """Of a claim's record: a source's printed figure, an effect that it describes, or our own.

    >>> tuple(map(kind_of, [{"value": 2}, {"value": 2, "source": "A"}, {"min": 0, "source": "A"}]))
    ('own', 'figure', 'effect')
    """
    if "kind" in claim:
        return claim["kind"]
    if not claim.get("source", "").strip():
        return "own"
    if isinstance(printed := claim.get("printed"), str):
        return "figure" if _QUANTITY.fullmatch(printed.strip()) else "effect"
    return "figure" if "printed" in claim or "value" in claim else "effect"


def read_claims(
    entries: list[ClaimEntry], problem: Problem, collector: ErrorCollector
) -> list[Claim | Unchecked]:
    """The sound claims. The errors of the others go to `collector`."""
    outputs, claims = Outputs(problem), []
    for number, entry in enumerate(entries, 1):
        with collector.at(f"claims[{number}]"):
            claims.append(_read_claim(entry, outputs))
    return claims


def _read_claim(entry: ClaimEntry, outputs: Outputs) -> Claim | Unchecked:
    stated = entry.model_dump(exclude_none=True)
    if "unchecked" in stated:
        return _unchecked(stated)
    if "output" not in stated:
        raise InputError(
            'is missing. Name the output to check, or give "statement" with "unchecked".', "output"
        )
    output = outputs.match(stated.pop("output"), "output")
    return _checked(entry, stated, output, outputs.unit(output))


def _unchecked(stated: dict[str, Any]) -> Unchecked:
    for key, needed in (("statement", "what the source claims"), ("unchecked", "what is lacking")):
        if not stated.get(key, "").strip():
            raise InputError(f"is missing. Say {needed}.", key)
    for key in stated:
        if key not in ("statement", "unchecked", "source"):
            raise InputError('has no place beside "unchecked". Remove one of the two.', key)
    return Unchecked(cast(StatedClaim, stated))


def _checked(entry: ClaimEntry, stated: dict[str, Any], output: str, unit: str) -> Claim:
    collector = ErrorCollector()
    for key in ("value", "min", "max"):
        if key in stated:
            with collector.at(key):
                stated[key] = read_quantity(stated[key], unit, output)
    if not isinstance(stated.get("printed", ""), str):
        with collector.at("printed"):
            read_quantity(entry.printed, unit)
    if "printed" in stated and not entry.why:
        collector.add(InputError('is missing. With "printed", say why the source differs.', "why"))
    if entry.kind in ("figure", "effect") and not (entry.source or "").strip():
        message = f'is missing. Say where the {entry.kind} is from, or set kind = "own".'
        collector.add(InputError(message, "source"))
    collector.check()
    given = stated.keys() & {"value", "tolerance", "min", "max"}
    if given == {"value", "tolerance"}:
        with located("tolerance"):
            stated["tolerance"] = _absolute_tolerance(entry.tolerance, stated["value"], unit)
        low, high = (stated["value"] + sign * stated["tolerance"] for sign in (-1, 1))
    elif given and given <= {"min", "max"}:
        low, high = stated.get("min", -math.inf), stated.get("max", math.inf)
        if low > high:
            raise InputError("min is above max. Swap them.")
    else:
        raise InputError('give either "value" with "tolerance", or "min", "max" or both.')
    return Claim(output, low, high, cast(StatedClaim, stated))


def _absolute_tolerance(tolerance: Any, value: float, unit: str) -> float:
    size, relative = read_tolerance(tolerance, unit)
    if size < 0:
        raise InputError("must not be negative. Drop the minus sign.")
    return size * abs(value) / 100 if relative else size
