"""Every installed part keeps the laws. A new part joins by being registered."""

import pytest


@pytest.mark.metaheur
def test_laws(check_part):
    assert check_part(examples=40)
