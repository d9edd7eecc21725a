"""A cost that adds up over the stages of a train, as a weighted sum of several terms."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from synth.authoring import Array, Columns

INFEASIBLE = 1e9  # a feasible stage costs less than this, and any other costs more
_VIOLATION_PENALTY = 10.0  # times INFEASIBLE, for each unit of constraint violation
# A train's diameter is the greatest of its stages', but costs must add up. In a sum of high powers
# the greatest term prevails.
_GREATEST_POWER = 16
_MAX_RELATIVE_SIZE = 3.0  # keeps that power below INFEASIBLE


class Term(NamedTuple):
    column: str  # of a stage
    torque_exponent: float  # with which it grows, in similar gears
    is_greatest: bool = False  # of the stages', and not their sum


TERMS = {
    "mass": Term("mass", 1),
    "outer_diameter": Term("outer_diameter", 1 / 3, is_greatest=True),
    "loss": Term("loss", 0),
    "length": Term("length", 1 / 3),
    "width": Term("outer_diameter", 1 / 3),  # the stages overlap, but widen the box much alike
    "height": Term("height", 1 / 3, is_greatest=True),
}


class Weights(NamedTuple):
    """Each term counts as a share of its typical value."""

    weights: Mapping[str, float]
    typical: Mapping[str, float]

    def cost(self, rows: Columns, torque_factor: Array | float = 1.0) -> Array:
        """With a factor, it is the forecast for similar stages under that much more torque."""
        cost = np.zeros(np.shape(torque_factor))
        for name, weight in self.weights.items():
            if weight:
                term = TERMS[name]
                share = rows[term.column] * (
                    torque_factor**term.torque_exponent / self.typical[name]
                )
                if term.is_greatest:
                    share = (
                        np.minimum(share, _MAX_RELATIVE_SIZE) ** _GREATEST_POWER / _GREATEST_POWER
                    )
                cost = cost + weight * share
        penalty = INFEASIBLE * (1 + _VIOLATION_PENALTY * rows["violation"])
        return np.asarray(np.where(rows["violation"] > 0, penalty, cost))


def best_by_ratio(costs: Array, ratios: Array, class_width: float, count: int) -> Array:
    """The indices of the `count` cheapest in each class of ratio. The width is in ln(ratio).

    >>> best_by_ratio(np.array([7, 5, 9]), np.array([4.0, 4.01, 6.0]), 0.05, 1).tolist()
    [1, 2]
    """
    classes = np.floor(np.log(ratios) / class_width)
    order = np.lexsort((costs, classes))
    rank_in_class = np.arange(len(order)) - np.searchsorted(classes[order], classes[order])
    return np.asarray(order[rank_in_class < count])
