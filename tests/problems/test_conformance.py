"""The suite that every installed problem passes. A new one needs only its entry point."""

import re
import tomllib

import pytest
import tomli_w

import synth
from synth._util.atomic import write_atomically
from synth.studies.template import template
from tests.problems.conformance import PROBLEMS, checked, declarations, unclear, undeclared
from tests.studies import run_text

SWITCH = re.compile(r"#([\w.]+) = ")


@pytest.fixture(scope="module", params=PROBLEMS)
def text(request):
    return template(request.param)


@pytest.fixture(scope="module")
def folder(text, common_folder):
    """Where the page's tests have the same result."""
    return common_folder / "results" / "runs" / f"{tomllib.loads(text)['problem']}-1"


@pytest.fixture(scope="module")
def result(text, folder, common_folder):
    study = common_folder / f"{tomllib.loads(text)['problem']}.toml"
    write_atomically(study, text.encode())
    return synth.run(study, out=folder, jobs=1)


def test_the_template_solves(text, result):
    assert result.problem == tomllib.loads(text)["problem"]
    assert result.status in ("optimal", "feasible")


def test_its_design_fixed_and_evaluated_again_gives_the_same_outputs(text, result, tmp_path):
    design = {name: result.best[name] for name in result.variables}
    again = run_text(tmp_path, tomli_w.dumps(tomllib.loads(text) | {"variables": design}), jobs=1)
    assert again.status == "feasible"
    searched = result.designs[result.design - 1]
    expected = {
        name: value if isinstance(value, str) else pytest.approx(value, rel=1e-9)
        for name, value in searched.items()
    }
    assert {name: again.best[name] for name in searched} == expected


def test_the_result_is_stored_and_loads(result, folder):
    assert synth.load(folder).to_json() == result.to_json()


def test_every_output_is_declared(text, result):
    assert undeclared(checked(text).problem, result) == []


def test_every_declaration_can_be_read_alone(text):
    study = checked(text)
    reasons = {each[0]: unclear(*each) for each in declarations(study.module.Inputs, study.problem)}
    assert {key: reason for key, reason in reasons.items() if reason} == {}


def test_the_template_draws_no_warning(text):
    assert checked(text).notes == []


def test_each_commented_line_can_be_switched_on(text):
    lines = text.splitlines()
    switches = [index for index, line in enumerate(lines) if SWITCH.match(line)]
    assert len(switches) > 4
    for index in switches:
        try:
            study = checked("\n".join([*lines[:index], lines[index][1:], *lines[index + 1 :]]))
        except synth.InputError as error:
            # An input may need or exclude another, but the line itself must be sound.
            assert error.key.startswith("inputs"), lines[index]
            assert not re.search(
                "unknown|out of range|is not a |cannot be conv|must be a", str(error)
            )
        else:
            assert study.notes == [], lines[index]
