"""The shipped searches as machine code, against the same source as Python."""

import os
import pickle
import signal
import threading

import attrs
import numpy as np
import pytest

from metaheur import (
    ConfigError,
    Descent,
    Evaluations,
    Grasp,
    Interrupted,
    Iterations,
    MetaheurError,
    Run,
    Search,
    Seconds,
    Target,
    Termination,
    Uniform,
    solve,
)
from metaheur.compiled import jit
from metaheur.result import effort_rows
from metaheur_baselines import (
    AllocationSearch,
    AnnealingSearch,
    SimulatedAllocation,
    SimulatedAnnealing,
)
from metaheur_search import (
    AdaptiveLargeNeighbourhoodSearch,
    IteratedLocalSearch,
    LateAcceptance,
    TabuSearch,
    VariableNeighbourhoodSearch,
)
from support import marked as m

ORDER, BITS = m.LinearOrder.random(14), m.Quadratic.random(30)
SITES, PLANS = m.Location.random(20, rent=500.0), m.Assignment.random(3, 15)
MIXED = [m.Toggle(), m.Exchange()]


@jit
class AllFlips(m.Flip):
    def deltas(self, problem, state):
        return np.arange(len(state.bits)), np.where(state.bits, -state.gain, state.gain)


CASES = {
    "ils of tabu on deltas": (
        BITS,
        m.Fix(),
        IteratedLocalSearch(TabuSearch([AllFlips()], patience=5), [m.Flip()], patience=3),
    ),
    "descent on deltas": (BITS, m.Fix(), Descent([AllFlips(), m.Flip()])),
    "vns of tabu": (
        SITES,
        m.Open(),
        VariableNeighbourhoodSearch(TabuSearch(MIXED, patience=5), MIXED, patience=1),
    ),
    "annealing with a penalty": (
        PLANS,
        m.Assign(),
        AnnealingSearch([m.Shift(), m.Trade()], steps=100),
    ),
    "alns of allocation": (
        SITES,
        m.Reopen(),
        AdaptiveLargeNeighbourhoodSearch(
            m.Reopen(),
            search=AllocationSearch(m.Reopen(), allocations=2),
            acceptance=LateAcceptance(5),
            patience=20,
        ),
    ),
    "a user's own": (BITS, m.Fix(), m.Late(m.Flip())),
}


def trace(result):
    history = [row[1:] for row in result.history], result.history.evaluations
    return result.to_json()["solution"], result.evaluations, result.operators, history


@pytest.mark.parametrize("name", CASES)
def test_a_compiled_run_is_the_plain_run(name, monkeypatch):
    problem, construction, search = CASES[name]
    grasp = Grasp(construction, search=search)
    stops = Iterations(3), Evaluations(4000)
    fast = [solve(problem, grasp, stop=stop, seed=2) for stop in stops]
    monkeypatch.setenv("METAHEUR_JIT", "0")
    plain = [solve(problem, grasp, stop=stop, seed=2) for stop in stops]
    assert [result.compiled for result in fast + plain] == ["yes", "yes", "", ""]
    assert list(map(trace, fast)) == list(map(trace, plain))


@pytest.mark.parametrize("name", ["annealing with a penalty", "a user's own"])
def test_two_jobs_give_the_result_of_one(name):
    problem, construction, search = CASES[name]
    grasp = Grasp(construction, search=search, stop=Iterations(6))
    one, two = (solve(problem, grasp, jobs=jobs) for jobs in (1, 2))
    assert (one.objective, one.to_json()["solution"]) == (two.objective, two.to_json()["solution"])
    assert two.compiled == "yes"


