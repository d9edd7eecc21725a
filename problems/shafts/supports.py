"""Rate and choose the bearings that carry a shaft in its case. A shaft's two are alike."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from problems.shafts import bearings
from problems.shafts.catalogue import Shelf, mass
from synth import Problem
from synth.authoring import Array

UNLOADED = 1e9  # an idle bearing's life and safety, which must stay finite


class Support(NamedTuple):
    """The loads on one bearing. The last axis of an array is the gear that is engaged."""

    shaft: str
    end: int  # 0 at the front
    radial: Array
    other_radial: Any  # on the bearing that holds the shaft the other way
    thrust: Array  # towards this one
    takes_rearward: bool
    turns: Array  # in an hour of the duty
    tilt: Array  # the mean over the duty, in radians; it has no last axis
    speed: Array  # the greatest, in rpm; nor has this

    def pushed(self, forwards: Any) -> "Support":
        """With a further thrust on the shaft."""
        return self._replace(thrust=self.thrust + (-forwards if self.takes_rearward else forwards))


class Rated(NamedTuple):
    bearing_life: Array
    bearing_static_safety: Array
    bearing_tilt: Array  # in per cent of what its kind allows
    bearing_speed: Array  # the same
    axial_load: Array  # in each gear

    def outputs(self) -> dict[str, Array]:
        return dict(zip(self._fields[:-1], self, strict=False))


def rate(shelf: Shelf, index: Array, support: Support) -> Rated:
    """`index` has a last axis of bearings to try, and so have the results."""
    radial, other, thrust, turns = (
        np.expand_dims(np.atleast_1d(each), -2)
        for each in (support.radial, support.other_radial, support.thrust, support.turns)
    )
    shape = np.broadcast_shapes(index[..., None].shape, radial.shape, thrust.shape, turns.shape)
    results = Rated(*(np.zeros(each) for each in (*[shape[:-1]] * 4, shape)))
    kinds = shelf.at(index).kind
    for kind in np.unique(kinds):
        columns = (kinds == kind).reshape(-1, index.shape[-1]).any(axis=0)
        bearing, is_kind = (
            shelf.at(index[..., columns, None])._replace(kind=kind),
            kinds[..., columns] == kind,
        )
        axial = bearings.thrusts(bearing, radial, other, thrust)
        with np.errstate(divide="ignore", invalid="ignore"):
            life = bearings.rating_life(
                bearing, bearings.dynamic_load(bearing, radial, axial), turns
            )
            static = bearings.static_safety(bearing, radial, axial).min(axis=-1)
        tilt = 100 * support.tilt[..., None] / bearings.PERMISSIBLE_TILT[kind]
        mean_diameter = (bearing.bore + bearing.outer_diameter)[..., 0] / 2
        speed = 100 * support.speed[..., None] * mean_diameter / bearings.PERMISSIBLE_SPEED[kind]
        for result, values in zip(results, (life, static, tilt, speed), strict=False):
            finite = np.minimum(np.nan_to_num(values), UNLOADED)
            result[..., columns] = np.where(is_kind, finite, result[..., columns])
        kept = results.axial_load[..., columns, :]
        results.axial_load[..., columns, :] = np.where(is_kind[..., None], axial, kept)
    return results


def of_bore(shelf: Shelf, allowed: Array, bore: Array) -> Array:
    """The indices of the `allowed` bearings with each bore, on a last axis that is filled up."""
    bores = shelf.all.bore[allowed]
    first, stop = (np.searchsorted(bores, bore, side)[..., None] for side in ("left", "right"))
    return np.asarray(allowed[np.minimum(first + np.arange((stop - first).max()), stop - 1)])


def choose(
    shelf: Shelf, index: Array, supports: Sequence[Support], problem: Problem
) -> tuple[Array, Array]:
    """Of the bearings on the last axis, the smallest that meets the limits, and whether one does.

    Where none does, it is the one that falls least short.
    """
    shortfall: Any = 0.0
    for support in supports:
        rated = rate(shelf, index, support).outputs()
        for name in rated.keys() & problem.limits.keys():
            for margin in problem.limits[name].margins(rated[name]):
                shortfall = shortfall + np.maximum(-margin, 0.0)
    tried = shelf.at(index)
    size = tried.outer_diameter + 1e-3 * mass(tried)
    shortfall, size, index = np.broadcast_arrays(shortfall, size, index)
    passes = (shortfall == 0).any(axis=-1)
    best = np.where(passes, np.where(shortfall == 0, size, np.inf).argmin(-1), shortfall.argmin(-1))
    return np.take_along_axis(index, best[..., None], axis=-1)[..., 0], passes
