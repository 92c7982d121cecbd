from __future__ import annotations

from typing import Unpack

from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import offers
from metaheur.testing.building import build, extend
from metaheur.testing.driver import Options, Problems, Tally, expect, explore
from metaheur.testing.filling import check_fill
from metaheur.testing.removal import check_removal
from metaheur.testing.trial import Trial


def check_construction(
    construction: Construction, problems: Problems, **options: Unpack[Options]
) -> Tally:
    """Check that a construction ends feasibly whatever is picked, and its optional methods.

    The other arguments and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(construction, Construction)

    def laws(trial: Trial) -> None:
        solution = build(trial, construction)
        view = trial.view(solution)
        other = construction.start(trial.problem, trial.generator())
        extend(trial, construction, other, "random", trial.generator(2), steps=2)
        cause = "starting another solution changed this one"
        trial.alike(view, solution, "fresh-start", construction, cause)
        cause = "the same picks and an equal generator give another solution"
        trial.alike(view, build(trial, construction), "seeded", construction, cause)
        if offers(construction, "fill"):
            check_fill(trial, construction)
        if offers(construction, "placed") and offers(construction, "remove"):
            check_removal(trial, construction)

    return explore(laws, [construction], problems, **options)
