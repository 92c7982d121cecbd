"""The laws by name, and the error that reports a broken one."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

LAWS = {
    "no-error": "a part raises no exception on valid input",
    "overflow": "no arithmetic passes the range of its type",
    "compiled": "a marked part compiles, and gives the answers that it gives as plain Python",
    "problem-unchanged": "nothing changes the problem",
    "stateless": "a part keeps no state between calls",
    "pickles": "parts, problems and solutions survive pickling",
    "seeded": "all randomness comes from the generator that is passed in",
    "read-only": "a method that only asks leaves the solution as it was",
    "objective": "the objective is a number, and the same each time",
    "violation": "the violation is a finite number, 0 if the solution is feasible and else above",
    "cached-objective": "cached_objective equals objective",
    "copy": "a copy equals its original and shares nothing changeable with it",
    "round-trip": "encode gives JSON from which decode restores the solution",
    "tidy": "tidy leaves a solution feasible and no worse",
    "bound": "a bound never passes the objective of a feasible solution",
    "distance": "a distance is 0 for equal solutions and positive for others",
    "towards": "every move towards a guide comes nearer to it",
    "moves": "moves lists the same moves each time, and None is not one",
    "in-place": "apply changes the solution that it is given",
    "delta": "delta equals the objective after the move minus that before",
    "violation-delta": "violation_delta equals the violation after the move minus that before",
    "feasible-move": "a move keeps the solution feasible, unless its delta is infinitely bad",
    "sample-listed": "sample returns one of the moves, or now and then None",
    "sample-reaches": "sample can return every feasible move",
    "touches": "touches gives hashable values, the same each time",
    "deltas": "deltas agrees with moves and delta",
    "sweep": "a sweep ends, feasible and no worse, and returns its total delta",
    "local-optimum": "a sweep leaves no improving move",
    "anneal": "anneal makes listed moves, improving ones when cold, and returns its total delta",
    "metropolis": "anneal takes worsening moves as often as the Metropolis rule says",
    "tabu": "a tabu walk ends at its best point, and returns its total delta",
    "tenure": "a tabu walk leaves alone what its moves touch, for as long as its tenure says",
    "scores": "candidates gives one score, never nan, for each element",
    "construction-ends": "a construction ends, whatever the RCL picks",
    "construction-feasible": "a construction ends feasibly, unless it comes to a dead end",
    "fresh-start": "start returns a partial that shares nothing changeable with earlier ones",
    "fill": "fill builds what the plain methods could build under the same rule",
    "reopen": "reopen gives a complete partial of its own, as good as the solution",
    "remove": "remove takes placed elements out and undoes their effect",
    "related": "related gives distinct placed elements",
    "ruin": "a ruin gives a partial with some elements out, more for a greater count",
    "repair": "a repair completes and finishes its partial, unless the run ends first",
    "acceptance": "an acceptance rule takes a new best, and never prefers a worse trial",
    "valid-index": "an RCL picks the index of a candidate, and leaves the costs alone",
    "rule": "an RCL picks with the probabilities that its rule states",
    "done": "done answers True or False",
    "spent": "spent is None, or a fraction from 0 to 1 that never falls",
    "no-worse": "a search returns a feasible solution no worse than the one it was given",
}


class LawViolation(AssertionError):
    """A part broke a law. The message shows the case, and how to run it again.

    Attributes:
        law: The law's name, such as `delta`.
        part: The name of the class at fault.
        place: The file and line of the method at fault, as `file.py:12`; empty if unknown.
        problem: The shrunk instance, if the law involves one.
        replay: The value for the check's `replay` argument that runs this case alone, if known.
    """

    def __init__(
        self, law: str, part: str, rows: Sequence[tuple[str, str]] = (), problem: Any = None
    ) -> None:
        super().__init__(law, part, rows)
        self.law, self.part, self.problem = law, part, problem
        self.replay: str | None = None
        self.place = ""
        self._rows = list(rows)

    def __repr__(self) -> str:
        return f"<LawViolation: {self.part} breaks {self.law!r}>"

    def __str__(self) -> str:
        place = f"{self.place}: " if self.place else ""
        lines = [f"{place}{self.part} breaks the law {self.law!r}: {LAWS[self.law]}."]
        replay = [("replay", f"pass replay={self.replay!r} to this check")] if self.replay else []
        for label, text in [*self._rows, *replay]:
            lines.append(f"  {label:<10} {textwrap.indent(text, ' ' * 13).lstrip()}")
        return "\n".join(lines)


def show(value: object, limit: int = 1500) -> str:
    """A value for a person to read: numpy's scalars bare, and cut short if it is long."""
    try:
        with np.printoptions(legacy="1.25", threshold=200):
            text = repr(value)
            if " object at 0x" in text and getattr(value, "__dict__", None):
                fields = ", ".join(f"{name}={item!r}" for name, item in vars(value).items())
                text = f"{type(value).__name__}({fields})"
    except Exception:
        text = f"<{type(value).__name__}>"
    return text if len(text) <= limit else f"{text[:limit]} ..."
