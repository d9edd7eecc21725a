"""The records that a `Result` holds. They are plain dicts, with the keys of result.json."""

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

from synth.model.problem import Table

Status: TypeAlias = Literal["optimal", "feasible", "infeasible"]
Side: TypeAlias = Literal["min", "max"]
Method: TypeAlias = Literal["exact", "search", "local"]
Verdict: TypeAlias = Literal["reproduced", "corrected", "failed", "unchecked"]
ClaimKind: TypeAlias = Literal["figure", "effect", "own"]
UnitSystem: TypeAlias = Literal["metric", "imperial"]


class Label(TypedDict, total=False):
    """What a problem declares of a name. A table has `columns`, and each of those its `unit`."""

    label: str
    description: str
    decimals: int
    unit: str
    columns: dict[str, "Label"]


class StatedClaim(TypedDict, total=False):
    """A claim as the study states it, with its numbers in the output's unit."""

    value: float
    tolerance: float
    min: float
    max: float
    source: str
    kind: ClaimKind
    printed: Any
    why: str
    statement: str
    unchecked: str


class ClaimRecord(StatedClaim):
    verdict: Verdict
    output: NotRequired[str]
    found: NotRequired[Any]
    case: NotRequired[int]  # of a sweep: the first in which it fails


class CaseRecord(TypedDict):
    case: int
    inputs: dict[str, Any]
    status: Status | Literal["invalid", "crashed"]
    reason: NotRequired[str]
    best: dict[str, Any]
    margins: dict[str, float]
    claims: list[ClaimRecord]
    notes: list[str]
    front: NotRequired[Table]
    tables: NotRequired[dict[str, Table]]


class StartRecord(TypedDict):
    """One of the user's present designs, and what the result gains over it."""

    values: dict[str, Any]
    feasible: bool
    margins: dict[str, float]
    design: int | None  # the place on the front of the design that it is compared with
    gain_percent: dict[str, float | None]  # for each objective; None where the start's value is 0


class BoundRecord(TypedDict):
    """One side of a limit."""

    limit: str
    side: Side
    bound: float


class RelaxedBound(BoundRecord):
    relaxed: float


class Sensitivity(RelaxedBound):
    """What an objective gains when a bound is relaxed: the bound's shadow price."""

    objective: str
    gain: float
    gain_percent: float | None
    method: Method


class Relaxation(TypedDict):
    """A way out of a conflict, with a design that has been evaluated and meets it."""

    changes: list[RelaxedBound]
    design: dict[str, Any]


class Conflict(TypedDict, total=False):
    """Empty when the design is feasible."""

    limits: list[str]
    relaxations: list[Relaxation]


class Influence(TypedDict):
    """A tolerance, and the per cent of the variance that it explains."""

    key: str
    minus: float
    plus: float
    unit: str
    relative: bool
    influence: float


class OutputStatistics(TypedDict):
    output: str
    passing_share: float | None
    nominal: float
    mean: float
    standard_deviation: float
    min: float
    max: float


class Histogram(TypedDict, total=False):
    """Empty when no output varies."""

    output: str
    edges: list[float]
    counts: list[int]


class ToleranceAnalysis(TypedDict, total=False):
    """Empty when the study has no tolerances."""

    builds: int
    seed: int
    distribution: str
    passing_share: float
    interval: list[float]
    unrated: int
    influences: list[Influence]
    decisive: list[str]
    outputs: list[OutputStatistics]
    histogram: Histogram
    tightened: list[BoundRecord]
