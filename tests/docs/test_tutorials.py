"""The tutorials are followed as a reader would: files are saved, commands run, output compared."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from metaheur import Result
from metaheur.testing.violation import LAWS
from support.command import metaheur
from support.data import ROOT
from support.shrinking import no_shrinking

DOCS = ROOT / "docs"
BLOCK = re.compile(
    r'^```(\w+)(?: title="([^" ]+)(?: \(replace (\w+)\))?")?\n(.*?)^```', re.M | re.S
)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    sys.modules.pop("pivot", None)


def follow(page, commands=True):
    """The output of each command. A block with a title is added to the file of that name."""
    outputs = []
    for language, name, replaced, text in BLOCK.findall((DOCS / "tutorials" / page).read_text()):
        if name:
            before = Path(name).read_text() if Path(name).exists() else ""
            kept = before[: before.index(f"    def {replaced}(")] if replaced else before
            Path(name).write_text(kept + text)
        elif language == "console" and commands:
            outputs += [run(*session.splitlines()) for session in text.split("$ ")[1:]]
    return outputs


def run(command, *shown):
    program, *arguments = shlex.split(command)
    status, out, err = metaheur(*arguments) if program == "metaheur" else tool(program, *arguments)
    assert status == any("breaks the law" in line for line in shown), out + err
    for line in shown:
        if not line.startswith(" "):  # Which of the smallest cases is shown may vary.
            assert " ".join(line.split()) in " ".join((out + err).split())
    return out


def tool(*arguments):
    done = subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


def test_a_new_problem_takes_at_most_60_lines():
    follow("new-problem.md")
    assert len(Path("tardiness.py").read_text().splitlines()) <= 60


def test_a_new_neighbourhood_lowers_the_cost_and_the_kit_catches_the_suggested_bug():
    outputs = "".join(follow("new-neighbourhood.md"))
    g1, plain, fast = (float(x.replace(",", "")) for x in re.findall(r"objective +(\S+)", outputs))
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
    follow("new-problem.md", commands=False)
    follow("new-neighbourhood.md", commands=False)
    metaheur("new", "problem", "a")
    metaheur("new", "neighbourhood", "b")
    metaheur("new", "neighbourhood", "c", "--problem", "qap")
    files = [*Path().glob("*.py"), "a/src", "b/src", "c/src", DOCS / "examples" / "backbone.py"]
    cache = ROOT / ".mypy_cache" / "docs"
    status, out, _ = tool("mypy", "--strict", "--cache-dir", cache, *files)
    assert status == 0, out


def test_the_manual_lists_every_law():
    page = (DOCS / "how-to" / "test-parts.md").read_text()
    assert dict(re.findall(r"^\| `([a-z-]+)` \| (.*) \|$", page, re.M)) == LAWS
