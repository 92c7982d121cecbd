import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import chi2_contingency

from metaheur import Alpha, Bias, Cardinality, Greedy, Uniform
from metaheur.compiled import select, stream

COSTS = {
    "one": [3.0],
    "ties": [2.0, 1.0, 2.0, 1.0, 5.0, 2.0, 1.0, 3.0, 9.0],
    "infinite": [np.inf, 4.0, 0.0, np.inf, 1.0],
    "all-infinite": [np.inf] * 3,
    "minus-infinite": [0.0, -np.inf, -np.inf],
}
RCLS = [
    Uniform(),
    Greedy(),
    Alpha(0),
    Alpha(0.3),
    Cardinality(4),
    Cardinality(99),
    Bias(),
    Bias(2.5),
]


@pytest.mark.parametrize("rcl", RCLS, ids=repr)
def test_the_compiled_choice_has_the_distribution_of_the_plain_one(rcl):
    rng = np.random.default_rng(0)
    bits, rule = stream(rng), rcl.rule()
    for name, costs in ((name, np.array(costs)) for name, costs in COSTS.items()):
        plain = np.bincount([rcl.select(costs, rng) for _ in range(2500)], minlength=len(costs))
        fast = np.bincount([select(rule, costs, bits) for _ in range(2500)], minlength=len(costs))
        assert ((plain > 0) == (fast > 0)).all(), name
        assert chi2_contingency([plain[plain > 0], fast[fast > 0]]).pvalue > 1e-4, name


OUTER = """
from inner import number
from metaheur.compiled import kernel

@kernel
def twice():
    return 2 * number()

print(twice(), sum(twice.stats.cache_hits.values()))
"""
INNER = "from metaheur.compiled import kernel\n@kernel\ndef number():\n    return {}\n"


def run(folder, number, cache):
    """The kernel's answer, and whether it came from the cache."""
    (folder / "inner.py").write_text(INNER.format(number))
    if not (folder / "outer.py").exists():
        (folder / "outer.py").write_text(OUTER)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-B", "outer.py"]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_the_cache_notices_an_edit_to_a_kernel_in_another_file(tmp_path):
    """The package's own folder takes no cache here, as in a read-only install."""
    (tmp_path / "__pycache__").write_text("")
    answers = [run(tmp_path, number, tmp_path / "cache") for number in (1, 1, 2)]
    assert answers == [["2", "0"], ["2", "1"], ["4", "0"]]


def test_kernels_run_where_no_folder_can_be_written(tmp_path):
    (tmp_path / "__pycache__").write_text("")
    assert run(tmp_path, 1, tmp_path / "__pycache__" / "cache") == ["2", "0"]
