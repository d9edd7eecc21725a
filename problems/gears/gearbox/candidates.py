"""Every pair that one mesh could be at one centre distance, as columns, and a search among them."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.spectrum import as_array
from problems.gears.exact.pair_checks import ROUNDING
from problems.gears.gearbox import reverse, search_slope
from problems.gears.gearbox.grids import Grids
from problems.gears.gearbox.inputs import MeshDuty
from problems.gears.geometry import Rack, tip_and_root
from problems.gears.iso6336.load_factors import LoadFactors
from problems.gears.shifts import shift_sums
from synth.authoring import Array, Columns, combinations, map_in_threads, take

REVERSE_GRID = (
    "The reverse has the three largest sums of teeth that pass each other, and an idler of their "
    "mean."
)
_REVERSE_SUMS = 3
_FEW_TEETH = 20  # values; where a study leaves fewer, every sum that passes is tried
_SHARED_CANDIDATES, _PARTS = 1000, 4


class Demands(NamedTuple):
    """A row for each thing that is asked of a mesh."""

    split: Array  # its index
    width: Array  # the most that there is room for
    seats: Array  # its column in the table of the seats that each candidate clears
    least_slope: Array
    enough_slope: Array


class Met(NamedTuple):
    """For each demand. Where it is met, `slope` is one that no pair can bear more than."""

    is_met: Array
    slope: Array
    pairs: dict[str, Array]  # the mesh's variables


def root_diameters(gears: Columns, rack: Rack) -> list[Array]:
    per_tooth = gears["module"] / np.cos(np.radians(gears["helix_angle"]))
    return [
        tip_and_root(gears[f"teeth_{k}"] * per_tooth, gears["module"], gears[f"shift_{k}"], rack)[1]
        for k in (1, 2)
    ]


@dataclass(frozen=True)
class Candidates:
    """`gears` has the mesh's variables but the width, with shift_2 and the ratio, which ascends."""

    grids: Grids
    mesh: MeshDuty
    distance: float
    gears: dict[str, Array]

    @classmethod
    def of(cls, grids: Grids, mesh: MeshDuty, distance: float, splits: Array) -> "Candidates":
        """Those that could serve these ascending splits."""
        low, high = own_ratios(grids, mesh, splits[0], splits[-1])
        gears = (_reverses if mesh.is_reverse else _pairs)(grids, mesh, distance, low, high)
        roots = zip(
            root_diameters(gears, grids.conditions.rack), grids.least_roots(mesh), strict=True
        )
        rows = np.flatnonzero(np.all([root >= least - ROUNDING for root, least in roots], axis=0))
        order = np.argsort(gears["ratio"][rows], kind="stable")
        return cls(grids, mesh, distance, take(gears, rows[order]))

    def __len__(self) -> int:
        return len(self.gears["ratio"])

    def only(self, rows: Any) -> "Candidates":
        return Candidates(self.grids, self.mesh, self.distance, take(self.gears, rows))

    def serving(self, least_split: Any, greatest_split: Any) -> tuple[Array, Array]:
        """The first row that could serve a range of splits, and the one after the last."""
        low, high = own_ratios(self.grids, self.mesh, least_split, greatest_split)
        ratios = self.gears["ratio"]
        return np.searchsorted(ratios, low, "left"), np.searchsorted(ratios, high, "right")

    def meet(
        self,
        splits: Array,
        demands: Demands,
        clears: Array,
        thrusts: Array | None = None,
        **lower_bounds: float,
    ) -> tuple[Met, int]:
        """With the number of evaluations. Without `thrusts`, the axial force is left free."""
        grids, mesh = self.grids, self.mesh
        cases, order = grids.cases(
            mesh, splits, np.zeros_like(splits) if thrusts is None else thrusts
        )
        if thrusts is None:
            cases = cases._replace(thrust_tolerance=math.inf)
        tolerance, ratio = cases.ratio_tolerance + ROUNDING, self.gears["ratio"]
        ends = (ratio / (1 + tolerance), ratio / max(1 - tolerance, 1e-9))
        served = np.column_stack([np.searchsorted(cases.ratio, end) for end in ends])
        rows = np.flatnonzero((served[:, 0] < served[:, 1]) & clears.any(axis=1))

        case = np.arange(len(splits))[order][demands.split]
        by_case = np.argsort(case, kind="stable")
        asked = search_slope.Demands(
            np.searchsorted(case[by_case], np.arange(len(splits) + 1)),
            demands.width[by_case].astype(float),
            demands.seats[by_case].astype(np.int64),
            demands.enough_slope[by_case].astype(float),
            demands.least_slope[by_case].astype(float),
            np.full((len(case), 2), np.nan),
        )
        conditions = (
            reverse.with_full_tips(grids.conditions) if mesh.is_reverse else grids.conditions
        )
        bounds = grids.bounds(mesh, False, **lower_bounds)
        dimensions, served, clears = self._dimensions(rows), served[rows], clears[rows]
        common = (
            grids.widths(mesh, self.distance),
            cases,
            asked,
            conditions,
            conditions._replace(factors=_optimistic(conditions.factors)),
            as_array(mesh.spectrum),
            bounds,
            bounds._replace(contact_safety=0.0, root_safety=0.0, resonance_margin=-math.inf),
        )

        def meet_cases(ends: tuple[int, int]) -> int:
            """Each demand has one case, so no two threads change the same."""
            own = search_slope.Candidates(
                dimensions, np.clip(served, *ends), np.ascontiguousarray(clears)
            )
            return search_slope.meet_demands(own, *common)

        evaluations = sum(map_in_threads(meet_cases, _case_ranges(served, len(splits))))
        back = np.argsort(by_case)
        row, width = asked.chosen[back].T
        is_met = ~np.isnan(row)
        names = [name for name in mesh.variables if name != "face_width"]
        # A demand that is not met gets some pair, so that the columns stay whole.
        picked = rows[np.nan_to_num(row).astype(int)] if is_met.any() else None
        pairs = {name: width * 0 if picked is None else self.gears[name][picked] for name in names}
        return Met(is_met, asked.slope[back], pairs | {"face_width": width}), evaluations

    def _dimensions(self, rows: Array) -> Array:
        gears = take(self.gears, rows)
        meshes = [np.full(len(rows), self.distance), gears["teeth_2"], gears["shift_1"]]
        if self.mesh.is_reverse:
            to_pinion, to_wheel = (gears[name] for name in reverse.DISTANCES)
            meshes = [to_pinion, gears["idler_teeth"], gears["shift_1"]]
            meshes += [to_wheel, gears["teeth_2"], gears["idler_shift"]]
        columns = [gears["module"], gears["helix_angle"], gears["teeth_1"], *meshes]
        return np.ascontiguousarray(np.column_stack(columns), dtype=float)


