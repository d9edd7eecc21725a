"""Turn a pymoo problem into one of ours, and one of ours into pymoo's."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np
from pymoo.core import variable as pymoo_variables
from pymoo.core.problem import Problem as PymooProblem

from synth._util.errors import InputError, located
from synth.model.population import Population, evaluate_designs
from synth.model.problem import Limit, Problem, Table, prepared
from synth.model.variables import Array, Choice, Columns, Integer, Real, Variable
from synth.search.equalities import Equalities
from synth.search.run_state import rankable

_LIMITS = {"G": Limit(max=0), "H": Limit(min=0, max=0)}


def from_pymoo(problem: Any) -> Problem:
    """A pymoo problem as a `Problem`: the variables x1, x2, … and the outputs f1, g1, h1, …

    Each f is minimised, with each g ≤ 0 and each h = 0. Named variables keep their names.

    >>> from pymoo.problems import get_problem
    >>> ours = from_pymoo(get_problem("bnh"))
    >>> list(ours.variables), ours.minimise, list(ours.limits)
    (['x1', 'x2'], ('f1', 'f2'), ['g1', 'g2'])
    """
    if not isinstance(problem, PymooProblem):
        raise InputError(
            f"is a {type(problem).__name__}. Give a synth.Problem or one of pymoo's.", "problem"
        )
    named = getattr(problem, "vars", None)
    variables = _named_variables(named) if named else _numbered_variables(problem)
    counts = {"F": problem.n_obj, "G": problem.n_ieq_constr, "H": problem.n_eq_constr}
    names = {
        kind: [f"{kind.lower()}{n + 1}" for n in range(count)] for kind, count in counts.items()
    }
    outputs = {name: kind for kind, listed in names.items() for name in listed}
    if taken := sorted(outputs.keys() & variables.keys()):
        raise InputError("is the name of an output. Rename it.", f"variables.{taken[0]}")

    def evaluate(designs: Columns) -> dict[str, Array]:
        if named:
            rows = zip(*(column.tolist() for column in designs.values()), strict=True)
            given = np.array([dict(zip(designs, row, strict=True)) for row in rows])
        else:
            given = np.column_stack(list(designs.values()))
        values = problem.evaluate(given, return_as_dictionary=True)
        return {
            name: values[kind][:, column]
            for kind, listed in names.items()
            for column, name in enumerate(listed)
        }

    limits = {name: _LIMITS[kind] for name, kind in outputs.items() if kind in _LIMITS}
    return Problem(variables, evaluate, minimise=names["F"], limits=limits)


def _numbered_variables(problem: Any) -> dict[str, Variable]:
    kind = problem.vtype if isinstance(problem.vtype, type) else float
    if issubclass(kind, bool | np.bool_):
        return {f"x{n + 1}": Choice([False, True]) for n in range(problem.n_var)}
    if problem.n_var < 1 or not problem.has_bounds():
        raise InputError("needs a range for each variable. Give it n_var, xl and xu.", "problem")
    variables: dict[str, Variable] = {}
    for number, (low, high) in enumerate(zip(problem.xl, problem.xu, strict=True), 1):
        with located(f"variables.x{number}"):
            variables[f"x{number}"] = _ranged(low, high, whole=issubclass(kind, Integral))
    return variables


def _named_variables(declared: Mapping[str, Any]) -> dict[str, Variable]:
    variables: dict[str, Variable] = {}
    for name, variable in declared.items():
        with located(f"variables.{name}"):
            if isinstance(variable, pymoo_variables.Binary):
                variables[name] = Choice([False, True])
            elif isinstance(variable, pymoo_variables.Choice):
                variables[name] = Choice(list(variable.options))
            else:
                whole = isinstance(variable, pymoo_variables.Integer)
                variables[name] = _ranged(variable.bounds[0], variable.bounds[1], whole)
    return variables


def _ranged(low: Any, high: Any, whole: bool) -> Variable:
    low, high = (np.nan if end is None else float(end) for end in (low, high))
    real = Real(low, high)
    return Integer(int(np.ceil(real.low)), int(np.floor(real.high))) if whole else real


class _ForPymoo(PymooProblem):  # type: ignore[misc]
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._free = {name: v for name, v in problem.variables.items() if not v.is_fixed}
        continuous = np.array([variable.is_continuous for variable in self._free.values()])
        self._equalities = Equalities(problem, continuous)
        lower, upper = np.array([_ends(variable) for variable in self._free.values()]).T
        super().__init__(
            n_var=len(self._free),
            n_obj=len(problem.objectives),
            n_ieq_constr=int((~self._equalities.sides).sum()),
            n_eq_constr=len(self._equalities),
            xl=lower,
            xu=upper,
            vtype=float,
        )

    def designs(self, x: Array) -> Table:
        """The variables and outputs of each row of pymoo's X."""
        return self._evaluated(np.atleast_2d(x)).rows()

    def _evaluated(self, x: Array) -> Population:
        shares = np.clip((x.astype(float) - self.xl) / (self.xu - self.xl), 0, 1)
        given = dict(zip(self._free, shares.T, strict=True))
        columns = {
            name: variable.pick(given.get(name, np.zeros(len(x))), -np.inf, np.inf)[0]
            for name, variable in self._problem.variables.items()
        }
        return evaluate_designs(self._problem, columns)

    def _evaluate(self, x: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
        designs = self._evaluated(x)
        out["F"], violation = rankable(designs)
        broken, worst = np.isinf(designs.violation)[:, None], violation[:, None]
        if self.n_ieq_constr:
            out["G"] = np.where(broken, worst, -designs.margins[:, ~self._equalities.sides])
        if self.n_eq_constr:
            out["H"] = np.where(broken, worst, self._equalities.residuals(designs))


def _ends(variable: Variable) -> tuple[float, float]:
    """Of a column of X. Each discrete value has the same width, and is reached by rounding."""
    if isinstance(variable, Choice):
        return -0.5, variable.count - 0.5
    step = 1.0 if isinstance(variable, Integer) else variable.step or 0.0
    first, last = variable.pick(np.array([0.0, 1.0]), -np.inf, np.inf)[0]
    return first - step / 2, last + step / 2


def to_pymoo(problem: Problem) -> Any:
    """A `Problem` as a pymoo problem in real variables, which any of its algorithms takes.

    X has a column for each variable that is not fixed, in its own unit; for a `Choice`, the place
    in its list. F has the objectives, with those to maximise negated. The method `designs(X)`
    gives the designs by name.

    >>> bowl = Problem({"x": Real(-2, 3)}, lambda d: {"y": d["x"] ** 2}, minimise="y")
    >>> to_pymoo(bowl).designs(np.array([2.0]))
    [{'x': 2.0, 'y': 4.0}]
    """
    if not isinstance(problem, Problem):
        raise InputError(f"is a {type(problem).__name__}. Give a synth.Problem.", "problem")
    problem = prepared(problem)
    if problem.is_fixed:
        raise InputError("every variable is fixed. Leave one free for pymoo.", "variables")
    if not problem.objectives:
        raise InputError("name an output to minimise or maximise.", "objectives")
    return _ForPymoo(problem)
