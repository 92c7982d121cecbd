"""ALNS, its operators, the acceptance rules, and `auto`."""

import itertools
import math

import attrs
import numpy as np
import pytest

from metaheur import (
    Alpha,
    ConfigError,
    Construction,
    Evaluations,
    Grasp,
    Iterations,
    NoImprovement,
    Problem,
    Result,
    Ruin,
    Run,
    Uniform,
    load_algorithm,
    solve,
)
from metaheur_search import (
    AdaptiveLargeNeighbourhoodSearch,
    Auto,
    Better,
    ContiguousRuin,
    GreedyRepair,
    IteratedLocalSearch,
    LateAcceptance,
    Metropolis,
    RandomRuin,
    RecordToRecord,
    RegretRepair,
    RelatedRuin,
    Threshold,
    VariableNeighbourhoodSearch,
    WorstRuin,
)
from support import marked as m
from support.toys import Append, Exchange, MaxOrdering


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")


@attrs.frozen
class Matching(Problem):
    costs: tuple

    def objective(self, places):
        return sum(self.costs[item][place] for item, place in places.items())


class Match(Construction):
    def start(self, problem, rng):
        return {}

    def candidates(self, problem, places):
        every = itertools.product(range(len(problem.costs)), repeat=2)
        free = [(i, p) for i, p in every if i not in places and p not in places.values()]
        return free, [problem.costs[item][place] for item, place in free]

    def add(self, problem, places, element):
        places[element[0]] = element[1]

    def reopen(self, problem, places):
        return dict(places)

    def placed(self, problem, places):
        return sorted(places.items())

    def remove(self, problem, places, elements):
        for item, _ in elements:
            del places[item]


COSTS = np.random.default_rng(0).integers(100, size=(7, 7))
MATCHING = Matching(tuple(map(tuple, COSTS.tolist())))
OPTIMUM = min(COSTS[range(7), list(order)].sum() for order in itertools.permutations(range(7)))
DIAGONAL = {item: item for item in range(7)}


def gone(ruin, count, seed=0):
    whole = dict(DIAGONAL)
    partial = ruin.ruin(MATCHING, Match(), whole, count, Run(MATCHING, seed=seed))
    assert whole == DIAGONAL
    return sorted(whole.keys() - partial.keys())


@pytest.mark.parametrize("ruin", [RandomRuin(), RelatedRuin(), ContiguousRuin(), WorstRuin()])
def test_a_ruin_takes_out_as_many_as_asked_or_all(ruin):
    assert [len(gone(ruin, count)) for count in (1, 3, 99)] == [1, 3, 7]


def test_the_worst_and_the_contiguous_ruin_keep_their_word():
    assert gone(WorstRuin(sample=9), 3) == sorted(np.argsort(-COSTS.diagonal())[:3])
    stretches = {tuple(gone(ContiguousRuin(), 5, seed)) for seed in range(30)}
    assert stretches == {tuple(range(first, first + 5)) for first in range(3)}


def test_regret_avoids_the_trap_that_greed_falls_into():
    problem = Matching(((1, 2), (3, 50)))
    built = [
        each.repair(problem, Match(), {}, Run(problem)) for each in (GreedyRepair(), RegretRepair())
    ]
    assert list(map(problem.objective, built)) == [51, 5]


class Idle(Ruin):
    def ruin(self, problem, construction, solution, count, run):
        return construction.reopen(problem, solution)


def test_alns_favours_what_succeeds_and_reports_it(tmp_path):
    search = AdaptiveLargeNeighbourhoodSearch(
        Match(),
        [Idle(), RandomRuin()],
        [Alpha(0.3)],
        acceptance=Metropolis(0.3),
        segment=20,
        patience=600,
    )
    result = solve(MATCHING, Grasp(Match(), Uniform(), search), stop=Iterations(1))
    idle, random = result.operators["Idle"], result.operators["RandomRuin"]
    assert (result.objective, idle[1]) == (OPTIMUM, 0)
    assert random[0] > 3 * idle[0] > 0
    assert result.operators["GreedyRepair(rcl=Alpha(alpha=0.3))"] == [
        idle[0] + random[0],
        random[1],
    ]
    result.write(tmp_path / "result.json")
    assert Result.read(tmp_path / "result.json").operators == result.operators


def test_alns_from_config_takes_rcls_as_repairs():
    search = {
        "name": "alns",
        "construction": Match(),
        "ruins": ["worst", "related"],
        "repairs": ["greedy", {"name": "regret", "depth": 3}, {"name": "alpha", "alpha": 0.1}],
        "acceptance": "late-acceptance",
    }
    made = load_algorithm(MATCHING, {"construction": Match(), "search": search}).search
    assert made.repairs == (GreedyRepair(), RegretRepair(3), GreedyRepair(Alpha(0.1)))
    with pytest.raises(ConfigError, match="alns needs the methods reopen"):
        solve(MaxOrdering.random(4), Grasp(Append(), search=type(made)(Append())))


def verdicts(rule, trials, best=100.0):
    memory, current, found = rule.start(100.0), 100.0, []
    for trial in trials:
        found.append(rule.accepts(trial, current, min(best, trial), memory, None))
        current = trial if found[-1] else current
    return found


def test_the_rules_by_hand():
    assert verdicts(Better(), [100, 101, 99]) == [True, False, True]
    assert verdicts(RecordToRecord(0.05), [104, 106, 105]) == [True, False, True]
    assert verdicts(Threshold(0.08, cooling=0.5), [107, 110, 113]) == [True, True, False]
    assert verdicts(LateAcceptance(2), [90, 95, 96, 93]) == [True, True, False, True]


def test_metropolis_accepts_with_its_probability():
    rule, rng = Metropolis(0.1), np.random.default_rng(0)
    memory = rule.start(-50.0)
    share = np.mean([rule.accepts(-45.0, -50.0, -50.0, memory, rng) for _ in range(4000)])
    assert share == pytest.approx(math.exp(-1), abs=0.03)


@pytest.mark.parametrize("cls", [IteratedLocalSearch, VariableNeighbourhoodSearch])
def test_ils_and_vns_follow_a_rule(cls):
    class Always(Better):
        def accepts(self, trial, current, best, memory, rng):
            seen.append((trial, current))
            return True

    seen, problem = [], MaxOrdering.random(7)
    search = cls(None, [Exchange()], acceptance=Always(), patience=5)
    solve(problem, Grasp(Append(), search=search), stop=Iterations(1))
    assert any(trial > current for trial, current in seen)
    assert [current for _, current in seen[1:]] == [trial for trial, _ in seen[:-1]]


@pytest.mark.parametrize("stop", [Iterations(30), Evaluations(8000), NoImprovement(20)], ids=repr)
def test_auto_finds_the_optimum_and_repeats_itself(stop):
    problem = MaxOrdering.random(7, seed=3)
    config = {"name": "auto", "construction": Append(), "neighbourhoods": [Exchange()]}
    one, other = (solve(problem, config, stop=stop) for _ in range(2))
    assert one.objective == problem.optimum()
    assert (one.solution, one.evaluations) == (other.solution, other.evaluations)


def test_auto_uses_whatever_there_is():
    assert solve(MATCHING, Auto(Match()), stop=Iterations(40)).objective == OPTIMUM
    problem = m.Quadratic.random(3)
    ones = np.array(list(itertools.product((0, 1), repeat=3)))
    assert solve(problem, Auto(m.Fix())).objective == ((ones @ problem.q) * ones).sum(axis=1).max()
