import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import synth
from problems.belts.ring import problem as ring_drive
from problems.belts.ring import rating
from problems.belts.sections import SECTIONS
from synth.model.population import evaluate_designs
from synth.model.problem import prepared
from synth.model.validation import validate
from tests.problems.belts.formulation import formulated, said

PAPER = {
    "speed": "150 rad/s",
    "driver_diameter": 125,
    "driven_diameter": 300,
    "tension_factor": 1.3,
    "belt": {"section": "A", "length": 1700},
}
NEW = {"driver_diameter": None, "driven_diameter": None}
PAPERS_RATIOS = {"ring_ratio": 1.8, "groove_ratio": 0.9}


def formulate(variables=None, minimise=("ring_diameter",), maximise=(), limits=None, **inputs):
    return formulated("ring-drive", PAPER | inputs, variables, minimise, maximise, limits)


def solve(*variables, **settings):
    return synth.solve(formulate(*variables, **settings))


def best_by_slsqp(problem):
    """The one objective's best, or None. In logarithms the problem is all but convex."""
    variables, sign = problem.variables, 1 if problem.minimise else -1
    box = np.log([(variable.low, variable.high) for variable in variables.values()])

    def rated(x):
        return evaluate_designs(problem, [dict(zip(variables, np.exp(x), strict=True))])

    def room(x):
        row = rated(x).row(0)
        return [
            side * math.log(row[name] / end)
            for name, limit in problem.limits.items()
            for side, end in ((1, limit.min), (-1, limit.max))
            if end
        ]

    x = minimize(
        lambda x: sign * math.log(abs(rated(x).costs[0, 0])),
        box.mean(axis=1),
        method="SLSQP",
        bounds=box,
        constraints={"type": "ineq", "fun": room},
        options={"ftol": 1e-10, "maxiter": 30},
    ).x
    return abs(rated(x).costs[0, 0]) if min(room(x)) > -1e-8 else None


@pytest.mark.parametrize(("section", "driver", "length"), [("A", 125, 1700), ("B", 180, 2500)])
def test_power_and_roller_are_equations_3_and_8_as_printed(section, driver, length):
    width, area, *_ = SECTIONS[section]
    speed = 150 * driver / 2000
    passes, stiffness = (1000 * speed / length) ** (1 / 11), 990 * area / length
    power = speed * area * (5.24 / passes - 5.77 * width**1.57 / driver) / 1000
    roller = math.sqrt(
        51 * area / (stiffness * 0.9**3 * 0.8) * (driver / passes - 1.1 * width**1.57)
    )
    result = solve(
        PAPERS_RATIOS, driver_diameter=driver, belt={"section": section, "length": length}
    )
    assert result.status == "optimal"
    assert result.best["power"] == pytest.approx(power, rel=1e-3)
    assert result.best["roller_diameter"] == pytest.approx(roller, rel=5e-3)  # 51 is rounded
    assert result.best["conventional_life"] == pytest.approx(24_000)


def test_the_papers_ring_shortens_the_life_at_full_load_and_over_a_duty():
    duty = [{"load": 0.3, "share": 50}, {"load": 1, "share": 10}, {"load": 0.6, "share": 40}]
    result = solve(PAPERS_RATIOS, duty=duty)
    lives = ("full_load_life", "conventional_full_load_life", "life", "conventional_life")
    assert [result.best[n] for n in lives] == pytest.approx(
        [5710, 24_000, 51_000, 72_000], rel=0.01
    )
    damage = sum(row["share"] / row["life"] for row in result.tables["duty"])
    assert result.best["life"] == pytest.approx(1 / damage)
    assert said(result, "wears out sooner")
    timed = [{"load": step["load"], "time": f"{step['share']} min"} for step in duty]
    assert solve(PAPERS_RATIOS, duty=timed).best["life"] == pytest.approx(result.best["life"])


def test_the_smallest_ring_has_a_closed_form():
    best = solve().best
    # P = φ₀³/(2γ)·(ω·d₀·δ/2000)·d₀·(u₁ − 1)·δ²·c, and u₁²/(u₁ − 1) is least at u₁ = 2.
    roller = math.sqrt(1000 * best["power"] / (0.216 / 2.1 * 0.075 * 0.95**3 * 990 * 81 / 1700))
    assert best["ring_diameter"] == pytest.approx(2 * roller, rel=1e-8)


@pytest.mark.parametrize(
    ("top", "height", "name"),
    [
        *((10, 6, "Z"), (13, 8, "A"), (17, 10.5, "B"), (22, 13.5, "C"), (32, 19, "D")),
        *((9.7, 8, "SPZ"), (12.7, 10, "SPA"), (16.3, 13, "SPB"), (22, 18, "SPC")),
    ],
)
def test_each_sections_area_is_that_of_its_40_degree_trapezium(top, height, name):
    area = height * (top - height * math.tan(math.radians(20)))
    assert SECTIONS[name].area == pytest.approx(area, abs=0.7)


