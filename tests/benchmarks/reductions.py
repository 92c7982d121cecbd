"""`default` on facility location and Steiner trees, reduced to TNLLP, against published optima.

A run ends at a proof or after 10 s. Name sets to run those alone.
"""

import re
import sys
from collections import defaultdict
from statistics import mean

from metaheur import read_problem, solve
from support.data import DATA, exit_without_data, optima

SETS = {
    "cap": ("ufl", r"cap.*", "all"),
    "M": ("ufl", r"M.*", "all"),
    "Gap": ("ufl", r".*Gap.*", "within 3%"),
    "Körkel-Ghosh": ("ufl", r"g.250.*", ""),
    "Steiner B": ("steinlib", r"b.*", "all"),
    "Steiner C": ("steinlib", r"c.*", "15"),
    "Steiner D": ("steinlib", r"d.*", "all, certified within 2%"),
}
ROUNDED = 0.006  # Some values are published to two decimals.


def main():
    exit_without_data()
    print(
        "| set | files | reached | target | mean gap | worst | certified | last hit, s | missed |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|---|")
    for title, (folder, pattern, target) in SETS.items():
        if title not in (sys.argv[1:] or SETS):
            continue
        gaps, hits, certified = defaultdict(float), [], []
        for name, (value, _) in optima(folder).items():
            if not re.fullmatch(pattern, name):
                continue
            (path,) = (p for p in (DATA / folder).glob(f"{name}*") if p.suffix != ".opt")
            result = solve(read_problem("tnllp", path))
            assert (result.bound or 0) <= value + ROUNDED, f"{name}: the bound passes the optimum"
            reached = result.objective <= value + ROUNDED
            gaps[name] = 0.0 if reached else result.objective / value - 1
            certified.append(1 - (result.bound or 0) / result.objective)
            hits += [result.seconds_to_best] * reached
        print(
            f"| {title} | {len(gaps)} | {len(hits)} | {target} | {mean(gaps.values()):.2%} "
            f"| {max(gaps.values()):.2%} | {mean(certified):.2%} "
            f"| {f'{max(hits):.1f}' if hits else ''} "
            f"| {', '.join(name for name, gap in gaps.items() if gap)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
