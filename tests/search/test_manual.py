import re
import tomllib

import pytest

from metaheur import Iterations, read_problem, solve
from support.data import ROOT

METHODS = (ROOT / "docs" / "how-to" / "methods.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("example", re.findall(r"```toml\n(.*?)```", METHODS, re.DOTALL))
def test_each_config_in_the_manual_beats_one_descent(example):
    problem, config = read_problem("maxcut", "torus400"), tomllib.loads(example)
    plain = solve(problem, "grasp", stop=Iterations(1))
    descends = config.get("search", {}).get("name") == "descent"
    stop = Iterations(1 if "search" in config and not descends else 20)
    assert solve(problem, config, stop=stop).objective > plain.objective
