"""The marked problems give the same results as machine code, as Python and through a subclass."""

import pickle

import numpy as np
import pytest

from metaheur import Iterations, Run, load_algorithm, offers, solve
from metaheur.compiled import jit
from metaheur.engine.run import workings
from metaheur_maxcut import Flip, MaxCut, PlaceNodes
from metaheur_qap import QAP, AssignFacilities, Swap
from metaheur_tsp import TSP, NearestNeighbour, OrOpt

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
    assert compiled[0].startswith(("yes", "in part: PlaceNodes has a hand-written fill"))
    assert "Mine is not marked" in unmarked[0]
    assert outcome(kind)[1:] == unmarked[1:] == compiled[1:]


@jit
def tour_of_the_methods(problem, construction, neighbourhood, run):
    """What a user's own marked search may call, and no preset does."""
    partial = construction.start(problem, run.rng)
    while len(elements := construction.candidates(problem, partial)[0]):
        construction.add(problem, partial, elements[0])
    solution, seen = construction.finish(problem, partial), 0
    for _ in range(5):
        move = neighbourhood.sample(problem, solution, run.rng)
        for key in neighbourhood.touches(problem, solution, move):
            seen = (3 * seen + hash(key)) % 1009
        neighbourhood.apply(problem, solution, move)
    for _ in neighbourhood.moves(problem, solution):
        seen += 1
    if offers(construction, "reopen"):
        partial = construction.reopen(problem, solution)
        construction.remove(problem, partial, construction.related(problem, partial, run.rng))
        for element in construction.placed(problem, partial):
            seen = (3 * seen + element) % 1009
    else:
        seen += int(problem.distance(0, 1))
    return seen, problem.objective(solution)


@pytest.mark.parametrize(
    ("problem", "construction", "neighbourhood"),
    [
        (MaxCut.read("torus400"), PlaceNodes(), Flip()),
        (QAP.read("floor20"), AssignFacilities(), Swap()),
        (TSP.read("r50"), NearestNeighbour(neighbours=4), OrOpt(neighbours=7)),
    ],
)
def test_the_other_methods_compile_too(problem, construction, neighbourhood):
    parts, run = (problem, construction, neighbourhood), Run(problem)
    assert tour_of_the_methods(*parts, run) == tour_of_the_methods.plain(*parts, Run(problem))
    assert workings(run).remarks.compiled


def test_neighbour_lists_of_many_lengths_share_their_room_and_are_not_pickled():
    points = np.random.default_rng(0).random((90, 2))
    problem = TSP(points)
    for count in [*range(1, 90), 1, 89, 10]:
        assert (problem._atlas(count).near == TSP(points)._atlas(count).near).all()
    assert len(pickle.dumps(problem)) == len(pickle.dumps(TSP(points)))
