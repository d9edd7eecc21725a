"""One planetary stage: its rating against KISSsoft and statics, and its search."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import synth
from problems.gears.planetary import bearings, problem, relations
from synth.authoring import evaluate_designs
from tests.studies import run_text

NREL = {"planets": 3, "sun_teeth": 19, "planet_teeth": 17, "ring_teeth": 56, "module": 45}
NREL |= {"sun_shift": 0.617, "planet_shift": 0.8021, "face_width": 491}
NREL_DUTY = {"input_shaft": "carrier", "torque": 3945990.3, "speed": 12.1, "life": 175_200}
REDUCER = {"torque": 500, "speed": 1450, "life": 20_000}


def formulated(inputs, **variables):
    built = problem.build(problem.Inputs(**inputs))
    given = {
        name: synth.Choice(list(np.atleast_1d(values).tolist()))
        for name, values in variables.items()
    }
    return dataclasses.replace(built, variables={**built.variables, **given})


def gears(result, column):
    return [row[column] for row in result.tables["gears"]]


def as_kisssoft(dynamic):
    """The inputs of its report on the NREL gearbox's first stage (see test_internal.py)."""
    factors = {"application": 1.25, "dynamic": dynamic, "face_contact": 1.15, "transverse": 1}
    ring = {"kind": "through-hardened", "contact_limit": 700, "root_limit": 290}
    inputs = {"load_factors": factors, "oil_viscosity": 220, "root_roughness": 20}
    inputs |= {"material": {"root_limit": 430}, "ring_material": ring | {"yield_strength": 1000}}
    return synth.solve(formulated(NREL_DUTY | inputs, **NREL))


def test_the_suns_mesh_is_rated_as_kisssoft_rates_it():
    result = as_kisssoft(1.0054)
    assert gears(result, "cycles") == approx([1124.7e6, 419.0e6, 419.0e6, 381.6e6], rel=2e-4)
    assert gears(result, "contact_stress")[:2] == approx([996.13, 1002.73], rel=1e-3)
    assert gears(result, "root_stress")[:2] == approx([175.90, 168.90], rel=1e-3)
    assert gears(result, "contact_safety")[:2] == approx(
        [1368.61 / 996.13, 1410.69 / 1002.73], rel=1e-3
    )
    assert gears(result, "root_safety")[:2] == approx([586.11 / 175.90, 419.35 / 168.90], rel=3e-3)


def test_the_rings_mesh_is_rated_as_kisssoft_rates_it():
    result = as_kisssoft(1.05)
    _, _, planet, ring = result.tables["gears"]
    assert [planet["contact_stress"], ring["contact_stress"]] == approx([758.46] * 2, rel=1e-4)
    assert planet["root_safety"] == approx(2.71, abs=0.01)
    assert ring["root_stress"] * ring["root_safety"] == approx(429.14, rel=0.015)
    # KISSsoft credits the soft ring with Z_W = 1.135, and takes a mean Rz of 6.4 µm, not 4.8.
    assert ring["contact_safety"] * 758.46 == approx(727.36 / 1.135 * (6.4 / 4.8) ** 0.15, rel=2e-3)
    assert result.tables["planet_bearings"][0]["bearing_speed"] == approx(39.9, abs=0.05)
    assert result.best["outer_diameter"] == approx(2994.24, rel=1e-3)


FAST = {"planets": 3, "sun_teeth": 15, "planet_teeth": 73, "ring_teeth": 165, "module": 1.25}
FAST |= {"sun_shift": 0.75, "planet_shift": 0.25, "face_width": 18.7}
FAST_DUTY = {"torque": 21, "speed": 20_000, "life": 100}


def test_a_bored_planet_is_lighter_and_so_further_from_resonance():
    bored, solid = (synth.solve(formulated(FAST_DUTY, **FAST, planet_rim=rim)) for rim in (3, 40))
    planet = bored.tables["gears"][2]
    q = bored.best["planet_bore"] / ((planet["tip_diameter"] + planet["root_diameter"]) / 2)
    ratios = [result.tables["meshes"][1]["resonance_ratio"] for result in (bored, solid)]
    assert ratios[0] == approx(ratios[1] * math.sqrt(1 - q**4))
    assert ratios == approx([0.66, 1.08], abs=0.005)


