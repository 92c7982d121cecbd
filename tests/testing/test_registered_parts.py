"""Every installed part keeps the laws, with no waiver. A new part joins by being registered."""

import pytest


@pytest.mark.metaheur
def test_laws(check_part):
    """Compiling takes seconds for each part, so tests/benchmarks/laws.py does that."""
    report = check_part(examples=20, compiled=False)
    assert report
    assert not any("dead end" in note for note in report.notes), report
