"""`default`, for its own 10 s, on operators' sparse networks and on the widest generated one."""

import numpy as np

from metaheur import read_problem, solve
from metaheur_tnllp import Design
from support.data import DATA, exit_without_data, optima

MODELLED = {"demands": "gravity", "lengths": "estimated"}
ZOO = [("Kdl", {}), ("Kdl", {"link_factor": 1e5}), ("Cogentco", {}), ("Interoute", {})]


def main():
    exit_without_data()
    print("| network | sites | below building every link | certified gap | target |")
    print("|---|--:|--:|--:|--:|")
    for name, options in ZOO:
        network = read_problem(
            "tnllp", DATA / "topologyzoo" / f"{name}.graphml", **MODELLED, **options
        )
        result, every = solve(network), network.objective(Design(np.ones(len(network.ends))))
        print(
            f"| {name} {options or ''} | {len(network.ids) - network.access_count} "
            f"| {1 - result.objective / every:.2%} "
            f"| {1 - result.bound / result.objective:.2%} | 3% |",
            flush=True,
        )
    result = solve(read_problem("tnllp", DATA / "tnllp" / "n500-n4-k7.json.gz"))
    print(
        f"\nn500 is {result.objective / optima('tnllp')['n500-n4-k7'][0] - 1:+.2%} from its best "
        f"known (target: 1.5%), with a certified gap of {1 - result.bound / result.objective:.1%}."
    )


if __name__ == "__main__":
    main()
