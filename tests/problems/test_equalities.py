"""Every problem's own search gives way to an equality that a study adds."""

import pytest

from tests.problems.test_valid_range import formulated, solve

EQUALITIES = {
    "belt-span": ("frequency_1", 60),
    "eccentric-idler": ("speed_swing", 2.5),
    "gear-pair": ("contact_safety", 1.1),
    "gearbox-split": ("constant_mesh_ratio", 1.5),
    "layshaft-gearbox": ("constant_mesh_ratio", 38 / 25),
    "pitch-correction": ("peak_tooth_load", 4),
    "planetary-stage": ("contact_safety", 1.4),
    "reducer": ("stage_1_centre_distance", 100),
    "ring-drive": ("belt_speed", 8),
    "safety-clutch": ("slip_torque", 40),
    "toothed-belt": ("ratio", 2),
    "two-shaft-gearbox": ("output_diameter", 51),
    "v-belt": ("ratio", 2),
    "variator": ("max_shift_speed", 3300),
    "variator-fit": ("drag_area", 1),
    "wind-gearbox": ("stage_1_face_width", 300),
}


@pytest.mark.parametrize("name", EQUALITIES)
def test_an_equality_is_met(name):
    output, value = EQUALITIES[name]
    result = solve(formulated(name, limits={output: {"min": value, "max": value}}))
    assert result.status != "infeasible"
    assert result.front[output].to_numpy() == pytest.approx(value, rel=1e-6)
