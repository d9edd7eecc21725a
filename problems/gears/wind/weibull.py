"""The load on a variable-speed, pitch-controlled rotor in a Weibull wind. Speeds are in m/s."""

import math
from itertools import pairwise

from problems.gears.common.spectrum import Bin, Spectrum, tidied

_BINS_BELOW_RATED = 16


def exceedance(speed: float, mean_speed: float, shape: float) -> float:
    """The share of the time for which the wind is above `speed`, from 0 to 1.

    exp(−(v/c)^k), with the scale c = v̄/Γ(1 + 1/k), both speeds in m/s and the shape k > 0.
    The survival function of the Weibull distribution; for k = 2 it is exp(−π/4·(v/v̄)²).

    >>> round(exceedance(10, 10, 2), 4)
    0.4559
    """
    return math.exp(-((speed * math.gamma(1 + 1 / shape) / mean_speed) ** shape))


def rotor_spectrum(
    mean_speed: float, shape: float, cut_in: float, rated: float, cut_out: float
) -> Spectrum:
    """The rotor's load bins: torque and speed as shares of the rated ones, hours of the life.

    n/n_r = min(v/v_r, 1) and T/T_r = (n/n_r)², as below the rated wind the rotor keeps its
    tip-speed ratio. Speeds are in m/s, with cut_in < rated < cut_out. There are 16 bins below the
    rated wind, each at its upper edge, so the last joins the rated load. Idle time has no bin.

    >>> bins = rotor_spectrum(8, 2, 3, 12, 25)
    >>> len(bins), [round(share, 3) for share in bins[0]], [round(share, 3) for share in bins[-1]]
    (16, [1.0, 1.0, 0.2], [0.088, 0.297, 0.04])
    """
    step = (rated - cut_in) / _BINS_BELOW_RATED
    edges = [*(cut_in + step * index for index in range(_BINS_BELOW_RATED)), rated, cut_out]
    bins = []
    for low, high in pairwise(edges):
        speed = min(high / rated, 1.0)
        share = exceedance(low, mean_speed, shape) - exceedance(high, mean_speed, shape)
        bins.append(Bin(speed**2, speed, share))
    return tidied(bins)
