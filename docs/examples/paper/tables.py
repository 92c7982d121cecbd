"""The paper's six tables, and the figures behind its findings, from the folder of study.toml.

python docs/examples/paper/tables.py build/paper
"""

import sys
from pathlib import Path
from statistics import fmean, median

from metaheur import read_problem, study

PLAIN = ["G1", "G2", "G3", "G4"]
PLUS = [f"{name}+" for name in PLAIN]
BASELINES = ["SAN", "SAL", "H4B"]
METHODS = [*PLAIN, *PLUS, *BASELINES, "default", "EX"]


class Experiment:
    """The runs by instance and algorithm, and their medians over the seeds."""

    def __init__(self, report):
        self.instances = report.instances
        self.runs = {
            (i, a): report.results(i, a) for i in report.instances for a in report.algorithms
        }
        if report.failed or report.waiting or report.errors:
            sys.exit(f"The study is incomplete or has errors: see {report.folder / 'report.html'}")
        if unproved := [i for i in self.instances if self.runs[i, "EX"][0].status != "optimal"]:
            sys.exit(f"EX proved no optimum for {', '.join(unproved)}; give it more time")

    def cost(self, instance, method, after=float("inf")):
        return median(
            min(cost for _, iteration, cost in run.history if iteration <= after)
            for run in self.runs[instance, method]
        )

    def seconds(self, instance, method):
        return median(run.seconds for run in self.runs[instance, method])

    def per_iteration(self, instance, method):
        return median(run.seconds / run.iterations for run in self.runs[instance, method])

    def gap(self, instance, method, after=float("inf")):
        # EX may stop within 1e-6 of the optimum, and another method a hair nearer.
        return max(0.0, excess(self.cost(instance, method, after), self.cost(instance, "EX")))


def excess(cost, other):
    return 100 * (cost / other - 1)


def networks(experiment):
    rows = {}
    for instance in experiment.instances:
        name = instance.split()[0]
        network = read_problem("tnllp", name.lower())
        sites, volume = len(network.ids) - network.access_count, network.volume
        sizes = [network.access_count, sites, len(volume)]
        rows[name] = [name, *sizes, volume.min(), volume.max(), volume.sum()]
    columns = ["network", "access nodes", "sites", "demands", "smallest", "largest", "total"]
    note = "They have the shape of the paper's networks, whose files are lost."
    return study.Table("The networks and their demands", columns, list(rows.values()), note=note)


def by_instance(experiment, title, columns, value, spec):
    rows = [[i, *(value(i, column) for column in columns)] for i in experiment.instances]
    formats = dict.fromkeys(range(1, len(columns) + 1), spec)
    header = ["network", *map(str, columns)]
    return study.Table(title, header, rows, formats=formats, note="Medians over the seeds.")


def six_tables(x):
    after = "Gap of {} to the optimum after so many iterations, %"
    return {
        "1-networks": networks(x),
        "2-costs": by_instance(
            x, "Cost in millions", METHODS, lambda i, m: x.cost(i, m) / 1e6, ",.2f"
        ),
        "3-gaps": by_instance(x, "Gap to the optimum, %", METHODS[:-1], x.gap, ".2f"),
        "4-g1-iterations": by_instance(
            x, after.format("G1"), [20, 50, 100], lambda i, n: x.gap(i, "G1", n), ".2f"
        ),
        "5-g1-plus-iterations": by_instance(
            x, after.format("G1+"), [5, 20, 100], lambda i, n: x.gap(i, "G1+ 100", n), ".2f"
        ),
        "6-seconds": by_instance(x, "Running time in seconds", METHODS, x.seconds, ".3f"),
    }


def findings(x):
    """A row for each comparison, over the instances that it concerns."""

    def costs(one, other):
        return [excess(x.cost(i, one), x.cost(i, other)) for i in x.instances]

    def ratios(measure, one, other):
        return [measure(i, one) / measure(i, other) for i in x.instances]

    def over_baselines(method):
        return [
            excess(x.cost(i, method), min(x.cost(i, b) for b in BASELINES)) for i in x.instances
        ]

    n14 = [i for i in x.instances if i.startswith("N14 n4")]
    level = [excess(x.cost(i, "G1+"), x.cost(i, "G1", after=20)) for i in x.instances]
    found = [
        (1, "cost of G2 over G1, %", costs("G2", "G1")),
        (1, "cost of G2+ over G1+, %", costs("G2+", "G1+")),
        (2, "cost of G3 over G1, %", costs("G3", "G1")),
        (2, "cost of G3+ over G1+, %", costs("G3+", "G1+")),
        (2, "time of G3 / G1", ratios(x.seconds, "G3", "G1")),
        (2, "time of G3+ / G1+", ratios(x.seconds, "G3+", "G1+")),
        (3, "cost of G1+ over G1, %", costs("G1+", "G1")),
        (3, "cost of G2+ over G2, %", costs("G2+", "G2")),
        (3, "cost of G1+ over G1, both after 20 iterations, %", level),
        (3, "time of an iteration, G1+ / G1", ratios(x.per_iteration, "G1+", "G1")),
        *((4, f"gap of {m} on N14 n4, %", [x.gap(i, m) for i in n14]) for m in ("G1", "G1+", "G2")),
        *((5, f"cost of {m} over the best baseline, %", over_baselines(m)) for m in ("G1", "G1+")),
    ]
    rows = [
        [number, name, min(values), median(values), fmean(values), max(values)]
        for number, name, values in found
    ]
    columns = ["finding", "comparison", "least", "median", "mean", "most"]
    return study.Table("The findings", columns, rows, formats=dict.fromkeys(range(2, 6), ".2f"))


def main(folder):
    experiment = Experiment(study.report(folder))
    for name, table in (six_tables(experiment) | {"findings": findings(experiment)}).items():
        print(f"{table.title}\n\n{table.markdown()}\n")
        for suffix in (".md", ".csv", ".tex"):
            table.write(folder / "paper" / f"{name}{suffix}")
    print(f"These tables are in {folder / 'paper'}, and the report is {folder / 'report.html'}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
