"""The fields of a form, from a model's declarations and a study's values, as plain data.

A node has a `type`: field, group or rows. Its `path` leads to its value in the study.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias, get_args

import pydantic
from pydantic.fields import FieldInfo

from synth.model.inputs import Shape, shapes, toml_value
from synth.model.outputs import label_of
from synth.report.units import conversion
from synth.report.words import capitalised
from synth.studies.keys import KeyPath, dotted
from synth.web.editing import Kind, as_typed, entry, read_typed

Node: TypeAlias = dict[str, Any]
# Given the key of some rows, their model and the study's value: what the page shows of them.
Preview: TypeAlias = Callable[[str, type[pydantic.BaseModel], Any], Node]

_MOST_ROWS_EDITED = 200


def field(path: KeyPath, label: str, value: Any, kind: Kind = "value", **more: Any) -> Node:
    named = {"type": "field", "path": path, "key": dotted(path), "label": label}
    return named | {"kind": kind, "value": as_typed(value, kind), **more}


def symbol(unit: str) -> str:
    return conversion(unit).symbol


def nodes(
    model: type[pydantic.BaseModel], table: Any, path: KeyPath, preview: Preview
) -> list[Node]:
    """The required ones first. Those that are not `main` are folded away."""
    found = _as_declared(model, table, path, preview)
    return sorted(found, key=lambda node: (not node["required"], not node["main"]))


def _as_declared(
    model: type[pydantic.BaseModel], table: Any, path: KeyPath, preview: Preview
) -> list[Node]:
    return [
        _node(shape, model.model_fields[name], entry(table, name), (*path, name), preview)
        for name, shape in shapes(model).items()
    ]


def scalar_keys(
    model: type[pydantic.BaseModel], prefix: str = ""
) -> Iterator[tuple[str, str, Shape]]:
    """The dotted key and the label of each input that is one number or one choice."""
    for name, shape in shapes(model).items():
        label = label_of(name, model.model_fields[name].title or "")
        if shape.model and not shape.takes_list:
            for key, inner, each in scalar_keys(shape.model, f"{prefix}{name}."):
                yield key, f"{label}: {inner}", each
        elif not shape.takes_list and (shape.numeric or shape.options):
            yield prefix + name, label, shape


def _node(shape: Shape, info: FieldInfo, value: Any, path: KeyPath, preview: Preview) -> Node:
    declared = shape.declared
    node = {
        "path": path,
        "key": dotted(path),
        "label": label_of(shape.name, info.title or ""),
        "help": ". ".join(filter(None, (info.description, capitalised(declared.range_text())))),
        "required": shape.required,
        "main": shape.required or declared.usual,
        "given": value is not None,
    }
    if shape.model and shape.takes_list:
        return node | _rows(shape.model, value, path, preview)
    if shape.model:
        children = nodes(shape.model, value, path, preview)
        return node | {"type": "group", "optional": info.default is None, "children": children}
    is_switch = bool in (info.annotation, *get_args(info.annotation))
    kind: Kind = "text" if shape.takes_text and not shape.numeric else "value"
    kind = "list" if shape.only_list else "values" if shape.takes_list else kind
    return node | field(
        path,
        str(node["label"]),
        value,
        kind,
        unit=symbol(declared.unit),
        default=_shown(None if shape.required else info.default, info, kind),
        example=_shown(shape.example, info, kind),
        assumed=declared.assumed,
        options=["true", "false"] if is_switch else list(map(str, shape.options)),
        free=shape.takes_list or shape.takes_text or (shape.numeric and not shape.options),
    )


def _shown(value: Any, info: FieldInfo, kind: Kind) -> str:
    if not isinstance(value, str | int | float | list | tuple) or value in ([], ()):
        return ""
    return as_typed(read_typed(toml_value(value, info), "value"), kind)


def _rows(model: type[pydantic.BaseModel], value: Any, path: KeyPath, preview: Preview) -> Node:
    rows = value if isinstance(value, list) else []
    is_editable = len(rows) <= _MOST_ROWS_EDITED and all(isinstance(r, Mapping) for r in rows)
    columns = _as_declared(model, {}, path, lambda *_: {})
    return {
        "type": "rows",
        "file": field(path, "Table file", None if rows == value else value, "text"),
        "takesFile": any(each["type"] == "field" for each in columns)
        and not any(each["type"] != "field" and each["required"] for each in columns),
        "columns": [each for each in columns if each["type"] == "field"],
        "rows": [
            [_cell(each) for each in _as_declared(model, row, (*path, number), preview)]
            for number, row in enumerate(rows * is_editable, 1)
        ],
        "count": len(rows),
        **preview(dotted(path), model, value),
    }


def _cell(node: Node) -> Node:
    """A field's declarations stand once, in its column."""
    kept = ("type", "path", "key", "value")
    return {key: node[key] for key in kept} if node["type"] == "field" else node
