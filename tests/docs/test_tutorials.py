"""The tutorials are followed as a reader would: files are saved, commands run, output compared."""

import re
import runpy
from pathlib import Path

from metaheur import Result
from metaheur.testing.violation import LAWS
from support.command import metaheur
from support.data import ROOT
from support.manual import DOCS, follow, tool
from support.shrinking import no_shrinking

PROBLEM, NEIGHBOURHOOD = DOCS / "tutorials/new-problem.md", DOCS / "tutorials/new-neighbourhood.md"


def outcome(path):
    result = Result.read(path)
    return result.solution, result.objective, result.evaluations


def test_a_new_problem_takes_under_70_lines_and_compiles_to_the_same_result():
    follow(PROBLEM)
    assert len(Path("tardiness.py").read_text().splitlines()) < 70
    assert outcome("result.json") == outcome("fast.json")


def test_a_new_neighbourhood_lowers_the_cost_and_the_kit_catches_the_suggested_bug():
    outputs = "".join(follow(NEIGHBOURHOOD))
    assert outcome("plain.json") == outcome("fast.json")
    found = re.findall(r"objective +(\S+)", outputs)
    g1, plain, fast = (float(x.replace(",", "")) for x in found[-3:])
    assert max(plain, fast) < g1

    source = Path("fast_pivot.py")
    source.write_text(source.read_text().replace(" or ends[new, 1] in (a, b)", ""))
    with no_shrinking():
        status, out, _ = metaheur("check", "tnllp", "-a", "fast.toml", "--part", "FastPivot")
    assert (status, "'local-optimum'" in out) == (1, True)


def test_the_example_script_improves_on_its_first_design():
    names = runpy.run_path(str(DOCS / "examples" / "backbone.py"))
    assert Result.read("backbone.json").objective < names["first"].objective
    assert "<svg" in Path("backbone.svg").read_text()


def test_what_a_newcomer_starts_from_passes_strict_mypy():
    follow(PROBLEM, commands=False)
    follow(NEIGHBOURHOOD, commands=False)
    follow(DOCS / "how-to/write-parts.md", commands=False)
    metaheur("new", "problem", "a")
    metaheur("new", "neighbourhood", "b")
    metaheur("new", "neighbourhood", "c", "--problem", "qap")
    files = [
        *Path().glob("*.py"),
        *Path().glob("[abc]/*/**/*.py"),
        DOCS / "examples" / "backbone.py",
    ]
    cache = ROOT / ".mypy_cache" / "docs"
    status, out, _ = tool("mypy", "--strict", "--cache-dir", cache, *files)
    assert status == 0, out


def test_the_manual_lists_every_law():
    page = (DOCS / "how-to" / "test-parts.md").read_text()
    assert dict(re.findall(r"^\| `([a-z-]+)` \| (.*) \|$", page, re.M)) == LAWS
