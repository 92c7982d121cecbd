import json
import math
import re
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from metaheur import ConfigError, study
from metaheur.study.folder import Folder, run_key
from metaheur.study.reports import curves
from metaheur.study.reports.results import Results
from support.command import metaheur
from support.studies import fabricate, rows

NAMES = ["<b>a_b&c</b>", "=1+1", "[x]|$\\frac$ 50% #{~^}"]
INF = math.inf


def table(report, name):
    found = report.tables[name]
    return [dict(zip(found.columns, row, strict=True)) for row in found.rows]


@pytest.mark.parametrize("maximise", [False, True])
def test_figures_worked_out_by_hand_in_both_senses(tmp_path, no_figures, maximise):
    def worse(*amounts):
        return [200 - amount if maximise else 200 + amount for amount in amounts]

    runs = {"i": {"poor": worse(20, 10, 60), "good": worse(0, 2, 4)}}
    known = {"i": {"value": 200, "optimal": True}}
    report = study.report(fabricate(tmp_path, runs, maximise=maximise, known=known))
    assert report.errors == ()
    assert [list(row) for row in report.tables["summary"].rows] == [
        ["good", 1.0, 1.0, 0.0, 4.0, pytest.approx(100 / 3), 3],
        ["poor", 2.0, 10.0, 5.0, 4.0, 0.0, 3],
    ]
    spread = ["i", "poor", 3, *worse(10, 20, 30, 60), 25, pytest.approx(math.sqrt(700))]
    assert list(report.tables["spread"].rows[0]) == spread
    assert list(report.tables["best"].bold) == [(0, 2)]
    assert [(row["reached"], row["missed"]) for row in table(report, "targets")] == [(0, 3), (2, 1)]
    assert list(report.tables["pairs"].rows[0][:6]) == ["good", "poor", 3, 0, 0, 1.0]
    results = Results(Folder(tmp_path))
    assert curves.time_ratios(results).tolist() == [[INF, 1.0]]
    excess = 100 * 18 / worse(2)[0]
    assert curves.quality_ratios(results).tolist() == [[pytest.approx(excess), 0.0]]


def test_histories_give_gaps_by_iteration_and_by_time(tmp_path, no_figures):
    history = [[0.1, 1, 150], [1.0, 4, 110], [3.0, 9, 100]]
    runs = {
        "i": {
            "slow": [{"history": history}],
            "exact": [{"history": history[:2], "stopped_by": "finished"}],
        }
    }
    report = study.report(fabricate(tmp_path, runs, report={"iterations": [3, 4, 10, 11]}))
    found = [row[2:] for row in report.tables["iterations"].rows]
    np.testing.assert_equal(found, [[50, 10, 0, math.nan], [50, 10, 10, 10]])
    assert [row["seconds to target"] for row in table(report, "targets")] == [3.0, INF]
    medians = curves.gap_quartiles(Results(Folder(tmp_path)), 0, 0, np.array([0.05, 1.0, 2.9, 9]))[
        1
    ]
    np.testing.assert_equal(medians, [math.nan, 10, 10, 0])


def test_a_failed_run_counts_as_one_that_missed_the_target(tmp_path):
    fabricate(tmp_path, {"i": {"a": [5, 5], "b": [5]}})
    Folder(tmp_path).store_failure(f"run.{run_key('i', 'b', 2)}", "no luck")
    times = Results(Folder(tmp_path)).times_to_target(0, 1)
    assert curves.distribution(times, 0.1, 9)[1].tolist() == [0, 50, 50]


