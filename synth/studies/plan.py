"""A study that is ready to run: checked, with its overrides, its cases and its fingerprint."""

import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from synth._util.digests import digest
from synth._util.errors import InputError, located
from synth.extensions import fingerprint
from synth.model.result import versions
from synth.studies.keys import resolve_key
from synth.studies.source import StudyFile
from synth.studies.study import Study, check_study
from synth.studies.sweep import Sweep, read_sweep, split_sweep, with_case

_MOST_TRIES = 200


@dataclass(frozen=True)
class Plan:
    file: StudyFile
    table: dict[str, Any]  # with the overrides, and any [sweep]
    study: Study  # of a sweep, its first valid case
    sweep: Sweep | None

    @cached_property
    def code(self) -> dict[str, str]:
        return fingerprint.packages_of(self.study.module)

    @cached_property
    def model(self) -> dict[str, str]:
        return fingerprint.of_own_model(self.study.module)

    @cached_property
    def fingerprint(self) -> str:
        code = [fingerprint.of_code(self.study.module), self.model]
        described = [self.study.title, self.table, sorted(self.file.data), versions(), code]
        return digest(
            [
                json.dumps(described, default=str).encode(),
                *(content for _, content in sorted(self.file.data.items())),
            ]
        )


def make_plan(
    file: StudyFile, overrides: Mapping[str, Any], table: dict[str, Any] | None = None
) -> Plan:
    table = file.parse() if table is None else table
    with located(file=file.path):
        overridden = []
        for name, value in overrides.items():
            key = resolve_key(file, table, name)
            table = key.set(table, _in_toml_types(value, key.name))
            overridden.append(key)
        base, written = split_sweep(table)
        if written is None:
            return Plan(file, table, check_study(file, base), None)
        sweep = read_sweep(file, base, written)
        for key in overridden:
            if any(key.path[: len(swept.path)] == swept.path for swept in sweep.keys.values()):
                raise InputError("is swept, so it cannot be set too. Remove it from one.", key.name)
        # Any case may run where the disk is not, so every file that one names is read now.
        file.preload(_texts([case | {"title": None} for case in sweep.cases]))
        first = _first_valid_case(file, base, sweep)
        if any(len(case) < len(sweep.keys) for case in sweep.cases):
            # A blank cell keeps a file of the study's own, which the first case may not use.
            file.preload(sorted({*_texts(base)} - {*_texts(first.table)}))
        return Plan(file, table, first, sweep)


def _in_toml_types(value: Any, key: str) -> Any:
    """An override from Python, in the types that TOML has."""
    if value is None:
        raise InputError("is None. Give a value, or leave the key out.", key)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {name: _in_toml_types(item, key) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_in_toml_types(item, key) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _first_valid_case(file: StudyFile, base: dict[str, Any], sweep: Sweep) -> Study:
    """An error that every case has is the study's own."""
    errors = []
    for case in sweep.cases:
        try:
            return check_study(file, with_case(base, sweep.keys, case))
        except InputError as error:
            errors.append(error)
            # The study's own errors do not go away, however many cases there are.
            if len(errors) >= _MOST_TRIES and _names_no_swept_key(error, sweep):
                break
    raise errors[0]


def _names_no_swept_key(error: InputError, sweep: Sweep) -> bool:
    return not any(name in one.key for one in error.errors for name in sweep.keys)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
