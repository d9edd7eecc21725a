"""The best gearbox, of gears alone, at one centre distance, by exhaustive search.

Once the constant mesh's ratio is chosen, and its axial force where that is limited, the meshes
are independent. Each such split is a case of `search_mesh`. The meshes rule splits out in turn.

A reverse is found wherever one exists, but need not be the lightest.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.gears.common.spectrum import as_array
from problems.gears.gearbox.candidates import Candidates, Demands
from problems.gears.gearbox.grids import Grids
from problems.gears.gearbox.inputs import BoxInputs, MeshDuty
from problems.gears.gearbox.reverse import rate_reverse
from problems.gears.gearbox.search_mesh import best_pairs
from problems.gears.steel import DENSITY
from synth import Problem
from synth.authoring import Array, take

_USUAL_SPLIT = 2.0  # gives the constant mesh a place among the gears' overall ratios
_REVERSE_WIDTHS = 16  # at most so many face widths are tried for a reverse


@dataclass(frozen=True)
class Box:
    design: dict[str, Any]
    cost: float  # the mass, or minus the least contact ratio


class BoxSearch:
    def __init__(self, inputs: BoxInputs, problem: Problem) -> None:
        self.evaluations = 0
        self._problem, self._grids = problem, Grids(inputs, problem)
        self._meshes = inputs.meshes()
        # The mesh that last ruled out every split goes first; to start with, the lowest gear. A
        # reverse takes longest, and always goes last.
        self._order = sorted(self._meshes, key=lambda mesh: -(mesh.overall_ratio or _USUAL_SPLIT))

    def lightest(
        self, distance: float, below: float = math.inf, **lower_bounds: float
    ) -> Box | None:
        """The lightest box under `below` kg. `lower_bounds` replace the problem's own."""
        return self._best(distance, False, below, lower_bounds)

    def could_fit(self, distance: float) -> bool:
        """Whether the forward gears do. A reverse takes longer to rule out."""
        order, self._order = self._order, [mesh for mesh in self._order if not mesh.is_reverse]
        box = self.lightest(distance)
        self._order += [mesh for mesh in order if mesh.is_reverse]
        return box is not None

    def highest_contact_ratio(self, distance: float, above: float = 0.0) -> Box | None:
        """The box whose least contact ratio is greatest, and over `above`."""
        return self._best(distance, True, -above, {})

    def mass_lower_bound(self, distance: float) -> float:
        """No box at this distance, or at a greater one, is lighter."""
        return sum(self._mesh_mass_bound(mesh, distance) for mesh in self._meshes)

    def _mesh_mass_bound(self, mesh: MeshDuty, distance: float) -> float:
        """Equal gears of the narrowest face."""
        widest = self._grids.widths(mesh, distance).max(initial=0.0)
        width = min(self._narrowest(mesh), widest * (1 - 1e-6))
        return float(width * DENSITY * math.pi * distance**2 / 2)

    def widened(self, design: dict[str, Any]) -> dict[str, Any]:
        """The same box with every face as wide as it may be."""
        widest = dict(design)
        for mesh in self._meshes:
            widths = self._grids.widths(mesh, design["centre_distance"])
            widest[f"{mesh.name}_face_width"] = widths[-1]
        return widest

    def _has_room(self, mesh: MeshDuty, distance: float) -> bool:
        """For the narrowest face of the smallest module. A scan starts well below that."""
        return self._narrowest(mesh) <= self._problem.upper_bound("width_ratio") * distance

    def _narrowest(self, mesh: MeshDuty) -> float:
        modules = max(self._problem.lower_bound("face_modules"), 0.0)
        return float(modules * self._grids.values[f"{mesh.name}_module"][0] * (1 - 1e-6))

    def _best(
        self, distance: float, for_contact_ratio: bool, bound: float, lower_bounds: dict[str, float]
    ) -> Box | None:
        """The box of least cost below `bound`."""
        if not self._has_room(self._order[0], distance):
            return None
        splits, thrusts = self._grids.splits(distance)
        totals = np.full(len(splits), -math.inf if for_contact_ratio else 0.0)
        picks: dict[MeshDuty, dict[str, Array]] = {}
        for mesh in list(self._order):
            if for_contact_ratio or math.isinf(bound):
                costs = np.full(len(splits), bound)
            else:
                rest = (other for other in self._meshes if other not in (*picks, mesh))
                rest_mass = sum(self._mesh_mass_bound(other, distance) for other in rest)
                costs = bound - totals - rest_mass
            feasible = np.zeros(len(splits), dtype=bool)
            if len(splits) and len(self._grids.widths(mesh, distance)):
                search = self._best_reverses if mesh.is_reverse else self._best_pairs
                costs, picks[mesh] = search(
                    mesh, distance, splits, thrusts, costs, for_contact_ratio, lower_bounds
                )
                feasible = ~np.isnan(picks[mesh]["face_width"])
            if not feasible.any():
                self._order.sort(key=lambda other: (other.is_reverse, other is not mesh))
                return None
            totals = (np.maximum(totals, costs) if for_contact_ratio else totals + costs)[feasible]
            splits, thrusts = splits[feasible], thrusts[feasible]
            picks = {other: take(pairs, feasible) for other, pairs in picks.items()}
        best = int(totals.argmin())
        design: dict[str, Any] = {"centre_distance": float(distance)}
        for mesh, pairs in picks.items():
            design |= mesh.prefixed({name: each[best].item() for name, each in pairs.items()})
        return Box(design, float(totals[best]))

    def _best_pairs(
        self,
        mesh: MeshDuty,
        distance: float,
        splits: Array,
        thrusts: Array,
        costs: Array,
        for_contact_ratio: bool,
        lower_bounds: dict[str, float],
    ) -> tuple[Array, dict[str, Array]]:
        """For each split, the least cost below `costs`, and its pair: of width NaN if none is."""
        grids, chosen = self._grids, np.full((len(splits), 4), np.nan)
        grid, bounds = (
            grids.grid(mesh, distance),
            grids.bounds(mesh, for_contact_ratio, **lower_bounds),
        )
        cases, order = grids.cases(mesh, splits, thrusts)
        costs = costs[order].copy()
        self.evaluations += best_pairs(
            grid, cases, grids.conditions, as_array(mesh.spectrum), bounds, costs, chosen
        )
        row, teeth_1, shift, width = chosen[order].T
        if np.isnan(width).all():
            return costs, {"face_width": width}
        teeth_1 = np.nan_to_num(teeth_1).astype(int)
        module, helix, teeth_sum = grid.combinations[np.nan_to_num(row).astype(int)].T
        pairs = {"module": module, "helix_angle": helix, "shift_1": shift, "face_width": width}
        return costs[order], pairs | {
            "teeth_1": teeth_1,
            "teeth_2": teeth_sum.astype(int) - teeth_1,
        }

    def _best_reverses(
        self,
        mesh: MeshDuty,
        distance: float,
        splits: Array,
        thrusts: Array,
        costs: Array,
        for_contact_ratio: bool,
        lower_bounds: dict[str, float],
    ) -> tuple[Array, dict[str, Array]]:
        """As `_best_pairs`, with the narrowest reverse of some widths."""
        grids = self._grids
        candidates, widths = (
            Candidates.of(grids, mesh, distance, splits),
            grids.widths(mesh, distance),
        )
        widths = widths[:: -math.ceil(len(widths) / _REVERSE_WIDTHS)][::-1]
        split, width = (
            axis.ravel() for axis in np.meshgrid(np.arange(len(splits)), widths, indexing="ij")
        )
        demands = Demands(split, width, *[np.zeros_like(split)] * 3)
        anywhere = np.ones((len(candidates), 1), dtype=bool)
        met, used = candidates.meet(splits, demands, anywhere, thrusts, **lower_bounds)
        self.evaluations += used
        narrowest = met.is_met.reshape(len(splits), -1).argmax(axis=1)
        gears = take(met.pairs, np.arange(len(splits)) * len(widths) + narrowest)
        if for_contact_ratio or not met.is_met.any():
            return np.full(len(splits), -math.inf), gears
        duty = {"torque": 1.0, "speed": 1.0, "hours": 1.0}
        mass = rate_reverse(grids.conditions, gears, np.array(distance), duty, (0.0, 0.0))["mass"]
        return mass, gears | {"face_width": np.where(mass < costs, gears["face_width"], np.nan)}
