"""The kit must catch each bug, name its law and blame the right part.

This is one seed, and few of the slow bugs. tests/benchmarks/laws.py runs all on ten seeds.
"""

import pytest
from hypothesis import strategies as st

from metaheur import Neighbourhood
from metaheur import testing as kit
from metaheur.testing.violation import LAWS
from support.knapsack import Flip, Knapsack, Pack
from support.planted import BUGS, SOUND
from support.planted.knapsack import LeavesTheWeightStale, TowardsGoesAnywhere
from support.shrinking import no_shrinking

SAMPLED = "WrapsAt182Jobs", "MultipliesInSixteenBits", "ReadsPastTheEnd", "HashesPast64Bits"
QUICK = [bug for bug in BUGS if not bug.slow or bug.name in SAMPLED]


@pytest.fixture(autouse=True)
def _no_shrinking():
    with no_shrinking():
        yield


@pytest.mark.parametrize("bug", QUICK, ids=lambda bug: bug.name)
def test_a_planted_bug_is_caught_and_named(bug):
    with pytest.raises(AssertionError) as caught:
        bug()
    assert caught.value.law == bug.law, caught.value
    assert f"{bug.law!r}" in str(caught.value)
    if bug.cls is not TowardsGoesAnywhere:  # There the neighbourhood that it returns is named.
        assert bug.name in caught.value.part, caught.value


@pytest.mark.parametrize(
    "twin",
    [one for one in SOUND if one.cls.__module__.startswith("support.planted") and not one.slow],
    ids=lambda one: one.name,
)
def test_a_sound_twin_passes(twin):
    report = twin(examples=2)
    assert report["no-error"] and not report.waived


def test_every_law_has_a_planted_bug():
    assert {bug.law for bug in BUGS} == set(LAWS)


@pytest.mark.parametrize(("values", "error"), [(st.integers, 1), (st.floats, 25.0)])
def test_a_small_error_shows_beside_costs_of_1e12(values, error):
    class Off(Flip):
        def delta(self, problem, bag, item):
            return problem.gain(bag, item) + error

    huge = st.lists(values(10**12, 2 * 10**12), min_size=3, max_size=3)
    with pytest.raises(kit.LawViolation, match="'delta'"):
        kit.check_neighbourhood(Off(), Pack(), huge.map(lambda v: Knapsack(v, [1] * 3, 2)))


def test_a_cache_that_only_another_neighbourhood_reads_shows_when_they_take_turns():
    class Drop(LeavesTheWeightStale):
        def moves(self, problem, bag):
            return problem.encode(bag)

        sample = Neighbourhood.sample

    kit.check_neighbourhood(Drop(), Pack(), Knapsack)
    with pytest.raises(kit.LawViolation, match=r"applied +Drop"):
        kit.check_neighbourhood([Drop(), Flip()], Pack(), Knapsack)
