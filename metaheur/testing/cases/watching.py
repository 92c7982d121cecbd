"""Following a loop that shows only its result, as a debugger would."""

from __future__ import annotations

import inspect
from collections import defaultdict
from collections.abc import Hashable
from typing import Any

from metaheur.interfaces.termination import Progress
from metaheur.testing.cases.trial import Patience
from metaheur.testing.cases.values import key

_MOST_LOOKS = 2000


class Watcher(Patience):
    """Whenever `method` asks `run.done()`, notes its variables that have the type of a solution.

    Attributes:
        traces: By variable, the states that it went through, the first being that of `start`.
    """

    def __init__(self, method: Any, start: Any) -> None:
        super().__init__(_MOST_LOOKS)
        self._code, self._kind = getattr(inspect.unwrap(method), "__code__", None), type(start)
        first = state(start)
        self.traces: dict[str, list[Hashable]] = defaultdict(lambda: [first])

    def done(self, progress: Progress) -> bool:
        frame = inspect.currentframe()
        while frame and frame.f_code is not self._code:
            frame = frame.f_back
        for name, value in frame.f_locals.items() if frame else ():
            if type(value) is self._kind and (now := state(value)) != self.traces[name][-1]:
                self.traces[name].append(now)
        return super().done(progress)


def state(solution: Any) -> Hashable:
    return key(solution, 3)
