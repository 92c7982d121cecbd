from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Unpack

import numpy as np

from metaheur.interfaces.termination import Progress, Termination
from metaheur.testing.cases.driver import Options, explore
from metaheur.testing.cases.instances import expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.violation import show


def check_termination(termination: Termination, **options: Unpack[Options]) -> Report:
    """Check a termination on made-up runs of both senses, from before their first solution.

    The options and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(termination, Termination)

    def laws(trial: Trial) -> None:
        history, answers, least = list(_history(trial)), [], 0.0
        for progress in history:
            trial.note("progress", show(progress))
            done, spent = termination.done(progress), termination.spent(progress)
            is_bool = isinstance(done, bool | np.bool_)
            trial.require(is_bool, "done", termination, "it is neither", actual=done)
            sound = spent is None or least <= spent <= 1
            trial.require(sound, "spent", termination, f"it was {least} before", actual=spent)
            answers.append(done)
            least = spent or least
        for progress, done in reversed(list(zip(history, answers, strict=True))):
            same, cause = termination.done(progress) == done, "asked again, it answers otherwise"
            trial.require(same, "stateless", termination, cause, progress=progress)

    return explore(laws, [termination], None, **options)


def _history(trial: Trial) -> Iterator[Progress]:
    seed = trial.script.seed
    maximise, bounded = bool(seed & 1), bool(seed & 2)
    sign = -1.0 if maximise else 1.0
    progress = Progress(0, 0.0, sign * math.inf, 0, None, maximise)
    yield progress
    cost, floor = float(10 ** (seed % 5)), float(seed % 3 - 1) * 0.5
    for choice in (1, *trial.script.walk):
        iteration = progress.iteration + choice
        progress = progress._replace(iteration=iteration, seconds=progress.seconds + choice / 100)
        if choice % 2 and sign * progress.objective > floor:
            cost = floor if choice % 5 == 0 else (cost + floor) / 2
            progress = progress._replace(objective=sign * cost, last_improvement=iteration)
        yield progress._replace(bound=sign * floor if bounded else None)
