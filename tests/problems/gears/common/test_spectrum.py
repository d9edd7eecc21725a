"""Load spectra by ISO 6336-6, in the rating and in the layshaft gearbox."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

import synth
from problems.gears import steel
from problems.gears.common import spectrum
from problems.gears.common.spectrum import Bin, LoadBin
from problems.gears.gearbox.rating import rate_meshes
from problems.gears.layshaft import problem as layshaft
from problems.gears.miner import strength_under_spectrum
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.shifts import shift_sums
from tests.studies import CAR, edited, run_text

HARD = Conditions(steel.case_hardened(1500, 430))
PAIR = {"teeth_1": 23, "teeth_2": 70, "module": 3, "helix_angle": 12, "shift_1": 0.25}
PAIR |= {"face_width": 45, "centre_distance": 143.5}
SAFETIES = [f"{mode}_safety_{gear}" for mode in ("contact", "root") for gear in (1, 2)]


def rate(bins=None, torque=400.0, speed=1000.0, hours=100.0):
    rated = rate_pairs(HARD, **PAIR, torque=torque, speed=speed, hours=hours, spectrum=bins)
    return {name: float(value) for name, value in rated.items()}


def on_the_flank_curve(stresses, cycles):
    arrays = (np.array(values, dtype=float) for values in (stresses, cycles))
    return strength_under_spectrum(*arrays, 1.6, 1e5, np.ones(len(cycles)), 5e7)


def test_miners_sum_of_two_levels_by_hand():
    # With the slope p, the lives are 5e7/1.3^p and 5e7/1.1^p. Use up 30 % and 70 % of them.
    slope = math.log(500) / math.log(1.6)
    cycles = [0.3 * 5e7 / 1.3**slope, 0.7 * 5e7 / 1.1**slope]
    assert on_the_flank_curve([1.3, 1.1], cycles) == approx(1, abs=1e-10)


def test_damage_follows_the_exponent_that_iso_6336_6_gives_for_pitting():
    assert on_the_flank_curve([1, 0.9**0.5], [1e6, 1e6]) == approx(
        on_the_flank_curve([1], [1e6 * (1 + 0.9**6.61)]), rel=1e-4
    )


def test_one_rare_overload_is_held_to_the_static_strength():
    assert on_the_flank_curve([3.0, 1.0], [0, 1e6]) == approx(1.6 / 3)


@given(st.floats(0.1, 3), st.floats(0.1, 3), st.floats(-3, 6.5), st.floats(0.01, 0.99))
def test_one_load_rates_as_a_steady_one_however_it_is_split(torque, speed, decades, share):
    hours = 10**decades
    steady = rate(None, 400 * torque, 1000 * speed, hours)
    split = rate([[torque, speed, share], [torque, speed, 1 - share]], hours=hours)
    assert [split[name] for name in SAFETIES] == approx([steady[name] for name in SAFETIES])


bins = st.lists(
    st.builds(Bin, st.floats(0.2, 2), st.floats(0.1, 3), st.floats(1e-4, 1)), min_size=2, max_size=6
)


@settings(max_examples=15)
@given(bins, st.floats(0, 3))
def test_safety_factors_are_those_of_a_plain_miner_sum(rows, decades):
    hours = 10**decades
    found = rate(rows, hours=hours)
    lives = np.logspace(-6, 10, 3201)
    for name in SAFETIES:
        # Each bin's safety factor against its life, from steady ratings alone.
        curves = [
            rate_pairs(HARD, **PAIR, torque=400 * t, speed=1000 * n, hours=lives)[name]
            for t, n, _ in rows
        ]

        def damage(safety, curves=curves):
            total = 0.0
            for curve, row in zip(curves, rows, strict=True):
                sloping = (curve < curve[0]) & (curve > curve[-1])
                life = np.interp(-np.log(safety), -np.log(curve[sloping]), np.log(lives[sloping]))
                total += hours * row.hours / np.exp(life) * (safety > curve[-1])
            return total - 1

        static = min(curve[0] for curve in curves)
        plain = static if damage(static) < 0 else brentq(damage, 1e-3, static)
        assert found[name] == approx(plain, rel=2e-3)


@given(bins, st.floats(0, 6))
def test_the_severest_level_is_never_harder_than_the_spectrum(rows, decades):
    rows = spectrum.tidied(rows)
    level = spectrum.severest_level(rows)
    given = HARD._replace(factors=HARD.factors._make([1.0] * 6))
    duty = {"torque": 400, "speed": 1000, "hours": 10**decades}
    whole, one = (rate_pairs(given, **PAIR, **duty, spectrum=each) for each in (rows, [level]))
    assert all(whole[name] <= one[name] * (1 + 1e-9) for name in SAFETIES)


def test_a_long_table_is_classed_on_the_safe_side_and_keeps_its_cycles():
    generator = np.random.default_rng(0)
    loads = generator.uniform((0, 500, 0), (600, 1500, 1), (3000, 3))
    rows = [LoadBin(torque=t, speed=n, hours=h) for t, n, h in loads]
    classed = spectrum.from_table(rows, 400, 1000)
    whole = loads / (400, 1000, loads[:, 2].sum())
    assert len(classed) == spectrum.MOST_BINS
    assert sum(n * h for _, n, h in classed) == approx(whole[:, 1] @ whole[:, 2])
    short, full = rate(classed), rate(whole)
    assert all(0.98 < short[name] / full[name] < 1 for name in SAFETIES)


def test_idle_rows_count_only_as_time():
    rows = [LoadBin(torque=0, hours=3), LoadBin(torque=50, hours=1), LoadBin(torque=90, hours=0)]
    assert spectrum.from_table(rows, 100, 1000) == (Bin(0.5, 1, 0.25),)


def box(**given):
    first = [{"torque": 260, "hours": 0.5, "speed": 1500}, {"torque": 180, "hours": 20}]
    top = [{"torque": 200, "hours": 30}, {"torque": 120, "hours": 900, "speed": 5000}]
    gears = [{"ratio": 2.8, "spectrum": first}, {"ratio": 1.4, "spectrum": top, "hours": 465}]
    grid = {"modules": [3], "helix_angles": [20], "shift_step": 0.4, "face_width_step": 3}
    return layshaft.Inputs(torque=200, speed=3000, gears=gears, ratio_tolerance=4, **grid | given)


def test_the_constant_mesh_bears_the_spectra_of_all_the_gears():
    constant, first, top = box().meshes()
    assert (constant.hours, first.hours, top.hours) == (485.5, 20.5, 465)
    loads = [(200 * t, 3000 * n, constant.hours * h) for t, n, h in constant.spectrum]
    assert loads == [
        approx(row)
        for row in [(260, 1500, 0.5), (200, 3000, 15), (180, 3000, 20), (120, 5000, 450)]
    ]


def lightest_by_enumeration(inputs, distance):
    rack, meshes = inputs.conditions().rack, inputs.meshes()
    widths = [*np.arange(9, 0.3 * distance - 1e-9, 3), 0.3 * distance]
    rows = itertools.product(range(13, 45), range(13, 45), (-0.4, 0, 0.4, 0.8), widths)
    z1, z2, shift, width = np.array(list(rows)).T
    total = shift_sums(z1 + z2, 3, 20, distance, rack)
    fits = (total >= -0.3) & (total <= 1) & (total - shift >= -0.5) & (total - shift <= 0.8)
    pairs = {"teeth_1": z1, "teeth_2": z2, "shift_1": shift, "face_width": width}
    lightest = math.inf
    for split in np.unique((z2 / z1)[fits & (z2 >= z1) & (z2 <= 3 * z1)]):
        mass = 0.0
        for mesh in meshes:
            upstream = split if mesh.overall_ratio else 1.0
            error = np.abs(z2 / z1 * upstream / (mesh.overall_ratio or split) - 1)
            wanted = fits & (error <= (0.04 if mesh.overall_ratio else 0))
            rated = rate_pairs(
                inputs.conditions(),
                **{name: column[wanted] for name, column in pairs.items()},
                **{"module": 3, "helix_angle": 20, "centre_distance": distance},
                **{"torque": 200 * upstream, "speed": 3000 / upstream, "hours": mesh.hours},
                spectrum=mesh.spectrum,
            )
            met = [rated[name] >= limit.min for name, limit in inputs.pair_limits().items()]
            mass += rated["mass"][np.all(met, axis=0)].min(initial=math.inf)
        lightest = min(lightest, mass)
    return lightest


@pytest.mark.parametrize(
    "factors", [{}, {"dynamic": 1.1, "face_contact": 1.2, "face_root": 1.2, "transverse": 1}]
)
def test_the_exact_search_under_spectra_agrees_with_plain_enumeration(factors):
    inputs, distances = box(load_factors=factors), [60.0, 66.5, 73.0, 78.0, 84.5, 90.0]
    problem = layshaft.build(inputs)
    variables = {**problem.variables, "centre_distance": synth.Choice(distances)}
    result = synth.solve(dataclasses.replace(problem, variables=variables, details=None))
    masses = {distance: lightest_by_enumeration(inputs, distance) for distance in distances}
    smallest = min(distance for distance, mass in masses.items() if math.isfinite(mass))
    assert smallest > distances[0]
    assert (result.status, result.best["centre_distance"]) == ("optimal", smallest)
    assert result.best["mass"] == approx(masses[smallest], rel=1e-7)
    columns = {name: np.array([value]) for name, value in result.best.items()}
    pairs = rate_meshes(inputs, inputs.conditions(), columns).values()
    assert min(pair["contact_safety"] for pair in pairs) >= 1


def test_a_spectrum_with_no_load_is_refused(tmp_path):
    text = edited(CAR, ("hours = 5 ", "spectrum = [{ torque = 0, hours = 5 }] "))
    with pytest.raises(synth.InputError, match=r"gears\[2\].spectrum.*turns under load"):
        run_text(tmp_path, text)