def own_ratios(
    grids: Grids, mesh: MeshDuty, least_split: Any, greatest_split: Any
) -> tuple[Any, Any]:
    """The least and the greatest ratio of a mesh that serves a range of splits."""
    if mesh.overall_ratio is None:
        return least_split * (1 - ROUNDING), greatest_split * (1 + ROUNDING)
    tolerance = grids.problem.upper_bound("ratio_error") / 100 + ROUNDING
    wanted = abs(mesh.overall_ratio)
    return wanted / greatest_split * (1 - tolerance), wanted / least_split * (1 + tolerance)


def _case_ranges(served: Array, cases: int) -> list[tuple[int, int]]:
    """Parts of the work for the threads. They are few, as some candidates serve several."""
    if len(served) < _SHARED_CANDIDATES:
        return [(0, cases)]
    cuts = np.quantile(served.mean(axis=1), np.arange(1, _PARTS) / _PARTS).astype(int)
    return list(pairwise(sorted({0, *cuts.tolist(), cases})))


def _optimistic(given: LoadFactors) -> LoadFactors:
    names = ("dynamic", "transverse_contact", "transverse_root")
    return given._replace(**{name: 1.0 for name in names if math.isnan(getattr(given, name))})


def _with_teeth(
    grids: Grids, mesh: MeshDuty, sums: Columns, low: float, high: float
) -> dict[str, Array]:
    """Each way to share a `teeth_sum` that gives a ratio from `low` to `high`."""
    teeth_1, allowed_2 = (
        each.astype(int) for each in mesh.select(grids.values, "teeth_1", "teeth_2")
    )
    teeth_2 = sums["teeth_sum"].astype(int)[:, None] - teeth_1
    ratio = teeth_2 / teeth_1
    row, column = np.nonzero((low <= ratio) & (ratio <= high) & np.isin(teeth_2, allowed_2))
    teeth = {"teeth_1": teeth_1[column], "teeth_2": teeth_2[row, column]}
    return take(sums, row) | teeth | {"ratio": ratio[row, column]}


