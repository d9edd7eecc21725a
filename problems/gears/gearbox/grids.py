"""What each mesh may be made of, and its limits, as the compiled searches take them."""

import math

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import severest_level
from problems.gears.exact.pair_checks import Bounds, Cases, bounds_of
from problems.gears.gearbox.inputs import BoxInputs, MeshDuty
from problems.gears.gearbox.search_mesh import Grid
from problems.gears.iso6336.steps import axial_force
from problems.gears.shifts import shift_sums, teeth_sum_range
from synth import Problem
from synth.authoring import Array

_SAME_THRUST = 1e-7  # N


class Grids:
    def __init__(self, inputs: BoxInputs, problem: Problem) -> None:
        self.inputs, self.problem = inputs, problem
        self.conditions = inputs.conditions()
        self.meshes = inputs.meshes()
        self.values = {
            name: variable.grid()
            for name, variable in problem.variables.items()
            if not variable.is_continuous
        }
        self._severest = {mesh.name: severest_level(mesh.spectrum)[:] for mesh in self.meshes}
        self._known: dict[
            tuple[float, bytes, bytes], Array
        ] = {}  # shared by meshes of the same modules and helices

    def cases(self, mesh: MeshDuty, splits: Array, thrusts: Array) -> tuple[Cases, slice]:
        """A case for each of the ascending `splits`, and the order into which they are put.

        The compiled searches want them in ascending order of the mesh's own ratio.
        """
        thrust_limit = self.problem.upper_bound("axial_force")
        if mesh.overall_ratio is None:
            order, ratio, upstream = slice(None), splits, np.ones_like(splits)
            tolerances = (0.0, _SAME_THRUST if math.isfinite(thrust_limit) else math.inf)
        else:
            order, ratio, upstream = slice(None, None, -1), abs(mesh.overall_ratio) / splits, splits
            tolerances = (
                self.problem.upper_bound("ratio_error") / 100,
                thrust_limit + _SAME_THRUST,
            )
        torque, speed = self.inputs.torque * upstream, self.inputs.speed / upstream
        ratio, torque, speed, thrusts = (
            each[order].copy() for each in (ratio, torque, speed, thrusts)
        )
        severest = self._severest[mesh.name]
        return Cases(ratio, torque, speed, thrusts, mesh.hours, severest, *tolerances), order

    def bounds(self, mesh: MeshDuty, for_contact_ratio: bool = False, **lower: float) -> Bounds:
        """`lower` bounds replace the problem's own."""
        inputs, problem = self.inputs, self.problem
        least = {name: problem.lower_bound(name) for name in validity.LEAST} | lower
        greatest = {name: problem.upper_bound(name) for name in validity.GREATEST}
        roots, shift_margin = self.least_roots(mesh), problem.lower_bound("shift_margin")
        if mesh.is_reverse:  # the idler is on neither shaft
            roots, least["contact_ratio"] = [-math.inf] * 2, -math.inf
        return bounds_of(least, greatest)._replace(
            root_diameter_1=roots[0],
            root_diameter_2=roots[1],
            min_shift_2=inputs.min_shift + shift_margin,
            max_shift_2=inputs.max_shift - shift_margin,
            max_common_factor=problem.upper_bound("common_factor"),
            for_contact_ratio=for_contact_ratio,
        )

    def least_roots(self, mesh: MeshDuty) -> list[float]:
        clearance = self.problem.lower_bound("shaft_clearance")
        return [shaft + 2 * clearance for shaft in self.inputs.cleared_diameters(mesh)]

    def grid(self, mesh: MeshDuty, distance: float) -> Grid:
        names = ("module", "helix_angle", "teeth_1", "teeth_2", "shift_1")
        modules, helices, teeth_1, teeth_2, shifts = (
            values.astype(float) for values in mesh.select(self.values, *names)
        )
        key = (distance, modules.tobytes(), helices.tobytes())
        if key not in self._known:
            self._known = {
                known: rows for known, rows in self._known.items() if known[0] == distance
            }
            self._known[key] = self._combinations(modules, helices, distance)
        widths = self.widths(mesh, distance)
        allowed_1, allowed_2 = (np.bincount(teeth.astype(int)) > 0 for teeth in (teeth_1, teeth_2))
        return Grid(float(distance), self._known[key], allowed_1, allowed_2, shifts, widths)

    def _combinations(self, modules: Array, helices: Array, distance: float) -> Array:
        """Each module, helix angle and sum of teeth whose shifts can close the distance."""
        rack, margin = self.conditions.rack, self.problem.lower_bound("shift_margin")
        low, high = self.inputs.min_shift_sum + margin, self.inputs.max_shift_sum - margin
        module, helix = (axis.ravel() for axis in np.meshgrid(modules, helices, indexing="ij"))
        fewest, greatest = teeth_sum_range(module, helix, distance, (low, high), rack)
        teeth = fewest[:, None] + np.arange(max(int((greatest - fewest).max()) + 1, 1))
        rows = np.stack(np.broadcast_arrays(module[:, None], helix[:, None], teeth), axis=-1)
        rows = rows.reshape(-1, 3)
        total = shift_sums(rows[:, 2], rows[:, 0], rows[:, 1], distance, rack)
        return np.ascontiguousarray(rows[(low - 1e-12 <= total) & (total <= high + 1e-12)])

    def widths(self, mesh: MeshDuty, distance: float) -> Array:
        """Multiples of the step, and the greatest width itself, which is seldom one."""
        [variable] = mesh.select(self.problem.variables, "face_width")
        # The output is rounded to nine places, so a finer limit must be rounded down.
        billionths = np.floor(self.problem.upper_bound("width_ratio") * 1e9 + 1e-3)
        cap = round(billionths * distance / 1e9, 10)
        if not variable.is_continuous:
            widths = variable.grid().astype(float)
            return np.asarray(widths[widths <= cap])
        step, cap = self.inputs.width_step(), min(cap, variable.high)
        widths = np.append(np.round(step * np.arange(1, math.ceil(cap / step - 1e-9)), 10), cap)
        return np.asarray(widths[widths >= variable.low])

    def splits(self, distance: float) -> tuple[Array, Array]:
        """Every ratio of the constant mesh, ascending, with its axial force if that matters."""
        if not self.inputs.has_layshaft:
            return np.ones(1), np.zeros(1)
        constant = self.grid(self.meshes[0], distance)
        teeth_1 = np.flatnonzero(constant.teeth_1)[None, :]
        module, helix, teeth_sum = constant.combinations.T[:, :, None]
        teeth_2 = teeth_sum - teeth_1
        ratio = teeth_2 / teeth_1
        wanted = np.append(constant.teeth_2, False).take(teeth_2.astype(int), mode="clip")
        wanted &= ratio >= self.problem.lower_bound("constant_mesh_ratio")
        wanted &= ratio <= self.problem.upper_bound("constant_mesh_ratio")
        if math.isinf(self.problem.upper_bound("axial_force")):
            ratios = np.unique(ratio[wanted])
            return ratios, np.zeros_like(ratios)
        thrust = axial_force(self.inputs.torque, teeth_1, module, np.radians(helix))
        ratios, thrusts = np.unique(np.column_stack([ratio[wanted], thrust[wanted]]), axis=0).T
        return ratios, thrusts