@pytest.mark.parametrize(
    ("maximise", "run", "known", "error"),
    [
        (
            False,
            99,
            {"value": 100, "optimal": True},
            "reached 99, better than the optimal value 100",
        ),
        (True, 101, {"value": 100, "optimal": True}, "reached 101, better than the optimal"),
        (True, 99, {"value": 100, "optimal": True}, None),
        (False, 99, {"value": 100, "optimal": False}, None),
        (False, 100.46, {"value": 100.5, "optimal": True, "rounding": 0.05}, None),
        (False, 80, None, "better than the bound 90 that exact proved"),
        (False, 99, {"value": 85, "optimal": False}, "listed at 85, better than the bound 90"),
    ],
)
def test_an_impossible_result_is_an_error(tmp_path, no_figures, maximise, run, known, error):
    exact = {"history": [[1, 1, 90 if maximise else 120]], "bound": 120 if maximise else 90}
    fabricate(
        tmp_path, {"i": {"a": [run], "exact": [exact]}}, maximise=maximise, known={"i": known}
    )
    outcome, page = metaheur("study", "report", tmp_path), (tmp_path / "report.html").read_text()
    assert outcome.status == bool(error)
    assert (error in outcome.err and error in page) if error else "Error:" not in page


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.addresses = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """Awkward names, a reference of 0, negative values, a time of 0 and missing runs."""
    runs = {
        NAMES[0]: dict(zip(NAMES, [[0, 1], [2, 3], [{"history": [[0, 0, 9]]}]], strict=True)),
        NAMES[1]: dict(zip(NAMES, [[-5, -4], [-3], []], strict=True)),
    }
    folder = fabricate(tmp_path_factory.mktemp("hostile"), runs, title="<script>")
    study.report(folder)
    return folder


def test_the_page_stands_alone_and_names_stay_text(hostile):
    text = (hostile / "report.html").read_text()
    page = Page(text)
    assert not page.tags & {"b", "script"}
    assert set(NAMES) <= set(page.texts)
    assert "4 of the runs are still to do" in text
    assert not re.search(r"https?:|url\(|@import", text)
    files = [address for address in page.addresses if not address.startswith(("data:", "#"))]
    assert len(files) == 1 + 3 * 10 + 2 * 4
    assert all((hostile / file).is_file() for file in files)


@pytest.mark.parametrize("name", ["gaps", "convergence", "time-to-target", "profiles"])
def test_names_stay_text_in_figures(hostile, name):
    assert set(NAMES) <= set(
        ElementTree.parse(hostile / f"figures/{name}.svg").getroot().itertext()
    )
    assert (hostile / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")


def test_names_stay_text_in_tables(hostile):
    last = rows(hostile / "runs.csv")[-1]
    assert (last["instance"], last["algorithm"], last["objective"]) == ("'=1+1", "'=1+1", "-3")
    assert last["gap_percent"] == "40"
    assert (
        r"instance & \textless{}b\textgreater{}a\_b\&c\textless{}/b\textgreater{} & =1+1 & "
        r"{[}x{]}\textbar{}\$\textbackslash{}frac\$ "
        r"50\% \#\{\textasciitilde{}\textasciicircum{}\} \\"
    ) in (hostile / "tables/best.tex").read_text()
    markdown = pytest.importorskip("markdown")
    page = Page(markdown.markdown((hostile / "tables/best.md").read_text(), extensions=["tables"]))
    assert "b" not in page.tags
    assert set(NAMES) <= set(page.texts)


def test_a_study_without_a_finished_run_has_a_report(tmp_path):
    fabricate(tmp_path, {"i": {"a": [1], "b": [1]}, "j": {"a": [1], "b": [1]}})
    for file in tmp_path.glob("runs/*"):
        file.write_text("")
    report = study.report(tmp_path)
    assert (report.finished, report.waiting, report.results("i", "a")) == (0, 4, [])
    with pytest.raises(ConfigError, match="the study has no 'c'"):
        report.results("i", "c")


def test_mixed_versions_are_pointed_out(tmp_path, no_figures):
    runs = [{"history": [[1, 1, 5]], "versions": {"numpy": version}} for version in ("2.0", "2.1")]
    study.report(fabricate(tmp_path, {"i": {"a": runs}}))
    assert "different versions of numpy: 2.0, 2.1" in (tmp_path / "report.html").read_text()


def test_the_stored_name_of_a_run_never_changes():
    """Folders in the format metaheur-study/1 must stay readable."""
    assert run_key("instance", "algorithm", 1) == "f9b6867f5fbe80e5"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "metaheur-study/2"}, "this version reads metaheur-study/1"),
        ({"instances": [{"label": "i"}]}, "study.json: damaged"),
        ({"algorithms": []}, "study.json: damaged"),
    ],
)
def test_a_folder_that_cannot_be_read_gives_one_message(tmp_path, change, message):
    file = fabricate(tmp_path, {"i": {"a": [1]}}) / "study.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    outcome = metaheur("study", "report", tmp_path)
    assert (outcome.status, message in outcome.err) == (2, True)


