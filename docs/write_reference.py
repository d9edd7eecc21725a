"""Write docs/reference/ from each problem's declarations: python docs/write_reference.py"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pydantic

from synth import Choice, Output, Problem
from synth.extensions import registry
from synth.model.inputs import declaration, options, shapes, toml_value
from synth.model.outputs import label_of
from synth.model.population import evaluate
from synth.model.space import Space
from synth.model.validation import examples, validate
from synth.model.variables import Variable
from synth.parsing.quantities import with_unit
from synth.studies.plan import make_plan
from synth.studies.source import StudyFile
from synth.studies.template import MOST_LISTED

FOLDER = Path(__file__).parent / "reference"
STUDIES = Path(__file__).parents[1] / "studies"


def _table(heads: list[str], rows: list[list[str]]) -> list[str]:
    lines = [heads, ["---"] * len(heads), *rows]
    return [*(f"| {' | '.join(c.replace('|', '/') for c in line)} |" for line in lines), ""]


def _inputs(model: type[pydantic.BaseModel], prefix: str = "") -> Iterator[list[str]]:
    for name, info in model.model_fields.items():
        shape, declared = shapes(model)[name], declaration(info)
        default = "required" if info.is_required() else ""
        if not (info.is_required() or shape.model or info.default is None):
            default = toml_value(info.default, info).replace(f' {declared.unit}"', '"')
            default = default.replace('"', "")
        default += " (assumed)" if declared.assumed else ""
        allowed = ", ".join(map(str, options(info))) or declared.range_text()
        if shape.model and shape.takes_list:
            allowed = "rows, or a table file"
        about = _about(prefix + name, label_of(name, info.title or ""), declared.unit)
        yield [*about, default, _unit(allowed), _meaning(info.description or "")]
        if shape.model:
            yield from _inputs(shape.model, f"{prefix}{name}{'[]' * shape.takes_list}.")


def _unit(text: str) -> str:
    return text.replace("*", "·")


def _about(key: str, label: str, unit: str) -> list[str]:
    return [f"`{key}`", label, _unit(unit)]


def _meaning(description: str) -> str:
    return description.replace("*", "\\*")


def _row(key: str, each: Variable | Output, *cells: str) -> list[str]:
    return [*_about(key, label_of(key, each.label), each.unit), *cells, _meaning(each.description)]


def _range(variable: Variable) -> str:
    if isinstance(variable, Choice) and variable.count > MOST_LISTED:
        if not variable.is_numeric:
            return f"{variable.count} names, such as {variable.values[0]}"
        return f"{variable.count} sizes from {variable.low:g} to {variable.high:g}"
    if isinstance(variable, Choice):
        return ", ".join(v if isinstance(v, str) else f"{v:.4g}" for v in variable.values)
    return f"{variable.low:.4g} to {variable.high:.4g}"


def _limit(problem: Problem, name: str) -> str:
    limit = problem.limits.get(name)
    sides = (("≥", limit.min), ("≤", limit.max)) if limit else ()
    bounds = [
        f"{sign} {with_unit(b, '')}" for sign, b in sides if b is not None and math.isfinite(b)
    ]
    goal = ["minimised"] * (name in problem.minimise) + ["maximised"] * (name in problem.maximise)
    return ", ".join([*goal, *bounds])


def page(name: str, module: Any, of_studies: dict[str, Output]) -> str:
    """`of_studies` has the outputs of the shipped studies, whose inputs may bring further ones."""
    declared = module.build(validate(module.Inputs, examples(module.Inputs)))
    problem = declared.prepare(declared) if declared.prepare else declared
    space = Space(problem)
    evaluated = evaluate(problem, space.decode(np.full((1, space.dimensions), 0.5)), 1)
    variables = [
        _row(key, v, _range(v), _limit(problem, key)) for key, v in declared.variables.items()
    ]
    further = of_studies.keys() - problem.outputs.keys() - declared.variables.keys()
    reported = {**problem.outputs, **{k: each for k, each in of_studies.items() if k in further}}
    outputs = {key: each for key, each in reported.items() if not each.columns}
    searched = [_row(k, each, _limit(problem, k)) for k, each in outputs.items() if k in evaluated]
    others = [_row(key, each) for key, each in outputs.items() if key not in evaluated]
    heads = ["Name", "Label", "Unit"]
    lines = [
        "<!-- Written by docs/write_reference.py. -->",
        f"# `{name}`: inputs and outputs",
        "",
        f"{module.__doc__.strip().splitlines()[0]} [The model](../problems/{name}.md).",
        "",
        "## Inputs",
        "",
        *_table([*heads, "Default", "Allowed", "Meaning"], list(_inputs(module.Inputs))),
        "## Variables",
        "",
        f"Variables, outputs and limits are those of the study from `drivesynth new {name}`.",
        "",
        *_table([*heads, "Range", "Goal and limit", "Meaning"], variables),
        "## Outputs",
        "",
        *_table([*heads, "Goal and limit", "Meaning"], searched),
    ]
    if others:
        lines += ["These are for the chosen design alone, or appear with other inputs.", ""]
        lines += _table([*heads, "Meaning"], others)
    for key, table in reported.items():
        if table.columns:
            lines += [f"## Table `{key}`: {label_of(key, table.label)}", ""]
            lines += [f"{_meaning(table.description)}.", ""]
            lines += _table([*heads, "Meaning"], [_row(*each) for each in table.columns.items()])
    return "\n".join(lines)


def pages() -> dict[Path, str]:
    outputs: dict[str, dict[str, Output]] = {name: {} for name in registry.summaries()}
    for path in sorted(STUDIES.rglob("*.toml")):
        study = make_plan(StudyFile.read(path), {}).study
        outputs[study.problem_name] |= study.problem.outputs
    return {FOLDER / f"{name}.md": page(*registry.load(name), outputs[name]) for name in outputs}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
