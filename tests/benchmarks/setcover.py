"""Set covering on OR-Library: how far above the optimum the presets end in 3 s, without numba."""

from statistics import mean

from metaheur import Seconds, Target, solve
from metaheur_setcover import SetCover
from support.data import DATA, exit_without_data, optima


def main():
    exit_without_data()
    print("| instance | `default`, % above the optimum | `grasp` | target |")
    print("|---|--:|--:|---|")
    rows = []
    for name, (optimum, _) in optima("scp").items():
        path, stop = DATA / "scp" / f"{name}.txt", Seconds(3) | Target(optimum)
        best, plain = (
            solve(SetCover.read(path), a, stop=stop, seed=1) for a in ("default", "grasp")
        )
        rows.append([best.objective / optimum - 1, plain.objective / optimum - 1])
        print(f"| {name} |", *(f"{100 * gap:.2f} |" for gap in rows[-1]), "|", flush=True)
    means = (f"{100 * mean(column):.2f} |" for column in zip(*rows, strict=True))
    print("| mean |", *means, "`default` at most 1.5 |")


if __name__ == "__main__":
    main()
