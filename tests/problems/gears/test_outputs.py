"""The shared declarations cover what the rating returns and limits."""

from problems.gears.common import validity
from problems.gears.common.inputs import RatingInputs
from problems.gears.outputs import GEARBOX_OUTPUTS, PAIR_OUTPUTS
from problems.gears.rating import rate_pairs

INPUTS = RatingInputs()


def test_a_pair_declares_just_what_the_rating_returns():
    pair = {"teeth_1": 20, "teeth_2": 60, "module": 1, "helix_angle": 0, "shift_1": 0}
    duty = {"torque": 2, "speed": 1500, "hours": 100}
    rated = rate_pairs(INPUTS.conditions(), **pair, **duty, face_width=10, centre_distance=40)
    assert rated.keys() == PAIR_OUTPUTS.keys()


def test_every_default_limit_is_on_a_declared_output():
    limits, conditions = INPUTS.pair_limits(), INPUTS.conditions()
    assert (limits | validity.range_of_one_pair(conditions)).keys() <= PAIR_OUTPUTS.keys()
    assert (limits | validity.range_of_several_pairs(conditions)).keys() <= GEARBOX_OUTPUTS.keys()
