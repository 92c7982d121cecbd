import pytest

from support.studies import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes most of a small study's time."""
    monkeypatch.setattr("metaheur.study.reports.figures.draw_figures", lambda *_: {})