def test_curves_and_targets_are_in_the_measure_asked_for_or_say_why_not(tmp_path):
    run = {"history": [[0.1, 1, 12], [0.2, 2, 10]], "history_evaluations": [40, 700]}
    run |= {"evaluations": 1000}
    counted = fabricate(tmp_path / "a", {"i": {"a": [run]}}, report={"against": "evaluations"})
    assert table(study.report(counted), "targets")[0]["evaluations to target"] == 700
    assert ">evaluations</text>" in (counted / "figures/convergence.svg").read_text()
    assert metaheur("study", "report", counted, "--against", "iterations").status == 0
    assert rows(counted / "tables/targets.csv")[0]["iterations to target"] == "2"

    mixed = fabricate(tmp_path / "b", {"i": {"a": [run], "old": [10]}})
    report = study.report(mixed, against="evaluations")
    assert table(report, "targets")[0]["seconds to target"] == 0.2
    assert "old did not count evaluations" in report._repr_html_()
    assert report.tables["evaluations"].markdown().endswith("| - |")


def test_a_report_in_a_notebook_and_as_a_frame(tmp_path, no_figures, monkeypatch):
    report = study.report(fabricate(tmp_path, {"i": {NAMES[0]: [5, None], NAMES[2]: [7, 8]}}))
    frame = report.to_pandas()
    assert frame.objective.tolist() == pytest.approx([5, 7, 8, math.nan], nan_ok=True)
    assert frame.iloc[3][["algorithm", "seed", "status"]].tolist() == [NAMES[0], 2, "failed"]
    assert frame.evaluations.isna().all()
    assert report.tables["best"].to_pandas().iloc[0].tolist() == ["i", 5, 7]
    shown = ElementTree.fromstring(f"<div>{report._repr_html_()}</div>")
    assert {NAMES[0], NAMES[2]} <= {"".join(cell.itertext()) for cell in shown.iter("td")}
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ConfigError, match=r"metaheur\[pandas\]"):
        report.to_pandas()


@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize("unit", [1e-12, 1e15])
def test_only_a_value_of_zero_reaches_a_reference_of_zero_in_any_unit(tmp_path, unit):
    fabricate(tmp_path, {"a": {"exact": [0.0], "near": [3 * unit]}})
    gaps = study.report(tmp_path).to_pandas().set_index("algorithm").gap_percent
    assert gaps.isna().to_dict() == {"exact": False, "near": True}


@pytest.mark.parametrize(("stopped_by", "remarks"), [("seconds", 1), ("evaluations", 0)])
def test_a_missing_mark_is_remarked_on_where_time_was_the_limit(tmp_path, stopped_by, remarks):
    run = {"history": [[0.5, 1, 3]], "stopped_by": stopped_by}
    unmarked = "no: Mine is not marked with @jit"
    runs = {"i": {"a": [run | {"compiled": "yes"}], "b": [run | {"compiled": unmarked}]}}
    study.report(fabricate(tmp_path, runs))
    assert (tmp_path / "report.html").read_text().count("for the same time as b") == remarks
