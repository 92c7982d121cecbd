"""QAP on QAPLIB: how far above the best-known costs each preset ends in 3 s."""

from statistics import mean

from metaheur import Seconds, Target, solve
from metaheur_qap import QAP
from support.data import DATA, exit_without_data, optima

SAMPLE = ["chr25a", "ste36a", "tai40a", "tai50b", "wil50"]


def measure(name, preset):
    """The size, the gap in percent and the seconds to the best. A proved optimum ends a run."""
    best, kind = optima("qaplib")[name]
    problem = QAP.read(DATA / "qaplib" / f"{name}.dat")
    stop = Seconds(3) | Target(best) if kind == "optimal" else Seconds(3)
    result = solve(problem, preset, stop=stop, seed=1)
    return problem.size, 100 * (result.objective - best) / (best or 1), result.seconds_to_best


def main():
    exit_without_data()
    print("| instance | size | `default`, % above best known | seconds to best | target |")
    print("|---|--:|--:|--:|---|")
    small, large = [], []
    for name in optima("qaplib"):
        size, gap, seconds = measure(name, "default")
        (small if size <= 50 else large).append(gap)
        print(f"| {name} | {size} | {gap:.2f} | {seconds:.2f} | |", flush=True)
    print(f"| mean | up to 50 | {mean(small):.2f} | | at most 0.3 |")
    print(f"| mean | above 50 | {mean(large):.2f} | | |\n")

    print("| % above best known |", " | ".join(SAMPLE), "| mean |")
    print("|---|" + "--:|" * (len(SAMPLE) + 1))
    for preset in ("grasp", "grasp-reactive", "grasp-relinking", "vns", "tabu"):
        gaps = [measure(name, preset)[1] for name in SAMPLE]
        print(f"| `{preset}` |", *(f"{gap:.2f} |" for gap in [*gaps, mean(gaps)]), flush=True)


if __name__ == "__main__":
    main()
