"""The sections of a study file, before its problem is known."""

import dataclasses
from typing import Any, Self

import pydantic

from synth._util.errors import ErrorCollector, InputError
from synth._util.size_limits import MOST_EVALUATIONS, MOST_RUNS
from synth._util.spelling import folded, match
from synth.model.inputs import InputModel, field
from synth.model.problem import Problem
from synth.model.records import UnitSystem
from synth.model.result import PASSING_SHARE
from synth.search.methods import DRIVERS
from synth.studies.claims import ClaimEntry
from synth.studies.overrides import with_goals, with_variables

_ROMAN_SPELLINGS = {"nsgaii": "nsga2", "nsgaiii": "nsga3"}


class Objectives(InputModel):
    minimise: list[str] = field("Outputs to make small", default=[])
    maximise: list[str] = field("Outputs to make large", default=[])

    @pydantic.field_validator("minimise", "maximise", mode="before")
    @classmethod
    def _one_name_is_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value


class SearchSettings(InputModel):
    driver: str = field(
        "Search method: auto, exact, nsga2, nsga3, ga, de, cmaes, tpe or slsqp",
        default="auto",
        label="Search method",
    )
    seed: int = field(
        "Seed of the random numbers; the same seed gives the same result",
        default=0,
        min=0,
        max=2**32 - 1,
        label="Random seed",
    )
    runs: int = field(
        "Number of independent searches, which run in parallel and are merged",
        default=1,
        min=1,
        max=MOST_RUNS,
    )
    evaluations: int | None = field(
        "Budget of design evaluations for each run; by default, the search method's own",
        default=None,
        example=20_000,
        min=1,
        max=MOST_EVALUATIONS,
        label="Evaluations per run",
    )
    time_limit: float | None = field(
        "Time after which the search returns its best design so far",
        unit="s",
        default=None,
        example=60,
        above=0,
    )
    start: list[dict[str, Any]] = field(
        "Your present designs, each a table of every free variable; the result is no worse",
        default=[],
        label="Present designs",
    )

    @pydantic.field_validator("start", mode="before")
    @classmethod
    def _one_design_is_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict) else value

    @pydantic.field_validator("driver")
    @classmethod
    def _is_a_driver(cls, name: str) -> str:
        return match(_ROMAN_SPELLINGS.get(folded(name), name), DRIVERS, "driver")

    @pydantic.model_validator(mode="after")
    def _is_within_the_limit(self) -> Self:
        if (total := self.runs * (self.evaluations or 0)) > MOST_EVALUATIONS:
            raise InputError(
                f"{self.runs} runs make {total:,} evaluations, and the limit is "
                f"{MOST_EVALUATIONS:,}. Ask for fewer.",
                "evaluations",
            )
        return self


class Document(InputModel):
    problem: str = field('The name of the problem, as "drivesynth list" prints it')
    title: str = field("Heading of the report; by default, the name of the file", default="")
    units: UnitSystem = field("Units of the report and the terminal", default="metric")
    inputs: dict[str, Any] = field("The requirements", default={})
    variables: dict[str, Any] = field("Variables to fix or narrow", default={})
    objectives: Objectives = field("Outputs to minimise or maximise", default={})
    limits: dict[str, Any] = field("Bounds on outputs and variables", default={})
    search: SearchSettings = field("Settings of the search", default={})
    tolerances: dict[str, Any] = field("Tolerances of inputs and variables", default={})
    sweep: dict[str, Any] = field("Inputs to vary from case to case", default={})
    claims: list[ClaimEntry] = field("Statements to check against the result", default=[])


def formulate(built: Problem, document: Document, errors: ErrorCollector) -> Problem:
    """The problem with the study's variables and goals. What is wrong in them goes to `errors`."""
    problem = dataclasses.replace(built, units={**built.units, PASSING_SHARE: "%"})
    problem = with_variables(problem, document.variables, errors)
    return with_goals(problem, dict(document.objectives), document.limits, errors)
