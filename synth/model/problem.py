"""A design problem: what may vary, how it is evaluated, what is wanted and what must hold."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, TypeAlias, TypeVar

from synth._util.errors import InputError
from synth.model.figures import Figure, Profile
from synth.model.outputs import Output, units_of
from synth.model.solids import Solid
from synth.model.variables import ROUNDING, Array, Choice, Columns, Integer, Real, Variable

Design: TypeAlias = Mapping[str, Any]
Table: TypeAlias = list[dict[str, Any]]
Progress: TypeAlias = Callable[[float], None]  # takes the share of the work that is done
Kind = TypeVar("Kind")

EQUALITY_TOLERANCE = 1e-6  # of the value that is asked for


class Absent(int):
    """In a design from `exact`, the value of a variable that this design does not have: 0."""


def returned(value: object, kind: type[Kind], function: str) -> Kind:
    """What one of a model's functions gave, if it is of the right kind."""
    if not isinstance(value, kind):
        given = "None" if value is None else f"a {type(value).__name__}"
        raise InputError(f"the model's {function} returns {given}. Return a synth.{kind.__name__}.")
    return value


def margin_to(bound: float, sign: float, values: Any, equality: bool) -> Any:
    """The one rule for a limit: it holds where this is not negative. `sign` is -1 for a max.

    It is the room that is left, as a share of the bound; absolute for a bound of 0. It is 0 within
    rounding of the bound, and within the tolerance of an equality.

    >>> margin_to(0.3, -1, 3 * 0.1, equality=False), margin_to(200, 1, 150, equality=False)
    (0.0, -0.25)
    """
    share = (values - bound) / (sign * (abs(bound) or 1.0))
    counts = abs(share) > (EQUALITY_TOLERANCE if equality else 0.0) + ROUNDING
    return share * counts + 0.0  # + 0.0 turns -0.0 into 0.0


@dataclass(frozen=True, kw_only=True)
class Limit:
    """Bounds on an output or a variable, in its own unit. With min = max, it is an equality."""

    min: float | None = None
    max: float | None = None

    def __post_init__(self) -> None:
        bounds = [bound for bound in (self.min, self.max) if bound is not None]
        if not bounds or not all(map(math.isfinite, bounds)):
            raise InputError("a limit needs a finite min, max or both.")
        if bounds[0] > bounds[-1] and not self.is_equality:
            raise InputError(f"min ({self.min:g}) is above max ({self.max:g}). Swap them.")

    @property
    def is_equality(self) -> bool:
        """Ends that a study gives in two units may differ by rounding."""
        if self.min is None or self.max is None:
            return False
        return math.isclose(self.min, self.max, rel_tol=ROUNDING)

    def margins(self, values: Array) -> list[Array]:
        """For each bound, the room that is left as a share of it; absolute for a bound of 0."""
        sides = ((self.min, 1.0), (self.max, -1.0))
        return [
            margin_to(bound, sign, values, self.is_equality)
            for bound, sign in sides
            if bound is not None
        ]


@dataclass(frozen=True, kw_only=True)
class Details:
    """What is worked out for the chosen design alone."""

    outputs: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    notes: Sequence[str] = ()
    # Further notes, which say what was not checked. The report shows them beside the answer.
    unchecked: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    profiles: Sequence[Profile] = ()
    # Figures in mm, by name. The result folder gets each as NAME.dxf, with a layer for each curve.
    drawings: Mapping[str, Figure] = field(default_factory=dict)
    solids: Sequence[Solid] = ()
    # The text of further studies by name. The result folder gets each as NAME.toml.
    studies: Mapping[str, str] = field(default_factory=dict)
    baseline: str = ""  # in place of the problem's, where it depends on the design

    def __post_init__(self) -> None:
        object.__setattr__(self, "tables", {name: _rows(t) for name, t in self.tables.items()})
        _list_a_lone_text(self, "notes", "unchecked")


