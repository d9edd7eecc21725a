"""The wind-turbine gearbox: its duty, the NREL reference, and its search."""

import dataclasses
import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.stats import weibull_min

import synth
from problems.gears.planetary import problem as planetary
from problems.gears.wind import problem
from problems.gears.wind.weibull import rotor_spectrum
from synth.authoring import evaluate_designs
from tests.studies import STUDIES, edited, run_text

NREL = STUDIES / "papers" / "nrel-5mw-gearbox.toml"
TURBINE = {"power": 2000, "rotor_speed": 16, "ratio": 90}
WIND = {"mean_speed": 8, "rated_speed": 12}
FEW = {"sun_teeth": [21, 26], "pinion_teeth": [23, 28], "planet_shift": [0.3]}
FEW |= {"pinion_shift": [0.2], "wheel_shift": [0.3], "sun_shift": [0.1, 0.4]}


def formulated(limits=None, goals=None, **inputs):
    """With few teeth and shifts to choose from, which keeps the search short."""
    built = problem.build(problem.Inputs(**TURBINE | {"lead_correction": True} | inputs))
    variables = {
        name: synth.Choice(FEW[name[8:]]) if name[8:] in FEW else variable
        for name, variable in built.variables.items()
    }
    limits = {**built.limits, **(limits or {})}
    return dataclasses.replace(built, variables=variables, limits=limits, **goals or {})


@pytest.fixture(scope="module")
def reference():
    return synth.run(NREL)


@pytest.fixture(scope="module")
def lightest():
    return synth.solve(formulated())


def test_the_references_centre_distances_follow_from_its_teeth_and_shifts(reference):
    distances = [stage["centre_distance"] for stage in reference.tables["stages"]]
    assert distances == approx([863, 584, 861], abs=0.01)
    assert {claim["verdict"] for claim in reference.claims} == {"reproduced"}


def test_each_stage_of_the_reference_gets_kisssofts_load(reference):
    stages = reference.tables["stages"]
    assert [stage["torque"] for stage in stages] == approx([3945990.3, 999650.9, 162105.5])
    cycles = [row["cycles"] / 1e6 for row in reference.tables["gears"][4:]]
    assert cycles == approx([7782.3, 1297.1, 1297.1, 1506.3, 12255.788, 3096.199], rel=1e-4)


def test_the_references_last_stage_is_rated_as_kisssoft_rates_it(tmp_path):
    as_in_2006 = ('"standard"', '"optimised"')  # that edition has no f_ZCa
    given = "oil_viscosity = 220\nload_factors = { dynamic = 1.092, transverse = 1.069 }\n"
    result = run_text(tmp_path, edited(NREL, ("[variables]", given + "[variables]"), as_in_2006))
    pinion, wheel = result.tables["gears"][-2:]
    assert pinion["contact_stress"] == approx(739.61, rel=1e-3)
    assert [pinion["contact_safety"], wheel["contact_safety"]] == approx([1.81, 1.88], abs=0.006)


def test_no_lead_correction_is_assumed(tmp_path, reference):
    plain = run_text(tmp_path, edited(NREL, ("lead_correction = true\n", "")))
    assert min(mesh["face_contact_factor"] for mesh in plain.tables["meshes"]) > 1.15
    assert plain.best["contact_safety"] < 0.9 * reference.best["contact_safety"]


def test_the_design_study_is_as_safe_as_the_reference(reference):
    text = (STUDIES / "papers" / "wind-gearbox-5mw.toml").read_text(encoding="utf-8")
    stated = dict(line.split(" = ") for line in text.splitlines() if line.startswith("min_"))
    for name in ("contact_safety", "root_safety"):
        assert 0 <= float(stated[f"min_{name}"]) - reference.best[name] < 0.001


@pytest.mark.parametrize("shape", [1.6, 2.0, 3.0])
def test_the_spectrum_is_the_weibull_winds(shape):
    wind = weibull_min(shape, scale=8 / math.gamma(1 + 1 / shape))
    torque, speed, share = np.array(rotor_spectrum(8, shape, 3, 12, 25)).T
    power = quad(lambda v: min(v / 12, 1) ** 3 * wind.pdf(v), 3, 25, points=[12])[0]
    assert wind.mean() == approx(8)
    assert share.sum() == approx(wind.cdf(25) - wind.cdf(3))
    assert 1 < (torque * speed) @ share / power < 1.08  # bins are taken at their upper edges


def test_a_table_is_stretched_to_the_life_but_never_shrunk_to_the_default():
    def inputs(hours, **more):
        return problem.Inputs(**TURBINE, spectrum=[{"torque": 1e6, "hours": hours}], **more)

    assert [inputs(8760).hours(), inputs(262_800).hours()] == [175_200, 262_800]
    assert inputs(262_800, life=1e5).hours() == 1e5
    assert inputs(1).conditions().factors.application == 1
    assert inputs(1, load_factors={"application": 1.1}).conditions().factors.application == 1.1
    assert problem.Inputs(**TURBINE, wind=WIND).conditions().factors.application == 1.25


