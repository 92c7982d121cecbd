"""How the time and memory of an iteration grow with a generated network, and time limits hold."""

import time

from metaheur import Iterations, Run, Seconds, load_algorithm, read_problem, solve
from support.command import measured

SITES = {49: 12, 100: 30, 200: 60, 500: 120}


def step_times(network):
    """Seconds for a kick with its descent, and for a step of the bound's ascent."""
    from metaheur_tnllp.bounds.prover import Prover
    from metaheur_tnllp.kernels.ascent import climb
    from metaheur_tnllp.kernels.fixing import restrict
    from metaheur_tnllp.kernels.relaxation import relax

    search, run = load_algorithm(network).search, Run(network)
    design = search.search.improve(network, solve(network, "g2", stop=Iterations(1)).solution, run)
    run.offer(design)
    began = time.perf_counter()
    for _ in range(20):
        search.search.improve(network, search._kicked(network, network.copy(design), run), run)
    kick = (time.perf_counter() - began) / 20
    relaxation = relax(network, run.objective)
    list(Prover(network, relaxation, run, None).start())
    restrict(relaxation)
    relaxation.head[["steps", "target", "pace", "blend"]] = (10, 1, 0.1, 1)
    began = time.perf_counter()
    while relaxation.head["steps"]:
        climb(relaxation)
    return kick, (time.perf_counter() - began) / 10


def main():
    solve(read_problem("tnllp", "n28"), stop=Seconds(1))  # Loads the kernels.
    print("| network | links | pairs | `g1`, ms | MB | kick, ms | ascent, ms | `default`, MB |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for size, sites in SITES.items():
        command = ("solve", "tnllp", f"n{size}", "-p", f"sites={sites}")
        g1, _, light = measured(*command, "-a", "g1", "--iterations", 3)
        heavy = measured(*command, "--seconds", 5)[2]
        network = read_problem("tnllp", f"n{size}", sites=sites)
        kick, ascent = step_times(network)
        print(
            f"| n{size} | {len(network.ends):,} | {len(network.pairs):,} "
            f"| {g1['seconds'] / 3e-3:,.1f} | {light:,.0f} | {kick * 1e3:,.2f} "
            f"| {ascent * 1e3:,.2f} | {heavy:,.0f} |",
            flush=True,
        )
    print("\n| n500, preset | limit, s | used | target |\n|---|--:|--:|---|")
    for preset in ("g1", "g1+", "default"):
        for limit in (0.1, 2):
            used = measured(*command, "-a", preset, "--seconds", limit)[0]["seconds"]
            print(f"| `{preset}` | {limit} | {used:.2f} | at most 0.3 s over |", flush=True)


if __name__ == "__main__":
    main()
