import json
import os
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from support.command import COMMAND, metaheur
from support.data import ROOT
from support.toys import Ordering

TOY = "support.toys:Ordering"
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT / "tests")}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solved(*arguments):
    status, out, err = metaheur("solve", TOY, 1, "-o", "-", *arguments)
    assert status == 0, err
    return json.loads(out)


def test_a_result_is_verified_with_its_options_and_a_false_one_is_not():
    status, out, _ = metaheur(
        "solve", TOY, 1, "-p", "size=6", "--set", "rcl=uniform", "-o", "out/result.json"
    )
    assert status == 0
    assert f"objective   {Ordering.random(6, 1).optimum()} " in out
    assert metaheur("verify", TOY, 1, "out/result.json").status == 0
    data = json.loads(Path("out/result.json").read_text())
    for change in ({"objective": 1}, {"status": "optimal"}, {"solution": [0]}, {"bound": 1e9}):
        Path("false.json").write_text(json.dumps(data | change))
        assert metaheur("verify", TOY, 1, "false.json").status == 1


def test_stop_flags_replace_the_algorithm_s_own_and_a_bare_word_is_a_string():
    result = solved("--set", "rcl=greedy", "--set", "stop.iterations=1", "--iterations", 3)
    assert (result["iterations"], result["algorithm"]["rcl"]) == (3, "greedy")
    assert solved("--target", 1e9)["stopped_by"] == "target"


def test_a_warm_start_is_never_made_worse():
    metaheur("solve", TOY, 1, "--iterations", 10, "-o", "good.json")
    poor = ["--set", "search=none", "--set", "rcl=uniform", "--iterations", 2]
    good = json.loads(Path("good.json").read_text())["objective"]
    assert solved(*poor, "--start", "good.json")["objective"] == good < solved(*poor)["objective"]


def test_what_show_prints_runs_as_the_same_algorithm():
    shown = metaheur("show", TOY, "default", "--set", "rcl.alpha=0.9").out
    Path("shown.toml").write_text(shown)
    assert solved("-a", "shown.toml")["algorithm"] == tomllib.loads(shown)
    assert "alpha = 0.3" in metaheur("show", TOY, "alpha").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "tnlp", "n7"], "did you mean 'tnllp'"),
        (["solve", TOY, 1, "-a", "defualt"], "did you mean 'default'"),
        (["solve", TOY, 1, "-a", "missing.toml"], "missing.toml: cannot be read"),
        (["solve", TOY, 1, "--set", "rcl=alpah"], "rcl: unknown RCL 'alpah'; did you mean 'alpha'"),
        (["solve", TOY, 1, "--set", "rcl.alhpa=1"], "did you mean 'alpha'"),
        (["solve", TOY, 1, "--set", "rcl.alpha=2"], "at most 1"),
        (["solve", TOY, 1, "--set", "rcl.alpha=nan"], "finite"),
        (["solve", TOY, 1, "--set", "rcl.alpha=high"], "must be a number"),
        (["solve", TOY, 1, "--set", "rcl"], "KEY=VALUE"),
        (["solve", TOY, 1, "--set", "search.neighbourhoods.7=x"], "no position"),
        (["solve", TOY, 1, "--set", "construction=nofile.py:A"], "no file"),
        (["solve", TOY, 1, "--set", "construction=support.toys:Exchange"], "not a subclass"),
        (["solve", TOY, 1, "--set", "stop={gap=0.1}"], "needs a bound"),
        (["solve", TOY, 1, "-p", "sise=3"], "did you mean 'size'"),
        (["solve", TOY, 1, "-p", "size=big"], "whole number"),
        (["solve", TOY, "x"], "Ordering.read failed"),
        (["solve", TOY, 1, "--iterations", 0], "at least 1"),
        (["solve", TOY, 1, "--seconds", -1], "above 0"),
        (["solve", TOY, 1, "--seed", -1], "seed must be"),
        (["solve", TOY, 1, "--jobs", 0], "jobs must be"),
        (["solve", TOY, 1, "-o", "."], "is a folder"),
        (["solve", TOY, 1, "--plot", "a.svg"], "plot"),
        (["solve", TOY, 1, "--start", "missing.json"], "cannot be read"),
        (["convert", TOY, 1, "out.json"], "needs the method write"),
        (["list", "rlcs"], "did you mean 'rcls'"),
        (["show", TOY, "gredy"], "did you mean 'greedy'"),
    ],
    ids=lambda value: " ".join(map(str, value[3:] or value)) if isinstance(value, list) else "",
)
def test_bad_input_exits_2_with_one_line(arguments, message):
    status, out, err = metaheur(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("argument", ["--help", "list"])
def test_help_and_list_import_neither_numba_nor_a_plugin(argument):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], argument]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "hypothesis", "matplotlib", "scipy", "networkx"}
    assert not [name for name in imported if name.startswith("metaheur_")]


