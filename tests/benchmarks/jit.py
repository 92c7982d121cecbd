"""What `@jit` gains over plain Python, what it loses to numba by hand, and what compiling costs.

Times are CPU seconds. Name sections to run only those: searches, hand, compiling.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import numba
import numpy as np

from metaheur import Descent, Grasp, Iterations, Run, solve
from metaheur.clock import CLOCK
from metaheur.compiled import below, stream
from metaheur_baselines import AnnealingSearch
from metaheur_search import IteratedLocalSearch, TabuSearch, VariableNeighbourhoodSearch
from support import marked as m

MODELS = {
    "linear ordering, 30 items": (m.LinearOrder.random(30), m.Append(), [m.Insert()]),
    "facility location, 40 sites": (
        m.Location.random(40, rent=400.0),
        m.Open(),
        [m.Toggle(), m.Exchange()],
    ),
    "assignment, 5 x 40": (m.Assignment.random(5, 40), m.Assign(), [m.Shift(), m.Trade()]),
    "quadratic bits, 150": (m.Quadratic.random(150), m.Fix(), [m.Flip()]),
}
SEARCHES = {
    "descent": Descent,
    "tabu": lambda moves: TabuSearch(moves, patience=40),
    "annealing": lambda moves: AnnealingSearch(moves, steps=500),
    "ILS": lambda moves: IteratedLocalSearch(Descent(moves), moves, patience=15),
    "VNS": lambda moves: VariableNeighbourhoodSearch(Descent(moves), moves, patience=1),
}


def run(problem, grasp, iterations, compiled):
    os.environ["METAHEUR_JIT"] = str(int(compiled))
    return solve(problem, grasp, stop=Iterations(iterations))


def searches():
    print("| Times faster than plain | " + " | ".join(SEARCHES) + " |")
    print("|---|" + "--:|" * len(SEARCHES))
    for name, (problem, construction, moves) in MODELS.items():
        cells = []
        for make in SEARCHES.values():
            grasp = Grasp(construction, search=make(moves))
            iterations = max(1, round(2 / run(problem, grasp, 2, False).seconds))
            plain = run(problem, grasp, iterations, False)
            fast = [run(problem, grasp, iterations, True) for _ in range(5)]
            assert fast[0].to_json()["solution"] == plain.to_json()["solution"]
            cells.append(plain.seconds / statistics.median(each.seconds for each in fast))
        print(f"| {name} | " + " | ".join(f"{cell:.0f}" for cell in cells) + " |", flush=True)


@numba.njit
def late_order(weight, order, length, steps, bits):
    best, cost, least, past = order.copy(), 0.0, 0.0, np.zeros(length)
    for step in range(steps):
        i, j = below(bits, len(order)), below(bits, len(order) - 1)
        j += j >= i
        item, total = order[i], 0
        for k in range(min(i + 1, j), max(i, j + 1)):
            total += weight[order[k], item] - weight[item, order[k]]
        trial = cost - (total if i < j else -total)
        if trial <= cost or trial <= past[step % length]:
            way = 1 if i < j else -1
            for k in range(i, j, way):
                order[k] = order[k + way]
            order[j], cost = item, trial
            if cost < least:
                best, least = order.copy(), cost
        past[step % length] = cost
    return best


@numba.njit
def late_bits(q, ones, gain, length, steps, bits):
    best, cost, least, past = (ones.copy(), gain.copy()), 0.0, 0.0, np.zeros(length)
    for step in range(steps):
        i = below(bits, len(ones))
        trial = cost - (-gain[i] if ones[i] else gain[i])
        if trial <= cost or trial <= past[step % length]:
            sign, ones[i], cost = -1 if ones[i] else 1, not ones[i], trial
            for j in range(len(ones)):
                if j != i:
                    gain[j] += 2 * sign * q[i, j]
            if cost < least:
                best, least = (ones.copy(), gain.copy()), cost
        past[step % length] = cost
    return best


def hand():
    os.environ["METAHEUR_JIT"] = "1"
    steps, bits = 2_000_000, stream(np.random.default_rng(0))
    order, quadratic = m.LinearOrder.random(50), m.Quadratic.random(500)

    def empty():
        return m.Fix().start(quadratic, None)

    cases = {
        "linear ordering, 50 items": (
            lambda: m.Late(m.Insert(), 100, steps).improve(order, np.arange(50), Run(order)),
            lambda: late_order(order.weight, np.arange(50), 100, steps, bits),
        ),
        "quadratic bits, 500": (
            lambda: m.Late(m.Flip(), 100, steps).improve(quadratic, empty(), Run(quadratic)),
            lambda: late_bits(quadratic.q, empty().bits, empty().gain, 100, steps, bits),
        ),
    }
    print("\n| Late acceptance | `@jit`, ns a step | numba by hand | Ratio |\n|---|--:|--:|--:|")
    for name, both in cases.items():
        rounds = [[timed(side) / steps * 1e9 for side in both] for _ in range(8)][1:]
        ours, theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
        ratio = statistics.median(a / b for a, b in rounds)
        print(f"| {name} | {ours:.1f} | {theirs:.1f} | {ratio:.2f} |")


def timed(function):
    began = CLOCK.now()
    function()
    return CLOCK.now() - began


PROGRAM = """
from metaheur import Descent, Grasp, Iterations, solve
from metaheur_search import Auto, IteratedLocalSearch
from support.marked import *
order, plan, moves = LinearOrder.random(50), Assignment.random(5, 40), [Shift(), Trade()]
solve({}, stop=Iterations(2))
"""
COMPILED = {
    "late acceptance": "order, Grasp(Append(), search=Late(Insert()))",
    "ILS, penalised": "plan, Grasp(Assign(), search=IteratedLocalSearch(Descent(moves), moves))",
    "`auto`": "order, Auto(Append(), [Insert()])",
    "`auto`, penalised": "plan, Auto(Assign(), moves)",
}


def compiling():
    print("\n| A whole process, s | First | Second |\n|---|--:|--:|")
    for name, arguments in COMPILED.items():
        command, times = [sys.executable, "-c", PROGRAM.format(arguments)], []
        with tempfile.TemporaryDirectory() as cache:
            environment = {**os.environ, "NUMBA_CACHE_DIR": cache, "METAHEUR_JIT": "1"}
            for _ in range(2):
                before = os.times().children_user
                subprocess.run(command, env=environment, check=True)
                times.append(os.times().children_user - before)
        print(f"| {name} | {times[0]:.1f} | {times[1]:.1f} |", flush=True)


if __name__ == "__main__":
    CLOCK.source = time.process_time
    for section in sys.argv[1:] or ("searches", "hand", "compiling"):
        globals()[section]()
