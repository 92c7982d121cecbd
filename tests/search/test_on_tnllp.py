import pytest

from metaheur import Iterations, Target, read_problem, solve
from support.data import DATA, needs_data, optima


@needs_data
@pytest.mark.parametrize("preset", ["grasp-reactive", "grasp-relinking", "vns", "tabu"])
def test_each_method_reaches_a_proved_optimum(preset):
    problem = read_problem("tnllp", DATA / "tnllp" / "n14-n5-k5.json")
    optimum, _ = optima("tnllp")["n14-n5-k5"]
    result = solve(problem, preset, stop=Iterations(200) | Target(optimum))
    assert result.objective == optimum