def _pairs(
    grids: Grids, mesh: MeshDuty, distance: float, low: float, high: float
) -> dict[str, Array]:
    grid, bounds = grids.grid(mesh, distance), grids.bounds(mesh)
    module, helix, teeth_sum = grid.combinations.T
    total = shift_sums(teeth_sum, module, helix, distance, grids.conditions.rack)
    sums = {"module": module, "helix_angle": helix, "teeth_sum": teeth_sum, "shift_sum": total}
    gears = _with_teeth(grids, mesh, sums, low, high)
    shift_2 = gears.pop("shift_sum")[:, None] - grid.shifts
    allowed = (shift_2 >= bounds.min_shift_2 - ROUNDING) & (
        shift_2 <= bounds.max_shift_2 + ROUNDING
    )
    allowed &= (np.gcd(gears["teeth_1"], gears["teeth_2"]) <= bounds.max_common_factor)[:, None]
    row, column = np.nonzero(allowed)
    return take(gears, row) | {"shift_1": grid.shifts[column], "shift_2": shift_2[row, column]}


def _reverses(
    grids: Grids, mesh: MeshDuty, distance: float, low: float, high: float
) -> dict[str, Array]:
    rack, problem = grids.conditions.rack, grids.problem
    names = ("module", "helix_angle", "shift_1", "idler_shift", "shift_2")
    values = (each.astype(float) for each in mesh.select(grids.values, *names))
    kinds = combinations(dict(zip(names, values, strict=True)))
    teeth_1, teeth_2, idlers = mesh.select(grids.values, "teeth_1", "teeth_2", "idler_teeth")

    clearance = max(problem.lower_bound("reverse_clearance"), 0.0)
    room = (
        reverse.tip_clearance(
            kinds | dict.fromkeys(("teeth_1", "teeth_2"), np.zeros(1)), distance, rack
        )
        - clearance
    )
    fitting = np.floor(2 * room * np.cos(np.radians(kinds["helix_angle"])) / kinds["module"] + 1e-9)
    most = np.minimum(fitting, teeth_1[-1] + teeth_2[-1])
    count = _REVERSE_SUMS if min(len(teeth_1), len(teeth_2)) > _FEW_TEETH else most.max()
    sums = most[:, None] - np.arange(max(count, 1))
    row, column = np.nonzero(sums >= teeth_1[0] + teeth_2[0])
    gears = _with_teeth(grids, mesh, take(kinds, row) | {"teeth_sum": sums[row, column]}, low, high)

    # The idler takes the first number from the mean upwards that is allowed.
    first = np.searchsorted(idlers, gears["teeth_sum"] / 2)[:, None] + np.arange(6)
    tried = idlers[np.minimum(first, len(idlers) - 1)].astype(int)
    common = np.maximum(*(np.gcd(tried, gears[name][:, None]) for name in ("teeth_1", "teeth_2")))
    allowed = common <= problem.upper_bound("common_factor")
    gears["idler_teeth"] = tried[np.arange(len(tried)), allowed.argmax(axis=1)]
    gears = reverse.with_distances(gears, rack)
    reaches = sum(gears[name] for name in reverse.DISTANCES) - distance >= clearance
    return take(gears, allowed.any(axis=1) & reaches)
