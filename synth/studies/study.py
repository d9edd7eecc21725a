"""Read and check a study file. Nothing in it is ever run as code."""

import dataclasses
import logging
from typing import Any

import pydantic

from synth._util.errors import ErrorCollector, InputError, located, shortened, together
from synth._util.tracebacks import no_exit
from synth.extensions import registry
from synth.model.bounds import nominal
from synth.model.problem import Problem, prepared, returned
from synth.model.validation import (
    ColumnNames,
    KeyedWarning,
    input_warnings,
    thousands_warnings,
    validate,
)
from synth.search.starts import read_starts
from synth.studies.claims import Claim, Unchecked, read_claims
from synth.studies.diagnosis import all_errors
from synth.studies.overrides import variable_warnings
from synth.studies.rows import read_rows
from synth.studies.schema import Document, SearchSettings, formulate
from synth.studies.source import StudyFile

_MOST_WARNINGS = 20
_log = logging.getLogger("synth")


@dataclasses.dataclass(frozen=True)
class Study:
    file: StudyFile
    title: str
    problem_name: str
    module: Any  # has `Inputs` and `build`
    inputs: pydantic.BaseModel
    problem: Problem
    search: SearchSettings
    claims: list[Claim | Unchecked]
    tolerances: dict[str, Any]  # as written; `synth.studies.tolerances` reads them
    notes: list[str]  # what the reader assumed, or found implausible
    table: dict[str, Any]  # what was checked
    document: Document

    def problem_for(self, inputs: pydantic.BaseModel) -> Problem:
        """The study's problem, with its variables and goals, for other inputs."""
        errors = ErrorCollector()
        with located("inputs"):
            built = self.module.build(inputs)
        problem = formulate(built, self.document, errors)
        errors.check()
        return problem


class DataFiles:
    """Loads the tables that a study names, and keeps what there is to say about them."""

    def __init__(self, file: StudyFile) -> None:
        self._file = file
        self.keys: list[str] = []
        self.notes: list[str] = []
        self.warnings: list[KeyedWarning] = []

    def __call__(
        self, key: str, model: type[pydantic.BaseModel], name: str, columns: ColumnNames
    ) -> list[pydantic.BaseModel]:
        shown = shortened(name)
        try:
            found = read_rows(model, self._file.read_data(name), columns)
        except InputError as error:
            raise together([InputError(f"{shown}: {one}") for one in error.errors]) from None
        # The folder is left out, so that the result is the same wherever the file is kept.
        shown = shortened(name.replace("\\", "/").rpartition("/")[2])
        self.keys.append(key)
        self.notes += [f"{shown}: {note}" for note in found.notes]
        self.warnings += [(shown, warning) for warning in found.warnings]
        return list(found.rows)


@no_exit()
def check_study(file: StudyFile, table: dict[str, Any] | None = None) -> Study:
    """`table` replaces the file's own text, as it does for a case of a sweep."""
    table = file.parse() if table is None else table
    with located(file=file.path):
        try:
            return _check(file, table)
        except InputError as first:
            raise all_errors(first, table, DataFiles(file)) from None


def _check(file: StudyFile, table: dict[str, Any]) -> Study:
    document = validate(Document, table)
    with located("problem"):
        name, module = registry.load(document.problem)
    data = DataFiles(file)
    with located("inputs"):
        inputs = validate(module.Inputs, document.inputs, data)
        built = module.build(inputs)
    built = returned(built, Problem, "build")
    errors = ErrorCollector()
    problem = formulate(built, document, errors)
    claims = read_claims(document.claims, problem, errors)
    errors.check()
    if document.search.start:
        read_starts(prepared(nominal(problem)), document.search.start)
    given = [(f"inputs.{key}", text) for key, text in input_warnings(inputs, skipped=data.keys)]
    typed = {"inputs": document.inputs, "variables": document.variables, "limits": document.limits}
    given += thousands_warnings(typed)
    warnings = _warn(file, [*given, *data.warnings, *variable_warnings(built, problem)])
    return Study(
        file=file,
        title=document.title or file.path.stem,
        problem_name=name,
        module=module,
        inputs=inputs,
        problem=problem,
        search=document.search,
        claims=claims,
        tolerances=document.tolerances,
        notes=[*file.notes, *data.notes, *warnings],
        table=table,
        document=document,
    )


def _warn(file: StudyFile, warnings: list[KeyedWarning]) -> list[str]:
    """Log the warnings whose keys are new for this file, and return them all as notes."""
    warnings = warnings[:_MOST_WARNINGS]
    for key, warning in warnings:
        if key not in file.warned:
            _log.warning("warning: %s: %s: %s", shortened(file.path.name), key, warning)
    file.warned.update(key for key, _ in warnings)
    return [f"Warning: {key}: {warning}" for key, warning in warnings]