PART = """
from pathlib import Path
from metaheur import Search

class Announce(Search):
    def improve(self, problem, solution, run):
        if run.iteration > 5:
            Path("started").touch()
        return solution
"""


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("number", "jobs"), [(signal.SIGINT, 1), (signal.SIGTERM, 1), (signal.SIGTERM, 2)]
)
def test_a_signal_to_the_whole_group_leaves_the_best_result(number, jobs):
    Path("part.py").write_text(PART)
    flags = f"--set intensify=part.py:Announce --seconds 120 --jobs {jobs} -o best.json".split()
    with subprocess.Popen(
        [*COMMAND, "solve", TOY, "1", *flags],
        env=ENVIRONMENT,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A shell's & ignores it.
    ) as process:
        while process.poll() is None and not Path("started").exists():
            time.sleep(0.02)
        os.killpg(process.pid, number)
    assert process.returncode == 128 + number
    assert json.loads(Path("best.json").read_text())["stopped_by"] == "interrupt"
    assert metaheur("verify", TOY, 1, "best.json").status == 0


SCRIPT = """
import json, multiprocessing, sys
from metaheur import Iterations, solve
from support.toys import Ordering

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    config = {"construction": "Append", "rcl": "mine.py:Worst"}
    result = solve(Ordering.random(9), config, stop=Iterations(20), jobs=int(sys.argv[1]))
    print(json.dumps([result.solution, [row[1:] for row in result.history]]))
"""


def test_a_part_in_a_file_gives_one_result_under_spawn_any_jobs_and_any_hash_seed():
    Path("script.py").write_text(SCRIPT)
    Path("mine.py").write_text(
        "from metaheur import RCL\n"
        "class Worst(RCL):\n"
        "    def select(self, costs, rng):\n"
        "        return int((costs * rng.random(len(costs))).argmax())\n"
    )
    one, two = (
        subprocess.check_output(
            [sys.executable, "script.py", jobs], env=ENVIRONMENT | {"PYTHONHASHSEED": jobs}
        )
        for jobs in "12"
    )
    assert one == two
    assert len(json.loads(one)[1]) > 1


@pytest.mark.parametrize("how", ["module in the working folder", "module loaded from a path"])
def test_workers_import_what_one_job_can_and_end_without_pgrep(how):
    Path("far").mkdir()
    source = "from support.toys import Exchange\nclass Turn(Exchange): pass\n"
    Path("far/hidden.py" if "path" in how else "hidden.py").write_text(source)
    Path("far/script.txt").write_text(
        """
import importlib.util, os, sys
from metaheur import Iterations, solve
from support.toys import Ordering
del sys.path[0]
if os.path.exists("far/hidden.py"):
    spec = importlib.util.spec_from_file_location("hidden", "far/hidden.py")
    sys.modules["hidden"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["hidden"])
search = {"name": "descent", "neighbourhoods": ["hidden:Turn"]}
config = {"construction": "support.toys:Append", "search": search}
for jobs in (1, 2):
    print(solve(Ordering.random(7), config, stop=Iterations(4), jobs=jobs).solution)
"""
    )
    command = [sys.executable, "far/script.txt"]
    one, two = subprocess.check_output(
        command, env=ENVIRONMENT | {"PATH": ""}, timeout=100
    ).splitlines()
    assert one == two


@pytest.mark.parametrize(
    "text",
    [".".join("a" * 5000) + " = 1", "a = " + "[" * 70 + "]" * 70, f"[{'.'.join('a' * 900)}]"],
    ids=["key", "list", "table"],
)
def test_a_config_that_is_too_deep_is_refused_by_name(text):
    Path("DEEP.TOML").write_text(text)
    for command in (["solve", TOY, 1, "-a"], ["show", TOY], ["study", "run", "-o", "out"]):
        outcome = metaheur(*command, "DEEP.TOML")
        assert outcome.status == 2
        assert "DEEP.TOML" in outcome.err and "the limit is 64" in outcome.err


@pytest.mark.parametrize(
    ("problem", "instance"),
    [
        *(("tnllp", "n7"), ("backbone", "n7"), ("qap", "floor20")),
        *(("maxcut", "torus400"), ("setcover", "r30"), ("tsp", "r50")),
    ],
)
def test_without_numbas_compiler_a_result_stands_or_the_switch_is_named(problem, instance):
    command = ["-m", "metaheur", "solve", problem, instance, "--seconds", "0.1", "-o", "r.json"]
    done = subprocess.run(
        [sys.executable, *command],
        env=ENVIRONMENT | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
        timeout=100,
    )
    if done.returncode:
        assert done.returncode == 2 and "NUMBA_DISABLE_JIT" in done.stderr
    else:
        assert metaheur("verify", problem, instance, "r.json").status == 0
