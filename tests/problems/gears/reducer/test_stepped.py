"""Stepped planets: their conditions against teeth that are put in place, and their statics."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from problems.gears.planetary import relations
from tests.problems.gears.pairs import solved
from tests.problems.gears.reducer.duties import S, column, reducer

GIVEN = {"dynamic": 1.1, "face_contact": 1.2, "face_root": 1.15, "transverse": 1}
HUB = {"torque": 21, "speed": 20_000, "life": 100, "ratio": None, "stages": [S]}


def hub(planets=3, teeth=(21, 51, 20, 94), inputs=None, **sizes):
    names = ("sun_teeth", "planet_teeth", "small_planet_teeth", "ring_teeth")
    design = {"planets": planets, **dict(zip(names, teeth, strict=True)), "module": 1}
    design |= {"sun_shift": 0.6, "planet_shift": 0.3, "small_planet_shift": 0.3}
    design |= {"face_width": 14, "ring_face_width": 21, **sizes}
    return reducer(HUB | (inputs or {}), {f"stage_1_{name}": v for name, v in design.items()})


def poses(sun, first, second, ring, place):
    """The turns of a planet at this place, in a plane fixed to the ring, that fit both its mates.

    At a pitch point, the teeth that have passed since the first planet's pose must be the same on
    the two gears, but for whole ones. An external mate runs the other way round.
    """
    in_the_sun = {(place + (place * sun + j) / first) % 1 for j in range(first)}
    return {
        turn for turn in in_the_sun if (place * ring - (place - turn) * second).denominator == 1
    }


@settings(max_examples=200)
@given(
    st.integers(13, 40),
    st.integers(20, 90),
    st.integers(13, 40),
    st.integers(50, 170),
    st.integers(3, 6),
)
def test_planets_assemble_where_each_has_a_pose_that_fits(sun, first, second, ring, planets):
    places = [Fraction(k, planets) for k in range(planets)]
    fitting = [poses(sun, first, second, ring, place) for place in places]
    remainder = relations.stepped_assembly_remainder(sun, first, second, ring, planets)
    assert (remainder == 0) == all(fitting)
    timing = relations.stepped_timing(sun, first, second, ring, planets)
    for place, turns, turned in zip(places, fitting, timing, strict=True):
        least = min(((turn - place) % 1 for turn in turns), default=math.nan)
        assert turned == approx(360 * float(least), nan_ok=True)


def overlaps(result):
    """In the drawing: the least room between the planets and the sun, and then the ring, in mm."""
    curves = {c.name: np.array(c.x) + 1j * np.array(c.y) for c in result.figures[0].curves}
    rim = result.tables["gears"][3]["root_diameter"] / 2 + 1
    for gear, mate, side in (("planets", "sun", 1), ("small planets", "ring", -1)):
        points, edge = curves[gear][np.isfinite(curves[gear])], curves[mate]
        edge = edge[np.abs(edge) < rim]
        radius = np.interp(np.angle(points), np.angle(edge), np.abs(edge), period=2 * np.pi)
        yield np.min(side * (np.abs(points) - radius))


@pytest.mark.parametrize(
    ("planets", "teeth"), [(3, (21, 51, 20, 94)), (3, (22, 47, 23, 92)), (4, (30, 45, 25, 102))]
)
def test_teeth_that_are_placed_as_the_timing_says_do_not_overlap(planets, teeth):
    result = hub(planets, teeth)
    assert result.best["assembly_remainder"] == 0
    assert any(column(result, "planet_timing", "turned"))
    assert all(-0.05 < room < 0.1 for room in overlaps(result))  # flanks are polygons


def test_teeth_that_miss_the_condition_collide():
    result = hub(3, (21, 50, 20, 94))
    assert result.margins["assembly_remainder"] < 0
    assert min(overlaps(result)) < -0.5


@pytest.mark.parametrize("planets", [3, 4, 5])
def test_the_gap_is_that_between_the_large_gears_in_the_drawing(planets):
    result = hub(planets, (30, 45, 25, 102))
    [drawn] = (c for c in result.figures[0].curves if c.name == "planets")
    points = np.array(drawn.x) + 1j * np.array(drawn.y)
    first, second = (each[:-1] for each in np.split(points, planets)[:2])
    radius = np.abs(first - first.mean()).max()
    assert result.best["planet_gap"] == approx(
        abs(first.mean() - second.mean()) - 2 * radius, abs=0.01
    )
    assert (result.margins["planet_gap"] < 0) == (planets == 5)


def test_the_torques_on_sun_ring_and_carrier_balance():
    result = hub(inputs={"load_sharing": 1})
    at_sun, at_ring = column(result, "meshes", "tangential_force")
    assert 3 * at_sun * 21 / 2000 == approx(21)
    assert at_sun * 51 == approx(at_ring * 20)
    assert result.tables["stages"][0]["torque"] == approx(21 + 3 * at_ring * 94 / 2000)
    assert result.best["ratio"] == approx(1 + 51 * 94 / (21 * 20))


def test_the_bearings_carry_the_carriers_torque():
    result = hub(inputs={"load_sharing": 1, "speed": 6})
    distance, torque = (result.tables["stages"][0][name] for name in ("centre_distance", "torque"))
    bases = np.array([21 + 51, 94 - 20]) / 2 * math.cos(math.radians(20))
    along = np.array(column(result, "planet_bearings", "bearing_load")) @ (bases / distance)
    assert 3 * along * distance / 1000 == approx(torque, rel=1e-6)


def test_each_planet_gear_is_bent_one_way_and_rated_as_a_pair_would_be():
    result = hub(inputs={"load_factors": GIVEN})
    speed = result.tables["planet_bearings"][0]["bearing_speed"]
    torque = 21 * 1.1 / 3 * 51 / 21
    sizes = {"teeth_1": 20, "teeth_2": -94, "module": 1, "helix_angle": 0, "face_width": 21}
    sizes |= {"shift_1": 0.3, "centre_distance": result.best["stage_1_centre_distance"]}
    alone = solved({"torque": torque, "speed": speed, "life": 100, "load_factors": GIVEN}, sizes)
    small_planet = result.tables["gears"][2]
    for name in ("contact_safety", "root_safety"):
        assert small_planet[name] == approx(alone.best[f"{name}_1"])


def test_the_large_gears_inertia_lowers_the_ring_meshs_natural_frequency():
    narrow, wide = (hub(face_width=width).tables["meshes"][1] for width in (7, 28))
    large, small = 51**4 - 42.5**4, (20**4 - 11.5**4) * 21
    growth = math.sqrt((28 * large + small) / (7 * large + small))
    assert wide["resonance_ratio"] / narrow["resonance_ratio"] == approx(growth)