def test_belts_side_by_side_share_the_power():
    one, three = (solve(belts=count).best for count in (1, 3))
    assert three["power"] == pytest.approx(3 * one["power"])
    assert (three["ring_diameter"], three["life"]) == pytest.approx(
        (one["ring_diameter"], one["life"])
    )


def test_a_given_power_sizes_the_conventional_drive():
    power = solve().best["power"]
    best = solve(**NEW, power=power, ratio=2.4).best
    assert best["conventional_driver_diameter"] == pytest.approx(125)
    light = solve(**NEW, power=0.1, ratio=0.5).best
    assert light["conventional_driven_diameter"] == pytest.approx(90)
    assert light["pulley_diameter"] == pytest.approx(90)


def test_what_the_search_takes_for_powers_of_the_roller_are_so():
    duty = [{"load": 1, "share": 1}, {"load": 0, "share": 3}]
    inputs = validate(ring_drive.Inputs, PAPER | {"duty": duty})
    design = {"ring_ratio": 1.9, "groove_ratio": 0.9, "roller_diameter": np.array([1.0, 20, 400])}
    for name, (small, middle, large) in rating.scaling_outputs(inputs, 2, design).items():
        assert middle / small == pytest.approx(large / middle), name


@settings(max_examples=25)
@given(
    st.sampled_from("ZABC"),
    st.floats(0.2, 8),
    st.floats(0.7, 4),
    st.integers(500, 2000),
    st.floats(2, 5),
    st.sampled_from(["ring_diameter", "largest_diameter", "pulley_diameter", "life"]),
)
def test_the_search_is_as_good_as_slsqp(section, power, ratio, speed, decades, goal):
    goals = {"minimise": [], "maximise": ["life"]} if goal == "life" else {"minimise": [goal]}
    inputs = {
        "power": power,
        "ratio": ratio,
        "speed": speed,
        "belt": {"section": section, "length": 2500},
    }
    problem = formulate(limits={"life": {"min": 10**decades}}, **goals, **NEW, **inputs)
    result, reference = synth.solve(problem), best_by_slsqp(prepared(problem))
    if reference is not None:
        assert result.status == "feasible"
        assert (result.best[goal] / reference - 1) * (-1 if goal == "life" else 1) < 1e-5


def test_the_default_front_runs_from_the_smallest_ring_past_equal_life():
    result = solve(minimise=())
    size, life = np.array([(row["ring_diameter"], row["life"]) for row in result.designs]).T
    assert (np.diff(size) > 0).all() and (np.diff(life) > 0).all()
    assert size[0] == pytest.approx(solve().best["ring_diameter"])
    assert np.interp(np.log(24_000), np.log(life), size) == pytest.approx(186.0, abs=0.05)
    assert life[-1] == pytest.approx(240_000)
    assert said(result, "The front stops")
    points = np.array(sorted((d["ring_diameter"], d["life"]) for d in result.designs))
    gaps = np.hypot(*(np.diff(points, axis=0) / np.ptp(points, axis=0)).T)
    assert len(points) == 200 and gaps.max() < 2 * gaps.min()


def test_the_ring_put_forward_is_the_smallest_that_lasts_as_long():
    result = solve(minimise=())
    assert result.best["ring_diameter"] == pytest.approx(186.0, abs=0.05)
    assert result.best["life"] == pytest.approx(24_000)
    assert result.designs[0]["life"] < 10_000
    assert not said(result, "wears out sooner")


@settings(max_examples=10)
@given(st.sampled_from(list(SECTIONS)), st.floats(0.5, 30), st.floats(1, 4), st.floats(0, 1))
def test_no_ring_is_put_forward_that_wears_out_sooner(section, power, ratio, load):
    duty = [{"load": 1, "share": 1}, {"load": load, "share": 3}]
    belt = {"section": section, "length": 220 * SECTIONS[section].pitch_width}
    result = solve(minimise=(), **NEW, power=power, ratio=ratio, belt=belt, belts=3, duty=duty)
    lasts = result.best["life"] >= (1 - 1e-6) * result.best["conventional_life"]
    assert lasts or result.status == "infeasible"


def test_a_belt_too_short_for_a_lasting_ring_is_infeasible_unless_less_life_will_do():
    duty = {"speed": 720, "power": 26.64, "ratio": 4, "belts": 3, "tension_factor": None, **NEW}
    duty["belt"] = {"section": "C", "length": 3750}
    refused = solve(minimise=(), **duty)
    assert (refused.status, refused.best["gain"]) == ("infeasible", None)
    assert [name for name, margin in refused.margins.items() if margin < 0] == ["life"]
    assert said(refused, "No ring within the limits lasts as long")
    allowed = solve(minimise=(), limits={"life": {"min": 1000}}, **duty)
    assert 1000 < allowed.best["life"] < refused.best["life"]
    assert said(allowed, "Warning: the belt wears out sooner")