@pytest.mark.parametrize("helix", [0, 15])
def test_both_meshes_take_the_greater_dynamic_factor(helix):
    result = synth.solve(formulated(FAST_DUTY, **FAST, helix_angle=helix))
    outer, inner = (mesh["dynamic_factor"] for mesh in result.tables["meshes"])
    assert outer == approx(inner, rel=1e-9)
    assert outer > 1.5  # the sun's own is under 1.3


def test_each_bin_of_a_spectrum_takes_the_greater_dynamic_factor_too():
    steady = synth.solve(formulated(FAST_DUTY | {"speed": 15_000}, **FAST))
    spectrum = [{"torque": 21, "speed": 15_000, "hours": 1}]
    binned = synth.solve(formulated(FAST_DUTY | {"spectrum": spectrum}, **FAST))
    assert gears(binned, "root_safety") == approx(gears(steady, "root_safety"), rel=1e-6)


def test_either_shaft_may_carry_the_duty():
    ratio = 75 / 19
    at_sun = NREL_DUTY | {"input_shaft": "sun", "torque": 3945990.3 / ratio, "speed": 12.1 * ratio}
    one, other = (synth.solve(formulated(duty, **NREL)).best for duty in (NREL_DUTY, at_sun))
    assert one == approx(other)
    assert one["heat"] == approx(5000 * (1 - one["efficiency"] / 100))


def test_the_bearings_carry_the_carriers_torque():
    best = synth.solve(formulated(NREL_DUTY, **NREL)).best
    along = 1.1 * 3945990.3 / (3 * 0.863)
    outward = 1.1 * (390918.311 - 244739.454)  # KISSsoft's radial forces at the two pitch points
    assert best["bearing_load"] == approx(math.hypot(along, outward) / 2, rel=2e-4)
    life = (best["bearing_rating"] / best["bearing_load"]) ** (10 / 3) * 1e6
    assert life == approx(60 * 12.1 * 56 / 17 * 175_200)


def test_helical_planets_tilt_and_fast_ones_are_flung_out():
    small = NREL | {"module": 2, "face_width": 20}

    def load(speed, helix):
        duty = NREL_DUTY | {"torque": 1e-9 if speed > 100 else 100, "speed": speed}
        return synth.solve(formulated(duty, **small, helix_angle=helix)).best

    flung = load(3000, 0)
    mean = (905.470 + 724.692) / 45
    mass = 7.83e-6 * math.pi / 4 * (mean**2 - flung["planet_bore"] ** 2) * 20
    assert flung["bearing_load"] == approx(mass * (100 * math.pi) ** 2 * 0.863 / 22.5 / 2, rel=1e-3)
    assert load(1, 20)["bearing_load"] > 1.5 * load(1, 0)["bearing_load"]


def test_a_short_life_still_asks_for_a_bearing_that_can_take_the_load():
    assert bearings.required_rating(np.array([1000.0]), np.array([1e4])) == approx(2000)
    assert bearings.required_rating(np.array([9e3, 1e3]), np.array([0, 1e6])) == approx(9000)


def test_thin_rims_weaken_the_teeth_by_the_standards_factors():
    duty = NREL_DUTY | {"load_factors": {"dynamic": 1.05}}  # a lighter planet has another K_v
    thick = synth.solve(formulated(duty, **NREL))
    thin = synth.solve(formulated(duty, **NREL, planet_rim=1.5, ring_rim=2.5))
    planet, ring = 1.6 * math.log(2.242 * 90.389 / 67.5), 1.15 * math.log(8.324 / 2.5)
    factors = np.divide(gears(thick, "root_safety"), gears(thin, "root_safety"))
    assert factors == approx([1, planet, planet, ring], rel=1e-4)
    assert thin.best["planet_bore"] == approx(724.692 - 135, abs=0.01)


@given(st.integers(15, 60), st.integers(50, 200), st.integers(3, 7))
def test_planets_assemble_where_both_meshes_are_in_phase(sun, ring, planets):
    # Carry the first planet to the next place: the sun must show the same teeth as before.
    turned = relations.stage_ratio(sun, ring) / planets * sun
    fits = relations.assembly_remainder(sun, ring, planets) == 0
    assert fits == (abs(turned - round(turned)) < 1e-9)