def _rows(table: Any) -> Any:
    """A table may also be a DataFrame, or a dict of columns."""
    if not hasattr(table, "items"):
        return table
    columns = {str(name): column for name, column in table.items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _list_a_lone_text(holder: object, *names: str) -> None:
    for name in names:
        if isinstance(text := getattr(holder, name), str):
            object.__setattr__(holder, name, (text,))


@dataclass(frozen=True, kw_only=True)
class Found:
    """The outcome of a problem's own search. The engine evaluates the designs again.

    `proved` says that no design on the grid is better, or that none is feasible; in that case
    `designs` may hold near misses. The notes state the grid. Designs that are not proved are
    merged with those of a sampled search, unless they are `final`.
    """

    designs: Sequence[Design]
    proved: bool
    final: bool = False
    notes: Sequence[str] = ()
    evaluations: int = 0

    def __post_init__(self) -> None:
        _list_a_lone_text(self, "notes")


@dataclass(frozen=True)
class Problem:
    """`evaluate` takes a column for each variable and returns a column for each output.

    With `vectorised=False` it takes one design's plain values, and returns that design's outputs.
    """

    variables: Mapping[str, Variable]
    evaluate: Callable[[Any], Mapping[str, Any]]
    _: KW_ONLY
    vectorised: bool = True
    minimise: Sequence[str] = ()
    maximise: Sequence[str] = ()
    limits: Mapping[str, Limit] = field(default_factory=dict)
    # Where the model holds: default limits while anything is free, and a warning when left.
    valid_range: Mapping[str, Limit] = field(default_factory=dict)
    # What `evaluate` and `details` report, tables included.
    outputs: Mapping[str, Output] = field(default_factory=dict)
    # Of each output and table column. It may give the unit of one that `outputs` leaves out.
    units: Mapping[str, str] = field(default_factory=dict)
    # The values that the terminal shows; by default, all.
    summary: Sequence[str] = ()
    # What the outputs `gain` and `baseline_*` compare the design with, as in "a straight cam".
    baseline: str = ""
    # Where the model comes from, a citation each.
    sources: Sequence[str] = ()
    # Sees the problem as the study left it, and returns the one to solve, or raises InputError.
    prepare: "Callable[[Problem], Problem] | None" = None
    # The problem's own search. It returns None for a question that it cannot answer.
    exact: "Callable[[Problem, Progress], Found | None] | None" = None
    # Marks the designs of a front that may be put forward. The knee of those is.
    shortlist: "Callable[[Problem, Columns], Array] | None" = None
    details: "Callable[[Problem, Design], Details] | None" = None
    # Evaluates Monte Carlo samples, in place of `evaluate`, which would size anew a part that stays
    # as it was made. It takes the samples' inputs, the nominal variables and the samples' own.
    as_built: Callable[[Any, Columns, Columns], Mapping[str, Any]] | None = None

    def __post_init__(self) -> None:
        _list_a_lone_text(self, "minimise", "maximise", "summary", "sources")
        for side in ("minimise", "maximise"):
            object.__setattr__(self, side, tuple(getattr(self, side)))
        if len(set(self.objectives)) < len(self.objectives):
            raise InputError("an objective is named twice. Name each once.", "objectives")
        for name, variable in self.variables.items():
            if not isinstance(variable, Real | Integer | Choice):
                raise InputError("must be a Real, an Integer or a Choice.", f"variables.{name}")
        for key in ("limits", "valid_range"):
            for name, limit in getattr(self, key).items():
                if not isinstance(limit, Limit):
                    raise InputError("must be a Limit, such as Limit(max=700).", f"{key}.{name}")
        for name, output in self.outputs.items():
            if not isinstance(output, Output):
                example = 'Output("Mass of the spring", "kg")'
                raise InputError(f"must be an Output, such as {example}.", f"outputs.{name}")
        object.__setattr__(self, "units", {**self.units, **units_of(self.outputs)})

    @property
    def objectives(self) -> tuple[str, ...]:
        return (*self.minimise, *self.maximise)

    def unit(self, name: str) -> str:
        variable = self.variables.get(name)
        return (variable.unit if variable else "") or self.units.get(name, "")

    @property
    def is_fixed(self) -> bool:
        """Whether every variable is, so that there is one design to evaluate and none to seek."""
        return all(variable.is_fixed for variable in self.variables.values())

    def lower_bound(self, name: str) -> float:
        """The `min` of the limit on `name`; minus infinity if there is none."""
        bound = self.limits[name].min if name in self.limits else None
        return -math.inf if bound is None else float(bound)

    def upper_bound(self, name: str) -> float:
        """The `max` of the limit on `name`; infinity if there is none."""
        bound = self.limits[name].max if name in self.limits else None
        return math.inf if bound is None else float(bound)

    def with_objective(self, name: str, *, maximise: bool = False) -> "Problem":
        """With this one objective in place of its own."""
        return replace(self, minimise=[] if maximise else [name], maximise=[name] * maximise)

    def within_range(self) -> "Problem":
        """With `valid_range` as limits, on each side that has none. A fixed design gains none."""
        if not self.valid_range or self.is_fixed:
            return self
        limits = dict(self.limits)
        for name, valid in self.valid_range.items():
            given = limits.get(name, valid)
            low = valid.min if given.min is None else given.min
            high = valid.max if given.max is None else given.max
            # A limit that lies wholly outside the range asks for a design there.
            crossed = low is not None and high is not None and low > high
            limits[name] = given if crossed else Limit(min=low, max=high)
        return replace(self, limits=limits)


def prepared(problem: Problem) -> Problem:
    """The problem to solve: as its own `prepare` formulates it, and held to its model's range."""
    if problem.prepare:
        problem = returned(problem.prepare(problem), Problem, "prepare")
    return problem.within_range()
