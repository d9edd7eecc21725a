"""Optimise thousands of tooth-number combinations of one stage at once, by pattern search.

The teeth of each candidate stay as they are. Its profile shifts, module, helix angle and rims move
along their grids, and `stage_sizing` gives it the least face width at each point. The steps and
counts below trade time against the chance of missing the best design; none affects a rating.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from problems.gears.train.stage import Rows
from problems.gears.train.stage_sizing import StageSizer, choose_rows, copy_rows, put_rows
from synth.authoring import Array, Columns, take

INFEASIBLE = 1e9  # a feasible stage costs less than this, and any other costs more
_VIOLATION_PENALTY = 10.0  # times INFEASIBLE, for each unit of constraint violation
# A train's diameter is the greatest of its stages', but costs must add up. In a sum of high powers
# the greatest term prevails.
_DIAMETER_POWER = 16
_MAX_RELATIVE_DIAMETER = 3.0  # keeps that power below INFEASIBLE


class Weights(NamedTuple):
    """Of a cost that adds up over the stages: per kg, per mm, and per per cent of loss."""

    mass: float
    diameter: float
    loss: float
    typical_diameter: float  # mm, at which the cost has the slope `diameter`

    def cost(self, rows: Columns) -> Array:
        cost = self.mass * rows["mass"] + self.loss * (100 - rows["efficiency"])
        if self.diameter:
            relative = rows["outer_diameter"] / self.typical_diameter
            power = np.minimum(relative, _MAX_RELATIVE_DIAMETER) ** _DIAMETER_POWER
            cost += self.diameter * self.typical_diameter * power / _DIAMETER_POWER
        penalty = INFEASIBLE * (1 + _VIOLATION_PENALTY * rows["violation"])
        return np.asarray(np.where(rows["violation"] > 0, penalty, cost))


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
_RATIO_CLASS = 0.02  # ratios within 2 % compete, so that every split of the ratio stays open
_BEST_OVERALL = 50  # a round also takes this many times its number, whatever their ratios
_CALIBRATION_ROWS = 100  # enough for a median, and cheap to rate under the whole spectrum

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
        self._screened: Rows = {}  # kept for another layout that has this stage

    def screen(self, teeth: Rows, upstream_ratio: Array, aims: Sequence[Weights]) -> Rows:
        """Every tooth-number combination sized coarsely; more finely if it suits any aim."""
        if (
            self._screened
            and np.array_equal(self._screened["ratio"], teeth["ratio"])
            and np.array_equal(self._screened["upstream_ratio"], upstream_ratio)
        ):
            return self._screened
        sizer, main_aim = self.sizer, aims[0]
        rows = sizer.first_guess(teeth, upstream_ratio)
        sizer.calibrate(take(rows, np.argsort(rows["violation"])[:_CALIBRATION_ROWS]))
        rows = self._pattern_search(sizer.fit_module(rows), main_aim, _FIRST_PASS)
        rows = sizer.fit_module(rows)
        sizer.calibrate(take(rows, np.argsort(main_aim.cost(rows))[:_CALIBRATION_ROWS]))
        for search_pass, count in _SCREENING_ROUNDS:
            costs = [aim.cost(rows) for aim in aims]
            best = [best_by_ratio(cost, rows["ratio"], _RATIO_CLASS, count) for cost in costs]
            best += [np.argsort(cost)[: _BEST_OVERALL * count] for cost in costs]
            chosen = np.unique(np.concatenate(best))
            promising = sizer.fit_width(take(rows, chosen), nominal=True)
            put_rows(rows, chosen, self._pattern_search(promising, main_aim, search_pass))
        self._screened = rows
        return rows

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
        modules = self.sizer.grids["module"]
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
        active = np.arange(len(rows["module"]))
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
        sizer, nominal = self.sizer, search_pass.nominal
        best, least_cost = rows, weights.cost(rows)
        for move in self._moves(rows, search_pass):
            trial = rows | move
            # Another module carries the same torque at about the same b·m².
            width = rows["face_width"] * (rows["module"] / trial["module"]) ** 2
            trial["face_width"] = sizer.round_width(width)
            trial = sizer.estimate_width(trial, nominal=nominal)
            if sizer.calculates_face_factor and "module" in move:  # too far to extrapolate
                trial = sizer.fit_width(trial, nominal=nominal)
            cost = weights.cost(trial)
            better = cost < least_cost
            best, least_cost = choose_rows(better, trial, best), np.where(better, cost, least_cost)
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

        held = (*stage.teeth, "module") if search_pass.hold_module else stage.teeth
        free = [name for name, grid in grids.items() if len(grid) > 1 and name not in held]
        moves = [{name: moved(name, direction)} for name in free for direction in (-1, 1)]
        first, second = stage.shifts
        if first in free and second in free:
            moves += [{first: moved(first, a), second: moved(second, b)} for a, b in _DIAGONALS]
        return moves


def best_by_ratio(costs: Array, ratios: Array, class_width: float, count: int) -> Array:
    """The indices of the `count` cheapest in each class of ratio. The width is in ln(ratio).

    >>> best_by_ratio(np.array([7, 5, 9]), np.array([4.0, 4.01, 6.0]), 0.05, 1).tolist()
    [1, 2]
    """
    classes = np.floor(np.log(ratios) / class_width)
    order = np.lexsort((costs, classes))
    rank_in_class = np.arange(len(order)) - np.searchsorted(classes[order], classes[order])
    return np.asarray(order[rank_in_class < count])
