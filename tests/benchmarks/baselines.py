"""The paper's baselines and future work: mean gaps to proved optima, at the presets' own limits."""

import importlib.util
from statistics import mean

from metaheur import read_problem, solve
from support.data import DATA, TOOLS, exit_without_data, optima

TARGETS = {
    "san": "at most 4",
    "sal": "at most 4",
    "grasp-sal": "at most 4",
    "h4b": "at most 8",
    "grasp-ranked": "",
    "grasp-link-selection": "",
}
COVERS = ["scp41", "scp51", "scp61", "scpa1"]


def checker():
    """The data's own check of a design, which shares no code with metaheur."""
    spec = importlib.util.spec_from_file_location("check_design", TOOLS / "check_design.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def row(problem, preset, results, known, target=""):
    gaps = [100 * (result.objective / known[name][0] - 1) for name, result in results.items()]
    seconds = [result.seconds for result in results.values()]
    figures = (f"{value:.2f} |" for value in (mean(gaps), max(gaps), mean(seconds), max(seconds)))
    print(f"| {problem} | `{preset}` | {len(gaps)} |", *figures, f"{target} |", flush=True)


def main():
    exit_without_data()
    print("| problem | preset | instances | mean gap, % | worst | mean s | longest | target gap |")
    print("|---|---|--:|--:|--:|--:|--:|---|")
    known, tool = optima("tnllp"), checker()
    paths = {n: DATA / "tnllp" / f"{n}.json" for n, (_, kind) in known.items() if kind == "optimal"}
    networks = {name: read_problem("tnllp", path) for name, path in paths.items()}
    for preset, target in TARGETS.items():
        results = {name: solve(network, preset, seed=1) for name, network in networks.items()}
        for name, result in results.items():
            solution = networks[name].encode(result.solution)
            claims = {"solution": solution, "objective": result.objective, "bound": result.bound}
            tool.check(tool.read(paths[name]), claims)
        row("tnllp", preset, results, known, target)
    covers = {name: read_problem("setcover", DATA / "scp" / f"{name}.txt") for name in COVERS}
    for preset in ("san", "sal"):
        results = {name: solve(cover, preset, seed=1) for name, cover in covers.items()}
        row("setcover", preset, results, optima("scp"))


if __name__ == "__main__":
    main()
