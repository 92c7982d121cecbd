"""Workers count as one process does, and share a limit of evaluations or processor time."""

import os
import time

import attrs
import pytest

from metaheur import (
    Algorithm,
    Alpha,
    CpuSeconds,
    Descent,
    Evaluations,
    Grasp,
    Iterations,
    Reactive,
    Search,
    Seconds,
    solve,
)
from support import marked
from support.toys import Append, Exchange, Ordering

PROBLEM = Ordering.random(9)
SCAN = 9 * 8 // 2


@attrs.frozen
class Climb(Search):
    """It knows nothing of counting. With `plans`, it stops early while much is left."""

    neighbourhood: Exchange = Exchange()
    plans: bool = False

    def improve(self, problem, order, run):
        while not run.done() and not (self.plans and run.rng.random() > run.spent):
            moves = self.neighbourhood.moves(problem, order)
            delta, move = min((self.neighbourhood.delta(problem, order, m), m) for m in moves)
            if delta >= 0:
                break
            self.neighbourhood.apply(problem, order, move)
        return order


def facts(result):
    gains = [row[1:] for row in result.history], result.history.evaluations
    return result.solution, result.iterations, result.evaluations, result.stopped_by, gains


@pytest.mark.parametrize(
    ("grasp", "stop"),
    [
        (Grasp(Append(), Alpha(0.9), Climb()), Iterations(30)),
        (Grasp(Append(), Alpha(0.9), Climb()), Evaluations(50)),
        (Grasp(Append(), Reactive(), Climb(), intensify=Climb()), Evaluations(20_000)),
        (Grasp(Append(), Alpha(0.9), Climb(plans=True)), Evaluations(3000) | Seconds(500)),
        (Grasp(Append(), Alpha(0.9), Climb()), Evaluations(1000) & Iterations(20)),
    ],
    ids=["no limit", "in the first iteration", "with work between", "planned", "both"],
)
def test_two_jobs_count_and_stop_as_one_does(grasp, stop):
    one, two = (solve(PROBLEM, grasp, stop=stop, seed=3, jobs=jobs) for jobs in (1, 2))
    assert facts(one) == facts(two)
    if isinstance(stop, Evaluations):
        assert stop.count <= two.evaluations <= stop.count + SCAN + 2  # And the last two offers.


@attrs.frozen
class Burn(Algorithm):
    """Each iteration goes on to the end, and notes its valuations and its processor time."""

    folder: str

    def run(self, problem, run):
        list(run.iterate(lambda run: [self.burn(problem, run)]))

    def burn(self, problem, run):
        began, calls, order = time.process_time(), 1, list(range(9))
        run.offer(order)
        while not run.done():
            problem.objective(order)
            calls += 1
        with open(f"{self.folder}/{os.getpid()}", "w") as file:
            print(calls, time.process_time() - began, file=file)


def test_workers_share_a_limit_of_processor_time_and_count_for_any_algorithm(tmp_path):
    result = solve(PROBLEM, Burn(str(tmp_path)), stop=CpuSeconds(0.6), jobs=2)
    calls, seconds = zip(*(f.read_text().split() for f in tmp_path.iterdir()), strict=True)
    assert (result.stopped_by, result.evaluations) == ("cpu_seconds", sum(map(int, calls)))
    assert len(seconds) == 2 and sum(map(float, seconds)) <= result.cpu_seconds
    assert 0.6 <= result.cpu_seconds < 1.0  # With the limit for each worker it would be 1.2.


def test_compiled_or_not_and_on_any_jobs_a_limit_of_evaluations_gives_one_result(monkeypatch):
    """With a penalty, what is offered depends on whether an earlier iteration was feasible."""
    problem, stop = marked.Assignment.random(4, 16, tightness=0.6), Evaluations(20_000)
    grasp = Grasp(marked.Assign(), Alpha(0.9), Descent([marked.Shift()]))
    results = [solve(problem, grasp, stop=stop, jobs=jobs) for jobs in (1, 2)]
    monkeypatch.setenv("METAHEUR_JIT", "0")
    results.append(solve(problem, grasp, stop=stop))
    assert [result.compiled == "yes" for result in results] == [True, True, False]
    assert len({str((r.solution.agent, *facts(r)[1:])) for r in results}) == 1
    assert 0 <= results[0].evaluations - stop.count <= 3 * 16


@pytest.mark.parametrize("search", ["descent", "tabu", "annealing"])
def test_the_count_is_that_of_a_wrapper(search):
    calls = []

    class Counted(marked.LinearOrder):
        def objective(self, order):
            calls.append(1)
            return super().objective(order)

    class Priced(marked.Insert):
        def delta(self, problem, order, move):
            calls.append(1)
            return super().delta(problem, order, move)

    config = {"construction": marked.Append(), "search": {"name": search}}
    config["search"]["neighbourhoods"] = [Priced()]
    result = solve(Counted.random(9), config, stop=Evaluations(20_000))
    assert 20_000 <= result.evaluations == len(calls) <= 20_000 + 9 * 8
