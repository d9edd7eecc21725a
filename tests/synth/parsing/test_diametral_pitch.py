"""A diametral pitch stands for a module, and for nothing else."""

import pytest
from pytest import approx

import synth
from problems.gears.layshaft import problem as layshaft
from synth.parsing.quantities import read_quantity
from synth.studies.source import StudyFile
from synth.studies.sweep import read_sweep, split_sweep, understood
from tests.synth.winch import STUDY, check, registered  # noqa: F401


@pytest.mark.parametrize(
    "text", ["20 DP", "20DP", "20 dp", "DP 20", "20 diametral pitch", "20 D.P."]
)
@pytest.mark.parametrize("name", ["module", "stage_1_module", "modules[2]", "variables.module.max"])
def test_each_spelling_wherever_a_module_goes(text, name):
    assert read_quantity(text, "mm", name) == 1.27
    assert read_quantity(text, "in", name) == 0.05


def test_a_list_of_modules():
    gears = [{"ratio": 2, "hours": 5}, {"ratio": 1}]
    inputs = layshaft.Inputs(torque=200, speed=3000, gears=gears, modules=["10 DP", 3, "8 DP"])
    assert inputs.modules == [2.54, 3, 3.175]


@pytest.mark.parametrize("ends", [(24, 12), (12, 24)])
def test_a_range_may_be_either_way_round(ends):
    setting = 'module = {{ min = "{} DP", max = "{} DP" }}\n'.format(*ends)
    problem = check(f"{STUDY}[variables]\n{setting}[limits]\n{setting}").problem
    own = check().problem.variables["module"].values
    assert problem.variables["module"].values == tuple(m for m in own if 1.058 < m < 2.117)
    limit = problem.limits["module"]
    assert (limit.min, limit.max) == approx((25.4 / 24, 25.4 / 12))


@pytest.mark.parametrize(
    ("setting", "words"), [('radius = "20 DP"', "only a module"), ('module = "0 DP"', "above 0")]
)
def test_a_pitch_that_is_no_module_is_refused(setting, words):
    with pytest.raises(synth.InputError, match=words):
        check(f"{STUDY}[variables]\n{setting}")


@pytest.mark.parametrize(
    "sweep",
    [
        'module = ["12 DP", "16 DP", "20 DP"]',
        'module = { min = "20 DP", max = "12 DP", step = "4 DP" }',
        'module = { min = "12 DP", max = "20 DP", count = 3 }',
        'cases = "cases.csv"',
    ],
)
def test_a_sweep_steps_through_the_pitches(tmp_path, sweep):
    (tmp_path / "cases.csv").write_text("Module (DP)\n12\n16\n20\n")
    (tmp_path / "s.toml").write_text(f'problem = "gear-pair"\n[sweep]\n{sweep}')
    file = StudyFile.read(tmp_path / "s.toml")
    found = read_sweep(file, *split_sweep(file.parse()))
    modules = [understood(found.keys[n], v) for case in found.cases for n, v in case.items()]
    assert modules == approx([25.4 / 12, 25.4 / 16, 1.27])
