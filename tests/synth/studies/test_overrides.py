import pytest

from synth import Limit, Problem, Real
from synth._util.errors import ErrorCollector
from synth.studies.overrides import with_variables
from tests.studies import ISO_EXAMPLE, edited
from tests.synth.winch import STUDY, check, refusal, registered  # noqa: F401


def formulated(extra):
    return check(STUDY + extra).problem


def test_a_value_fixes_a_list_chooses_and_a_table_narrows():
    variables = formulated(
        '[variables]\nradius = { min = "3 in" }\nlayers = "2"\nmodule = ["0.0025 m", 1]\n'
        "grooves = { max = 15 }\nknot_1 = [0.2, 0.4]"
    ).variables
    assert (variables["radius"].low, variables["radius"].high) == (76.2, 150)
    assert variables["layers"].values == (2,)
    assert variables["module"].values == (2.5, 1)
    assert variables["grooves"].values == (10,)
    assert variables["knot_1"].values == (0.2, 0.4)


def test_a_range_may_be_widened_as_far_as_the_variable_is_valid():
    assert formulated("[variables]\nradius = { max = 400 }").variables["radius"].high == 400


@pytest.mark.parametrize("setting", [2, [2, 3], {"max": 4}])
def test_a_variable_keeps_its_label_however_it_is_set(setting):
    problem = Problem({"d": Real(1, 5, "mm", label="Wire diameter")}, dict)
    changed = with_variables(problem, {"d": setting}, ErrorCollector())
    assert changed.variables["d"] != problem.variables["d"]
    assert changed.variables["d"].label == "Wire diameter"


def test_objectives_replace_the_problems_own():
    problem = formulated('[objectives]\nmaximise = ["radius", "undeclared"]')
    assert (problem.minimise, problem.maximise) == ((), ("radius", "undeclared"))


def test_limits_add_to_the_problems_own_or_replace_them_by_name():
    assert formulated('[limits]\nslip = { max = "2 %" }').limits == {
        "torque": Limit(min=1, max=900),
        "slip": Limit(max=2),
    }
    assert formulated('[limits]\ntorque = { max = "1 kNm" }').limits == {"torque": Limit(max=1000)}


def test_the_same_overrides_hold_for_other_inputs():
    study = check(STUDY + "[variables]\nlayers = 2\n[limits]\nslip = { max = 2 }")
    problem = study.problem_for(study.inputs.model_copy(update={"speed": 60}))
    assert (problem.variables, problem.limits) == (study.problem.variables, study.problem.limits)


def test_a_misspelt_output_is_named_even_where_the_variables_are_impossible():
    text = edited(ISO_EXAMPLE, ('"500 mm"', '"50 mm"'), extra="[limits]\nmas = { max = 1 }")
    (error,) = refusal(text).errors
    assert (error.key, error.message) == (
        "limits.mas",
        'unknown output "mas". Did you mean "mass"?',
    )


@pytest.mark.parametrize(
    ("section", "line", "key", "fix"),
    [
        ("variables", "radius = 1e5", "radius", "at most 10000 mm"),
        ("variables", 'radius = { min = "1 kg" }', "radius.min", '"1.5 mm"'),
        ("variables", "radius = { min = 200 }", "radius", "both min and max"),
        ("variables", "radius = { low = 60 }", "radius.low", "min, max"),
        ("variables", "radius = {}", "radius", "min = 1"),
        ("variables", "radius = []", "radius", "at least one"),
        ("variables", "layers = 2.5", "layers", "whole number"),
        ("variables", "grooves = 15", "grooves", "10, 20"),
        ("variables", "grooves = { min = 11, max = 12 }", "grooves", "Widen"),
        ("variables", 'finish = "paintd"', "finish", '"painted"'),
        ("variables", "finish = { min = 1 }", "finish", "one name"),
        ("variables", "torque = 5", "torque", "[limits]"),
        ("variables", "speed = 5", "speed", "[inputs]"),
        ("objectives", 'minimise = ["torq"]', "minimise", '"torque"'),
        ("limits", "torque = 5", "torque", "min = 1"),
        ("limits", "torque = { min = 5, max = 2 }", "torque", "Swap"),
        ("limits", "slip = { max = 5 }\nSlip = { min = 1 }", "Slip", "twice"),
        ("limits", "finish = { max = 5 }", "finish", "number"),
    ],
)
def test_a_bad_override_names_its_key_and_the_fix(section, line, key, fix):
    (error,) = refusal(f"{STUDY}[{section}]\n{line}").errors
    assert error.key == f"{section}.{key}"
    assert fix in error.message


def test_an_objective_that_is_no_output_is_not_called_misplaced():
    said = str(refusal(STUDY + '[objectives]\nminimise = ["nonsense"]'))
    assert "nonsense" in said
    assert "does not belong here" not in said
