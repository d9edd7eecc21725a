"""Fit a smooth curve through noisy measurements."""

from typing import Any

import numpy as np

from synth.authoring import Array

_TUKEY_CUTOFF = 4.685  # Tukey's bisquare gives no weight to a point this many deviations away
_MAD_TO_DEVIATION = 1.4826
_PENALTIES = np.logspace(-9, 5, 43)
_REWEIGHTINGS = 4
_GCV_INFLATION = 1.4  # the usual remedy for cross-validation's tendency to follow the noise


def smooth(x: Array, y: Array, spans: int) -> tuple[Any, float]:
    """A cubic spline of y over x, and the points' standard deviation about it.

    It is a penalised spline on equal `spans`, with the penalty that generalised cross-validation
    picks, so exact data stay as they are. Outliers lose their weight. x may repeat.
    """
    from scipy.interpolate import BSpline

    low, high = x.min(), x.max()
    knots = low + (high - low) * np.arange(-3, spans + 4) / spans
    basis = BSpline.design_matrix(x, knots, 3, extrapolate=True).toarray()
    differences = np.diff(np.eye(spans + 3), 3, axis=0)
    roughness = differences.T @ differences * len(x) / spans
    weights = np.ones(len(x))
    for _ in range(_REWEIGHTINGS):
        coefficients = _cross_validated(basis, y, weights, roughness)
        residuals = y - basis @ coefficients
        deviation = _MAD_TO_DEVIATION * np.median(np.abs(residuals))
        # On exact data, the corners that the spline rounds must not count as outliers.
        cutoff = _TUKEY_CUTOFF * max(deviation, 0.01 * np.ptp(y), 1e-12)
        weights = np.maximum(1 - (residuals / cutoff) ** 2, 1e-3) ** 2
    return BSpline(knots, coefficients, 3), float(deviation)


def _cross_validated(basis: Array, y: Array, weights: Array, roughness: Array) -> Array:
    weighted = basis.T * weights
    gram = weighted @ basis
    inverses = np.linalg.pinv(gram + _PENALTIES[:, None, None] * roughness, hermitian=True)
    fits = inverses @ (weighted @ y)
    errors = np.array([weights @ (y - basis @ fit) ** 2 for fit in fits])
    freedom = np.maximum(len(y) - _GCV_INFLATION * np.einsum("pij,ji->p", inverses, gram), 1e-9)
    return np.asarray(fits[np.argmin(errors / freedom**2)])
