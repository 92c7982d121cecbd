"""Generalised assignment: `default` beside HiGHS and CP-SAT, in 3 s of processor time each.

The solvers' own limits are in wall time, so their solutions are timed as they come. Each runs in a
process of its own: OR-Tools carries another build of HiGHS, which clashes with highspy's.
"""

import math
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec
from multiprocessing import get_context
from statistics import mean

import numpy as np

from metaheur import Seconds, solve
from metaheur.clock import CLOCK
from metaheur_assignment import GeneralisedAssignment
from support.data import DATA, exit_without_data, optima

SECONDS = 3


class Watch:
    """The best cost that a solver reports in time."""

    def __init__(self):
        self.end, self.cost = time.process_time() + SECONDS, math.inf

    def over(self):
        return time.process_time() > self.end

    def note(self, cost):
        if not self.over():
            self.cost = min(self.cost, round(cost))


def ours(problem):
    CLOCK.source = time.process_time
    result = solve(problem, stop=Seconds(SECONDS), seed=1)
    chosen = np.eye(len(problem.costs))[:, result.solution.agents]
    assert ((chosen * problem.needs).sum(axis=1) <= problem.capacities).all()
    return (chosen * problem.costs).sum(), result.status == "optimal"


def highs(problem):
    import highspy

    model = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(option, value)
    chosen = model.addBinaries(*problem.costs.shape)
    for column in chosen.T:
        model.addConstr(column.sum() == 1)
    for row, needs, capacity in zip(chosen, problem.needs, problem.capacities, strict=True):
        model.addConstr((row * needs).sum() <= capacity)
    model.setObjective((chosen * problem.costs).sum(), highspy.ObjSense.kMinimize)
    watch = Watch()
    model.cbMipImprovingSolution += lambda e: watch.note(e.data_out.objective_function_value)
    model.cbMipInterrupt += lambda event: event.interrupt(watch.over())
    model.run()
    return (
        watch.cost,
        model.getModelStatus() == highspy.HighsModelStatus.kOptimal and not watch.over(),
    )


def cp_sat(problem, workers):
    from ortools.sat.python import cp_model

    model, solver, total = cp_model.CpModel(), cp_model.CpSolver(), cp_model.LinearExpr.weighted_sum
    chosen = np.array([[model.new_bool_var("") for _ in row] for row in problem.costs])
    for column in chosen.T:
        model.add_exactly_one(column)
    for row, needs, capacity in zip(chosen, problem.needs, problem.capacities, strict=True):
        model.add(total(list(row), needs.astype(int).tolist()) <= int(capacity))
    model.minimize(total(list(chosen.flat), problem.costs.astype(int).ravel().tolist()))
    solver.parameters.num_workers = workers
    watch, finished = Watch(), threading.Event()

    class Noting(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            watch.note(self.objective_value)

    def stop_in_time():
        while not finished.wait(0.05):
            if watch.over():
                solver.stop_search()

    threading.Thread(target=stop_in_time, daemon=True).start()
    status = solver.solve(model, Noting())
    finished.set()
    return watch.cost, status == cp_model.OPTIMAL and not watch.over()


def main():
    exit_without_data()
    solvers = {"`default`": ours, "HiGHS": highs}
    if find_spec("ortools"):
        solvers |= {f"CP-SAT, workers: {n}": partial(cp_sat, workers=n) for n in (1, 8)}
    else:
        print("Skipped: CP-SAT needs pip install '.[bench]'.")
    references = {name: value for name, (value, _) in optima("gap").items()}
    problems = [GeneralisedAssignment.read(DATA / "gap" / f"{name}.txt") for name in references]
    print("| Gap, %; * is proved |", " | ".join(references), "| mean |")
    print("|---|" + "--:|" * (len(references) + 1))
    for label, solver in solvers.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            costs, proofs = zip(*pool.map(solver, problems), strict=True)
        gaps = 100 * (np.array(costs) / list(references.values()) - 1)
        cells = (f"{gap:.2f}{'*' * proved} |" for gap, proved in zip(gaps, proofs, strict=True))
        print(f"| {label} |", *cells, f"{mean(gaps):.2f} |", flush=True)
    print("\nThe target for `default` is at most 0.8, with every plan feasible.")


if __name__ == "__main__":
    main()
