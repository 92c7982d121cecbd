"""What a planner asks for, by way of files and the command. Costs are worked out by hand."""

import json
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from metaheur import ConfigError, InputError, Iterations, Target, read_problem, solve
from metaheur_backbone import Backbone
from support.command import metaheur
from support.data import DATA, TOOLS, needs_data
from support.manual import DOCS, follow

# Four cities on a rectangle of 30 by 40, with ducts along its sides.
NODES = "name,x,y\nA,0,0\nB,30,0\nC,30,40\nD,0,40\n"
LINKS = "from,to\nA,B\nB,C\nC,D\nD,A\n"
DEMANDS = "from,to,volume\nA,B,12\n"
PRICES = {"site_price": 1000, "km_price": 10, "modules": "10:2:50,40:5:100"}
SNDLIB = """?SNDlib native format; type: network; version: 1.0
NODES (
  A ( 0 0 )
  B ( 1 0 )
  C ( 1 1 )
)
LINKS (
  L1 ( A B ) 0.00 0.00 0.00 500.00 ( 10.00 70.00 40.00 150.00 )
  L2 ( B C ) 20.00 0.00 1.00 0.00 ( 10.00 30.00 )
  L3 ( A C ) 0.00 0.00 0.00 5.00 ( 10.00 20.00 )
)
DEMANDS (
  D1 ( A B ) 1 25.00 HOPS
)
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tables(**given):
    Path("ring").mkdir(exist_ok=True)
    for name, text in ({"nodes": NODES, "links": LINKS, "demands": DEMANDS} | given).items():
        Path("ring", f"{name}.csv").write_text(text)
    return "ring"


def least(problem):
    return solve(problem, "default", stop=Iterations(1)).objective


def sheet(path, name):
    headings, *rows = openpyxl.load_workbook(path)[name].iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def run(*arguments):
    status, out, err = metaheur("solve", "backbone", *arguments, "--iterations", 1)
    assert status == 0, err
    return " ".join(out.split())


def small(km):
    """A link with a load of 12."""
    return km * 10 + min(2 * (50 + 2 * km), 100 + 5 * km)


@pytest.mark.parametrize(
    ("options", "files", "cost"),
    [
        ({}, {}, 2000 + small(30)),
        ({"protect": "link"}, {}, 4000 + 2 * small(30) + 2 * small(40)),
        ({"exists": "A,A:B"}, {}, 1000 + small(30) - 300),
        ({"ruled_out": "A:B"}, {}, 4000 + small(30) + 2 * small(40)),
        ({}, {"links": "from,to,installed\nA,B,5\nB,C,\nC,D,\n"}, 2000 + 50 + 2 * 30),
        ({}, {"nodes": "name,x,y,Status\nA,0,0,Existing\nB,30,0,\nC,30,40,\nD,0,40,\n"}, 1520),
        ({}, {"nodes": "name,x,y,cost\nA,0,0,7\nB,30,0,\nC,30,40,\nD,0,40,\n"}, 1527),
        ({"load": "max"}, {"demands": DEMANDS + "B,A,9\n"}, 2000 + small(30)),
        ({}, {"demands": DEMANDS + "B,A,9\n"}, 2000 + 300 + 100 + 5 * 30),
    ],
)
def test_costs(options, files, cost):
    assert least(Backbone.read(tables(**files), **PRICES, **options)) == cost


def test_a_table_of_prices_is_as_good_as_options_which_win_over_it():
    prices = "Item;Capacity;Price (EUR);Price per km\nSite;;1000;\nFibre;;;10\n"
    folder = tables(prices=prices + "Module;10;50;2\nModule;40;100;5\nTotal;50;1150;17\n")
    assert least(Backbone.read(folder)) == 2000 + small(30)
    assert "modules of 10, 40" in Backbone.read(folder).describe()[-1][-17:]
    assert least(Backbone.read(folder, site_price=1)) == 2 + small(30)


@pytest.mark.parametrize("name", ["copy.json", "copy.xlsx", "copy"])
def test_a_written_network_keeps_its_prices_states_and_limits(name):
    options = {"exists": "C", "ruled_out": "A:B", "max_km": 110}
    Backbone.read(tables(), **PRICES, **options).write(name)
    copy = Backbone.read(name)
    assert least(copy) == 3000 + small(30) + 2 * small(40)
    assert copy.terms.max_km.tolist() == [110]


@pytest.mark.parametrize(("hops", "cost"), [("UNLIMITED", 5 + 60 + 30 + 25), ("1", 500 + 150)])
def test_sndlibs_own_modules_costs_and_hop_limits(hops, cost):
    Path("three.txt").write_text(SNDLIB.replace("HOPS", hops))
    assert least(Backbone.read("three.txt", modules="file")) == cost


BOW_TIE = {
    "nodes": NODES + "E,15,20\n",
    "links": "from,to\nA,D\nA,E\nD,E\nE,B\nE,C\nB,C\n",
}


@pytest.mark.parametrize(
    ("options", "files", "cause"),
    [
        ({"protect": "link", "ruled_out": "C:D"}, {}, "without the link from 'A/T' to 'B/T'"),
        ({"protect": "node"}, BOW_TIE, "without the site 'E/T' there is no path"),
        ({"max_km": 29}, {}, "the shortest path has 30 km, and the limit is 29"),
        ({"protect": "link", "max_hops": 2}, {}, "'B/T' the shortest path has 3 hops"),
        ({"ruled_out": "B"}, {}, "the site 'B/T' is ruled out"),
    ],
)
def test_an_impossible_request_names_the_demand_and_the_cause(options, files, cause):
    with pytest.raises(InputError, match=f"the demand from 'A' to 'B'.*{re.escape(cause)}"):
        Backbone.read(tables(**files), **options)


@pytest.mark.parametrize(
    ("options", "files", "cause"),
    [
        ({"modules": "10"}, {}, "'10' is not CAPACITY:PRICE"),
        ({"modules": "0:1"}, {}, "the capacity must be"),
        ({"modules": "file"}, {}, "has no modules of its own"),
        ({"protect": "both"}, {}, "protect"),
        ({"exists": "A:C"}, {}, "no link 'A:C' is on offer"),
        ({"exists": "A", "ruled_out": "A"}, {}, "cannot both exist and be ruled out"),
        ({"ruled_out": "A-B"}, {}, "a link is A:B"),
        ({"show": "A:C"}, {}, "there is no demand between"),
        ({}, {"prices": "item,price\nsight,5\n"}, "prices.csv.*unknown item 'sight'"),
        ({}, {"links": "from,to,status\nA,B,maybe\n"}, "links.csv.*status cannot be 'maybe'"),
    ],
)
def test_a_mistake_is_named(options, files, cause):
    with pytest.raises((ConfigError, InputError), match=cause):
        Backbone.read(tables(**files), **options)


def test_an_old_design_is_priced_under_new_demands_and_compared():
    prices = [word for key, value in PRICES.items() for word in ("-p", f"{key}={value}")]
    run(tables(), *prices, "-p", "ruled_out=A:B", "-o", "old.json")
    tables(demands=DEMANDS.replace("12", "40"))
    summary = run("ring", *prices, "-p", "compare=old.json", "--export", "new.xlsx")
    assert f"would cost {4000 + 110 * 10 + 3 * 100 + 110 * 5:,} now" in summary
    changes = {(row["change"], row["name"]) for row in sheet("new.xlsx", "changes")}
    assert changes >= {("removed", "C/T"), ("added", "A/T - B/T"), ("rerouted", "A > B")}
    assert sheet("new.xlsx", "failures")[0]["volume_cut"] == 40


def test_verify_refuses_a_backup_that_shares_a_link():
    run(tables(), "-p", "protect=link", "-o", "good.json")
    assert metaheur("verify", "backbone", "ring", "good.json", "-p", "protect=link").status == 0
    result = json.loads(Path("good.json").read_text())
    route = result["solution"]["routes"][0]
    route["backup"] = route["path"]
    Path("bad.json").write_text(json.dumps(result))
    status, out, err = metaheur("verify", "backbone", "ring", "bad.json", "-p", "protect=link")
    assert status and "share a link" in " ".join((out + err).split())


def test_verify_draws_and_exports_the_saved_design_under_its_own_rules():
    run(tables(), "-p", "protect=link", "-p", "max_km=120", "-o", "r.json")
    outputs = "--plot", "map.svg", "--export", "r.xlsx"
    tighter = "-p", "max_km=100", "-p", "links=all"
    status, _, err = metaheur("verify", "backbone", "ring", "r.json", *outputs, *tighter)
    assert (status, Path("r.xlsx").exists()) == (1, False)
    assert "110 km, and the limit is 100" in err
    assert metaheur("verify", "backbone", "ring", "r.json", *outputs).status == 0
    assert sheet("r.xlsx", "routes")[0]["backup_km"] == 110 and Path("map.svg").exists()
    summary = {row["item"]: row["value"] for row in sheet("r.xlsx", "summary")}
    assert summary["rules"] == "protect=link; load=sum; paths of at most 120 km"
    assert "was made with -p protect=link -p max_km=120" in run("ring", "--start", "r.json")
    assert "a result of 'backbone'" in metaheur("verify", "tnllp", "ring", "r.json").err
    assert "but a workbook" in metaheur("verify", "backbone", "ring", "r.xlsx").err
    assert metaheur("verify", "backbone", "ring", "r.json", "--export", "ring").status == 2


def test_verify_does_without_a_missing_file_only_if_the_result_holds_without_it():
    Path("dear.csv").write_text("item,price\nsite,5000\n")
    run(tables(), "-p", "prices=dear.csv", "-o", "old.json")
    run("ring", "-p", "compare=old.json", "-o", "new.json")
    Path("old.json").rename("moved.json")
    Path("dear.csv").unlink()
    status, _, err = metaheur("verify", "backbone", "ring", "new.json")
    assert status == 0 and "compare is left out, as old.json is missing" in err
    assert metaheur("verify", "backbone", "ring", "moved.json").status == 1


def test_the_summary_tells_of_a_backup_that_runs_beside_its_path():
    two = tables(nodes="name,x,y\nA,0,0\nB,30,0\n", links="from,to\nA,B\n")
    assert "same way for 1 of the demands" in run(two, "-p", "protect=link", "-p", "links=all")
    assert "same way" not in run(tables(), "-p", "protect=link")


@pytest.mark.parametrize(
    ("options", "files", "remark"),
    [
        ({"load": "max"}, {"demands": DEMANDS + "C,A,5\n"}, "no demand has a reverse"),
        ({"modules": "10:500"}, {}, "one apiece is CAPACITY:0:PRICE"),
        ({}, {"costs": "item,price\nsite,5\n"}, "no table is named prices"),
        ({}, {"links": "from,to,capacity\nA,B,9\n"}, "no column is named status or installed"),
        ({}, {"nodes": "name,x,y,type\nA,0,0,PoP\nB,3,0,city\nC,3,4,\nD,0,4,\n"}, "holds 'pop'"),
    ],
)
def test_the_summary_points_at_what_was_likely_meant_otherwise(options, files, remark):
    assert remark not in " ".join(Backbone.read(tables()).describe())
    assert remark in " ".join(Backbone.read(tables(**files), **options).describe())


def test_the_map_shows_what_exists_and_its_paid_capacity():
    run(tables(links="from,to,installed\nA,B,5\n"), "-p", "modules=10:1", "--plot", "m.svg")
    drawn = Path("m.svg").read_text()
    assert "5 paid + 1\N{MULTIPLICATION SIGN}10 (80%)" in drawn and "existing link" in drawn


def test_the_how_to_ends_with_the_bill_that_it_prints():
    page = DOCS / "how-to" / "protect.md"
    follow(page, commands=False)
    problem = Backbone.read(".", protect="node", show="Krakow:Gdansk")
    result = solve(problem, "default", stop=Iterations(20) | Target(2_732_400))
    problem.export(result.solution, "design.xlsx")
    for row in sheet("design.xlsx", "materials"):
        cells = (f"{v:,}" if isinstance(v, int) else v or "" for v in row.values())
        assert " ".join(f"| {' | '.join(cells)} |".split()) in page.read_text()
    assert all(row["path"] != row["backup"] for row in sheet("design.xlsx", "routes"))


def test_the_map_shows_modules_load_and_a_demands_paths():
    options = "-p protect=link -p modules=10:1 -p show=A:B --plot map.svg"
    run(tables(), *options.split())
    drawn = Path("map.svg").read_text()
    assert all(text in drawn for text in ("2\N{MULTIPLICATION SIGN}10 (60%)", "its backup"))


def test_with_no_option_it_is_tnllp():
    optimum = solve(read_problem("tnllp", "n14"), "ex").objective
    stop = Iterations(10) | Target(optimum)
    assert solve(read_problem("backbone", "n14"), "default", stop=stop).objective == optimum


def test_a_network_without_demands_costs_nothing():
    empty = Backbone.of(access=["A"], sites={}, links=[], demands=[], modules="1:1")
    assert least(empty) == solve(empty, "mip").objective == 0


@needs_data
@pytest.mark.parametrize(
    "options", ["protect=node", "protect=link modules=155:155,622:400 load=max"]
)
def test_the_independent_checker_accepts_a_result(options):
    path = DATA / "tnllp" / "polska-v12-n2-k4.json"
    run(path, *(word for option in options.split() for word in ("-p", option)), "-o", "r.json")
    command = [sys.executable, "-B", TOOLS / "check_backbone.py", path, "r.json", *options.split()]
    subprocess.run(command, check=True)
