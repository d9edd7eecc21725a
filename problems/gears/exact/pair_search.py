"""Branch and bound over the teeth, modules, helix angles, shifts and widths of a pair.

A family is a choice of teeth, module and helix angle, under one duty. `families` bounds the cost of
each, and `pairs` opens those that are left into their shifts and bounds each of those. `best` then
evaluates what is left, at every width that could win. Costs are given by the caller, and grow
with the width.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import STEADY, Spectrum, as_array, severest_level
from problems.gears.exact.pair_checks import Bounds, bounds_of
from problems.gears.exact.relaxation import Families, Meshes, Pairs, bound_families, bound_pairs
from problems.gears.iso6336.load_factors import least_load_factors
from problems.gears.rating import Conditions
from problems.gears.shifts import centre_distances, shift_sums
from synth import Limit
from synth.authoring import Array, Columns, Variable, combinations, map_in_threads, take

Rows = dict[str, Array]
# A lower bound on the cost, as a fixed part and a part for each mm of face width. A family has its
# least shifts and centre distance, and its most `tip_shortening`. Only a pair has a `family`.
Cost = Callable[[Columns], tuple[Any, Any]]

_SLACK = 1e-9  # keeps a pair that is exactly on a limit, or ties with the best
_BATCH = 8000  # evaluations
_PART = 10_000  # families or pairs that a thread bounds at a time
_LEAST_WIDTHS_AT_ONCE = 4
_MOST_SPREAD = 3.0  # modules by which a unit of shift can move the axes, and to spare


def joined(parts: Sequence[Columns]) -> Rows:
    """The rows of each, in turn."""
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def width_grid(face_width: Variable) -> Array:
    """A continuous width is tried at three significant figures, and from 100 mm in whole mm."""
    if not face_width.is_continuous:
        return face_width.grid().astype(float)
    low, high = face_width.low, face_width.high
    widths = [np.arange(1, 1000) / 100, np.arange(100, 1000) / 10, np.arange(100, high)]
    return np.unique(np.clip(np.concatenate([*widths, [low, high]]), low, high))


def grid_of(variable: Variable, step: float) -> Array:
    """A continuous range is tried at its ends, and at the multiples of the step between them."""
    if not variable.is_continuous:
        return variable.grid()
    steps = np.arange(math.ceil(variable.low / step), math.floor(variable.high / step) + 1)
    between = np.clip(np.round(steps * step, 12) + 0.0, variable.low, variable.high)
    return np.unique([variable.low, *between, variable.high])


class Grid(NamedTuple):
    modules: Array
    helix_angles: Array
    shifts: tuple[Array, Array]
    widths: Array
    # With these, only the ends of one gear's shifts count, as that shift closes the distance.
    distances: Array | None = None
    closing_gear: int = 2


class PairSearch:
    """`limits` are those of a gearbox's pairs, with any on `width_ratio` too.

    `shift_margin` takes both gears' teeth and then their shifts. `idler` is as in `rate_pairs`.
    """

    def __init__(
        self,
        grid: Grid,
        conditions: Conditions,
        spectrum: Spectrum,
        limits: Mapping[str, Limit],
        shift_margin: Callable[..., Array],
        idler: int = 0,
    ) -> None:
        self.grid = grid
        self._spent: list[int] = []  # evaluations; threads may append, but not add
        self._conditions, self._spectrum, self._idler = conditions, spectrum, float(idler)
        self._shift_margin = shift_margin
        self._least = {n: limit.min for n, limit in limits.items() if limit.min is not None}
        self._most = {n: limit.max for n, limit in limits.items() if limit.max is not None}
        self._bounds = self._as_bounds()
        table = combinations(dict(zip(("shift_1", "shift_2"), grid.shifts, strict=True)))
        table["shift_sum"] = np.round(table["shift_1"] + table["shift_2"], 12)
        self._shifts = take(table, np.argsort(table["shift_sum"], kind="stable"))
        self._in_use = np.zeros(len(table["shift_sum"]), dtype=bool)  # by any family so far

    @property
    def evaluations(self) -> int:
        return sum(self._spent)

    @property
    def pairs_per_family(self) -> int:
        if self.grid.distances is None:
            return int(self._in_use.sum())
        return len(self.grid.shifts[2 - self.grid.closing_gear])

    def families(self, teeth: Columns, cost: Cost, caps: Any = math.inf) -> Rows:
        """Those that could cost less than the cap of their `teeth`, each with its `least_cost`.

        `teeth` has the columns of `Meshes` but the module and the helix angle, and any others.
        Rows with the same teeth should be neighbours.
        """
        grid, count = self.grid, len(teeth["teeth_1"])
        teeth, allowed = {**teeth, "cap": np.broadcast_to(caps, count)}, self._allowed_shifts(teeth)
        self._in_use |= allowed

        def of(some: Array) -> Rows:
            sizes = {"helix_angle": grid.helix_angles, "row": some, "module": grid.modules}
            rows = combinations(sizes)
            rows |= take(teeth, rows.pop("row"))
            if grid.distances is not None:
                return self._affordable(self._at_distances(rows), cost)
            rows = self._affordable(self._any_shifts(rows), cost)
            if len(rows["module"]):
                self._bound_families(rows, take(self._shifts, allowed))
            return self._affordable(rows, cost)

        return _in_parts(of, count, len(grid.helix_angles) * len(grid.modules))

    def pairs(self, families: Columns, cost: Cost, caps: Any) -> Rows:
        """The shifts of each `family` that could cost less than its cap, as `bounded` gives."""
        count, least = len(families["module"]), self._least.get("pinion_shift_margin", -math.inf)

        def of(some: Array) -> Rows:
            rows = self._opened(families, some)
            gears = (rows[f"{name}_{k}"] for name in ("teeth", "shift") for k in (1, 2))
            rows = take(rows, self._shift_margin(*gears) >= least - _SLACK)
            rows["cap"] = np.broadcast_to(caps, count)[rows["family"]]
            return self.bounded(take(families, rows["family"]) | rows, cost)

        return _in_parts(of, count, self.pairs_per_family)

    def bounded(self, pairs: Columns, cost: Cost) -> Rows:
        """Those that could cost less than their `cap`, each with its `least_cost`.

        The pairs have the columns of `Meshes`, a centre distance and both shifts. They gain the
        places of the `first` and the `last` width that could do.
        """
        rows = self._with_defaults(pairs)
        self._spent.append(len(rows["module"]))
        unshifted = np.abs(rows["teeth_1"] + rows["teeth_2"]) / (2 * _cos_helix(rows))
        spread = rows["centre_distance"] / rows["module"] - unshifted
        rows["tip_shortening"] = np.minimum(spread - rows["shift_1"] - rows["shift_2"], 0.0)
        by_distance = self._bounds.max_width_ratio * rows["centre_distance"]
        rows["widest"] = np.minimum(rows["widest"], by_distance)
        rows = self._affordable(rows, cost)
        widths = self.grid.widths
        rows["first"] = np.searchsorted(widths, rows["narrowest"] * (1 - _SLACK))
        rows["last"] = np.searchsorted(widths, rows["widest"] * (1 + _SLACK)) - 1
        for spectrum in dict.fromkeys([STEADY, self._spectrum]):
            rows = take(rows, rows["first"] <= rows["last"])
            if len(rows["first"]):
                self._bound_pairs(rows, spectrum)
        rows = take(rows, rows["first"] <= rows["last"])
        rows["narrowest"] = widths[rows["first"]]
        return rows | {"least_cost": rows["fixed_cost"] + rows["width_cost"] * rows["narrowest"]}

    def best(
        self, pairs: Columns, judge: Callable[[Rows], Array], caps: Array, budget: float
    ) -> tuple[dict[int, Rows], bool]:
        """The best pair of each `group` that beats its cap, and whether all the others were tried.

        `judge` gives each pair's true cost at its `face_width`, or infinity if it misses a limit.
        The `caps` are lowered to the costs that are found.
        """
        widths = self.grid.widths
        found: dict[int, Rows] = {}
        rows = {**pairs, "first": pairs["first"].copy()}
        while True:
            room = caps[rows["group"]] * (1 + _SLACK) - rows["fixed_cost"]
            last = np.searchsorted(widths, _widest_for(room, rows["width_cost"]), "right") - 1
            rows["last"] = np.minimum(rows["last"], last)
            rows = take(rows, rows["first"] <= rows["last"])
            if not len(rows["first"]) or self.evaluations >= budget:
                return found, not len(rows["first"])
            least_cost = rows["fixed_cost"] + rows["width_cost"] * widths[rows["first"]]
            chosen = np.argsort(least_cost, kind="stable")[: _BATCH // _LEAST_WIDTHS_AT_ONCE]
            places = rows["first"][chosen, None] + np.arange(_BATCH // len(chosen))
            row, column = np.nonzero(places <= rows["last"][chosen, None])
            tried = take(rows, chosen[row]) | {"face_width": widths[places[row, column]]}
            rows["first"][chosen] += places.shape[1]
            self._spent.append(len(row))
            tried["cost"] = judge(tried)
            order = np.argsort(tried["cost"], kind="stable")
            for index in order[np.unique(tried["group"][order], return_index=True)[1]]:
                if tried["cost"][index] < caps[group := int(tried["group"][index])]:
                    caps[group], found[group] = tried["cost"][index], take(tried, [index])

    def _as_bounds(self) -> Bounds:
        """A little looser than the limits, so that rounding rules nothing out."""
        least = {name: self._least.get(name, -math.inf) - _SLACK for name in validity.LEAST}
        greatest = (*validity.GREATEST, "specific_sliding", "width_ratio")
        return bounds_of(least, {n: self._most.get(n, math.inf) + _SLACK for n in greatest})

    def _with_defaults(self, rows: Columns) -> Rows:
        """What the limits alone say of the widths and the load factors."""
        pinion = np.minimum(rows["teeth_1"], np.abs(rows["teeth_2"])) * rows["module"]
        widest = self._bounds.max_aspect_ratio * pinion / _cos_helix(rows)
        narrowest = np.maximum(self._bounds.face_modules * rows["module"], self.grid.widths[0])
        factor = np.full(len(pinion), least_load_factors(self._conditions.factors)[0])
        widest = np.minimum(widest, self.grid.widths[-1])
        return {"narrowest": narrowest, "widest": widest, "least_factor": factor, **rows}

    def _any_shifts(self, rows: Rows) -> Rows:
        """Until `bound_families` knows better, the teeth may be short, and the axes close."""
        rack, count = self._conditions.rack, len(rows["module"])
        rows |= {f"shift_{k}": np.full(count, self.grid.shifts[k - 1][0]) for k in (1, 2)}
        rows["tip_shortening"] = np.full(count, -rack.addendum - rack.dedendum)
        unshifted = np.abs(rows["teeth_1"] + rows["teeth_2"]) * rows["module"] / 2
        rows["centre_distance"] = unshifted * math.cos(math.radians(rack.pressure_angle))
        return self._with_defaults(rows)

    def _at_distances(self, rows: Rows) -> Rows:
        """A family for each distance that its shifts can close."""
        grid, teeth_sum = self.grid, rows["teeth_1"] + rows["teeth_2"]
        assert grid.distances is not None
        low, high = (grid.shifts[0][end] + grid.shifts[1][end] for end in (0, -1))
        unshifted = np.abs(teeth_sum) * rows["module"] / (2 * _cos_helix(rows))
        reach = _MOST_SPREAD * max(abs(low), abs(high), 1.0) * rows["module"]
        row, column = np.nonzero(np.abs(unshifted[:, None] - grid.distances) <= reach[:, None])
        rows = self._any_shifts(take(rows, row)) | {"centre_distance": grid.distances[column]}
        mesh = (teeth_sum[row], rows["module"], rows["helix_angle"], rows["centre_distance"])
        rows["shift_sum"] = shift_sums(*mesh, self._conditions.rack)
        return take(
            rows, (low - _SLACK <= rows["shift_sum"]) & (rows["shift_sum"] <= high + _SLACK)
        )

    def _opened(self, families: Columns, some: Array) -> Rows:
        """The few columns in which these families' pairs differ, and their teeth."""
        grid, each = self.grid, self.pairs_per_family
        own, place = np.divmod(np.arange(len(some) * each), each)
        family = some[own]
        rows = {"family": family} | {n: families[n][family] for n in ("teeth_1", "teeth_2")}
        if grid.distances is not None:
            closing, given = grid.closing_gear, 3 - grid.closing_gear
            rows[f"shift_{given}"] = grid.shifts[given - 1][place]
            shift = np.round(families["shift_sum"][family] - rows[f"shift_{given}"], 12) + 0.0
            low, high = grid.shifts[closing - 1][[0, -1]]
            return take(rows | {f"shift_{closing}": shift}, (low <= shift) & (shift <= high))
        shifts = take(self._shifts, self._in_use)
        sums, which = np.unique(shifts["shift_sum"], return_inverse=True)
        z1, z2, module, helix = (families[name][some, None] for name in Meshes._fields[:4])
        distances = centre_distances(z1 + z2, module, helix, sums, self._conditions.rack)
        rows["centre_distance"] = distances[own, which[place]]
        return rows | take(shifts, place)

    def _affordable(self, rows: Rows, cost: Cost) -> Rows:
        """With the cost's two parts, and no wider than the cap allows."""
        fixed, per_width, _ = np.broadcast_arrays(*cost(rows), rows["module"])
        rows = rows | {"narrowest": np.maximum(rows["narrowest"], self._for_the_wheel(rows))}
        rows |= {"fixed_cost": fixed, "width_cost": per_width}
        by_cost = _widest_for(rows["cap"] * (1 + _SLACK) - fixed, per_width)
        rows["widest"] = np.minimum(rows["widest"], by_cost)
        rows["least_cost"] = fixed + per_width * rows["narrowest"]
        return take(rows, rows["narrowest"] <= rows["widest"] * (1 + _SLACK))

    def _for_the_wheel(self, rows: Columns) -> Any:
        """The least width that its limit on `wheel_width_ratio` leaves an external gear 2."""
        if "wheel_width_ratio" not in self._least:
            return 0.0
        height = self._conditions.rack.addendum + rows["shift_2"] + rows["tip_shortening"]
        tip = rows["module"] * (rows["teeth_2"] / _cos_helix(rows) + 2 * height)
        return self._least["wheel_width_ratio"] * tip * (1 - _SLACK)

    def _meshes(self, rows: Columns, spectrum: Spectrum) -> Meshes:
        """In place of a spectrum that is not rated whole, they get its severest level."""
        columns = {name: rows[name].astype(float) for name in Meshes._fields}
        if self._spectrum != STEADY:
            columns["slowest"] *= 0
            if spectrum == STEADY:
                for name, share in severest_level(self._spectrum)._asdict().items():
                    columns[name] *= share
        return Meshes(**columns)

    def _allowed_shifts(self, teeth: Columns) -> Array:
        """Marks those that suit any of these teeth. It matters only which gear is the smaller."""
        kinds = np.unique(teeth["teeth_1"] <= np.abs(teeth["teeth_2"]), return_index=True)[1]
        margins = self._shift_margin(
            *(teeth[f"teeth_{k}"][kinds, None] for k in (1, 2)),
            *(self._shifts[f"shift_{k}"] for k in (1, 2)),
        )
        least = self._least.get("pinion_shift_margin", -math.inf)
        return np.asarray(np.atleast_2d(margins >= least - _SLACK).any(axis=0))

    def _bound_families(self, rows: Rows, shifts: Columns) -> None:
        rack = self._conditions.rack
        if rows["teeth_2"].min() > 0 and self._bounds.undercut_margin >= -2 * _SLACK:
            rack = rack._replace(thickness_allowance=0.0)  # it then changes no path of contact
        rows |= {name: rows[name].astype(float) for name in Families._fields}
        bound_families(
            self._meshes(rows, STEADY),
            Families(*(rows[name] for name in Families._fields)),
            np.column_stack([shifts["shift_sum"], shifts["shift_1"]]).astype(float),
            rack,
            self._conditions,
            self._bounds,
        )
        self._spent.append(len(rows["module"]))

    def _bound_pairs(self, rows: Rows, spectrum: Spectrum) -> None:
        meshes = self._meshes(rows, spectrum)
        changes = np.append(True, np.any([np.diff(column) != 0 for column in meshes], axis=0))
        self._spent.append(len(changes) * len(spectrum) * (spectrum != STEADY))
        mesh = np.flatnonzero(changes)[np.cumsum(changes) - 1]
        distance, shift = (rows[name].astype(float) for name in ("centre_distance", "shift_1"))
        bound_pairs(
            meshes,
            rows["least_factor"],
            Pairs(mesh, distance, shift, rows["first"], rows["last"]),
            self.grid.widths,
            self._idler,
            self._conditions,
            as_array(spectrum),
            self._bounds,
        )


def _in_parts(work: Callable[[Array], Rows], count: int, rows_each: int) -> Rows:
    """The work on so many things, by their indices. Small parts stay in the processor's cache."""
    parts = math.ceil(count * rows_each / _PART)
    return joined(map_in_threads(work, np.array_split(np.arange(count), min(parts, count) or 1)))


def _cos_helix(rows: Columns) -> Array:
    return np.asarray(np.cos(np.radians(rows["helix_angle"])))


def _widest_for(room: Array, width_cost: Array) -> Array:
    """The greatest width whose cost fits in this room; negative where none does."""
    with np.errstate(over="ignore"):
        return np.asarray(np.where(room >= 0, room / np.maximum(width_cost, 1e-300), -1.0))
