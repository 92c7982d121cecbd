"""A researcher's own marked search runs on the parts as machine code."""

import attrs

from metaheur import Construction, Grasp, Iterations, Neighbourhood, Search, solve
from metaheur.compiled import jit
from metaheur_backbone import Backbone, DemandAllocation, Rehome


@jit
@attrs.frozen
class Rebuild(Search):
    construction: Construction
    neighbourhood: Neighbourhood

    def improve(self, problem, solution, run):
        construction, moves = self.construction, self.neighbourhood
        for _ in range(30):
            trial = construction.reopen(problem, solution)
            construction.remove(problem, trial, construction.related(problem, trial, run.rng))
            for demand in construction.candidates(problem, trial)[0]:
                construction.add(problem, trial, demand)
            trial = construction.finish(problem, trial)
            move = moves.sample(problem, trial, run.rng)
            if move is not None and moves.delta(problem, trial, move) < 0:
                moves.apply(problem, trial, move)
            if problem.cached_objective(trial) < problem.cached_objective(solution):
                solution = trial
                run.offer(solution)
        return solution


def test_the_result_is_that_of_plain_python(monkeypatch):
    problem = Backbone.read("n14", protect="node", modules="2500:2500,10000:6250", max_hops=5)
    built = solve(problem, Grasp(DemandAllocation()), stop=Iterations(1))
    grasp = Grasp(DemandAllocation(), search=Rebuild(DemandAllocation(), Rehome()))
    compiled = solve(problem, grasp, stop=Iterations(1))
    monkeypatch.setenv("METAHEUR_JIT", "0")
    plain = solve(problem, grasp, stop=Iterations(1))
    assert compiled.compiled.startswith("in part")  # The construction has its own `fill`.
    assert compiled.objective == plain.objective < built.objective
