from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable
from functools import cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from metaheur import ConfigError, Neighbourhood, Run
from metaheur.compiled import stream
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels import moves as loops
from metaheur_tnllp.kernels.compiling import address
from metaheur_tnllp.network import Network

Move = Any


class Compiled(Neighbourhood):
    """All tiers of a neighbourhood, from its kernels; `kernels.moves` says what those do."""

    __slots__ = ()

    _kernels: ClassVar[tuple[Any, ...]]  # offer, make, and perhaps improve.
    _paired: ClassVar[bool] = False  # Whether a move is two numbers.

    @property
    @abstractmethod
    def _setting(self) -> float: ...

    @abstractmethod
    def _units(self, problem: Network) -> int: ...

    def _first_numbers(self, problem: Network) -> range:
        return range(-self._paired, len(problem.ends))

    def moves(self, problem: Network, solution: Design) -> list[Move]:
        return self._as_moves(self._listed(problem, solution))

    def _as_moves(self, listed: NDArray[np.int64]) -> list[Move]:
        a, b = listed.T.tolist()
        return list(zip(a, b, strict=True) if self._paired else a)

    def _listed(self, problem: Network, solution: Design) -> NDArray[np.int64]:
        offer, units = address(self._kernels[0]), self._units(problem)
        size = units
        while True:
            found = np.empty((size, 2), np.int64)
            size = loops.list_moves(
                problem.workspace, solution.installed, self._setting, offer, units, found
            )
            if size <= len(found):
                return found[:size]

    def apply(self, problem: Network, solution: Design, move: Move) -> None:
        self._attempt(problem, solution, move, True)

    def delta(self, problem: Network, solution: Design, move: Move) -> float:
        return self._attempt(problem, solution, move, False)

    def sample(self, problem: Network, solution: Design, rng: np.random.Generator) -> Move | None:
        offer, units = address(self._kernels[0]), self._units(problem)
        move = loops.draw(
            problem.workspace, solution.installed, self._setting, offer, units, stream(rng)
        )
        return None if move == (-1, -1) else move if self._paired else move[0]

    def touches(self, problem: Network, solution: Design, move: Move) -> Iterable[Hashable]:
        """The links that the move changes."""
        after = solution.installed.copy()
        self._attempt(problem, Design(after), move, True)
        changed: list[int] = np.flatnonzero(after != solution.installed).tolist()
        return changed

    def sweep(self, problem: Network, solution: Design, run: Run) -> float:
        (offer, make, improve), units = _sweeping(type(self)), self._units(problem)
        work, installed, setting = problem.workspace, solution.installed, self._setting
        total, unit, quiet = 0.0, 0, 0
        while True:
            delta, valued, unit, quiet = loops.sweep(
                work, installed, setting, offer, make, improve, units, unit, quiet
            )
            total += delta
            run.count(valued)
            if quiet >= units or run.done():
                return total

    def anneal(
        self,
        problem: Network,
        solution: Design,
        temperature: float,
        steps: int,
        rng: np.random.Generator,
    ) -> float:
        offer, make = map(address, self._kernels[:2])
        return loops.anneal(
            *(problem.workspace, solution.installed, self._setting, offer, make),
            *(self._units(problem), float(temperature), int(steps)),
            stream(rng),
        )

    def _attempt(self, problem: Network, solution: Design, move: Move, apply: bool) -> float:
        a, b = move if self._paired else (move, 0)
        if int(a) not in self._first_numbers(problem):
            raise ConfigError(f"{move!r} is no move of {type(self).__name__}")
        make = address(self._kernels[1])
        return loops.attempt(
            problem.workspace, solution.installed, self._setting, make, int(a), int(b), apply
        )


class BySite(Compiled):
    """One whose units are the sites, and whose moves begin with one."""

    __slots__ = ()

    def _units(self, problem: Network) -> int:
        return len(problem.ids) - problem.access_count

    def _first_numbers(self, problem: Network) -> range:
        return range(problem.access_count, len(problem.ids))


@cache
def _sweeping(cls: Any) -> tuple[int, int, int]:
    """The addresses for a sweep; 0 for the kernels that it will not call, and so need not load."""
    offer, make, *improve = cls._kernels
    return (0, 0, address(*improve)) if improve else (address(offer), address(make), 0)
