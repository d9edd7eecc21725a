"""Go on past a study's first errors, so that one run shows all of them, with the best hints."""

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import pydantic

from synth._util.errors import ErrorCollector, InputError, placed, together
from synth._util.spelling import find, is_unknown
from synth._util.tracebacks import no_exit
from synth.extensions import registry
from synth.model.inputs import shapes
from synth.model.problem import Problem, returned
from synth.model.validation import RowLoader
from synth.model.variables import Choice, Real
from synth.studies.claims import read_claims
from synth.studies.overrides import with_variables
from synth.studies.placeholders import placeholders
from synth.studies.schema import Document, Objectives, SearchSettings, formulate

_ANY_SIZE = 1e300


def all_errors(first: InputError, table: dict[str, Any], load: RowLoader) -> InputError:
    """Every error that can be found in a study, where checking it has raised `first`.

    Each invalid part is replaced by a placeholder, so that the next can be checked.
    """
    errors: list[InputError] = []
    module = problem = None
    with suppress(Exception):  # what goes wrong with a placeholder must not hide the real errors
        document, _ = next(placeholders(Document, table, None, errors))
        try:
            _, module = registry.load(document.problem)
        except InputError as unknown:
            errors.append(placed(unknown, "problem"))
            raise
        problem, same_names = _nearest(module, document.inputs, load, errors)
        later = ErrorCollector()
        with later.at():
            if not same_names:
                with_variables(_unbounded(problem), document.variables, later)
                document = document.model_copy(update={"variables": {}})
            read_claims(document.claims, formulate(problem, document, later), later)
        earlier = {one.key for error in errors for one in error.errors}
        for error in later.found:
            # Other inputs may bring other variables, outputs and choices.
            uncertain = not same_names and is_unknown(error, "variable", "output", "choice")
            if error.key not in earlier and not uncertain:
                errors.append(error)
    inputs = module.Inputs if module else None
    found = together([first, *errors]).errors
    return together([_with_right_section(error, inputs, problem) for error in found])


@no_exit()
def nearest_problem(module: Any, table: Mapping[str, Any], load: RowLoader) -> Problem:
    """The problem of a study that may still lack some inputs, as one does before a sweep."""
    problem, _ = _nearest(module, table.get(find("inputs", table) or "", {}), load, [])
    return formulate(returned(problem, Problem, "build"), Document(problem=""), ErrorCollector())


def _nearest(
    module: Any, table: Any, load: RowLoader, errors: list[InputError]
) -> tuple[Problem, bool]:
    """The problem of the nearest inputs that make one, and whether its names are the study's."""
    own: list[InputError] = []
    try:
        for inputs, same_names in placeholders(module.Inputs, table, load, own):
            try:
                return module.build(inputs), same_names
            except InputError as error:
                own = own or [error]
        raise together(own)
    finally:
        errors += [placed(error, "inputs") for error in own]


def _unbounded(problem: Problem) -> Problem:
    """A problem whose variables take any number, so that only their units are checked."""
    variables = {
        name: Real(-_ANY_SIZE, _ANY_SIZE, variable.unit)
        for name, variable in problem.variables.items()
        if not isinstance(variable, Choice) or variable.is_numeric
    }
    return dataclasses.replace(problem, variables=variables)


def _with_right_section(
    error: InputError, inputs: type[pydantic.BaseModel] | None, problem: Problem | None
) -> InputError:
    """An unknown key that is known in another section is only misplaced; say where it goes."""
    if not is_unknown(error, "key", "variable", "output") or error.key.startswith("claims"):
        return error
    if error.key.startswith("objectives") and is_unknown(error, "output"):  # a value, not a key
        return error
    name = error.key.rpartition(".")[2]
    sections = dict(_sections_by_name(inputs, problem))
    if "Did you mean" in error.message or (found := find(name, sections)) is None:
        return error
    return InputError(f"does not belong here. Put it {sections[found]}.", error.key, error.file)


def _sections_by_name(
    inputs: type[pydantic.BaseModel] | None, problem: Problem | None
) -> Iterator[tuple[str, str]]:
    """Each known name and where it goes; a later place takes over from an earlier one."""
    for name in problem.units if problem else ():
        yield name, "under [limits], as it is an output"
    for section, model in (("objectives", Objectives), ("search", SearchSettings)):
        for name in model.model_fields:
            yield name, f"under [{section}]"
    for name in ("problem", "title", "units", "claims"):
        yield name, "at the top of the file, above the first [section]"
    places: dict[str, list[str]] = {}
    for name, section in input_sections(inputs, "inputs") if inputs else ():
        places.setdefault(name, []).append(f"[{section}]")
    for name in problem.variables if problem else ():
        places[name] = ["[variables]"]
    for name, sections in places.items():
        yield name, f"under {' or '.join(sections)}"


def input_sections(model: type[pydantic.BaseModel], key: str) -> Iterator[tuple[str, str]]:
    """The name of each input, at any depth, with the dotted key of the table that holds it."""
    for name, shape in shapes(model).items():
        yield name, key
        if shape.model and not shape.takes_list:
            yield from input_sections(shape.model, f"{key}.{name}")
