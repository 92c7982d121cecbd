"""Every option, alone and together, against trying every routing of a tiny network."""

import math

import highspy
import pytest

from metaheur import InputError, Iterations, Run, solve
from metaheur_backbone import Backbone, Lagrangian, Mip
from support.backbones import FEATURES, Request

CASES = [
    (),
    *((feature,) for feature in FEATURES),
    ("modules", "money", "duplex"),
    ("modules", "paid", "exists"),
    ("duplex", "paid", "km", "hops"),
    FEATURES,
]
QUICK = {
    "extends": "default",
    "search": {"guide_steps": 50, "packing": {"steps": 100, "levels": 5}},
}
each_case = pytest.mark.parametrize("features", CASES, ids="+".join)
each_protection = pytest.mark.parametrize("protect", ["none", "link", "node"])


def possible(protect, features, folder, count):
    """So many requests that can be met. Those on the way that cannot must be refused."""
    for seed in range(200):
        request = Request(seed, protect, features)
        if (optimum := request.optimum()) == math.inf:
            with pytest.raises(InputError, match=r"demand from '\w' to '\w'"):
                Backbone.read(request.save(folder), **request.options)
            continue
        yield request, Backbone.read(request.save(folder), **request.options), optimum
        if not (count := count - 1):
            return
    pytest.fail("too few of the requests are possible")


def routing(request, solution):
    routes = {(route["source"], route["target"]): route for route in solution["routes"]}
    ordered = (routes[demand["source"], demand["target"]] for demand in request.demands)
    return [tuple(tuple(r[key]) for key in ("path", "backup") if key in r) for r in ordered]


@each_case
@each_protection
def test_the_default_is_optimal_valid_and_honestly_priced(protect, features, tmp_path):
    for request, problem, optimum in possible(protect, features, tmp_path, 3):
        result = solve(problem, QUICK, stop=Iterations(4))
        solution = problem.encode(result.solution)
        paths = routing(request, solution)
        for demand, route in zip(request.demands, paths, strict=True):
            assert {route, route[::-1]} & set(request.routes(demand))
        assert result.objective == request.cost(paths) == optimum
        assert result.bound <= optimum
        assert not list(problem.faults(solution))
        assert sum(row["cost"] for row in problem.materials(result.solution)) == optimum


@each_case
@each_protection
def test_no_bound_passes_the_optimum(protect, features, tmp_path):
    """The run holds a poor design, so that reaching its cost does not end the ascent early."""
    for _, problem, optimum in possible(protect, features, tmp_path, 2):
        run = Run(problem)
        run.objective, run.offer = 1.5 * optimum + 1, lambda design: False
        bounds = list(Lagrangian().steps(problem, run))
        assert problem.bound() <= max(bounds) <= optimum
        assert max(bounds) >= 0.5 * optimum


@each_case
@each_protection
def test_the_written_mip_has_the_same_optimum(protect, features, tmp_path):
    for _, problem, optimum in possible(protect, features, tmp_path, 2):
        Mip().write_model(problem, tmp_path / "model.mps")
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(tmp_path / "model.mps"))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(optimum, abs=1e-4)


@pytest.mark.parametrize(
    ("protect", "features"), [("node", ()), ("link", ("modules", "duplex")), ("link", FEATURES)]
)
def test_highs_solutions_become_designs(protect, features, tmp_path):
    for _, problem, optimum in possible(protect, features, tmp_path, 1):
        for start in (None, problem.design()):
            result = solve(problem, "mip", start=start)
            assert (result.status, result.objective) == ("optimal", optimum)


@each_protection
def test_the_failure_report_names_what_each_failure_cuts_off(protect, tmp_path):
    for request, problem, _ in possible(protect, ("modules",), tmp_path, 10):
        design = problem.design()
        routes = routing(request, problem.encode(design))
        rows = problem.failures(design)
        for row in rows:
            name = row["name"]
            failed = frozenset(name.split(" - ")) if row["failure"] == "link" else name
            pairs = zip(request.demands, routes, strict=True)
            cut = [demand for demand, paths in pairs if failed in request.failures(paths)]
            assert (row["demands_cut"], row["volume_cut"]) == (
                len(cut),
                sum(demand["volume"] for demand in cut),
            )
            assert protect == "none" or row["failure"] == "site" or not cut
        assert sum(row["demands_cut"] for row in rows) == sum(
            len(request.failures(paths)) for paths in routes
        )