@pytest.mark.parametrize(
    ("problem", "algorithm"),
    [
        (ORDER, SimulatedAnnealing(m.Append(), [m.Insert()])),
        (SITES, SimulatedAllocation(m.Reopen())),
    ],
    ids=["annealing", "allocation"],
)
def test_a_compiled_walk_is_carried_from_call_to_call(problem, algorithm, monkeypatch):
    fast = solve(problem, algorithm, stop=Iterations(9))
    monkeypatch.setenv("METAHEUR_JIT", "0")
    assert (fast.compiled, trace(fast)) == (
        "yes",
        trace(solve(problem, algorithm, stop=Iterations(9))),
    )


def test_an_unmarked_subclass_is_never_bypassed_and_is_named():
    class Timid(m.Flip):
        def delta(self, problem, state, i):
            return -1

    start = m.Fix().start(BITS, None)
    assert not Descent([Timid()]).improve(BITS, start, Run(BITS)).bits.any()
    result = solve(BITS, Grasp(m.Fix(), search=Descent([Timid()])), stop=Iterations(1))
    assert "Timid is not marked" in dict(effort_rows(result))["compiled"]


def test_a_hand_written_tier_wins_where_it_is_offered():
    @jit
    class Swept(m.Flip):
        def sweep(self, problem, state, run):
            swept.append(run)
            return 0.0

    swept = []
    result = solve(BITS, Grasp(m.Fix(), search=Descent([Swept()])), stop=Iterations(1))
    assert swept
    assert "Swept has a hand-written sweep" in result.compiled


def test_marked_classes_stay_ordinary_python():
    search = pickle.loads(pickle.dumps(m.Late(m.Flip(), steps=7)))
    assert (search.steps, type(search).improve.__name__) == (7, "improve")
    with pytest.raises(ConfigError, match="marks a class or a function"):
        jit(search)


@jit
@attrs.frozen
class Endless(Search):
    """It offers all that it sees, and `lie` makes the cache claim more than is true."""

    lie: int = 0

    def improve(self, problem, state, run):
        while not run.done():
            problem.flip(state, run.rng.integers(len(state.bits)))
            state.value += self.lie
            run.offer(state)
        return state


ENDLESS = Grasp(m.Fix(), Uniform(), Endless())


def test_limits_targets_and_own_terminations_end_a_compiled_loop():
    class Enough(Termination):
        def done(self, progress):
            return progress.evaluations > 5000

    assert solve(BITS, ENDLESS, stop=Seconds(0.05)).stopped_by == "seconds"
    assert solve(BITS, ENDLESS, stop=Enough()).evaluations > 5000
    reached = solve(BITS, ENDLESS, stop=Target(1500))
    assert reached.history[-2][2] < 1500 <= reached.objective
    assert reached.history.evaluations[-1] + 1 == reached.evaluations


def test_an_error_in_a_termination_passes_through_compiled_code():
    class Broken(Termination):
        def done(self, progress):
            return progress.evaluations > 5000 and 1 / 0

    with pytest.raises(ZeroDivisionError):
        solve(BITS, ENDLESS, stop=Broken())


def test_an_offer_trusts_nobody():
    result = solve(BITS, attrs.evolve(ENDLESS, search=Endless(lie=5)), stop=Evaluations(5000))
    ones = result.solution.bits.astype(int)
    assert result.objective == ones @ BITS.q @ ones < result.solution.value


def test_ctrl_c_ends_a_compiled_loop_with_its_best():
    class Pressed(Termination):
        def done(self, progress):
            if progress.evaluations > 1000 and not timer.ident:
                timer.start()
            return False

    timer = threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(Interrupted) as caught:
        solve(BITS, ENDLESS, stop=Pressed())
    assert caught.value.result.objective == BITS.objective(caught.value.result.solution)


def test_python_has_the_last_word_on_a_compiled_result():
    @jit
    class Wrapping(m.LinearOrder):
        def objective(self, order):
            return (int(order[0]) + 2**62) * 4

    with pytest.raises(MetaheurError, match="an integer overflows"):
        solve(Wrapping(np.ones((3, 3))), Grasp(m.Append(), stop=Iterations(1)))
