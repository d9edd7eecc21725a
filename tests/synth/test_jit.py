"""Stored machine code is used only where it is right, and a bad cache costs only time."""

import importlib
import sys

import numba
import pytest
from numba.core import config

from tests.synth.models import write

pytestmark = pytest.mark.skipif(config.DISABLE_JIT, reason="nothing is compiled")

CONSTANTS = """
from typing import NamedTuple
K, M = 2.0, 1.0
class Pair(NamedTuple):
    a: float
    b: float
"""
FORMULAS = """
from synth.jit import compiled
import steels
from steels import K

@compiled
def inner(x):
    return K * x + steels.M

@compiled
def outer(pair):
    return inner(pair.a)
"""


@pytest.fixture
def cache(tmp_path, monkeypatch, own_imports):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setattr("platformdirs.user_cache_path", lambda _: tmp_path / ("x" * 300))
    write(tmp_path / "steels.py", CONSTANTS)
    write(tmp_path / "parts.py", FORMULAS)
    return tmp_path / "__pycache__"


def value_and_whether_compiled():
    for name in ("steels", "parts"):
        sys.modules.pop(name, None)
    parts = importlib.import_module("parts")
    return parts.outer(parts.steels.Pair(3.0, 4.0)), not parts.outer.stats.cache_hits


@pytest.mark.parametrize(
    ("old", "new", "value"),
    [("2.0", "5.0", 16), ("1.0", "0.0", 6), ("a: float\n    b", "b: float\n    a", 9)],
)
def test_a_change_in_a_file_with_no_compiled_code_counts(cache, old, new, value):
    assert [value_and_whether_compiled() for _ in range(2)] == [(7, True), (7, False)]
    write(cache.parent / "steels.py", CONSTANTS.replace(old, new))
    assert value_and_whether_compiled() == (value, True)


def test_another_processor_compiles_its_own(cache, monkeypatch):
    value_and_whether_compiled()
    codegen = numba.core.registry.cpu_target.target_context.codegen()
    monkeypatch.setattr(type(codegen), "magic_tuple", lambda _: ("another",))
    assert value_and_whether_compiled() == (7, True)


@pytest.mark.parametrize("damage", [lambda code: b"", lambda code: code.replace(b"\x48", b"\x00")])
def test_a_damaged_file_is_made_again(cache, damage):
    value_and_whether_compiled()
    for file in cache.iterdir():
        assert len(file.name) < 30
        file.write_bytes(damage(file.read_bytes()))
    assert [value_and_whether_compiled() for _ in range(2)] == [(7, True), (7, False)]


def test_with_no_usable_place_it_runs_without_a_cache(cache, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(cache.parent / ("y" * 300)))
    cache.write_text("not a folder")
    assert [value_and_whether_compiled() for _ in range(2)] == [(7, True)] * 2
