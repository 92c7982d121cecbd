"""The pytest plugin of metaheur's law kit: a test case for each registered part.

pytest loads it in every run, so it stands outside the package `metaheur`, and imports nothing of
that until a test asks.
"""

from __future__ import annotations

from typing import Any

import pytest


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "metaheur(*problems): run the test once for each part of these problems, with the part's "
        "laws as its argument check_part; with no names, for every part that is installed",
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    marker = metafunc.definition.get_closest_marker("metaheur")
    if marker is None or "check_part" not in metafunc.fixturenames:
        return
    from metaheur.config import registry
    from metaheur.errors import MetaheurError
    from metaheur.testing.suite import general_checks, registered_checks

    checks = [] if marker.args else general_checks()
    broken = {}
    for problem in marker.args or registry.entries("problems"):
        try:
            checks += registered_checks(problem)
        except MetaheurError as error:  # One broken plugin must not hide the others.
            broken[f"{problem}-problem-{problem}"] = error
    cases = {f"{one.scope}-{one.label}".replace(" ", "-"): one for one in checks} | broken
    metafunc.parametrize("check_part", cases.values(), ids=list(cases), indirect=True)


@pytest.fixture
def check_part(request: pytest.FixtureRequest) -> Any:
    """Call it to run one part's laws: `check_part(problems=None, **options)`."""
    if not hasattr(request, "param"):
        pytest.fail('check_part needs the mark @pytest.mark.metaheur("PROBLEM")', pytrace=False)
    from metaheur.testing.cases.attempts import Unfit

    def run(*problems: Any, **options: Any) -> Any:
        __tracebackhide__ = True
        if isinstance(request.param, Exception):
            raise request.param
        try:
            return request.param(*problems, **options)
        except Unfit as error:
            pytest.skip(str(error))

    return run
