from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from metaheur.engine.effort import Effort
from metaheur.engine.limits import Limits
from metaheur.engine.remarks import Remarks
from metaheur.engine.streams import Streams
from metaheur.engine.turns import Turns
from metaheur.errors import ConfigError
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.termination import Progress, Termination
from metaheur.numbers import OPTIMALITY_GAP, relative_gap, tolerance

if TYPE_CHECKING:
    from metaheur.engine.run import Run

T = TypeVar("T")


class Gain(NamedTuple):
    """A new best."""

    seconds: float
    iteration: int
    objective: float
    evaluations: int
    cpu_seconds: float


class Workings:
    """The engine's side of a run, which parts do not see.

    Attributes:
        workers: The other processes, if there are any.
        bridge: The way into machine code, once a marked function has been called.
    """

    def __init__(self, problem: Problem[Any], stop: Termination | None, seed: int) -> None:
        self.problem, self.sense = problem, sense(problem)
        self.streams, self.effort, self.limits = Streams(seed), Effort(), Limits(stop)
        self.turns, self.remarks = Turns(), Remarks()
        self.gains: list[Gain] = []
        self.last_improvement = 0
        self.callback: Callable[[Progress], object] | None = None
        self.workers: Any = None
        self.bridge: Any = None

    def map(self, run: Run, task: Callable[[Run], T], end: float) -> Iterator[T]:
        """The outcomes of the iterations up to `end`, made in this process."""
        while run.iteration < end and self.goes_on(run):
            self.streams.seek(run.iteration)
            outcome = task(run)
            self.streams.seek(run.iteration, after=True)
            yield outcome

    def goes_on(self, run: Run) -> bool:
        """However short the time, one iteration is made, so that there is an answer."""
        self.limits.due = True
        return not run.done() or (run.iteration == 0 and not run.solved)

    def beats(self, run: Run, objective: float) -> bool:
        if math.isnan(objective):
            raise ConfigError(f"{type(self.problem).__name__}.objective returned nan")
        return self.sense * (run.objective - objective) > tolerance(objective)

    def record(self, run: Run, solution: Any, objective: float, **effort: Any) -> None:
        """Make `solution` the best. `effort` says what it took, if it was not found just now."""
        run.best, run.objective, self.limits.due = solution, objective, True
        self.last_improvement = run.iteration + 1
        now = (
            run.seconds,
            self.last_improvement,
            objective,
            self.effort.evaluations,
            run.cpu_seconds,
        )
        gain = Gain(*now)._replace(**effort) if effort else Gain(*now)
        for earlier in self.gains[-1:]:
            if earlier.seconds > gain.seconds or earlier.cpu_seconds > gain.cpu_seconds:
                seconds = max(earlier.seconds, gain.seconds)
                cpu_seconds = max(earlier.cpu_seconds, gain.cpu_seconds)
                gain = gain._replace(seconds=seconds, cpu_seconds=cpu_seconds)
        self.gains.append(gain)
        self.stop_if_proved(run)

    def stop_if_proved(self, run: Run) -> None:
        gap = relative_gap(run.objective, run.bound)
        if gap is not None and gap <= OPTIMALITY_GAP:
            self.limits.end("optimal")
