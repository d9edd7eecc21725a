import math

import pytest

from tests.synth.winch import STUDY, check, refusal, registered  # noqa: F401


def with_claim(entries):
    return f"claims = [{{ {entries} }}]\n{STUDY}"


def judged(entries, **design):
    (claim,) = check(with_claim(entries)).claims
    return claim.judge(design)


@pytest.mark.parametrize(
    ("bounds", "low", "high"),
    [
        ('value = "0.2 kN·m", tolerance = "0,5 %"', 199, 201),
        ('value = -200, tolerance = "±1%"', -202, -198),
        ('value = 0.3, tolerance = "100 N·mm"', 0.2, 0.4),
        ('min = 5, max = "7 Nm"', 5, 7),
    ],
)
def test_a_claim_holds_up_to_its_bounds_and_no_further(bounds, low, high):
    verdicts = [
        judged(f'output = "Torque", {bounds}', torque=found)["verdict"]
        for found in (low - 1e-6, low, high, high + 1e-6, math.nan)
    ]
    assert verdicts == ["failed", "reproduced", "reproduced", "failed", "failed"]


def test_a_tolerance_in_per_cent_is_relative_even_for_a_percentage():
    assert judged('output = "slip", value = "2 %", tolerance = "1 %"', slip=2)["tolerance"] == 0.02
    assert judged('output = "slip", value = "2 %", tolerance = 1', slip=2)["tolerance"] == 1


def test_a_misprint_is_corrected_only_if_our_value_holds():
    entries = 'output = "torque", min = 5, printed = "4 N*m", why = "A slip.", source = "Table 1"'
    assert judged(entries, torque=4)["verdict"] == judged(entries)["verdict"] == "failed"
    assert judged(entries, torque=6) == {
        "output": "torque",
        "verdict": "corrected",
        "found": 6,
        "min": 5,
        "printed": "4 N*m",
        "why": "A slip.",
        "source": "Table 1",
    }


def test_an_unchecked_claim_is_recorded_without_an_output():
    assert judged('statement = "Quieter.", unchecked = "No data.", source = "p. 3"') == {
        "verdict": "unchecked",
        "statement": "Quieter.",
        "unchecked": "No data.",
        "source": "p. 3",
    }


@pytest.mark.parametrize(
    ("entries", "key", "fix"),
    [
        ("min = 1", ".output", "Name the output"),
        ('output = "torqe", min = 1', ".output", '"torque"'),
        ('output = "torque", value = 1', "", '"tolerance"'),
        ('output = "torque", value = 1, tolerance = 1, min = 0', "", "either"),
        ('output = "torque", value = "1 mm", tolerance = 1', ".value", "N*m"),
        ('output = "torque", value = 1, tolerance = -1', ".tolerance", "negative"),
        ('output = "torque", min = 2, max = 1', "", "Swap"),
        ('output = "torque", min = 1, printed = 2', ".why", "why"),
        ('output = "torque", min = 1, printed = nan, why = "x"', ".printed", "finite"),
        ('output = "torque", min = 1, kind = "figure"', ".source", "where the figure is from"),
        ('output = "torque", min = 1, kind = "guess"', ".kind", "effect"),
        ('unchecked = "No data."', ".statement", "claims"),
        ('statement = "x", unchecked = " "', ".unchecked", "lacking"),
        ('statement = "x", unchecked = "y", output = "torque"', ".output", "Remove"),
    ],
)
def test_a_bad_claim_names_its_key_and_the_fix(entries, key, fix):
    (error,) = refusal(with_claim(entries)).errors
    assert error.key == f"claims[1]{key}"
    assert fix in error.message
