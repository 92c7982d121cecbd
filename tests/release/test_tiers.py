"""A fast tier that a class no longer writes by hand can still be called, as in release 1.0."""

import numpy as np

from metaheur import Rule, Run, offers
from metaheur_qap import QAP, AssignFacilities, Swap


def test_the_tiers_of_qap_do_their_work():
    problem = QAP(*np.random.default_rng(0).integers(20, size=(2, 7, 7)))
    run, build, swap = Run(problem), AssignFacilities(), Swap()
    partial = build.start(problem, run.rng)
    build.fill(problem, partial, Rule(alpha=0.5, size=3, bias=1.0), run)
    solution = build.finish(problem, partial)
    before = problem.objective(solution)
    total = swap.anneal(problem, solution, 500.0, 50, run.rng) + swap.sweep(problem, solution, run)
    moves, deltas = swap.deltas(problem, solution)
    assert problem.objective(solution) == before + total
    assert (len(moves), deltas.min() >= 0, offers(swap, "sweep")) == (21, True, False)