def test_a_design_can_be_built_and_gives_its_ratio(lightest):
    best = lightest.best
    sun, ring = best["stage_1_sun_teeth"], best["stage_1_ring_teeth"]
    helical = [best[f"stage_{k}_wheel_teeth"] / best[f"stage_{k}_pinion_teeth"] for k in (2, 3)]
    assert lightest.status == "feasible"
    assert (1 + ring / sun) * math.prod(helical) == approx(90, rel=0.01)
    assert (sun + ring) % best["stage_1_planets"] == 0
    assert min(row["contact_safety"] for row in lightest.tables["gears"]) >= 1.25
    assert min(row["root_safety"] for row in lightest.tables["gears"]) >= 1.56
    assert best["mass"] == approx(sum(stage["mass"] for stage in lightest.tables["stages"]))


def test_no_face_of_a_design_could_be_narrower(lightest):
    built, best = formulated(), lightest.best
    keys = [f"stage_{number}_face_width" for number in (1, 2, 3)]
    assert not evaluate_designs(built, [best | {key: best[key] - 1} for key in keys]).feasible.any()


def test_its_first_stage_is_the_best_that_planetary_stage_finds_for_that_ratio(lightest):
    inputs = planetary.Inputs(
        input_shaft="carrier",
        torque=2000e3 / (16 * math.pi / 30),
        speed=16,
        life=175_200,
        ratio=lightest.best["stage_1_ratio"],
        ratio_tolerance=0,
        oil_viscosity=320,
        load_factors={"application": 1.25, "dynamic": 1.05, "face_contact": 1.15},
    )
    built = planetary.build(inputs)
    variables = {n: synth.Choice(FEW[n]) if n in FEW else v for n, v in built.variables.items()}
    alone = synth.solve(dataclasses.replace(built, variables=variables))
    assert lightest.best["stage_1_mass"] == approx(alone.best["mass"], rel=1e-3)


def test_no_other_split_of_the_ratio_is_lighter(lightest):
    for low, high in ((3, 4), (4.5, 5.5), (6, 8)):
        held = synth.solve(formulated({"stage_1_ratio": synth.Limit(min=low, max=high)}))
        assert held.status == "feasible"
        assert held.best["mass"] > 0.998 * lightest.best["mass"]


def test_the_seed_changes_nothing(lightest):
    assert synth.solve(formulated(), seed=4).best == lightest.best


def test_either_layout_is_weighed_and_a_spectrum_lightens_the_box(lightest):
    result = synth.solve(formulated(layout="any", wind=WIND))
    masses = {row["layout"]: row["mass"] for row in result.tables["layouts"]}
    assert len(masses) == 2
    assert result.best["mass"] == masses[result.best["layout"]] == min(masses.values())
    assert (
        result.best["baseline_mass"] == masses["planetary-helical-helical"] < lightest.best["mass"]
    )


def test_a_front_trades_mass_against_size_and_efficiency(lightest):
    goals = {"minimise": ["mass", "outer_diameter"], "maximise": ["efficiency"]}
    front = synth.solve(formulated(goals=goals)).front
    assert len(front) > 10
    assert front["mass"].min() == approx(lightest.best["mass"], rel=2e-3)
    assert front["outer_diameter"].min() < lightest.best["outer_diameter"]
    assert front["efficiency"].max() > lightest.best["efficiency"] + 0.2


def test_a_limit_on_the_whole_box_is_met_at_some_mass(lightest):
    wanted = lightest.best["efficiency"] + 0.15
    result = synth.solve(formulated({"efficiency": synth.Limit(min=wanted)}))
    assert result.status == "feasible"
    assert result.best["efficiency"] < wanted + 0.03
    assert result.best["mass"] > lightest.best["mass"]


def test_a_tight_ratio_is_met_and_one_beyond_reach_is_named():
    assert synth.solve(formulated(ratio_tolerance=0.002)).status == "feasible"
    any_angle = {"least_working_pressure_angle": synth.Limit(min=0)}  # the largest ring needs it
    built = formulated(any_angle, ratio=900)
    small_planets = {**built.variables, "stage_1_planet_teeth": synth.Choice([25])}
    result = synth.solve(dataclasses.replace(built, variables=small_planets))
    assert [name for name, margin in result.margins.items() if margin < 0] == ["ratio_error"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wind = { mean_speed = 8, rated_speed = 30 }", "rated_speed.*between cut_in"),
        ("wind = { mean_speed = 1, rated_speed = 12, cut_in = 5 }", "mean_speed.*idle"),
        (
            "wind = { mean_speed = 8, rated_speed = 12 }\nspectrum = [{ torque = 1, hours = 1 }]",
            "spectrum.*together with wind",
        ),
        ("spectrum = [{ torque = 1200, hours = 1 }]", "spectrum.*greatest torque.*Check its unit"),
        ("spectrum = [{ torque = 1.2e6, speed = 1500, hours = 1 }]", "spectrum.*greatest speed"),
        ("spectrum = [{ torque = -5, hours = 1 }]", r"spectrum\[1\].torque"),
    ],
)
def test_a_duty_that_makes_no_sense_is_refused(tmp_path, text, message):
    study = 'problem = "wind-gearbox"\n[inputs]\npower = 2000\nrotor_speed = 16\nratio = 90\n'
    with pytest.raises(synth.InputError, match=message):
        run_text(tmp_path, study + text)


def test_a_claim_on_the_gain_is_refused_where_no_layouts_are_compared(tmp_path):
    study = 'problem = "wind-gearbox"\n[inputs]\npower = 2000\nrotor_speed = 16\nratio = 90\n'
    with pytest.raises(synth.InputError, match='unknown output "gain"'):
        run_text(tmp_path, study + '[[claims]]\noutput = "gain"\nmin = 1')
