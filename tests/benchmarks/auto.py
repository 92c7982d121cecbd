"""`auto`, untuned, on textbook models: its gap after 3 s, and how well it keeps that limit.

Times are CPU seconds. Name sections to run only those: ordering, median, assignment.
"""

import statistics
import sys
import time

import numpy as np
from scipy import optimize, sparse

from metaheur import Grasp, Iterations, Seconds, solve
from metaheur.clock import CLOCK
from metaheur_baselines import AnnealingSearch
from support import marked as m
from support.data import DATA, optima

LIMIT = 3


def report(title, cases, construction, neighbourhoods):
    config = {"name": "auto", "construction": construction, "neighbourhoods": neighbourhoods}
    gaps, longest = [], 0.0
    print(f"\n| {title} | Reference | `auto` | Gap |\n|---|--:|--:|--:|")
    for name, problem, reference in cases:
        result = solve(problem, config, stop=Seconds(LIMIT))
        if problem.maximise:
            reference = max(reference, result.objective)
        gaps.append(abs(result.objective - reference) / reference)
        longest = max(longest, result.seconds)
        print(
            f"| {name} | {reference:,.0f} | {result.objective:,.0f} | {gaps[-1]:.3%} |", flush=True
        )
    print(f"Mean gap {statistics.mean(gaps):.3%}; the longest run took {longest:.2f} s.")


def ordering():
    """The reference is the best of two coolings of 50 million moves."""
    search = AnnealingSearch([m.Insert()], levels=100, steps=500_000, hot=0.05, cold=0.0001)
    long = Grasp(m.Append(), search=search, stop=Iterations(2))
    problems = [m.LinearOrder.random(size, seed=size) for size in (100, 150, 200, 250)]
    cases = ((f"{len(each.weight)} items", each, solve(each, long).objective) for each in problems)
    report("Linear ordering", cases, m.Append(), [m.Insert()])


def median():
    """The reference is the optimum, by HiGHS."""
    sizes = (200, 10), (200, 40), (300, 30), (400, 20), (400, 80)
    problems = [m.Location.random(points, size, seed=points + size) for points, size in sizes]
    cases = ((f"{len(p.distance)} points, p = {p.size}", p, optimum(p)) for p in problems)
    report("p-median", cases, m.Open(), [m.Exchange()])


def optimum(problem):
    """By a relaxation to each client's nearest sites, widened until its answer is exact."""
    n = len(problem.distance)
    near = min(n, 6 * n // problem.size)
    while True:
        sites = np.argsort(problem.distance, axis=1, kind="stable")[:, :near]
        costs = np.take_along_axis(problem.distance, sites, axis=1)
        pairs = np.arange(n * (near - 1))
        # Each client may also be served at its last distance from nowhere: a relaxation.
        opened = sparse.coo_array(
            (np.ones(len(pairs)), (pairs, sites[:, :-1].ravel())), (len(pairs), n)
        )
        once = sparse.kron(sparse.eye(n), np.ones((1, near - 1)))
        rows = sparse.block_array(
            [[sparse.eye(len(pairs)), -opened], [once, None], [None, np.ones((1, n))]]
        )
        upper = np.r_[np.zeros(len(pairs)), np.ones(n), problem.size]
        found = optimize.milp(
            np.r_[(costs[:, :-1] - costs[:, -1:]).ravel(), np.zeros(n)],
            constraints=optimize.LinearConstraint(rows, ub=upper),
            integrality=np.r_[np.zeros(len(pairs)), np.ones(n)],
            bounds=(0, 1),
            options={"mip_rel_gap": 0},
        )
        value = problem.distance[found.x[-n:] > 0.5].min(axis=0).sum()
        if value <= found.fun + costs[:, -1].sum() + 0.5:
            return value
        near = min(n, 2 * near)


def assignment():
    def cases():
        for name, (value, _) in optima("gap").items():
            numbers = np.array((DATA / "gap" / f"{name}.txt").read_text().split(), int)
            agents, jobs = numbers[:2]
            cost, use = numbers[2:-agents].reshape(2, agents, jobs)
            yield name, m.Assignment(cost, use, numbers[-agents:]), value

    if optima("gap"):
        report("Generalised assignment", cases(), m.Assign(), [m.Shift(), m.Trade()])


if __name__ == "__main__":
    CLOCK.source = time.process_time
    for section in sys.argv[1:] or ("ordering", "median", "assignment"):
        globals()[section]()
