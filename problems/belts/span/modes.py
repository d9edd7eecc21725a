"""Free vibration of a pinned span that runs along its length.

    m·(w_tt + 2V·w_xt + V²·w_xx) + EI·w_xxxx − T·w_xx = 0

Galerkin's method on Legendre polynomials, which converge quickly whether or not the belt has
bending stiffness. Tensions, lengths and speeds may be arrays that broadcast together.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from synth.authoring import map_in_threads

MODES = 8  # kept in every sum
_HALF = 13  # polynomials that are symmetric about mid-span, and as many that are not
_AT_ONCE = 32  # matrices that a thread takes
SUBCRITICAL = 1 - 1e-6  # of the critical speed: the highest at which modes are sought
STATIONS = np.linspace(0.0, 1.0, 41)  # where shapes are given, as fractions of the length


@dataclass(frozen=True)
class Span:
    """A free length of belt between two pulleys, with pinned ends."""

    tension: Any  # N: the whole running tension, its centrifugal part included
    length: Any  # mm
    mass_per_length: float  # kg/m
    bending_stiffness: float = 0.0  # EI, N·m²
    axial_stiffness: float = 0.0  # EA, N; 0 makes the span linear
    damping_ratio: float = 0.0  # of the first mode, at rest


def critical_speed(span: Span) -> Any:
    """The belt speed at which the straight span loses its stiffness, in m/s.

    V = √((T + π²·EI/L²)/m), with the units of `Span`.
    It is the speed at which w = sin(πx/L) is a static solution of the equation of motion.

    >>> round(float(critical_speed(Span(250, 500, 0.1, 0.02))), 3)
    50.079
    """
    buckling_load = span.bending_stiffness * (1000 * np.pi / span.length) ** 2
    return np.sqrt((span.tension + buckling_load) / span.mass_per_length)


def rest_frequency(span: Span) -> Any:
    """The first natural frequency of the standing span, in Hz.

    f = √((T + π²·EI/L²)/m)/2L, with the units of `Span`.
    It is exact: at V = 0 the first mode is sin(πx/L).

    >>> round(float(rest_frequency(Span(250, 500, 0.1))), 3)
    50.0
    """
    return 500 * critical_speed(span) / span.length


def natural_frequencies(span: Span, speed: Any) -> NDArray[Any]:
    """The lowest eight natural frequencies in Hz, along the last axis.

    By Galerkin's method. For a string they are fₙ = n·(T/m − V²)/(2L·√(T/m)).
    `speed` is in m/s. At or above the critical speed it raises ValueError.

    >>> natural_frequencies(Span(250, 500, 0.1, 0.02), 20)[:2].round(2).tolist()
    [42.15, 85.2]
    """
    return np.asarray(find_modes(span, speed).frequencies / (2 * np.pi))


def mode_shapes(span: Span, speed: Any) -> NDArray[Any]:
    """The complex modes φ at `STATIONS`, a row each, scaled so that the largest |φ| is 1.

    The motion is Re(φ·e^iωt). For a string, φₙ = sin(nπx/L)·e^(i·nπ·(x/L)·V/√(T/m)).
    By Galerkin's method. `speed` is in m/s. At or above the critical speed it raises ValueError.

    >>> np.abs(mode_shapes(Span(250, 500, 0.1), 20)[0, ::10]).round(3).tolist()
    [0.0, 0.707, 1.0, 0.707, 0.0]
    """
    shapes = find_modes(span, speed).shapes()
    phase = np.sign(shapes[..., 1:2])  # so that each is real and positive where the belt enters
    return np.asarray(shapes / phase / np.abs(shapes).max(axis=-1, keepdims=True))


@dataclass(frozen=True)
class _Basis:
    """On a span of length 1, scaled so that ∫ψᵢ′·ψⱼ′ is the identity and ∫ψᵢ″·ψⱼ″ diagonal."""

    bending: NDArray[Any]
    mass_roots: list[NDArray[Any]]  # Cholesky factors of ∫ψᵢ·ψⱼ, for each symmetry
    coriolis: NDArray[Any]  # ∫ψᵢ·ψⱼ′, of a symmetric with an antisymmetric function
    values: NDArray[Any]  # at the stations
    loads: NDArray[Any]  # ∫ψ and ∫ψ·(1 − x)


@cache
def _basis() -> _Basis:
    count = 2 * _HALF
    nodes, weights = legendre.leggauss(count + 2)
    series = np.eye(count + 2, count) - np.eye(count + 2, count, -2)  # zero at both ends

    def sampled(columns: NDArray[Any], order: int) -> NDArray[Any]:
        derivative = legendre.legder(columns, order, scl=2)
        return np.asarray(legendre.legval(nodes, derivative) * np.sqrt(weights / 2))

    halves, bending = [], []
    for half in (series[:, 0::2], series[:, 1::2]):
        half = half / np.linalg.norm(sampled(half, 1), axis=1)  # slopes are already orthogonal
        stiffness, mix = np.linalg.eigh(sampled(half, 2) @ sampled(half, 2).T)
        halves.append(half @ mix)
        bending.append(stiffness)
    both = np.hstack(halves)
    loads = np.stack([np.ones_like(nodes), (1 - nodes) / 2]) * np.sqrt(weights / 2)
    return _Basis(
        bending=np.concatenate(bending),
        mass_roots=[np.linalg.cholesky(sampled(half, 0) @ sampled(half, 0).T) for half in halves],
        coriolis=sampled(halves[0], 0) @ sampled(halves[1], 1).T,
        values=legendre.legval(2 * STATIONS - 1, both),
        loads=sampled(both, 0) @ loads.T,
    )


@dataclass(frozen=True)
class Modes:
    """Complex modes in SI units, scaled so that 2m·∫(ω·|φ|² + V·Im(φ̄·φ′))dx = 1.

    With that scale a force f drives a mode by ∫φ̄·f dx, Coriolis term and all. The real part of
    each mode is symmetric about mid-span, and the imaginary part antisymmetric.
    """

    frequencies: NDArray[Any]  # rad/s
    length: NDArray[Any]  # m, with two axes of size 1 at the end
    symmetric: NDArray[Any]  # the basis functions' weights, a row for each mode
    antisymmetric: NDArray[Any]

    def _combined(self, rows: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self.symmetric @ rows[:_HALF] + 1j * (self.antisymmetric @ rows[_HALF:]))

    def shapes(self) -> NDArray[Any]:
        return self._combined(_basis().values)

    def load_integrals(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """∫φ dx and ∫φ·(1 − x/L) dx."""
        integrals = self._combined(_basis().loads) * self.length
        return integrals[..., 0], integrals[..., 1]

    def slope_integrals(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """∫φ̄ᵢ′·φⱼ′ dx and ∫φᵢ′·φⱼ′ dx. Both are real."""
        even, odd = (w @ w.mT / self.length for w in (self.symmetric, self.antisymmetric))
        return even + odd, even - odd


def find_modes(span: Span, speed: Any) -> Modes:
    basis, mass = _basis(), span.mass_per_length
    tension, length, speed = (
        value[..., None, None]
        for value in np.broadcast_arrays(span.tension, span.length / 1000, speed)
    )
    if np.any(np.abs(speed[..., 0, 0]) >= critical_speed(span)):
        raise ValueError("a span has no modes at or above its critical speed")
    stiffness = (tension + span.bending_stiffness * basis.bending / length**2) / mass - speed**2
    even, odd = np.split(stiffness**-0.5, 2, axis=-1)
    # In energy coordinates the gyroscopic problem is the singular value problem of this real
    # matrix. The values are 1/(ω·L), so the lowest modes are the most accurate.
    matrix = np.zeros((*length.shape[:-2], 2 * _HALF, 2 * _HALF))
    matrix[..., :_HALF, :_HALF] = even.mT * basis.mass_roots[0]
    matrix[..., :_HALF, _HALF:] = 2 * speed * even.mT * basis.coriolis * odd
    matrix[..., _HALF:, _HALF:] = basis.mass_roots[1].T * odd
    squares, vectors = _eigenpairs(matrix @ matrix.mT)
    periods = np.sqrt(squares[..., : -MODES - 1 : -1, None])
    left = vectors.mT[..., : -MODES - 1 : -1, :]
    right = left @ matrix / periods
    scale = (2 * mass * periods) ** -0.5
    return Modes(
        frequencies=1 / (periods * length)[..., 0],
        length=length,
        symmetric=scale * even * left[..., :_HALF],
        antisymmetric=scale * odd * right[..., _HALF:],
    )


def _eigenpairs(matrices: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Most of a search's time goes here."""
    stack = matrices.reshape(-1, *matrices.shape[-2:])
    parts = map_in_threads(np.linalg.eigh, np.array_split(stack, len(stack) // _AT_ONCE or 1))
    values, vectors = map(np.concatenate, zip(*parts, strict=True))
    return values.reshape(matrices.shape[:-1]), vectors.reshape(matrices.shape)
