from __future__ import annotations

from collections.abc import Callable

from metaheur.clock import CLOCK
from metaheur.engine.alarm import ALARM
from metaheur.interfaces.part import walk
from metaheur.interfaces.termination import AllOf, AnyOf, Termination
from metaheur.terminations.cpu_seconds import CpuSeconds
from metaheur.terminations.evaluations import Evaluations
from metaheur.terminations.gap import Gap
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.no_improvement import NoImprovement
from metaheur.terminations.seconds import Seconds
from metaheur.terminations.target import Target

NEVER = 2**62
_BUDGETS = {AnyOf, AllOf, Iterations, Evaluations, Seconds, CpuSeconds}
_FORESEEABLE = {*_BUDGETS, NoImprovement, Target, Gap}


class Limits:
    """What ends a run, and when it is worth asking.

    Attributes:
        members: The terminations, of which any one ends the run.
        counts: The limits of evaluations among them, and `next_count` the least still ahead.
        due: Whether something has happened, or the alarm has rung, since they were last asked.
        foreseeable: Whether only that can change their minds, as it may not be with a user's own.
        only_budgets: Whether a new best cannot.
        reason: What has ended the run, if anything.
    """

    def __init__(self, stop: Termination | None) -> None:
        self.stop = stop
        self.members = stop.members if isinstance(stop, AnyOf) else (stop,) if stop else ()
        stops = list(walk(stop))
        self.counts = [each.count for each in stops if isinstance(each, Evaluations)]
        self.next_count = min(self.counts, default=NEVER)
        self.foreseeable = all(type(each) in _FORESEEABLE for each in stops)
        self.only_budgets = all(type(each) in _BUDGETS for each in stops)
        self.due, self.armed = True, False
        self.reason: Termination | str | None = None
        self.on_wake: Callable[[], None] | None = None

    @property
    def count_ahead(self) -> int:
        """The next limit of evaluations, or the last if all are passed; -1 if there is none."""
        return min(self.next_count, max(self.counts, default=-1))

    def end(self, reason: Termination | str) -> None:
        """An interruption counts above any earlier reason."""
        if self.reason is None or reason == "interrupt":
            self.reason = reason
        self.wake()

    def wake(self) -> None:
        """Make the next `run.done()` ask, in compiled code too."""
        self.due = True
        if self.on_wake is not None:
            self.on_wake()

    def asked(self, evaluations: int) -> None:
        self.due = not (self.foreseeable and CLOCK.steady)
        if not self.armed:
            self.armed = True
            ALARM.set(self._ring)
        if evaluations >= self.next_count:
            self.next_count = min((n for n in self.counts if n > evaluations), default=NEVER)

    def _ring(self) -> None:
        self.armed = False
        self.wake()
