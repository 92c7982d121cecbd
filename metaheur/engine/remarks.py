from __future__ import annotations

import math

import attrs

from metaheur.interfaces.part import parameters


@attrs.define
class Remarks:
    """What a run tells beside its solution.

    Attributes:
        tallies: By operator, its uses and its successes.
        nearest: The least violation offered before the first solution.
        compiled: Whether any marked code has run as machine code.
        plain: What kept marked code in Python.
    """

    tallies: dict[str, tuple[int, int]] = attrs.Factory(dict)
    nearest: float = math.inf
    compiled: bool = False
    plain: list[str] = attrs.Factory(list)

    def tally(self, operator: object, uses: int, successes: int) -> None:
        name = operator if isinstance(operator, str) else _label(operator)
        before = self.tallies.get(name, (0, 0))
        self.tallies[name] = before[0] + uses, before[1] + successes

    def add(self, other: Remarks) -> None:
        for name, tally in other.tallies.items():
            self.tally(name, *tally)
        self.nearest = min(self.nearest, other.nearest)
        self.compiled |= other.compiled
        self.plain = list(dict.fromkeys(self.plain + other.plain))

    @property
    def on_compiling(self) -> str:
        if not self.plain:
            return "yes" if self.compiled else ""
        return f"{'in part' if self.compiled else 'no'}: {'; '.join(self.plain)}"


def _label(part: object) -> str:
    given = ", ".join(f"{name}={value!r:.40}" for name, value in parameters(part).items())
    return type(part).__name__ + f"({given})" * bool(given)
