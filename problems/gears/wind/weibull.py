"""The load on a variable-speed, pitch-controlled rotor in a Weibull wind. Speeds are in m/s."""

import math
from itertools import pairwise

from problems.gears.common.spectrum import Bin, Spectrum, tidied

_BINS_BELOW_RATED = 16


def exceedance(speed: float, mean_speed: float, shape: float) -> float:
    """The share of the time for which the wind is above `speed`: exp(−(v·Γ(1 + 1/k)/v̄)^k).

    >>> round(exceedance(10, 10, 2), 4)
    0.4559
    """
    return math.exp(-((speed * math.gamma(1 + 1 / shape) / mean_speed) ** shape))


def rotor_spectrum(
    mean_speed: float, shape: float, cut_in: float, rated: float, cut_out: float
) -> Spectrum:
    """Torque and speed as shares of the rated ones, and hours as shares of the life.

    Below the rated wind the rotor keeps its tip-speed ratio, so its speed goes with the wind and
    its torque with the wind squared. Each bin is taken at its upper edge.
    """
    step = (rated - cut_in) / _BINS_BELOW_RATED
    edges = [*(cut_in + step * index for index in range(_BINS_BELOW_RATED)), rated, cut_out]
    bins = []
    for low, high in pairwise(edges):
        speed = min(high / rated, 1.0)
        share = exceedance(low, mean_speed, shape) - exceedance(high, mean_speed, shape)
        bins.append(Bin(speed**2, speed, share))
    return tidied(bins)
