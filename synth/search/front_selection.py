"""Choose the designs that best stand for a front: those that reach furthest past the others."""

import moocore
import numpy as np

from synth.model.pareto import spans
from synth.model.variables import Array

# A design that gains less than this in one objective, for each unit lost in others, is beaten.
_LEAST_TRADE = 1e-3


def survivors(costs: Array, shortfall: Array, count: int) -> Array:
    """Indices of up to `count` rows: by shortfall, then front by front, the last one thinned."""
    feasible = np.flatnonzero(shortfall == 0)
    if len(feasible) <= count:
        return np.asarray(shortfall.argsort(kind="stable")[:count])
    scaled = _traded(costs[feasible])
    ranks = moocore.pareto_rank(scaled)
    last = np.sort(ranks)[count - 1]
    whole, cut = np.flatnonzero(ranks < last), np.flatnonzero(ranks == last)
    return feasible.take(np.append(whole, cut[_covering(scaled[cut], count - len(whole))]))


def thinned_front(costs: Array, count: int) -> Array:
    """Indices of up to `count` rows that no other beats, the ends first."""
    scaled = _traded(costs)
    rows = np.flatnonzero(moocore.is_nondominated(scaled))
    return np.asarray(rows[_covering(scaled[rows], count)])


def lead_over(earlier: Array, later: Array) -> float:
    """How far the later front lies ahead of the earlier, on average, as a share of its extent."""
    extent = spans(later)
    ahead = np.clip(earlier[:, None] - later, 0, extent) / extent
    return float(np.minimum(np.linalg.norm(ahead, axis=2).min(axis=0), 1).mean())


def _traded(costs: Array) -> Array:
    """Scaled to the front's extent, each with a little of the others (Ikeda's α-domination)."""
    scaled = costs
    for _ in range(2):  # the first extent includes the very outliers that this removes
        front = costs[moocore.is_nondominated(scaled)]
        scaled = (costs - front.min(axis=0)) / spans(front)
        scaled = scaled + _LEAST_TRADE * scaled.sum(axis=1, keepdims=True)
    return scaled


def _covering(scaled: Array, count: int) -> Array:
    """The ends, and then always the row that does most which none of those taken does."""
    ends = list(dict.fromkeys(scaled.argmin(axis=0).tolist()))
    columns, chosen = np.ascontiguousarray(scaled.T), []
    lead = np.full(len(scaled), np.inf)
    for _ in range(min(count, len(scaled))):
        row = ends.pop(0) if ends else int(lead.argmax())
        ahead = np.maximum(scaled[row, :, None] - columns, 0)
        lead = np.minimum(lead, (ahead * ahead).sum(axis=0))
        lead[row] = -1
        chosen.append(row)
    return np.array(chosen, dtype=int)
