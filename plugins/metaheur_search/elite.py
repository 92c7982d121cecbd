from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from metaheur import Problem, sense, tolerance


class Member(NamedTuple):
    cost: float
    solution: Any


class ElitePool:
    """At most `size` good solutions that differ from each other (Resende and Werneck, 2004).

    Two solutions are alike if their distance is at most `spacing` times the largest one seen.
    """

    def __init__(self, problem: Problem[Any], size: int, spacing: float) -> None:
        self.members: list[Member] = []
        self._problem, self._size, self._spacing = problem, size, spacing
        self._diameter = 0.0

    def admit(self, solution: Any) -> None:
        """Keep a copy in place of the worse members alike or, if full, of the nearest worse."""
        problem, members = self._problem, self.members
        cost = sense(problem) * float(problem.cached_objective(solution))
        distances = self._distances(solution)
        self._diameter = max([self._diameter, *distances])
        worse = {i for i, member in enumerate(members) if member.cost > cost + tolerance(cost)}
        leaving = {i for i, far in enumerate(distances) if far <= self._spacing * self._diameter}
        full = not leaving and len(members) == self._size
        if not leaving <= worse or (full and not worse) or not problem.feasible(solution):
            return
        if full:
            leaving = {min(sorted(worse), key=distances.__getitem__)}
        self.members = [member for i, member in enumerate(members) if i not in leaving]
        self.members.append(Member(cost, problem.copy(solution)))

    def partner(self, solution: Any, rng: np.random.Generator) -> Any | None:
        """A member drawn in proportion to its distance from `solution`; None if none differs."""
        ends = np.cumsum(self._distances(solution))
        if not ends.any():
            return None
        return self.members[int(ends.searchsorted(rng.random() * ends[-1], "right"))].solution

    def _distances(self, solution: Any) -> list[float]:
        return [self._problem.distance_between(solution, other) for _, other in self.members]
