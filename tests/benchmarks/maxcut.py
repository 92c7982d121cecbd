"""Max-cut on the Gset: how far below the best-known cuts each preset ends in 3 s."""

import sys
import time
from statistics import mean

from metaheur import Seconds, solve
from metaheur.clock import CLOCK
from metaheur_maxcut import MaxCut
from support.data import DATA, exit_without_data, optima
from support.release import both_releases

SAMPLE = ["G1", "G11", "G14", "G22", "G32", "G43"]
# The gaps in percent of MQLib's C++ codes at 3 s, from a separate run on a machine of this kind.
COUNTERPARTS = {
    "grasp": ("GRASP", [1.2, 10.3, 2.4, 2.5, 12.9, 1.9]),
    "grasp-relinking": ("GRASP with path relinking", [0.7, 1.1, 0.7, 1.7, 5.1, 0.7]),
    "default": ("Burer's heuristic", [0.0, 1.4, 0.4, 0.3, 1.7, 0.1]),
}


def row(label, gaps, target=""):
    print(
        f"| {label} |", *(f"{gap:.2f} |" for gap in [*gaps, mean(gaps)]), f"{target} |", flush=True
    )


def serve():
    """For each line `NAME SEED`, print the cut of `default` after 3 s of processor time."""
    CLOCK.source = time.process_time
    for name, seed in map(str.split, sys.stdin):
        graph = MaxCut.read(DATA / "gset" / f"{name}.txt")
        print(solve(graph, "default", stop=Seconds(3), seed=int(seed)).objective, flush=True)


def release(best):
    with both_releases("maxcut") as sides:
        if sides:
            turns = [
                [100 * (1 - ask(name, seed)[0] / best[name]) for ask in sides]
                for name in best
                for seed in range(3)
            ]
            old, new = map(mean, zip(*turns, strict=True))
            print(f"\nMean gap of `default` on 3 seeds: {new:.3f}%; in release 1.0, {old:.3f}%.")


def main():
    exit_without_data()
    best = {name: value for name, (value, _) in optima("gset").items()}
    graphs = {name: MaxCut.read(DATA / "gset" / f"{name}.txt") for name in best}

    def gap(name, preset):
        found = solve(graphs[name], preset, stop=Seconds(3), seed=1).objective
        return 100 * (best[name] - found) / best[name]

    print("| graph | nodes | `default`, % below best known | target |\n|---|--:|--:|---|")
    default = {}
    for name, graph in graphs.items():
        if graph.size <= 2000:
            default[name] = gap(name, "default")
            print(f"| {name} | {graph.size} | {default[name]:.2f} | |", flush=True)
    print(f"| mean | | {mean(default.values()):.2f} | at most 0.5 |\n")

    print("| % below best known |", " | ".join(SAMPLE), "| mean | target |")
    print("|---|" + "--:|" * (len(SAMPLE) + 1) + "---|")
    for preset in ("grasp", "grasp-relinking", "default", "grasp-reactive", "vns", "tabu"):
        gaps = [default[name] if preset == "default" else gap(name, preset) for name in SAMPLE]
        row(
            f"`{preset}`", gaps, "at most MQLib's" if preset in ("grasp", "grasp-relinking") else ""
        )
        if preset in COUNTERPARTS:
            method, quoted = COUNTERPARTS[preset]
            row(f"MQLib, {method} (quoted)", quoted)
    release({name: best[name] for name in default})


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["serve"] else main()
