"""The drivesynth engine: state a design problem, solve it, and read the result.

The names in `__all__`, with those of `synth.authoring`, are the public interface. The modules
behind them may change.
"""

import time
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synth._util.errors import InputError
    from synth.execution.runner import run
    from synth.model.figures import Curve, Figure, Profile
    from synth.model.inputs import InputModel, field
    from synth.model.load_result import load
    from synth.model.outputs import Output
    from synth.model.problem import Details, Found, Limit, Problem
    from synth.model.result import Result
    from synth.model.variables import Choice, Integer, Real
    from synth.search.pymoo_problems import from_pymoo, to_pymoo
    from synth.search.solver import solve

__all__ = [
    "Choice",
    "Curve",
    "Details",
    "Figure",
    "Found",
    "InputError",
    "InputModel",
    "Integer",
    "Limit",
    "Output",
    "Problem",
    "Profile",
    "Real",
    "Result",
    "field",
    "from_pymoo",
    "load",
    "run",
    "solve",
    "to_pymoo",
]

_IMPORTED_AT = time.time()

# Imported on first use, so that `drivesynth --help` does not wait for numpy.
_HOMES = {
    "_util.errors": ["InputError"],
    "execution.runner": ["run"],
    "model.figures": ["Curve", "Figure", "Profile"],
    "model.inputs": ["InputModel", "field"],
    "model.load_result": ["load"],
    "model.outputs": ["Output"],
    "model.problem": ["Details", "Found", "Limit", "Problem"],
    "model.result": ["Result"],
    "model.variables": ["Choice", "Integer", "Real"],
    "search.pymoo_problems": ["from_pymoo", "to_pymoo"],
    "search.solver": ["solve"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"synth.{module}"), name)
        raise AttributeError(f"module 'synth' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