@pytest.mark.parametrize(
    ("change", "limit"), [({"planets": 4}, "assembly_remainder"), ({"planets": 7}, "planet_gap")]
)
def test_a_stage_that_cannot_be_put_together_is_infeasible(change, limit):
    result = synth.solve(formulated(NREL_DUTY, **NREL | change))
    assert result.status == "infeasible"
    assert result.margins[limit] < 0


@pytest.mark.parametrize("factors", [{}, {"face_contact": 1.2}])
def test_the_search_is_as_light_as_plain_enumeration(factors):
    shifts = [-0.1, 0.2, 0.5, 0.8]
    grid = {"planets": [3, 4], "sun_teeth": [17, 20, 23], "module": [2.5, 3, 3.5, 4]}
    grid |= {"sun_shift": shifts, "planet_shift": shifts, "face_width": range(30, 75, 3)}
    inputs = REDUCER | {"ratio": 4.6, "ratio_tolerance": 3, "load_factors": factors}
    stage = formulated(inputs, **grid)
    teeth = [
        (n, s, p, r)
        for n, s, p in itertools.product(grid["planets"], grid["sun_teeth"], range(15, 40))
        for r in range(s + 2 * p - 3, s + 2 * p + 5)
        if (s + r) % n == 0 and abs((1 + r / s) / 4.6 - 1) <= 0.03
    ]
    others = ("module", "sun_shift", "planet_shift", "face_width")
    rows = np.array([(*t, *o) for t in teeth for o in itertools.product(*map(grid.get, others))])
    names = ("planets", "sun_teeth", "planet_teeth", "ring_teeth", *others)
    columns = dict(zip(names, rows.T, strict=True))
    for name, value in {"helix_angle": 0, "planet_rim": 3, "ring_rim": 3.5}.items():
        columns[name] = np.full(len(rows), value)
    every = evaluate_designs(stage.prepare(stage), columns)
    shift = every.columns["ring_shift"]
    lightest = every.columns["mass"][every.feasible & (shift >= -1) & (shift <= 0.8)].min()
    assert synth.solve(stage).best["mass"] == approx(lightest, rel=1e-9)


def test_the_drawing_shows_teeth_that_mesh_without_overlap():
    teeth = {"planets": 5, "sun_teeth": 23, "planet_teeth": 22, "ring_teeth": 67, "module": 3}
    result = synth.solve(
        formulated(REDUCER, **teeth, sun_shift=0.3, planet_shift=0.2, face_width=50)
    )
    curves = {c.name: np.array(c.x) + 1j * np.array(c.y) for c in result.figures[0].curves}
    planets = curves["planets"][np.isfinite(curves["planets"])]
    rim = result.best["outer_diameter"] / 2
    for name, side in (("sun", 1), ("ring", -1)):
        edge = curves[name][np.abs(curves[name]) < rim - 1]
        radius = np.interp(np.angle(planets), np.angle(edge), np.abs(edge), period=2 * np.pi)
        assert -0.15 < np.min(side * (np.abs(planets) - radius)) < 0.3  # flanks are polygons


STUDY = 'problem = "planetary-stage"\n[inputs]\ntorque = 500\nspeed = 1450\n'
FIXED = "life = 100\n[variables]\nplanets = 3\nmodule = 3\nface_width = 40\nsun_teeth = 20\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ratio = 5", "inputs.life.*is missing"),
        ("life = 100", "inputs.ratio.*is missing"),
        (FIXED + "planet_teeth = 20\nring_teeth = 100", "ring_teeth.*Use about 60"),
        (
            FIXED + "planet_teeth = 20\nring_teeth = 67\nsun_shift = 0\nplanet_shift = 0",
            "planet_shift.*planet and the ring cannot mesh",
        ),
        (
            FIXED + "planet_teeth = 20\nring_teeth = 61\nsun_shift = 1.5\nplanet_shift = -1.2",
            "planet_shift.*comes to a point",
        ),
    ],
)
def test_what_cannot_exist_is_refused(tmp_path, text, message):
    with pytest.raises(synth.InputError, match=message):
        run_text(tmp_path, STUDY + text)
