"""Improve one whole box at its centre distance and split, by changing one part at a time.

It first removes any shortfall, and then lowers the objectives, and last the mass.
"""

from itertools import product

import numpy as np

from problems.gears.gearbox.candidates import Candidates, Demands
from problems.gears.gearbox.grids import Grids
from problems.gears.gearbox.inputs import MeshDuty
from problems.gears.gearbox.rating import split_of
from problems.gears.gearbox.whole.frame_grid import FrameGrid
from problems.gears.gearbox.whole.rating import Model
from problems.gears.gearbox.whole.split_classes import clearing, seat_sizes
from synth import Problem
from synth.authoring import Array, Columns, Population, evaluate_designs, merge, take

_MOST_ROUNDS = 4
_MOST_WIDTHS = 32
_AMPLE_SLOPE = 0.01  # rad; of the pairs of one width and helix, the one that bears most is tried
_NEIGHBOURS = ((-1, 0, 1), (-2, -1, 0, 1), (-3, -2, -1, 0, 1, 2))  # steps along the frames' axes


def ranked(boxes: Population) -> Population:
    """From best to worst. One hopeless limit does not excuse missing the others."""
    shortfall = np.log1p(np.maximum(-boxes.margins, 0.0)).sum(axis=1)
    shortfall = np.where(np.isfinite(boxes.violation), shortfall, np.inf)
    keys = np.column_stack([~boxes.feasible, shortfall, boxes.costs, boxes.columns["mass"]])
    return boxes.take(np.lexsort(np.round(keys, 9).T[::-1]))


class Descent:
    def __init__(self, model: Model, problem: Problem, frames: FrameGrid) -> None:
        self.evaluations = 0
        self._model, self._problem, self._frames = model, problem, frames
        self._grids = Grids(model.inputs, problem)

    def evaluate(self, designs: Columns) -> Population:
        """With the bearings that suit each."""
        # Counted as the other searches count: each mesh, and here in each gear.
        self.evaluations += len(designs["layout"]) * len(self._model.meshes) ** 2
        return evaluate_designs(self._problem, self._frames.with_bearings(designs))

    def improved(self, box: Population, until_feasible: bool = False) -> Population:
        """`box` has one row."""
        for _ in range(_MOST_ROUNDS):
            before = box.row(0)
            for mesh in (*self._model.meshes, None):
                design = {name: box.columns[name] for name in self._problem.variables}
                changes = self._other_pairs(mesh, design) if mesh else self._other_frames(design)
                if count := len(next(iter(changes.values()))):
                    trials = self.evaluate(take(design, np.zeros(count, dtype=int)) | changes)
                    box = ranked(merge([box, trials])).take([0])
                if until_feasible and box.feasible[0]:
                    return box
            if box.row(0) == before:
                break
        return box

    def with_plain_bearings(self, box: Population) -> Population:
        """Tapered bearings are the smallest, but need shims. Others replace them where they can."""
        shelf = self._model.framer.catalogue.main
        for shaft, allowed in self._frames.allowed.items():
            design = {name: box.columns[name] for name in self._problem.variables}
            own, offered = shelf.at(self._model.bearings(design)[shaft]), shelf.at(allowed)
            plain = offered.designation[(offered.bore == own.bore) & (offered.kind != "tapered")]
            if own.kind == "tapered" and len(plain):
                trials = take(design, np.zeros(len(plain), dtype=int)) | {f"{shaft}_bearing": plain}
                best = ranked(evaluate_designs(self._problem, trials)).take([0])
                box = best if best.feasible[0] else box
        return box

    def _other_pairs(self, mesh: MeshDuty, design: Columns) -> dict[str, Array]:
        """For each helix angle and width, the pair that fits and bears the most misalignment."""
        distance, split = float(design["centre_distance"][0]), split_of(self._model.inputs, design)
        candidates = Candidates.of(self._grids, mesh, distance, split)
        frame = self._model.frame(str(design["layout"][0]), design, self._model.bores(design))
        sizes = seat_sizes(frame, mesh)
        fits = clearing(
            candidates, np.column_stack(sizes), self._problem.lower_bound("shaft_clearance")
        )
        helices = np.unique(candidates.gears["helix_angle"])
        clears = fits & (candidates.gears["helix_angle"][:, None] == helices)

        widths = self._grids.widths(mesh, distance)
        widths = widths[widths <= design["pair_width"][0]][::-1]
        widths = widths[:: max(len(widths) // _MOST_WIDTHS, 1)]
        width, helix = (axis.ravel() for axis in np.meshgrid(widths, np.arange(len(helices))))
        demands = Demands(helix * 0, width, helix, width * 0, np.full(len(width), _AMPLE_SLOPE))
        met, used = candidates.meet(split, demands, clears)
        self.evaluations += used
        pairs = take(met.pairs, met.is_met)
        _, distinct = np.unique(np.column_stack(list(pairs.values())), axis=0, return_index=True)
        return mesh.prefixed(take(pairs, distinct))

    def _other_frames(self, design: Columns) -> dict[str, Array]:
        """Its neighbours on the grid. The faces are cut down to fit."""
        distance = float(design["centre_distance"][0])
        names = self._model.frame_sizes
        near = [
            np.unique(
                axis.take(np.searchsorted(axis, design[name][0]) + np.array(steps), mode="clip")
            )
            for name, axis, steps in zip(
                names, self._frames.axes(distance), _NEIGHBOURS, strict=True
            )
        ]
        changes = dict(zip(names, np.array(list(product(*near))).T, strict=True))
        for mesh in self._model.meshes:
            widths, [own] = self._grids.widths(mesh, distance), mesh.select(design, "face_width")
            fitting = widths[
                np.maximum(np.searchsorted(widths, changes["pair_width"], "right") - 1, 0)
            ]
            changes |= mesh.prefixed({"face_width": np.minimum(own, fitting)})
        return changes
