import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from problems.shafts.beam import bending_line
from tests.problems.shafts import finite_elements


def test_shigleys_examples_7_2_and_7_3():
    """In inches and lbf, without shear. The values are from a separate implementation."""
    stations = [0.75, 1.25, 1.75, 2.75, 3.5, 7.5, 8.5, 9.75, 10.25, 10.75]
    diameters = [1.0, 1.4, 1.625, 1.625, 2.0, 1.625, 1.625, 1.4, 1.0]
    forces = np.zeros(10, dtype=complex)
    forces[[3, 6]] = 197 + 540j, 885 - 2431j
    line = bending_line(stations, diameters, (0, 9), forces, modulus=30e6, shear=False)
    assert np.abs(line.slope[[0, 9]]) == approx([0.000501, 0.001094], abs=1e-6)
    assert np.abs(line.deflection[[3, 6]]) == approx([0.000916, 0.001757], abs=1e-6)


def test_an_overhung_load_and_a_couple_in_closed_form():
    rigidity = 206_000 * np.pi * 30**4 / 64
    overhung = bending_line([0, 100, 140], [30, 30], (0, 1), [0, 0, 1000], shear=False)
    assert overhung.deflection[2] == approx(1000 * 40**2 * 140 / (3 * rigidity))
    assert overhung.reactions == approx([400, -1400])
    turned = bending_line([0, 100], [30], (0, 1), 0, [5e4, 0], shear=False)
    assert turned.slope == approx(np.array([1 / 3, -1 / 6]) * 5e4 * 100 / rigidity)
    assert (turned.moment_before[0], abs(turned.moment_after[0])) == (0, 5e4)


@given(st.integers(0, 2**32), st.integers(3, 12))
def test_any_stepped_shaft_agrees_with_finite_elements(seed, count):
    random = np.random.default_rng(seed)
    stations, diameters = np.cumsum(random.uniform(5, 60, count)), random.uniform(15, 60, count - 1)
    bearings = tuple(sorted(random.choice(count, 2, replace=False)))
    loads = random.normal(0, [[5e3], [1e5]], (2, count))
    line = bending_line(stations, diameters, bearings, *loads)
    expected = finite_elements.solve(stations, diameters, bearings, *loads)
    for ours, theirs in zip((line.deflection, line.slope, line.reactions), expected, strict=True):
        assert ours == approx(theirs, abs=1e-5 * np.abs(theirs).max())
    assert line.moment_after[-1] == approx(0, abs=1e-3)
