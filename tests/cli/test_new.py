import os
import re
import site
import subprocess
import sys
import venv
from pathlib import Path

import numpy as np
import pytest

from metaheur import Alpha, Descent, Grasp, Iterations, solve
from support.command import metaheur


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs Python in a new environment that has three scaffolded packages, and sees our own."""
    root = tmp_path_factory.mktemp("fresh")
    folders = [root / name for name in ("bin-packing", "dear-link", "few")]
    assert metaheur("new", "problem", "bin-packing", "-o", folders[0]).status == 0
    assert metaheur("new", "neighbourhood", "dear-link", "-o", folders[1]).status == 0
    assert metaheur("new", "neighbourhood", "few", "--problem", "qap", "-o", folders[2]).status == 0
    venv.create(root / "env")
    python = root / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    packages = next((root / "env").rglob("site-packages"))
    ours = [
        folder for folder in sys.path if Path(folder).name in ("site-packages", "dist-packages")
    ]
    lines = [f"import site; site.addsitedir({f!r})\n" for f in [*site.getsitepackages(), *ours]]
    (packages / "outer.pth").write_text("".join(lines))

    def run(*arguments):
        done = subprocess.run([python, "-m", *arguments], cwd=root, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    run("pip", "install", "--no-deps", "--no-index", "--no-build-isolation", *folders)
    return run


def test_scaffolded_packages_are_listed_solved_and_checked_and_pass_their_tests(installed):
    listed = " ".join(installed("metaheur", "list").split())
    assert "bin-packing.exchange metaheur-bin-packing" in listed
    assert "tnllp.dear-link metaheur-tnllp-dear-link" in listed
    example = "bin-packing/examples/tiny.json"
    assert "objective   34 " in installed("metaheur", "solve", "bin-packing", example)
    assert "objective" in installed("metaheur", "solve", "tnllp", "n7", "-a", "with-dear-link")
    assert " 0 failed" in installed("metaheur", "check", "bin-packing", "--examples", "10")
    assert "passed" in installed("pytest", "-q", "bin-packing", "dear-link", "few")


@pytest.mark.parametrize("name", ["exchange", "path", "chosen", "none", "Self", "My_Idea2"])
def test_a_name_that_the_template_uses_too_still_gives_working_code(name, tmp_path, monkeypatch):
    assert metaheur("new", "problem", name, "-o", tmp_path).status == 0
    monkeypatch.syspath_prepend(tmp_path / "src")
    module = __import__(f"metaheur_{name.lower()}")
    assert len(set(module.__all__)) == 3
    problem = getattr(module, module.__all__[-1]).read(tmp_path / "examples" / "tiny.json")
    assert problem.objective(np.arange(6) < 2) == 17


def test_the_scaffolded_problem_compiles_once_its_marks_are_uncommented(tmp_path, monkeypatch):
    assert "uncomment @jit" in metaheur("new", "problem", "marked", "-o", tmp_path).out
    for path in tmp_path.rglob("*.py"):
        path.write_text(re.sub(r"^# (.*jit)$", r"\1", path.read_text(), flags=re.M))
    monkeypatch.syspath_prepend(tmp_path / "src")
    module = __import__("metaheur_marked")
    problem = module.Marked.read(tmp_path / "examples" / "tiny.json")
    grasp = Grasp(module.AddItems(), Alpha(0.7), Descent([module.Exchange()]))
    result = solve(problem, grasp, stop=Iterations(100))
    assert (result.objective, result.compiled) == (34, "yes")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["problem", "../up"], "cannot be a name"),
        (["problem", "2opt"], "cannot be a name"),
        (["problem", "tnllp"], "has a problem 'tnllp' already"),
        (["problem", "search"], "metaheur_search is installed already"),
        (["neighbourhood", "swap", "--problem", "qap"], "'qap.swap' already"),
        (["neighbourhood", "mine", "--problem", "qpa"], "did you mean 'qap'"),
    ],
)
def test_a_bad_request_writes_nothing(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, _, err = metaheur("new", *arguments)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert message in err


def test_an_existing_folder_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert metaheur("new", "problem", "mine").status == 0
    (tmp_path / "mine" / "README.md").write_text("my work")
    assert metaheur("new", "problem", "mine").status == 2
    assert (tmp_path / "mine" / "README.md").read_text() == "my work"
