import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from problems.shafts import strength
from problems.shafts.strength import Notch, Strength


def test_the_shoulder_of_a_worked_example_to_din_743():
    """50CrMo4, as in the first test of hanslhansl/din743."""
    steel = strength.strength_at_size(1100, 900, 100, case_hardening=False)
    notch = strength.shoulder(84, 100, 4, 10, steel)
    mean = np.hypot(80 + 400, np.sqrt(3) * 120)
    assert notch.fatigue_factor == approx(2.449, abs=1e-3)
    assert strength.fatigue_safety(50, mean, notch, steel, steady_mean=True) == approx(
        2.373, abs=1e-3
    )
    assert strength.yield_safety(80, 450, 120, notch, steel) == approx(1.464, abs=1e-3)


def test_shigleys_example_7_1_lies_between_goodman_and_the_asme_ellipse():
    """With the book's own endurance limit and notch factors, in kpsi."""
    modulus, steel = np.pi * 1.1**3 / 32, Strength(105, 82)
    bending, torsion = 1.58 * 1.26 / modulus, 1.37 * 1.1 / (2 * modulus)
    notch = Notch(0.5 * 105 / 29.3, 1.0)
    assert 1.63 < strength.fatigue_safety(bending, np.sqrt(3) * torsion, notch, steel) < 1.88
    # The book takes no credit for plastic support, which is 1.2.
    assert strength.yield_safety(0, bending, torsion, notch, steel) / 1.2 == approx(4.50, abs=0.01)


@given(st.floats(10, 400), st.floats(0, 600), st.floats(1, 4))
def test_a_load_raised_by_its_safety_factor_is_just_borne(amplitude, mean, fatigue_factor):
    notch, steel = Notch(fatigue_factor, 1.05), Strength(900, 650)
    safety = strength.fatigue_safety(amplitude, mean, notch, steel)
    raised = strength.fatigue_safety(
        safety * amplitude, safety * mean, notch, steel, steady_mean=True
    )
    assert raised == approx(1)


@given(st.lists(st.tuples(st.floats(0.5, 5), st.floats(1, 1e9)), min_size=1, max_size=5))
def test_a_finite_life_never_counts_for_less_than_an_endless_one(loads):
    safeties, cycles = np.array(loads).T
    short, long = (strength.safety_over_life(safeties, each) for each in (cycles, 10 * cycles))
    assert short >= long >= safeties.min()
