"""The bounds of the exact search never rule out a pair that meets its limits."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from problems.gears.common.inputs import RatingInputs
from problems.gears.common.spectrum import STEADY, Bin, as_array
from problems.gears.exact.pair_search import Grid, PairSearch
from problems.gears.rating import rate_pairs
from problems.gears.shifts import centre_distances, pinion_shift_margin
from synth import Limit

SHIFTS = np.arange(-5, 9) / 10
ROUGH = (Bin(1.7, 0.5, 0.001), Bin(1.0, 1.0, 0.3), Bin(0.6, 1.4, 0.699))
INPUTS = st.fixed_dictionaries(
    {
        "accuracy_grade": st.integers(3, 10),
        "material": st.sampled_from(["case-hardened", "through-hardened", "nitrided"]).map(
            lambda kind: {"kind": kind}
        ),
        "flank_modification": st.sampled_from(["none", "optimised"]),
        "crowning": st.booleans(),
        "backlash": st.sampled_from([0, 0.1]),
        "load_factors": st.sampled_from([{}, {"application": 1.5}, {"face_contact": 1.2}]),
    }
)
PAIRS = st.fixed_dictionaries(
    {
        "teeth_1": st.integers(14, 50),
        "teeth_2": st.integers(14, 150) | st.integers(-150, -65),
        "module": st.sampled_from([1, 2.5, 8]),
        "helix_angle": st.sampled_from([0, 6, 15, 28]),
        "shift_1": st.sampled_from(SHIFTS[3:]),
        "shift_2": st.sampled_from(SHIFTS),
        "face_modules": st.integers(3, 30),
        "load": st.floats(1, 2.8).map(lambda power: 10**power),  # N/mm
        "speed": st.floats(1, 4.3).map(lambda power: 10**power),
        "hours": st.sampled_from([1, 300, 50_000]),
    }
)


@settings(max_examples=300)
@given(INPUTS, PAIRS, st.sampled_from([STEADY, ROUGH]), st.sampled_from([1, 1.3]))
def test_a_pair_survives_limits_that_are_its_own_outputs(inputs, drawn, spectrum, spread):
    """With a `spread`, the search knows only that the torque is at most so much greater."""
    conditions, module = RatingInputs(**inputs).conditions(), drawn["module"]
    pair = {
        name: drawn[name] for name in ("teeth_1", "teeth_2", "module", "helix_angle", "shift_1")
    }
    width = module * drawn["face_modules"]
    torque = drawn["load"] * width * drawn["teeth_1"] * module / 2000
    duty = {"torque": torque, "speed": drawn["speed"], "hours": drawn["hours"]}
    mesh = (drawn["teeth_1"] + drawn["teeth_2"], module, drawn["helix_angle"])
    distance = centre_distances(*mesh, drawn["shift_1"] + drawn["shift_2"], conditions.rack)
    rated = rate_pairs(
        conditions, **pair, **duty, face_width=width, centre_distance=distance,
        spectrum=as_array(spectrum),
    )  # fmt: skip
    assume(np.isfinite(rated["contact_safety"] + rated["root_safety"]))
    assume(rated["transverse_contact_ratio"] > 1.1 and rated["undercut_margin"] > 0)

    limits = {name: Limit(min=float(rated[name])) for name in ("contact_safety", "root_safety")}
    limits |= {"transverse_contact_ratio": Limit(min=1.1), "undercut_margin": Limit(min=0)}
    limits["specific_sliding"] = Limit(max=float(rated["specific_sliding"]))
    sizes = np.array([module]), np.array([drawn["helix_angle"]])
    grid = Grid(*sizes, (SHIFTS, SHIFTS), module * np.arange(12, 161) / 4)
    search = PairSearch(grid, conditions, spectrum, limits, pinion_shift_margin)
    easiest = {"torque": torque / spread, "speed": drawn["speed"] * spread, "planets": 1}
    easiest |= {"slowest": drawn["speed"], "hours": drawn["hours"] / spread}
    teeth = {name: np.array([drawn[name]]) for name in ("teeth_1", "teeth_2")}
    teeth |= {name: np.array([value]) for name, value in easiest.items()}

    def cost(rows):
        return 0.0, 1.0

    pairs = search.pairs(search.families(teeth, cost), cost, np.inf)
    own = (pairs["shift_1"] == drawn["shift_1"]) & (pairs["shift_2"] == drawn["shift_2"])
    assert own.sum() == 1
    assert pairs["least_cost"][own] <= width
