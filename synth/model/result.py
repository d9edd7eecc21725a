"""The answer to a problem."""

import platform
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import metadata
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from synth.model.figures import Figure, Profile
from synth.model.problem import Limit, Table
from synth.model.records import (
    CaseRecord,
    ClaimRecord,
    Conflict,
    Label,
    Sensitivity,
    StartRecord,
    Status,
    ToleranceAnalysis,
    UnitSystem,
)
from synth.model.result_json import read_json, write_json
from synth.model.solids import Solid

if TYPE_CHECKING:
    import pandas

PASSING_SHARE: Final = "passing_share"  # the output that [tolerances] adds, in %


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """`best` is the optimum, the design put forward from a front, or else the nearest design.

    docs/results.md describes each field under its key in result.json.
    """

    status: Status
    best: dict[str, Any]
    units: dict[str, str]
    minimise: list[str]
    maximise: list[str]
    limits: dict[str, Limit]
    margins: dict[str, float]
    designs: Table  # the front, as plain rows
    tables: dict[str, Table]
    notes: list[str]
    summary: list[str]  # the names in `best` to show first
    design: int | None = None  # the place of `best` on the front, from 1
    variables: dict[str, dict[str, Any]] = field(default_factory=dict)  # the range of each
    labels: dict[str, Label] = field(default_factory=dict)  # of the values and the tables
    unit_system: UnitSystem = "metric"  # in which it is shown; its values are always in `units`
    figures: list[Figure] = field(default_factory=list)
    profiles: list[Profile] = field(default_factory=list)
    drawings: dict[str, Figure] = field(default_factory=dict)
    solids: list[Solid] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)  # the notes that say what was not checked
    studies: dict[str, str] = field(default_factory=dict)  # the text of those that it wrote
    baseline: str = ""
    sources: list[str] = field(default_factory=list)
    # For each run of a sampled search: "evaluations", and by then the best of each objective.
    convergence: list[dict[str, list[float]]] = field(default_factory=list)
    starts: list[StartRecord] = field(default_factory=list)
    problem: str = ""
    title: str = ""
    inputs: dict[str, Any] = field(default_factory=dict)
    input_details: Table = field(default_factory=list)
    claims: list[ClaimRecord] = field(default_factory=list)
    sensitivities: list[Sensitivity] = field(default_factory=list)
    tolerances: ToleranceAnalysis = field(default_factory=ToleranceAnalysis)
    conflict: Conflict = field(default_factory=Conflict)
    swept: dict[str, str] = field(default_factory=dict)  # the unit of each swept key
    cases: list[CaseRecord] = field(default_factory=list)
    provenance: dict[str, Any] = field(default_factory=dict)

    @property
    def objectives(self) -> list[str]:
        return [*self.minimise, *self.maximise]

    @cached_property
    def front(self) -> "pandas.DataFrame":
        """The feasible non-dominated designs, ordered by the first objective."""
        import pandas

        return pandas.DataFrame(self.designs, columns=list((self.designs or [self.best])[0]))

    def to_json(self) -> str:
        """The text of result.json."""
        return write_json(vars(self))

    @staticmethod
    def from_json(text: str | bytes) -> "Result":
        """The result that `to_json` wrote. Any other text is an InputError."""
        return Result(**read_json(text))

    def write_report(self, path: str | PathLike[str]) -> None:
        """Write the report as one HTML file, which replaces any file at `path`."""
        from synth.report.page import page

        Path(path).write_bytes(page(self))

    def _repr_html_(self) -> str:
        from synth.report.page import brief

        return brief(self)

    def __repr__(self) -> str:
        goals = "".join(f", {n}={self.best[n]:.6g}" for n in self.objectives if n in self.best)
        return f"Result(status={self.status!r}{goals}, {len(self.designs)} on the front)"


@cache
def _installed() -> tuple[tuple[str, str], ...]:
    names = ("drivesynth", "numpy", "scipy", "numba", "pymoo", "optuna")
    return tuple((name, metadata.version(name)) for name in names)


def versions() -> dict[str, str]:
    """Of everything that can change a number in a result."""
    return {"python": platform.python_version(), **dict(_installed())}
