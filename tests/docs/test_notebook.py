"""The tutorial notebook runs in a real kernel, and then its cells are edited as a reader would."""

from pathlib import Path

import nbclient
import nbformat
import pytest

from support.manual import DOCS

ENDLESS = """
import metaheur, os, signal, threading
def interrupt_soon(progress):
    if progress.iteration == 1:
        threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
endless = Grasp(Place(), Alpha(0.2), Descent([Shift()]))
solve(instances["e24"], endless, stop=metaheur.Seconds(600), callback=interrupt_soon)
"""


@pytest.fixture
def kernel(monkeypatch, tmp_path):
    """The tutorial's cells by their ids, and a function that runs code and returns its outputs."""
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    notebook = nbformat.read(DOCS / "tutorials/study.ipynb", as_version=4)
    cells = {cell.id: cell.source for cell in notebook.cells if cell.cell_type == "code"}
    client = nbclient.NotebookClient(notebook, timeout=280)

    def run(source, fails=False):
        cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["raises-exception"] * fails})
        notebook.cells.append(cell)
        return client.execute_cell(cell, len(notebook.cells) - 1).outputs

    with client.setup_kernel():
        yield cells, run


def test_the_tutorial_and_the_runs_that_its_edits_make(kernel):
    cells, run = kernel

    def made():
        run(cells["study"].replace("jobs=2", "jobs=1"))  # Each worker would compile an edit.
        return int(run("assert not report.failed; print(report.made)")[0].text)

    shown = {name: run(source) for name, source in cells.items()}
    for name in ("run", "study", "pairs", "table"):
        assert "<table>" in shown[name][-1].data["text/html"]
    assert "image/png" in shown["plot"][-1].data
    assert "72 finished, 72 made" in shown["study"][-1].data["text/html"]
    assert [output.text for output in shown["study"] if output.output_type == "stream"] == []
    assert "e38 &" in Path("clashes.tex").read_text()

    for name in ("problem", "place", "shift", "swap", "instances"):
        run(cells[name])
    assert made() == 0
    run("instances['e24'].shared[[0, 1], [1, 0]] += 1")
    assert made() == 3 * 3
    run(cells["swap"].replace("range(a)", "range(a - 1)"))
    assert made() == 8 * 3
    assert len(list(Path("exams/runs").iterdir())) == 72 + 9 + 24

    *bars, error = run(ENDLESS, fails=True)
    assert bars and "metaheur.Interrupted.last" in error.traceback[0]
    run("last = metaheur.Interrupted.last")
    run("assert instances['e24'].objective(last.solution) == last.objective")
