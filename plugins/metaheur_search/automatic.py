from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import attrs

from metaheur import (
    Algorithm,
    Construction,
    Descent,
    Iterations,
    Neighbourhood,
    Problem,
    Run,
    Search,
    Termination,
    as_tuple,
    offers,
)
from metaheur_search.contenders import Contender, Course
from metaheur_search.relinking import PathRelinking

_HEATS = 0.15, 0.15  # The shares of a race that go to all contenders, and then to the best two.
_FINALS = 0.45, 0.1  # And to the winner and the runner-up. The best of all polishes for the rest.
_RELINKING = 0.1  # The most that it gets of a race.


@attrs.frozen
class Auto(Algorithm):
    """Races the shipped searches on the instance, and spends the budget on those that pay.

    Annealing, tabu search, iterated local search and, if the construction can remove, ALNS each
    get a short heat. The best two get a longer one, and the better of those most of the rest.
    Their temperatures, tenures and lengths follow from what the heats measure. A budget is one
    race; without one, each race is as long as all before it. An iteration is a call of a search
    under a time limit, and otherwise the work of 30 scans of the neighbourhoods.

    Attributes:
        construction: Builds the first solution of each heat.
        neighbourhoods: Cheap ones first. With `sample`, annealing can use them.
        stop: When to end; after 100 iterations by default.
    """

    construction: Construction
    neighbourhoods: Sequence[Neighbourhood] = attrs.field(default=(), converter=as_tuple)
    stop: Termination | None = attrs.field(default=Iterations(100), kw_only=True)
    # As a search among the fields, it gets the repair that follows a search under the penalty.
    _settle: Search = attrs.field(
        default=attrs.Factory(lambda self: Descent(self.neighbourhoods), takes_self=True),
        init=False,
        repr=False,
        eq=False,
    )

    counts = True

    def run(self, problem: Problem[Any], run: Run) -> None:
        course = Course(problem, self.construction, tuple(self.neighbourhoods), self._settle, run)
        relinks = offers(problem, "towards") and offers(problem, "distance_between")
        relinking = PathRelinking(course.descent) if relinks else None
        while not run.done():
            _race(course, relinking, course.budget())


def _race(course: Course, relinking: Any, budget: float) -> None:
    end, relinked = course.spent + budget, 0.0

    def heat(contender: Contender, share: float, start: Any) -> float:
        nonlocal relinked
        if course.run.done():
            return math.inf
        solution, cost = contender.heat(course, start, min(share * budget, end - course.spent))
        if relinking and solution is not None and relinked < _RELINKING * budget:
            began = course.spent
            course.run.offer(relinking.improve(course.problem, solution, course.run))
            relinked += course.spent - began
        return cost

    first, field = course.first, course.field
    ranked = sorted(field, key=lambda each: heat(each, _HEATS[0] / len(field), first))
    ranked[:2] = sorted(ranked[:2], key=lambda each: heat(each, _HEATS[1] / 2, None))
    for contender, share in zip(ranked, _FINALS, strict=False):
        heat(contender, share, course.run.best if contender.continues else None)
    polisher = next((each for each in ranked if each.continues), ranked[0])
    if end > course.spent:
        heat(polisher, 1.0, course.run.best)
