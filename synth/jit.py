"""Compile hot formulas with numba, and keep the machine code between runs."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event

from synth._util.jit_cache import CodeCache

Function = TypeVar("Function", bound=Callable[..., Any])

_dispatchers: set[Any] = set()  # those that `compiled` has made


def compiled(function: Function) -> Function:
    """numba's `njit`, cached. Division by zero gives infinity or NaN, as in numpy.

    A call from other compiled code goes to a twin that is inlined and has no wrapper for Python.
    Wrappers, and passing records by value, would cost a third of the time to compile and to run.
    """
    if config.DISABLE_JIT:
        return function
    twin = _dispatcher(function, inlined=True)
    dispatcher = _dispatcher(function, inlined=False)
    # numba takes a callee's type from `_numba_type_`, and that type holds the twin only weakly.
    members = {"_numba_type_": numba.typeof(twin), "twin": twin}
    dispatcher.__class__ = type("Compiled", (type(dispatcher),), members)
    _dispatchers.add(dispatcher)
    return cast(Function, dispatcher)


def _dispatcher(function: Callable[..., Any], inlined: bool) -> Any:
    options = {
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "no_cpython_wrapper": inlined,
        "forceinline": inlined,
        "nogil": not inlined,
    }
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = CodeCache(function, options)
    return dispatcher


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Explains the wait, once. numba sends the event only when its cache has no answer."""

    announced = False

    def on_start(self, numba_event: Any) -> None:
        if not self.announced and numba_event.data["dispatcher"] in _dispatchers:
            self.announced = True
            logging.getLogger("synth").info(
                "Compiling the models. Only the first run has this wait, of some seconds."
            )

    def on_end(self, numba_event: Any) -> None:
        pass


event.register("numba:compile", _CompileListener())
