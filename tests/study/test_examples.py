"""The manual's studies, and the paper's experiment in small."""

import re
import runpy
import tomllib

import pytest

from metaheur import study
from metaheur.study.plan.space import load_space
from metaheur.study.plan.study import load_study
from support.data import ROOT
from support.studies import rows

PAPER = ROOT / "docs/examples/paper"


def studies_in(page):
    blocks = re.findall(
        r"```toml.*?\n(.*?)```", (ROOT / "docs/how-to" / page).read_text(), re.DOTALL
    )
    return [load_study(tomllib.loads(block)) for block in blocks]


def test_the_manuals_studies_are_sound():
    plain, grids = studies_in("run-a-study.md")
    assert (len(plain.instances), len(grids.instances), len(grids.variants)) == (3, 6, 4)
    assert len(load_space(*studies_in("tune.md")).held_out) == 2


def test_the_papers_labels_name_their_cost_models():
    for instance in load_study(PAPER / "study.toml").instances:
        n, k = map(int, re.fullmatch(r"N\d+ n(\d)-k(\d)", instance.label).groups())
        assert instance.options == {"link_factor": 10**n, "node_cost": 10**k}


def test_the_papers_tables_agree_with_the_reports(tmp_path, no_figures):
    whole = tomllib.loads((PAPER / "study.toml").read_text())
    small = {
        "instances": whole["instances"][1:2],
        "seeds": 1,
        "report": {},
        "stop": {"iterations": 20},
    }
    study.run(whole | small, tmp_path)
    runpy.run_path(str(PAPER / "tables.py"))["main"](tmp_path)
    assert len(list(tmp_path.glob("paper/[1-6]-*.tex"))) == 6
    (network,) = rows(tmp_path / "paper/1-networks.csv")
    assert list(network.values()) == ["N14", "14", "11", "182", "120", "7560", "172320"]
    (ours,), (reports,) = rows(tmp_path / "paper/3-gaps.csv"), rows(tmp_path / "tables/gaps.csv")
    for method in list(ours)[1:]:
        assert float(ours[method]) == pytest.approx(float(reports[method]), abs=1e-4)
