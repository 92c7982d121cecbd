"""The TSP on TSPLIB: how far above the optimum the presets end in 3 s."""

from statistics import mean

from metaheur import Seconds, Target, solve
from metaheur_tsp import TSP
from support.data import DATA, exit_without_data, optima


def read(name):
    return TSP.read(DATA / "tsplib" / f"{name}.tsp")


def gap(name, preset):
    """In percent. Each run reads the instance anew, so that it pays for its own neighbour lists."""
    optimum, _ = optima("tsplib")[name]
    result = solve(read(name), preset, stop=Seconds(3) | Target(optimum), seed=1)
    return 100 * (result.objective / optimum - 1)


def main():
    exit_without_data()
    sizes = {name: read(name).size for name in optima("tsplib")}
    print("| instance | `default`, % above the optimum | `grasp` | target |\n|---|--:|--:|---|")
    small = [gap(name, "default") for name, size in sizes.items() if size < 200]
    print(f"| mean of {len(small)} below 200 cities | {mean(small):.2f} | | |", flush=True)
    gaps = {}
    for name in (name for name, size in sizes.items() if size >= 200):
        gaps[name] = gap(name, "default"), gap(name, "grasp")
        print(f"| {name} |", *(f"{value:.2f} |" for value in gaps[name]), "|", flush=True)
    columns = zip(*(row for name, row in gaps.items() if sizes[name] <= 1002), strict=True)
    means = (f"{mean(column):.2f} |" for column in columns)
    print("| mean, 200 to 1,002 cities |", *means, "`default` at most 2 |")


if __name__ == "__main__":
    main()
