import itertools

import attrs
import numpy as np
import pytest

from metaheur import ConfigError, Grasp, Greedy, Iterations, Run, solve
from metaheur_baselines import AllocationSearch, SimulatedAllocation
from metaheur_setcover import SetCover
from support.toys import Append, MaxOrdering, Ordering


@attrs.frozen
class Reappend(Append):
    def reopen(self, problem, solution):
        return list(solution)

    def placed(self, problem, partial):
        return list(partial)

    def remove(self, problem, partial, elements):
        for element in elements:
            partial.remove(element)


@pytest.mark.parametrize("kind", [Ordering, MaxOrdering])
def test_both_forms_reach_the_optimum_in_both_senses(kind):
    problem = kind.random(6, seed=3)
    alone = SimulatedAllocation(Reappend(), slack=0.2)
    nested = Grasp(Append(), search=AllocationSearch(Reappend(), slack=0.2), stop=Iterations(10))
    assert solve(problem, alone).objective == solve(problem, nested).objective == problem.optimum()


@pytest.mark.parametrize("kind", [Ordering, MaxOrdering])
def test_single_steps_read_scores_in_the_problems_sense(kind):
    chosen = []

    class Watched(Reappend):
        def add(self, problem, partial, element):
            elements, scores = self.candidates(problem, partial)
            best = max(scores) if problem.maximise else min(scores)
            chosen.append(scores[elements.index(element)] == best)
            partial.append(element)

    solve(kind.random(8), SimulatedAllocation(Watched(), Greedy()), stop=Iterations(20))
    assert len(chosen) > 40
    assert all(chosen)


def test_single_steps_add_with_the_given_probability():
    """Each removal costs one more addition, so a gap of 2 closes after 2 / (2q - 1) steps."""
    removed = []

    class Counted(Reappend):
        def related(self, problem, partial, rng):
            return partial[:2]

        def remove(self, problem, partial, elements):
            removed.append(len(elements))
            super().remove(problem, partial, elements)

    walk = SimulatedAllocation(Counted(), allocate=0.8, bulk=0, steps=10**6)
    solve(Ordering.random(12), walk, stop=Iterations(1500))
    assert removed.count(2) == 1500
    # The walk ends at the first addition that finds nothing missing: a gap of 3, in effect.
    assert removed.count(1) / 1500 == pytest.approx(0.2 * 3 / 0.6, rel=0.15)


def test_the_search_never_returns_worse():
    problem = Ordering.random(6)
    best = list(min(itertools.permutations(range(6)), key=problem.objective))
    search = AllocationSearch(Reappend(), slack=10, allocations=30)
    assert search.improve(problem, list(best), Run(problem)) == best


def test_missing_methods_are_named_before_the_run():
    with pytest.raises(ConfigError, match="reopen, placed, remove, which Append lacks"):
        solve(Ordering.random(3), SimulatedAllocation(Append()))


@pytest.mark.parametrize(("preset", "iterations"), [("san", 5), ("sal", 300)])
@pytest.mark.parametrize("seed", range(3))
def test_set_cover_presets_match_brute_force(preset, iterations, seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 20, 11).tolist()
    rows = [set(rng.choice(11, 3, replace=False).tolist()) for _ in range(15)]
    subsets = (set(c) for size in range(12) for c in itertools.combinations(range(11), size))
    least = min(sum(costs[c] for c in s) for s in subsets if all(row & s for row in rows))
    assert solve(SetCover(costs, rows), preset, stop=Iterations(iterations)).objective == least
