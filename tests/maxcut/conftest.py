import pytest


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    """Each composition takes seconds to compile; tests/problems shows that it changes nothing."""
    monkeypatch.setenv("METAHEUR_JIT", "0")
