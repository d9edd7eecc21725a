"""A pair whose shifts and centre distance are all given, so that its teeth must close the distance.

A helix angle that is free follows from the teeth. Otherwise the search keeps to the sums of teeth
that fit each module.
"""

import dataclasses
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from problems.gears.geometry import Rack
from problems.gears.pair import rating
from problems.gears.pair.inputs import Inputs
from problems.gears.pair.outputs import as_output
from problems.gears.pair.search import Sizing, among, search, tooth_numbers
from problems.gears.shifts import centre_distances
from synth import Choice, InputError, Limit, Problem
from synth.authoring import Array, Columns, Variable, combinations, take

_MAX_ERROR = 0.004  # modules: as far as shifts that a drawing has rounded may miss the distance
_MAX_ITERATIONS = 12  # towards a fixed point; each gains a digit or more
_TEETH = ("teeth_1", "teeth_2")


@dataclasses.dataclass(frozen=True)
class Closing:
    """`ratios` and the sums of teeth are negative for a ring. Each pair of ends is in order."""

    rack: Rack
    helix_range: tuple[float, float] | None  # if the helix angle is free
    ratios: tuple[float, float]
    teeth_2: Variable

    def distance(self, design: Columns, teeth_sum: Any, helix: Any) -> Array:
        shift_sum = design["shift_1"] + design["shift_2"]
        return centre_distances(teeth_sum, design["module"], helix, shift_sum, self.rack)

    def helix(self, design: Columns) -> Array:
        """The angle in the range that comes nearest to closing the distance."""
        if self.helix_range is None:
            return design["helix_angle"]
        teeth_sum, ends = design["teeth_1"] + design["teeth_2"], self.helix_range

        def improve(helix: Array) -> Array:
            share = self.distance(design, teeth_sum, helix) / design["centre_distance"]
            cosine = np.minimum(np.round(np.cos(np.radians(helix)) * share, 13), 1.0)
            return np.asarray(np.clip(np.degrees(np.arccos(cosine)), *ends))

        return _fixed_point(improve, np.array(ends[1]))

    def teeth_sums(self, design: Columns) -> tuple[Array, Array]:
        """The least and greatest whole sums that close the distance. They cross if none does."""
        low, high = self.helix_range or (design["helix_angle"],) * 2
        ends = (
            self._teeth_sum(design, low, _MAX_ERROR),
            self._teeth_sum(design, high, -_MAX_ERROR),
        )
        return np.ceil(np.minimum(*ends)), np.floor(np.maximum(*ends))

    def _teeth_sum(self, design: Columns, helix: Any, error: float) -> Array:
        """Not a whole number. It overshoots the distance by `error` modules."""
        wanted = design["centre_distance"] + error * design["module"]
        unshifted = 2 * wanted * np.cos(np.radians(helix)) / design["module"]
        return _fixed_point(
            lambda total: total * wanted / self.distance(design, total, helix),
            np.sign(self.teeth_2.low) * unshifted,
        )

    def teeth_2_range(self, teeth_1: Array, min_sum: Array, max_sum: Array) -> tuple[Array, Array]:
        """The range of teeth_2 that gives both such a sum and the ratio."""
        low = np.maximum(np.ceil(teeth_1 * self.ratios[0] - 1e-9), self.teeth_2.low)
        high = np.minimum(np.floor(teeth_1 * self.ratios[1] + 1e-9), self.teeth_2.high)
        return np.maximum(low, min_sum - teeth_1), np.minimum(high, max_sum - teeth_1)

    def teeth_1_window(self, design: Columns) -> tuple[Any, Any]:
        ends = [total / (1 + ratio) for total in self.teeth_sums(design) for ratio in self.ratios]
        return np.min(ends, axis=0), np.max(ends, axis=0)

    def teeth_2_window(self, design: Columns) -> tuple[Any, Any]:
        return self.teeth_2_range(design["teeth_1"], *self.teeth_sums(design))


def _fixed_point(step: Callable[[Array], Array], value: Array) -> Array:
    for _ in range(_MAX_ITERATIONS):
        last, value = value, step(value)
        if not (np.abs(value - last) > 1e-9).any():
            break
    return value


