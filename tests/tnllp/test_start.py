"""What a start loads, and what of numba it leans on."""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

import metaheur_tnllp

PUBLIC = {"numba", "numba.extending"}
PRIVATE = {
    # Compiling a large kernel once and calling its address, in place of a copy in each caller.
    "CompileResultWAP",
    "get_compile_result",
    "no_cpython_wrapper",
    # A bundle's arrays as attributes of one pointer; the public way compiles a function for each.
    "numba.core.typing.templates",
}
DOCUMENTED = {"_numba_type_", "error_model", "py_func", "compile"}


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def test_the_private_interfaces_of_numba_that_remain():
    """Look at these first if a new numba breaks something."""
    from numba import types
    from numba.core import caching, cpu, dispatcher

    owners = caching.FunctionCache, dispatcher.Dispatcher, cpu.CPUTargetOptions
    theirs = {name for owner in owners for name in dir(owner) if not name.startswith("__")}
    theirs |= {"_cache", "_numba_type_", "py_func"} | {n for n in dir(types) if n.endswith("WAP")}
    used, folder = set(), Path(metaheur_tnllp.__file__).parent
    for path in folder.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
        modules |= {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
        if modules := {module for module in modules if module.split(".")[0] == "numba"}:
            used |= modules - PUBLIC
            for node in nodes:
                words = (getattr(node, field, None) for field in ("attr", "arg", "value"))
                used |= theirs & {word for word in words if isinstance(word, str)}
    assert used - DOCUMENTED == PRIVATE


def test_a_run_loads_only_the_kernels_that_it_reaches():
    code = """
import json
from metaheur import Iterations, read_problem, solve
from metaheur_tnllp.kernels.compiling import _addresses
solve(read_problem("tnllp", "n7"), "g1", stop=Iterations(1))
print(json.dumps([symbol.split(".")[-2] for symbol in _addresses]))
"""
    modules = set(json.loads(python(code).stdout))
    assert "switching" in modules
    assert not modules & {"ascent", "siting", "swapping", "replacing", "bridges"}


def test_without_the_compiler_it_is_refused_by_name():
    code = "from metaheur import *; solve(read_problem('tnllp', 'n7'))"
    last = python(code, NUMBA_DISABLE_JIT="1").stderr.splitlines()[-1]
    assert "ConfigError" in last and "NUMBA_DISABLE_JIT" in last


def test_a_second_start_compiles_nothing():
    """A kernel's key must not reach the state of a process, such as the addresses of others."""
    command = [sys.executable, "-m", "metaheur", "solve", "tnllp", "n14"]
    _, second = (subprocess.run(command, capture_output=True, text=True) for _ in range(2))
    assert "optimal" in second.stdout
    assert "Compiling" not in second.stderr
