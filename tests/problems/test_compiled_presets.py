"""The marked problems give the same results as machine code, as Python and through a subclass."""

import pickle

import numpy as np
import pytest

from metaheur import Iterations, load_algorithm, solve
from metaheur_maxcut import MaxCut
from metaheur_qap import QAP
from metaheur_tsp import TSP

CASES = [
    (MaxCut, "torus400", "vns", {"search.patience": 1}),
    (QAP, "floor20", "grasp", {}),
    (TSP, "r50", "default", {"search.patience": 50}),
]


@pytest.mark.parametrize(("kind", "name", "preset", "changes"), CASES)
def test_compiling_changes_nothing(kind, name, preset, changes, monkeypatch):
    def outcome(cls):
        problem = cls.read(name)
        algorithm = load_algorithm(kind.read(name), preset, changes)
        result = solve(problem, algorithm, stop=Iterations(3), seed=4)
        return result.compiled, problem.encode(result.solution), result.evaluations

    compiled, unmarked = outcome(kind), outcome(type("Mine", (kind,), {}))
    monkeypatch.setenv("METAHEUR_JIT", "0")
    assert compiled[0]
    assert outcome(kind) == unmarked == (False, *compiled[1:])


def test_neighbour_lists_of_many_lengths_share_their_room_and_are_not_pickled():
    points = np.random.default_rng(0).random((90, 2))
    problem = TSP(points)
    for count in [*range(1, 90), 1, 89, 10]:
        assert (problem._atlas(count).near == TSP(points)._atlas(count).near).all()
    assert len(pickle.dumps(problem)) == len(pickle.dumps(TSP(points)))
