"""The best layshaft gearbox at one centre distance, by exhaustive search.

Once the constant mesh's ratio is chosen, and its axial force where that is limited, the meshes
are independent. Each such split is a case of `search_mesh`. The meshes rule splits out in turn.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import as_array, severest_level
from problems.gears.iso6336.steps import axial_force
from problems.gears.layshaft.inputs import Inputs, MeshDuty
from problems.gears.layshaft.rating import LEAST_OF_THE_PAIRS
from problems.gears.layshaft.search_mesh import Bounds, Cases, Grid, best_pairs
from problems.gears.shifts import shift_sums, teeth_sum_range
from problems.gears.steel import DENSITY
from synth import Problem
from synth.authoring import Array

_SAME_THRUST = 1e-7  # N
_USUAL_SPLIT = 2.0  # gives the constant mesh a place among the gears' overall ratios


@dataclass(frozen=True)
class Box:
    design: dict[str, Any]
    cost: float  # the mass, or minus the least contact ratio


class BoxSearch:
    def __init__(self, inputs: Inputs, problem: Problem) -> None:
        self.evaluations = 0
        self._inputs, self._problem = inputs, problem
        self._conditions = inputs.conditions()
        self._meshes = inputs.meshes()
        self._loads = {
            mesh.name: (severest_level(mesh.spectrum)[:], as_array(mesh.spectrum))
            for mesh in self._meshes
        }
        # The mesh that last ruled out every split goes first; to start with, the lowest gear.
        self._order = sorted(self._meshes, key=lambda mesh: -(mesh.overall_ratio or _USUAL_SPLIT))
        self._values = {
            name: variable.grid().astype(float)
            for name, variable in problem.variables.items()
            if not variable.is_continuous
        }

    def lightest(
        self, distance: float, below: float = math.inf, **lower_bounds: float
    ) -> Box | None:
        """The lightest box under `below` kg. `lower_bounds` replace the problem's own."""
        return self._best(distance, False, below, lower_bounds)

    def highest_contact_ratio(self, distance: float, above: float = 0.0) -> Box | None:
        """The box whose least contact ratio is greatest, and over `above`."""
        return self._best(distance, True, -above, {})

    def mass_lower_bound(self, distance: float) -> float:
        """No box at this distance, or at a greater one, is lighter."""
        return sum(self._mesh_mass_bound(mesh, distance) for mesh in self._meshes)

    def _mesh_mass_bound(self, mesh: MeshDuty, distance: float) -> float:
        """Equal gears of the narrowest face."""
        widths = self._widths(mesh, distance)
        modules = max(self._problem.lower_bound("face_modules"), 0.0)
        narrowest = modules * self._values[f"{mesh.name}_module"][0]
        width = min(narrowest, widths.max(initial=0.0)) * (1 - 1e-6)
        return float(width * DENSITY * math.pi * distance**2 / 2)

    def widened(self, design: dict[str, Any]) -> dict[str, Any]:
        """The same box with every face as wide as it may be."""
        widest = dict(design)
        for mesh in self._meshes:
            widest[f"{mesh.name}_face_width"] = self._widths(mesh, design["centre_distance"])[-1]
        return widest

    def _best(
        self, distance: float, for_contact_ratio: bool, bound: float, lower_bounds: dict[str, float]
    ) -> Box | None:
        """The box of least cost below `bound`."""
        combinations: dict[object, Array] = {}  # shared by meshes of the same modules and helices
        grids = {self._meshes[0]: self._grid(self._meshes[0], distance, combinations)}
        splits, thrusts = self._splits(grids[self._meshes[0]])
        totals = np.full(len(splits), -math.inf if for_contact_ratio else 0.0)
        picks: dict[MeshDuty, Array] = {}
        for mesh in list(self._order):
            if mesh not in grids:
                grids[mesh] = self._grid(mesh, distance, combinations)
            if for_contact_ratio or math.isinf(bound):
                costs = np.full(len(splits), bound)
            else:
                rest = (other for other in self._meshes if other not in (*picks, mesh))
                rest_mass = sum(self._mesh_mass_bound(other, distance) for other in rest)
                costs = bound - totals - rest_mass
            bounds = self._bounds(mesh, for_contact_ratio, lower_bounds)
            costs, chosen = self._best_pairs(mesh, grids[mesh], splits, thrusts, bounds, costs)
            feasible = ~np.isnan(chosen[:, 0])
            if not feasible.any():
                self._order.sort(key=lambda other: other is not mesh)
                return None
            totals = (np.maximum(totals, costs) if for_contact_ratio else totals + costs)[feasible]
            splits, thrusts = splits[feasible], thrusts[feasible]
            picks = {other: rows[feasible] for other, rows in {**picks, mesh: chosen}.items()}
        best = int(totals.argmin())
        design: dict[str, Any] = {"centre_distance": float(distance)}
        for mesh in self._meshes:
            row, teeth_1, shift, width = picks[mesh][best]
            module, helix, teeth_sum = grids[mesh].combinations[int(row)]
            pair = {"module": module, "helix_angle": helix, "shift_1": shift, "face_width": width}
            pair |= {"teeth_1": int(teeth_1), "teeth_2": int(teeth_sum - teeth_1)}
            design |= {f"{mesh.name}_{name}": value for name, value in pair.items()}
        return Box(design, float(totals[best]))

    def _best_pairs(
        self,
        mesh: MeshDuty,
        grid: Grid,
        splits: Array,
        thrusts: Array,
        bounds: Bounds,
        costs: Array,
    ) -> tuple[Array, Array]:
        """For each split, the least cost below `costs`, and its pair: a row of NaN if none is."""
        chosen = np.full((len(splits), 4), np.nan)
        if len(splits) == 0 or len(grid.widths) == 0:
            return costs, chosen
        thrust_limit = self._problem.upper_bound("axial_force")
        # The compiled search wants its cases in ascending order of the mesh's own ratio.
        if mesh.overall_ratio is None:
            order, ratio, upstream = slice(None), splits, np.ones_like(splits)
            tolerances = (0.0, _SAME_THRUST if math.isfinite(thrust_limit) else math.inf)
        else:
            order, ratio, upstream = slice(None, None, -1), mesh.overall_ratio / splits, splits
            ratio_tolerance = self._problem.upper_bound("ratio_error") / 100
            tolerances = (ratio_tolerance, thrust_limit + _SAME_THRUST)
        torque, speed = self._inputs.torque * upstream, self._inputs.speed / upstream
        columns = (ratio, torque, speed, thrusts, costs)
        ratio, torque, speed, thrusts, costs = (column[order].copy() for column in columns)
        severest, spectrum = self._loads[mesh.name]
        cases = Cases(ratio, torque, speed, thrusts, mesh.hours, severest, *tolerances)
        self.evaluations += best_pairs(
            grid, cases, self._conditions, spectrum, bounds, costs, chosen
        )
        return costs[order], chosen[order]

    def _bounds(
        self, mesh: MeshDuty, for_contact_ratio: bool, lower_bounds: dict[str, float]
    ) -> Bounds:
        inputs, problem = self._inputs, self._problem
        bounds = {name: problem.lower_bound(name) for name in LEAST_OF_THE_PAIRS} | lower_bounds
        bounds |= {name: problem.upper_bound(name) for name in validity.GREATEST}
        bounds |= {f"max_{name}": bounds.pop(name) for name in ("aspect_ratio", "dynamic_factor")}
        del bounds["backlash"]  # it is the same in every pair
        clearance, shift_margin = bounds.pop("shaft_clearance"), bounds.pop("shift_margin")
        return Bounds(
            **bounds,
            root_diameter_1=mesh.shafts[0] + 2 * clearance,
            root_diameter_2=mesh.shafts[1] + 2 * clearance,
            min_shift_2=inputs.min_shift + shift_margin,
            max_shift_2=inputs.max_shift - shift_margin,
            max_common_factor=problem.upper_bound("common_factor"),
            for_contact_ratio=for_contact_ratio,
        )

    def _grid(self, mesh: MeshDuty, distance: float, combinations: dict[object, Array]) -> Grid:
        modules, helices, teeth_1, teeth_2, shifts = mesh.select(
            self._values, "module", "helix_angle", "teeth_1", "teeth_2", "shift_1"
        )
        key = (modules.tobytes(), helices.tobytes())
        if key not in combinations:
            combinations[key] = self._combinations(modules, helices, distance)
        widths = self._widths(mesh, distance)
        allowed_1, allowed_2 = (np.bincount(teeth.astype(int)) > 0 for teeth in (teeth_1, teeth_2))
        return Grid(float(distance), combinations[key], allowed_1, allowed_2, shifts, widths)

    def _combinations(self, modules: Array, helices: Array, distance: float) -> Array:
        """Each module, helix angle and sum of teeth whose shifts can close the distance."""
        rack, margin = self._conditions.rack, self._problem.lower_bound("shift_margin")
        low, high = self._inputs.min_shift_sum + margin, self._inputs.max_shift_sum - margin
        module, helix = (axis.ravel() for axis in np.meshgrid(modules, helices, indexing="ij"))
        fewest, greatest = teeth_sum_range(module, helix, distance, (low, high), rack)
        teeth = fewest[:, None] + np.arange(max(int((greatest - fewest).max()) + 1, 1))
        rows = np.stack(np.broadcast_arrays(module[:, None], helix[:, None], teeth), axis=-1)
        rows = rows.reshape(-1, 3)
        total = shift_sums(rows[:, 2], rows[:, 0], rows[:, 1], distance, rack)
        return np.ascontiguousarray(rows[(low - 1e-12 <= total) & (total <= high + 1e-12)])

    def _widths(self, mesh: MeshDuty, distance: float) -> Array:
        """Multiples of the step, and the greatest width itself, which is seldom one."""
        [variable] = mesh.select(self._problem.variables, "face_width")
        # The output is rounded to nine places, so a finer limit must be rounded down.
        billionths = np.floor(self._problem.upper_bound("width_ratio") * 1e9 + 1e-3)
        cap = round(billionths * distance / 1e9, 10)
        if not variable.is_continuous:
            widths = variable.grid().astype(float)
            return np.asarray(widths[widths <= cap])
        step, cap = self._inputs.width_step(), min(cap, variable.high)
        widths = np.append(np.round(step * np.arange(1, math.ceil(cap / step - 1e-9)), 10), cap)
        return np.asarray(widths[widths >= variable.low])

    def _splits(self, constant: Grid) -> tuple[Array, Array]:
        """Every ratio of the constant mesh, ascending, with its axial force if that matters."""
        teeth_1 = np.flatnonzero(constant.teeth_1)[None, :]
        module, helix, teeth_sum = constant.combinations.T[:, :, None]
        teeth_2 = teeth_sum - teeth_1
        ratio = teeth_2 / teeth_1
        wanted = np.append(constant.teeth_2, False).take(teeth_2.astype(int), mode="clip")
        wanted &= ratio >= self._problem.lower_bound("constant_mesh_ratio")
        wanted &= ratio <= self._problem.upper_bound("constant_mesh_ratio")
        if math.isinf(self._problem.upper_bound("axial_force")):
            ratios = np.unique(ratio[wanted])
            return ratios, np.zeros_like(ratios)
        thrust = axial_force(self._inputs.torque, teeth_1, module, np.radians(helix))
        ratios, thrusts = np.unique(np.column_stack([ratio[wanted], thrust[wanted]]), axis=0).T
        return ratios, thrusts