def with_closing_limit(inputs: Inputs, problem: Problem, ratios: tuple[float, float]) -> Problem:
    """The problem with the limit that closes the distance, and with windows that lead to it."""
    variables, outputs = dict(problem.variables), dict(problem.outputs)
    helix_range = None
    if (helix := variables["helix_angle"]).is_continuous:
        helix_range = (helix.low, helix.high)
        outputs["helix_angle"] = as_output(variables.pop("helix_angle"))
    closing = Closing(inputs.conditions().rack, helix_range, ratios, variables["teeth_2"])
    module, modules = variables["module"], _modules_that_close(closing, variables)
    variables["module"] = Choice(modules, "mm", description=module.description, label=module.label)
    # A window sees only the variables before its own.
    for name, window in zip(_TEETH, (closing.teeth_1_window, closing.teeth_2_window), strict=True):
        variables[name] = dataclasses.replace(variables.pop(name), window=window)
    variables["face_width"] = variables.pop("face_width")
    return dataclasses.replace(
        problem,
        variables=variables,
        outputs=outputs,
        evaluate=partial(_evaluate, closing, problem.evaluate),
        limits={"centre_distance_error": Limit(max=_MAX_ERROR), **problem.limits},
        as_built=partial(_as_built, closing),
        exact=partial(search, partial(_pairs_that_close, inputs, closing)),
    )


def _pairs_that_close(inputs: Inputs, closing: Closing, problem: Problem) -> Sizing:
    """They are few, so none is ruled out in advance."""
    others = (name for name in problem.variables if name not in (*_TEETH, "face_width"))
    teeth = tooth_numbers(problem, closing.ratios)
    options = {name: problem.variables[name].grid() for name in others}
    rows = combinations({"teeth": np.arange(len(teeth["teeth_1"])), **options})
    rows |= take(teeth, rows.pop("teeth"))
    fewest, most = closing.teeth_sums(rows)
    total = rows["teeth_1"] + rows["teeth_2"]
    rows = take(rows, (fewest <= total) & (total <= most))
    rows["helix_angle"] = np.broadcast_to(closing.helix(rows), len(rows["module"]))
    rows["given_distance"] = rows["centre_distance"]
    total = rows["teeth_1"] + rows["teeth_2"]
    rows["centre_distance"] = closing.distance(rows, total, rows["helix_angle"])
    return among(inputs, problem, rows)


def _modules_that_close(closing: Closing, variables: Mapping[str, Variable]) -> list[float]:
    names = [name for name in variables if name not in (*_TEETH, "face_width")]
    axes = np.meshgrid(*(variables[name].grid().astype(float) for name in names))
    options = {name: axis.ravel() for name, axis in zip(names, axes, strict=True)}

    def have_teeth(min_sum: Array, max_sum: Array) -> Array:
        low, high = closing.teeth_2_range(variables["teeth_1"].grid()[:, None], min_sum, max_sum)
        return np.asarray((low <= high).any(axis=0))

    with np.errstate(all="ignore"):
        min_sum, max_sum = closing.teeth_sums(options)
        if (closes := have_teeth(min_sum, max_sum)).any():
            return [float(module) for module in np.unique(options["module"][closes])]
        near: list[float] = []
        for total in (max_sum + step for step in range(-2, 4) if "helix_angle" in options):
            distances = closing.distance(options, total, options["helix_angle"])
            near += distances[have_teeth(total, total)].tolist()
    wanted = options["centre_distance"][0]
    nearest = sorted({round(each, 3) for each in near}, key=lambda each: abs(each - wanted))[:2]
    listed = " and ".join(f"{distance:g} mm" for distance in nearest)
    hint = f"The nearest that fit: {listed}. " if nearest else ""
    raise InputError(
        f"no teeth and module in range fit it with these shifts and helix angles. {hint}"
        "Change it, or leave shift_2 out.",
        "variables.centre_distance",
    )


def _evaluate(
    closing: Closing, evaluate: Callable[[Columns], Mapping[str, Any]], design: Columns
) -> dict[str, Any]:
    pair = {**design, "helix_angle": closing.helix(design)}
    wanted = pair.pop("centre_distance")
    outputs = {"helix_angle": pair["helix_angle"], **evaluate(pair)}
    error = np.abs(outputs["centre_distance"] - wanted) / design["module"]
    return outputs | {"centre_distance_error": np.round(error, 9)}


def _as_built(closing: Closing, inputs: Inputs, nominal: Columns, built: Columns) -> dict[str, Any]:
    """The helix stays as it was cut."""
    cut = {"helix_angle": closing.helix(nominal), **built}
    rated = rating.as_built(inputs, cut, built["centre_distance"])
    return {**rated, "centre_distance_error": np.zeros_like(rated["mass"])}
