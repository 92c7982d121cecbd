"""What counting evaluations costs, as a share of a run's processor time.

Shipped searches report in bulk. Their share is the calls of `Run.count` in a run, times the cost of
one, which a difference of two timings is too noisy to show. A user's own search has every call
counted, and is timed beside a copy that is not: the median ratio of alternating rounds.
"""

import inspect
import os
import statistics
import time
import timeit
from unittest import mock

import attrs

from benchmarks.overhead import Adjacent
from metaheur import (
    Alpha,
    Descent,
    Grasp,
    Iterations,
    Neighbourhood,
    Run,
    Search,
    Seconds,
    read_problem,
    solve,
)
from metaheur.compiled import jit
from support import marked, toys

TARGET, ROUNDS = 0.03, 41
PRESETS = {
    ("tnllp", "n28"): ["default", "g1", "g1+", "san", "sal"],
    ("backbone", "n14"): ["default"],
    ("maxcut", "torus400"): ["default", "grasp", "tabu"],
    ("qap", "floor20"): ["default", "grasp"],
    ("setcover", "r30"): ["grasp", "san"],
    ("tsp", "r50"): ["default", "grasp"],
}


@jit
@attrs.frozen
class Uncounted(Search):
    """`marked.Late`, but it claims to count for itself, and does not."""

    neighbourhood: Neighbourhood
    length: int = 100
    steps: int = 5000

    counts = True
    improve = inspect.unwrap(marked.Late.improve)


def share_of_reports(problem, algorithm):
    run, stop, calls, count = Run(problem), Seconds(0.5), 0, Run.count
    each = min(timeit.repeat(lambda: run.count(1), number=10_000, timer=time.process_time)) / 10_000

    def noting(self, evaluations=1):
        nonlocal calls
        calls += 1
        count(self, evaluations)

    solve(problem, algorithm, stop=stop)
    with mock.patch.object(Run, "count", noting):
        result = solve(problem, algorithm, stop=stop)
    return calls * each / (result.cpu_seconds - calls * each)  # `noting` costs as much again.


def share_of_watching(problem, construction, neighbourhood, steps):
    pair = [
        Grasp(construction, search=cls(neighbourhood, steps=steps), stop=Iterations(1))
        for cls in (marked.Late, Uncounted)
    ]
    rounds = [[solve(problem, grasp) for grasp in pair] for _ in range(ROUNDS)]
    counted, bare = rounds[0]
    assert counted.objective == bare.objective and bare.evaluations < 9 < counted.evaluations
    return statistics.median(one.cpu_seconds / other.cpu_seconds for one, other in rounds) - 1


def shares():
    for (name, instance), presets in PRESETS.items():
        for preset in presets:
            problem = read_problem(name, instance)
            yield f"{name} {instance}, {preset}", share_of_reports(problem, preset)
    grasp = Grasp(toys.Append(), Alpha(0.5), Descent([Adjacent()]))
    for size in (10, 40):
        problem = toys.Ordering.random(size)
        yield f"plain Python, descent, {size} items", share_of_reports(problem, grasp)
    parts = marked.LinearOrder.random(30), marked.Append(), marked.Insert()
    yield "a user's search, compiled", share_of_watching(*parts, steps=500_000)
    with mock.patch.dict(os.environ, METAHEUR_JIT="0"):
        yield "a user's search, plain Python", share_of_watching(*parts, steps=2000)


def main():
    print("| Run | Counting | Target |")
    print("|---|--:|--:|")
    for name, share in shares():
        print(f"| {name} | {share:.2%} | ≤ {TARGET:.0%} |", flush=True)


if __name__ == "__main__":
    main()
