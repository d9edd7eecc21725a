from synth._util import size_limits as sizes
from tests.studies import STUDIES


def test_the_manual_states_every_limit():
    page = (STUDIES.parent / "docs" / "study-file.md").read_text(encoding="utf-8")
    limits = {name: most for name, most in vars(sizes).items() if name.startswith("MOST_")}
    assert len(limits) > 10
    for name, most in limits.items():
        assert (
            f" {most // 10**6} MB" if name.endswith("BYTES") else f" {most:,} "
        ) in page.replace(";", " "), name
