from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping


class Report(dict[str, int]):
    """What a check really tried: a dict of how often each law was put to the test.

    A law that never met a case is no key. Print the report to see all of it.

    Attributes:
        cases: By law, in how many cases it was tested.
        moves: By law, how many of its tests were of a single move.
        skipped: What applies to the part and was never tested, and why.
        waived: The reason given for each waived law.
        notes: How often something else worth knowing happened, such as a dead end.
        largest: About how many numbers the largest instance held.
    """

    def __init__(self, tests: Mapping[str, int] | Iterable[tuple[str, int]] = ()) -> None:
        super().__init__(tests)
        self.cases: Counter[str] = Counter()
        self.moves: Counter[str] = Counter()
        self.skipped: dict[str, str] = {}
        self.waived: dict[str, str] = {}
        self.notes: Counter[str] = Counter()
        self.largest = 0

    def summary(self) -> str:
        """The totals, in a line."""
        totals = {"laws": len(self), "cases": max(self.cases.values(), default=0)}
        totals |= {"moves": max(self.moves.values(), default=0), "tests": sum(self.values())}
        return ", ".join(f"{name} {count:,}" for name, count in totals.items() if count)

    def table(self) -> list[str]:
        """A line for each law that held."""
        lines = [f"{'law':<22}{'cases':>7}{'moves':>9}{'tests':>10}"]
        for law, tests in sorted(self.items()):
            moves = f"{self.moves[law]:,}" if self.moves[law] else ""
            lines.append(f"{law:<22}{self.cases[law]:>7,}{moves:>9}{tests:>10,}")
        return lines + [f"largest instance: {self.largest:,} numbers"] * bool(self.largest)

    def remarks(self) -> list[str]:
        """A line for each thing that a pass does not cover."""
        by_reason: dict[str, list[str]] = {}
        for law, reason in self.skipped.items():
            by_reason.setdefault(reason, []).append(law)
        return [
            *(f"not tried: {', '.join(laws)} ({reason})" for reason, laws in by_reason.items()),
            *(f"waived: {law} ({reason})" for law, reason in self.waived.items()),
            *(f"{note}: {count:,}" for note, count in self.notes.items()),
        ]

    def __str__(self) -> str:
        return "\n".join([*self.table(), *self.remarks()])
