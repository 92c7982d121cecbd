"""The statistical tests, as tables and in words."""

from __future__ import annotations

from metaheur.study.reports.results import Results
from metaheur.study.reports.statistics import (
    ALL_PAIRS_UP_TO,
    FRIEDMAN_BLOCKS,
    LEVEL,
    Comparison,
    Pair,
    blocks_needed,
)
from metaheur.study.reports.table import Table


def significance_tables(results: Results, comparison: Comparison) -> dict[str, Table]:
    if comparison.count < 2:
        return {}
    unit = "instances" if len(results.instances) > 1 else "seeds"
    tables = {"friedman": _friedman(comparison, unit)} if comparison.count > 2 else {}
    return tables | {"pairs": _pairs(results, comparison, unit)}


def _friedman(comparison: Comparison, unit: str) -> Table:
    test, blocks = comparison.friedman(), len(comparison.complete)
    if blocks < 2:
        note = f"The sample is too small: it needs at least two {unit} that all algorithms ran."
    elif test is None:
        note = f"All algorithms tie on all {unit}, so there is nothing to test."
    else:
        note = "The algorithms differ." if test[1] < LEVEL else "No difference is shown."
        note += f" Kendall's W runs from 0, where the {unit} disagree on the order, to 1."
        if blocks < FRIEDMAN_BLOCKS:
            note += (
                f" The sample is too small to trust this p: it is an approximation that needs "
                f"about {FRIEDMAN_BLOCKS} {unit}."
            )
    return Table(
        "Friedman test",
        [unit, "algorithms", "chi-squared", "p", "Kendall's W"],
        [[blocks, comparison.count, *(test or [None] * 3)]],
        note=note,
        formats={2: ".2f", 3: ".2g", 4: ".2f"},
    )


def _pairs(results: Results, comparison: Comparison, unit: str) -> Table:
    pairs, names = comparison.pairs(), results.algorithms
    needed = blocks_needed(max(1, len(pairs)))
    most = max((pair.blocks for pair in pairs), default=0)
    notes = [
        "Each instance counts once, with the relative difference of the medians over seeds."
        if unit == "instances"
        else "Runs are paired by seed, so the verdicts hold for this one instance only.",
        f"A pair is compared on all the {unit} that both have run. "
        "Wins and the effect, a rank-biserial correlation from -1 to 1, are those of A. "
        f"Ties are left out of the test. The level is {LEVEL}, after Holm's correction.",
    ]
    if comparison.count > ALL_PAIRS_UP_TO:
        notes.append(
            "Among so many algorithms only the best ranked is compared with the others; since the "
            "same data chose it, confirm a close verdict on other instances."
        )
    if results.failures:
        notes.append(
            "A failed run counts as worse than any answer, and of equal medians the one with "
            "fewer failures wins."
        )
    if most < needed:
        notes.insert(
            0,
            f"The sample is too small: with {most} {unit} no difference can be "
            f"significant, however large. It takes at least {needed}.",
        )

    def verdict(pair: Pair) -> str:
        if pair.holm < LEVEL:
            return f"{names[pair.first if pair.effect > 0 else pair.second]} is better"
        if (decided := pair.wins + pair.losses) >= needed:
            return "no difference shown"
        mostly_ties = pair.blocks >= needed and pair.ties >= decided
        return "too many ties to tell" if mostly_ties else f"too few {unit}"

    return Table(
        "Wilcoxon signed-rank tests",
        ["A", "B", "wins", "ties", "losses", "effect", "p", "Holm p", "verdict"],
        [[names[pair.first], names[pair.second], *pair[2:], verdict(pair)] for pair in pairs],
        note=" ".join(notes),
        formats={5: ".2f", 6: ".2g", 7: ".2g"},
        bold=[(row, 8) for row, pair in enumerate(pairs) if pair.holm < LEVEL],
    )
