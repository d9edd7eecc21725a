"""A batch's summary counts printed figures, described effects and our own values apart."""

import pytest

from synth.execution.batch_summary import Entry, write_summary
from tests import rod

STRESS = {"output": "stress", "value": 160, "tolerance": 2}
MISPRINT = {**STRESS, "source": "Roe", "why": "A slip."}


@pytest.fixture
def summarise(tmp_path):
    def summarise(*claims):
        result = rod.solve(variables={"area": 125, "length": 1000}, claims=list(claims))
        write_summary(tmp_path, {"rod": Entry.of(result)})
        texts = ((tmp_path / name).read_text("utf-8") for name in ("README.md", "index.html"))
        return *texts, [claim["verdict"] for claim in result.claims]

    return summarise


@pytest.mark.parametrize(
    ("claim", "tally", "row"),
    [
        (
            {**STRESS, "source": "Roe"},
            "Printed figures: 1 reproduced.",
            "stress | Roe | 160 MPa | 160 MPa | reproduced (± 2 MPa)",
        ),
        (
            {**MISPRINT, "printed": "106 MPa"},
            "Printed figures: 1 corrected.",
            "stress | Roe | 106 MPa | 160 MPa | corrected to 160 ± 2 MPa. A slip.",
        ),
        (
            {**MISPRINT, "printed": "2 rods halve it"},
            "Described effects: 1 corrected.",
            "2 rods halve it (stress) | Roe | 160 ± 2 MPa | 160 MPa | corrected. A slip.",
        ),
        (
            {"output": "stress", "min": 0, "source": "Roe", "statement": "It pulls"},
            "Described effects: 1 reproduced.",
            "It pulls (stress) | Roe | ≥ 0 MPa | 160 MPa | reproduced",
        ),
        (
            {"output": "stress", "min": 140, "max": 150, "source": "Roe", "kind": "figure"},
            "Printed figures: 1 failed.",
            "stress | Roe | 140 to 150 MPa | 160 MPa | failed",
        ),
        (
            {**STRESS, "value": 100},
            "Our own values: 1 failed.",
            "stress |  | 100 ± 2 MPa | 160 MPa | failed",
        ),
    ],
)
def test_each_kind_of_claim_has_its_own_count_and_columns(summarise, claim, tally, row):
    readme, index, _ = summarise(claim)
    assert f"\n1 study. {tally}\n" in readme
    assert f"\n| {row} |\n" in readme
    assert f"1 study. {tally}<" in index
    assert ("| Printed |" in readme) == tally.startswith("Printed")


def test_what_bears_out_no_source_leaves_the_summary_as_it_is(summarise):
    readme, index, verdicts = summarise(
        STRESS,
        {**STRESS, "source": "Our first run", "kind": "own"},
        {**MISPRINT, "printed": 106, "source": " "},
        {"statement": "It lasts", "unchecked": "No data."},
    )
    assert verdicts == ["reproduced", "reproduced", "corrected", "unchecked"]
    assert "1 study. Our own values: 3 held.<" in index
    assert readme == summarise()[0]
