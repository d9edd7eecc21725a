"""Optimise thousands of tooth-number combinations of one stage at once, by pattern search.

The teeth of each candidate stay as they are. Its profile shifts, module, helix angle and rims move
along their grids, and `sizing` gives it the least face width at each point. The steps and
counts below trade time against the chance of missing the best design; none affects a rating.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from problems.gears.exact.pair_search import joined
from problems.gears.train.search.sizing import StageSizer, copy_rows, put_rows
from problems.gears.train.search.weights import INFEASIBLE, Weights, best_by_ratio
from problems.gears.train.stages.base import Rows
from synth.authoring import Array, take


class _Pass(NamedTuple):
    """One run of the pattern search, at one step size."""

    shift_step: float
    iterations: int
    nominal: bool = True  # at the nominal load, in place of the spectrum
    fit_width: bool = True  # False leaves the widths as estimates, which will do for screening
    hold_module: bool = False


# Screening: one long step for every candidate, and then shorter ones for fewer and fewer. Each
# round has a pass, and the number of candidates that it takes from each class of ratio.
_FIRST_PASS = _Pass(shift_step=0.3, iterations=1, fit_width=False, hold_module=True)
_SCREENING_ROUNDS = (
    (_Pass(shift_step=0.2, iterations=2, fit_width=False), 12),
    (_Pass(shift_step=0.1, iterations=2), 4),
)
_ROUGH_ROUNDS = ((_Pass(shift_step=0.2, iterations=2, fit_width=False), 2),)
_RATIO_CLASS = 0.02  # ratios within 2 % compete, so that every split of the ratio stays open
_BEST_OVERALL = 50  # a round also takes this many times its number, whatever their ratios
_CALIBRATION_ROWS = 100  # enough for a median, and cheap to rate under the whole spectrum

# Of more combinations than this, a sample is screened, and then as many of those near the best.
_MOST_SAMPLED, _ROUGH_SAMPLE = 4000, 600
_CELL = 0.1  # tooth numbers are near each other within this share
_GOLDEN = (5**0.5 - 1) / 2

# Refinement. A smaller module moves the best shifts, so they get a pass of their own with it.
_NOMINAL_PASS = _Pass(shift_step=0.1, iterations=4)
_SMALLER_MODULE_PASS = _Pass(shift_step=0.1, iterations=5, hold_module=True)
_REPAIRABLE_VIOLATION = 0.08  # about as much as other shifts can make good
_FINAL_PASSES = (
    _Pass(shift_step=0.3, iterations=1, nominal=False),  # the best shifts may lie across a ridge
    _Pass(shift_step=0.05, iterations=8, nominal=False),  # the step of the shifts' default grid
)

_HELIX_STEP = 20.0  # deg for each unit of shift step, so that 0.05 goes with the grid's 1°
# Both shifts at once: opposite moves keep the centre distance, and like ones keep the balance.
_DIAGONALS = ((1, -1), (-1, 1), (1, 1), (-1, -1))


class StageSearch:
    """In order of use, on ever fewer candidates: `screen`, `refine` and `finish`."""

    def __init__(self, sizer: StageSizer) -> None:
        self.sizer = sizer
        self._screened: dict[object, Rows] = {}  # kept for another layout that has this stage

    def screen(
        self, teeth: Rows, upstream_ratio: Array, aims: Sequence[Weights], rough: bool = False
    ) -> Rows:
        """Tooth-number combinations sized coarsely; more finely if they suit any aim."""
        key = (teeth["ratio"].tobytes(), upstream_ratio.tobytes(), rough)
        if key in self._screened:
            return self._screened[key]
        sizer, main_aim = self.sizer, aims[0]
        sample = _evenly(len(upstream_ratio), _ROUGH_SAMPLE if rough else _MOST_SAMPLED)
        rows = self._first_pass(take(teeth, sample), upstream_ratio[sample], main_aim)
        if len(sample) < len(upstream_ratio) and not rough:
            near = self._near_the_best(teeth, sample, rows, aims)
            further = self._first_pass(take(teeth, near), upstream_ratio[near], main_aim)
            rows = joined([rows, further])
        sizer.calibrate(take(rows, np.argsort(main_aim.cost(rows))[:_CALIBRATION_ROWS]))
        for search_pass, count in _ROUGH_ROUNDS if rough else _SCREENING_ROUNDS:
            costs = [aim.cost(rows) for aim in aims]
            best = [best_by_ratio(cost, rows["ratio"], _RATIO_CLASS, count) for cost in costs]
            best += [np.argsort(cost)[: _BEST_OVERALL * count] for cost in costs]
            chosen = np.unique(np.concatenate(best))
            promising = sizer.fit_width(take(rows, chosen), nominal=True)
            put_rows(rows, chosen, self._pattern_search(promising, main_aim, search_pass))
        self._screened[key] = rows
        return rows

    def _first_pass(self, teeth: Rows, upstream_ratio: Array, aim: Weights) -> Rows:
        sizer = self.sizer
        rows = sizer.first_guess(teeth, upstream_ratio)
        sizer.calibrate(take(rows, np.argsort(rows["violation"])[:_CALIBRATION_ROWS]))
        return sizer.fit_module(self._pattern_search(sizer.fit_module(rows), aim, _FIRST_PASS))

    def _near_the_best(
        self, teeth: Rows, sample: Array, rows: Rows, aims: Sequence[Weights]
    ) -> Array:
        """Those outside the sample whose cell holds one that is good for its ratio."""
        cells = np.zeros(len(teeth["ratio"]), dtype=int)
        for name in self.sizer.stage.teeth:
            cells = 256 * cells + (np.log(teeth[name]) / _CELL).astype(int)
        distinct, cells = np.unique(cells, return_inverse=True)
        excess = np.full(len(distinct), np.inf)
        classes = (np.log(rows["ratio"] / rows["ratio"].min()) / _CELL).astype(int)
        for cost in (aim.cost(rows) for aim in aims):
            least = np.full(classes.max() + 1, np.inf)
            np.minimum.at(least, classes, cost)
            np.minimum.at(excess, cells[sample], cost / least[classes] + (cost >= INFEASIBLE))
        others = np.setdiff1d(np.arange(len(cells)), sample)
        return np.asarray(others[np.argsort(excess[cells[others]], kind="stable")[:_MOST_SAMPLED]])

    def refine(self, rows: Rows, weights: Weights) -> Rows:
        """Optimised at the nominal load."""
        rows = self.sizer.fit_width(rows, nominal=True)
        rows = self._pattern_search(rows, weights, _NOMINAL_PASS)
        return self._try_smaller_module(rows, weights)

    def finish(self, rows: Rows, weights: Weights) -> Rows:
        """Optimised in the finest steps, under the whole spectrum."""
        rows = self.sizer.fit_width(rows, nominal=False)
        for search_pass in _FINAL_PASSES:
            rows = self._pattern_search(rows, weights, search_pass)
        return self.sizer.trim_width(rows)

    def _try_smaller_module(self, rows: Rows, weights: Weights) -> Rows:
        """No single move reaches a smaller module that is feasible only at other shifts."""
        modules = self.sizer.grids.get("module")
        if modules is None:
            return rows
        smaller = modules[np.maximum(np.searchsorted(modules, rows["module"]) - 1, 0)]
        trial = self.sizer.fit_width(rows | {"module": smaller}, nominal=True)
        repairable = (trial["violation"] < _REPAIRABLE_VIOLATION) & (smaller < rows["module"])
        if not repairable.any():
            return rows
        tried = np.flatnonzero(repairable)
        trial = self._pattern_search(take(trial, tried), weights, _SMALLER_MODULE_PASS)
        better = weights.cost(trial) < weights.cost(take(rows, tried))
        rows = copy_rows(rows)
        put_rows(rows, tried[better], take(trial, better))
        return rows

    def _pattern_search(self, rows: Rows, weights: Weights, search_pass: _Pass) -> Rows:
        """Move each candidate to its best neighbour, until none is better or the pass ends."""
        rows = copy_rows(rows)
        active = np.arange(len(rows["ratio"]))
        for _ in range(search_pass.iterations):
            current = take(rows, active)
            best = self._best_neighbour(current, weights, search_pass)
            better = weights.cost(best) < weights.cost(current)
            active = active[better]
            put_rows(rows, active, take(best, better))
            if not len(active):
                break
        return rows

    def _best_neighbour(self, rows: Rows, weights: Weights, search_pass: _Pass) -> Rows:
        """Of each candidate; or the candidate itself, if no neighbour is better."""
        sizer, nominal, count = self.sizer, search_pass.nominal, len(rows["ratio"])
        moves = self._moves(rows, search_pass)
        if not moves:
            return rows
        moved = [sizer.with_module(rows, m["module"]) if "module" in m else rows | m for m in moves]
        trials = sizer.estimate_width(sizer.candidates.closed(joined(moved)), nominal=nominal)
        resized = np.flatnonzero(np.repeat(["module" in move for move in moves], count))
        if sizer.calculates_face_factor and len(resized):  # too far to extrapolate
            put_rows(trials, resized, sizer.fit_width(take(trials, resized), nominal=nominal))
        options = joined([rows, trials])
        place = weights.cost(options).reshape(-1, count).argmin(axis=0)
        best = take(options, place * count + np.arange(count))
        return sizer.fit_width(best, nominal=nominal) if search_pass.fit_width else best

    def _moves(self, rows: Rows, search_pass: _Pass) -> list[Rows]:
        """The pattern: a step either way in each free variable, and in both shifts at once."""
        stage, grids = self.sizer.stage, self.sizer.grids
        steps = dict.fromkeys(stage.shifts, search_pass.shift_step)
        steps["helix_angle"] = search_pass.shift_step * _HELIX_STEP

        def moved(name: str, direction: int) -> Array:
            grid, points = grids[name], 1  # a module or a rim goes to the next on its list
            if name in steps:
                points = max(round(steps[name] * (len(grid) - 1) / np.ptp(grid)), 1)
            index = np.searchsorted(grid, rows[name]) + direction * points
            return np.asarray(grid[np.clip(index, 0, len(grid) - 1)])

        held = ("module",) if search_pass.hold_module else ()
        free = [name for name, grid in grids.items() if len(grid) > 1 and name not in held]
        moves = [{name: moved(name, direction)} for name in free for direction in (-1, 1)]
        if len(stage.shifts) > 1 and {*stage.shifts[:2]} <= {*free}:
            first, second, *_ = stage.shifts
            moves += [{first: moved(first, a), second: moved(second, b)} for a, b in _DIAGONALS]
        return moves


def _evenly(count: int, most: int) -> Array:
    """Up to `most` of so many indices. Golden steps avoid the periods of a grid's rows."""
    if count <= most:
        return np.arange(count)
    return np.unique((np.arange(most) * _GOLDEN % 1 * count).astype(int))
