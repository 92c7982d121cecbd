"""The paper's G1 and G1+ against the same methods written the obvious way on networkx."""

import json
import subprocess
import sys
from statistics import median

from metaheur import Iterations, read_problem, solve
from support.data import DATA, TOOLS, exit_without_data

SPEED = {"g1": (5, 100), "g1+": (2, 500)}  # The plain code's iterations, and the target ratio.
QUALITY = {"g1": 100, "g1+": 20}  # The presets' own iterations.


def plain(name, variant, iterations, seed):
    path = DATA / "tnllp" / f"{name}.json"
    command = [sys.executable, TOOLS / "plain_grasp.py", path, variant, iterations, seed]
    return json.loads(subprocess.check_output(list(map(str, command))))


def ours(name, variant, iterations, seed):
    network = read_problem("tnllp", DATA / "tnllp" / f"{name}.json")
    return solve(network, variant, stop=Iterations(iterations), seed=seed)


def main():
    exit_without_data()
    print("| network | preset | plain, iterations a second | metaheur | ratio | target |")
    print("|---|---|--:|--:|--:|--:|")
    for name in ("n28-n4-k4", "n49-n4-k7"):
        for variant, (iterations, target) in SPEED.items():
            slow = iterations / plain(name, variant, iterations, 0)["seconds"]
            fast = 300 / ours(name, variant, 300, 0).seconds
            figures = f"{slow:.2f} | {fast:,.0f} | {fast / slow:,.0f} | {target}"
            print(f"| {name} | `{variant}` | {figures} |", flush=True)
    print("\n| network | preset | plain, median of 5 seeds | metaheur | above plain | target |")
    print("|---|---|--:|--:|--:|--:|")
    for variant, iterations in QUALITY.items():
        runs = [("n14-n4-k4", variant, iterations, seed) for seed in range(5)]
        slow = median(plain(*run)["objective"] for run in runs)
        fast = median(ours(*run).objective for run in runs)
        figures = f"{slow:,.0f} | {fast:,.0f} | {fast / slow - 1:+.2%} | 2%"
        print(f"| n14-n4-k4 | `{variant}` | {figures} |", flush=True)


if __name__ == "__main__":
    main()
