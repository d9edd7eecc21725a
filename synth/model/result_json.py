"""result.json: a `Result` as strict JSON, and back again with nothing lost."""

import json
import math
from collections.abc import Mapping
from typing import Any, get_args

from synth._util.errors import InputError
from synth.model.figures import Curve, Figure, Profile
from synth.model.problem import Limit
from synth.model.records import Label, Status, UnitSystem
from synth.model.solids import Place, Segment, Solid

FORMAT = 1
# The keys that hold a field of `Result` just as it is, with its type.
_PLAIN = {
    "variables": dict,
    "tables": dict,
    "claims": list,
    "notes": list,
    "summary": list,
    "baseline": str,
    "sensitivities": list,
    "tolerances": dict,
    "conflict": dict,
    "inputs": dict,
    "input_details": list,
    "sources": list,
}
_HEAD = {"problem": str, "title": str, "status": str, "best": dict, "units": dict, "margins": dict}
_SWEEP = {"swept": dict, "cases": list}
_SERIES = ("convergence", "figures", "profiles", "drawings")  # in these, null stands for NaN
_encode = json.JSONEncoder(allow_nan=False).encode


def write_json(fields: Mapping[str, Any]) -> str:
    """From the fields of a `Result`."""
    record = {
        "format": FORMAT,
        **{key: fields[key] for key in _HEAD},
        "objectives": {"minimise": fields["minimise"], "maximise": fields["maximise"]},
        "limits": {
            name: {side: bound for side, bound in vars(limit).items() if bound is not None}
            for name, limit in fields["limits"].items()
        },
        "design": fields["design"],
        "front": fields["designs"],
        **{key: fields[key] for key in _PLAIN},
        **{key: fields[key] for key in _SWEEP if fields["cases"]},
        **{key: fields[key] for key in ("starts", "studies", "unchecked") if fields[key]},
        "labels": fields["labels"],
        "unit_system": fields["unit_system"],
        "convergence": fields["convergence"],
        "figures": list(map(_figure_record, fields["figures"])),
        "profiles": list(map(vars, fields["profiles"])),
        "drawings": {name: _figure_record(each) for name, each in fields["drawings"].items()},
        "solids": list(map(_solid_record, fields["solids"])),
    }
    places: dict[str, list[Any]] = {}
    strict = {
        key: _strict(v, (key,), {} if key in _SERIES else places) for key, v in record.items()
    }
    strict |= {"not_finite": places, "provenance": _strict(fields["provenance"], (), {})}
    # A row to a line: the file stays readable, and the fast encoder does nearly all the work.
    depths = {"tables": 2, "tolerances": 2, "conflict": 2, "inputs": 2}
    lines = [f"  {_encode(k)}: {_spread(v, depths.get(k, 1), '  ')}" for k, v in strict.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _figure_record(figure: Figure) -> dict[str, Any]:
    return {**vars(figure), "curves": list(map(vars, figure.curves))}


def _solid_record(solid: Solid) -> dict[str, Any]:
    rows = {key: [each._asdict() for each in vars(solid)[key]] for key in ("segments", "places")}
    return vars(solid) | rows


def _strict(value: Any, path: tuple[Any, ...], places: dict[str, list[Any]]) -> Any:
    """JSON has no NaN or infinity: they become null, and `places` gets their paths."""
    if isinstance(value, float):
        if math.isfinite(value):
            return value
        places.setdefault(str(float(value)), []).append(path)
        return None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(k): _strict(item, (*path, str(k)), places) for k, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item, (*path, n), places) for n, item in enumerate(value)]
    return _strict(value.tolist(), path, places) if hasattr(value, "tolist") else str(value)


def _spread(value: Any, depth: int, indent: str) -> str:
    """JSON with a line for each item, down to `depth`."""
    if not (depth and value and isinstance(value, dict | list)):
        return _encode(value)
    inner = indent + "  "
    if isinstance(value, dict):
        ends = "{}"
        items = [f"{_encode(k)}: {_spread(v, depth - 1, inner)}" for k, v in value.items()]
    else:
        ends, items = "[]", [_spread(item, depth - 1, inner) for item in value]
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{ends[1]}"


def read_json(text: str | bytes) -> dict[str, Any]:
    """The fields of a `Result`."""
    try:
        record = json.loads(text)
        if record["format"] <= FORMAT:
            return _fields(record)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(
            "is not a drivesynth result, or is damaged. Run the study again."
        ) from None
    raise InputError(
        f"has format {record['format']}, and this version reads format {FORMAT}. "
        "Upgrade drivesynth."
    )


def _fields(record: dict[str, Any]) -> dict[str, Any]:
    for word, paths in record["not_finite"].items():
        for *parents, last in paths:
            holder = record
            for step in parents:
                holder = holder[step]
            holder[last] = float(word)
    kinds = {**_HEAD, **_PLAIN, **(_SWEEP if "cases" in record else {}), "provenance": dict}
    if record["status"] not in get_args(Status) or not all(
        isinstance(record[key], kind) for key, kind in {**kinds, "front": list}.items()
    ):
        raise ValueError("a key holds the wrong kind of value")
    if (unit_system := record.get("unit_system", "metric")) not in get_args(UnitSystem):
        raise ValueError("no such system of units")
    return dict(
        **{key: record[key] for key in kinds},
        minimise=list(record["objectives"]["minimise"]),
        maximise=list(record["objectives"]["maximise"]),
        limits={name: Limit(**bounds) for name, bounds in record["limits"].items()},
        design=record["design"],
        designs=record["front"],
        starts=list(record.get("starts", [])),
        studies={name: str(text) for name, text in record.get("studies", {}).items()},
        convergence=[{key: _series(run[key]) for key in run} for run in record["convergence"]],
        unchecked=list(record.get("unchecked", [])),
        labels=_labels(record.get("labels", {})),
        unit_system=unit_system,
        figures=list(map(_figure, record["figures"])),
        profiles=[Profile(**_points(profile)) for profile in record["profiles"]],
        drawings={name: _figure(each) for name, each in record.get("drawings", {}).items()},
        solids=list(map(_solid, record.get("solids", []))),
    )


def _labels(records: dict[str, Any]) -> dict[str, Label]:
    for record in records.values():
        texts = (record.get(key, "") for key in ("label", "description", "unit"))
        if {*map(type, texts)} != {str} or not isinstance(record.get("decimals", 0), int):
            raise ValueError("a label holds the wrong kind of value")
        _labels(record.get("columns", {}))
    return records


def _figure(record: dict[str, Any]) -> Figure:
    return Figure(**{**record, "curves": [Curve(**_points(curve)) for curve in record["curves"]]})


def _solid(record: dict[str, Any]) -> Solid:
    segments = [Segment(**each) for each in record["segments"]]
    places = [Place(**each) for each in record["places"]]
    return Solid(record["name"], segments, places, record["bought"])


def _series(values: list[Any]) -> list[float]:
    return [math.nan if value is None else value for value in values]


def _points(outline: dict[str, Any]) -> dict[str, Any]:
    return {**outline, "x": _series(outline["x"]), "y": _series(outline["y"])}