def test_a_front_without_life_puts_forward_a_ring_that_lasts():
    result = solve(PAPERS_RATIOS, maximise=["capacity"], limits={"life": {"max": 30_000}})
    assert result.designs[0]["life"] < 24_000 <= result.best["life"]


def test_a_wedge_belt_is_warned_of():
    assert said(solve(belt={"section": "SPA", "length": 1700}), "for classical belts")


def test_a_front_with_an_end_of_its_own_runs_until_the_belt_is_too_short():
    result = solve(minimise=(), limits={"life": {"max": 1e12}})
    last = result.designs[-1]
    assert last["least_belt_length"] == pytest.approx(1700)
    assert last["centre_distance"] == pytest.approx(
        0.55 * (last["ring_diameter"] + last["pulley_diameter"])
    )


def test_a_limit_that_does_not_scale_is_kept():
    problem = formulate(PAPERS_RATIOS, limits={"centre_distance": {"max": 500}})
    assert synth.solve(problem, evaluations=2000).best["centre_distance"] == pytest.approx(
        500, abs=0.1
    )


def test_a_ring_that_grips_but_ruins_its_belt_says_so():
    result = solve(power=4, driver_diameter=100, driven_diameter=240)
    assert (result.status, result.best["life"] < 1000) == ("feasible", True)
    assert said(result, "The belt lasts only")


def test_too_much_power_is_infeasible():
    result = solve(power=40)
    assert result.status == "infeasible"
    assert min(result.margins.values()) < 0


@pytest.mark.parametrize("ratios", [{"min": 1.2, "max": 3}, [1.5, 1.8, 2.5]])
def test_a_wide_range_of_ratios_is_searched_only_where_the_capacity_holds(ratios):
    best = solve({"ring_ratio": ratios}, limits={"life": {"min": 24_000}}).best
    assert best["ring_ratio"] == pytest.approx(1.8)


def test_a_large_ratio_keeps_its_wrap():
    best = solve(**NEW, power=0.5, ratio=9, minimise=(), maximise=["life"]).best
    step = best["pulley_diameter"] - best["groove_diameter"]
    assert best["centre_distance"] == pytest.approx(step, rel=1e-8)  # 2·acos(½) = 120°


def test_what_lies_outside_the_formulas_is_reported():
    fast = solve({"ring_ratio": 2.5}, limits={"belt_speed": {"min": 16}}, speed=2900)
    for name in (
        "Warning: ring_ratio is 2.5",
        "Warning: belt_speed is 16",
        "conventional_belt_speed = 19",
    ):
        assert any(note.startswith(name) and "outside the range" in note for note in fast.notes)
    assert fast.best["centrifugal_stress"] == pytest.approx(1250 * 16**2 / 1e6)
    assert fast.best["life_with_centrifugal_stress"] < fast.best["life"]


@pytest.mark.parametrize(
    ("inputs", "key"),
    [
        (NEW, "driver_diameter"),
        (NEW | {"power": 2}, "ratio"),
        ({"ratio": 3}, "ratio"),
        ({"driver_diameter": 40}, "power"),
        ({"belt": "A"}, "belt: needs its length"),
        ({"belt": {"length": 1700}}, "belt.pitch_width"),
        ({"belt": {"section": "Q", "length": 1700}}, "belt.section"),
        ({"belt": {"section": "A", "length": 900}}, "belt.length"),
        ({"duty": [{"load": 60, "share": 1}]}, r"duty\[1\].load"),
        ({"duty": [{"load": 1, "share": 1}, {"load": 0.5, "time": 8}]}, r"duty\[2\]"),
        ({"duty": []}, "duty"),
    ],
)
def test_bad_input_names_its_key(inputs, key):
    with pytest.raises(synth.InputError, match=key):
        formulate(**inputs)


def test_builds_carry_the_nominal_power():
    thinner = validate(ring_drive.Inputs, PAPER | {"belt": PAPER["belt"] | {"area": 70}})
    design = {n: np.array([v]) for n, v in (PAPERS_RATIOS | {"roller_diameter": 94.473}).items()}
    built = formulate().as_built(thinner, design, design)
    assert built["capacity_ratio"] == pytest.approx(70 / 81, rel=1e-4)


def test_the_shaft_distance_can_be_limited():
    design = PAPERS_RATIOS | {"roller_diameter": 100}
    assert solve(design, limits={"shaft_distance": {"max": 500}}).status == "infeasible"
    assert solve(design, limits={"shaft_distance": {"max": 650}}).status != "infeasible"


def test_listed_rollers_give_the_best_of_each_alone():
    limits = {"life": {"min": 24_000}}
    listed = solve({"roller_diameter": [80, 100, 112]}, limits=limits).best
    assert listed["roller_diameter"] == 100
    assert listed["life"] == pytest.approx(24_000)
    assert listed["ring_diameter"] < 1.8 * 112


def test_the_nearest_to_too_much_power_still_fits_its_belt():
    result = solve(power=30, limits={"life": {"min": 24_000}})
    assert result.status == "infeasible"
    assert result.best["least_belt_length"] <= 1700
