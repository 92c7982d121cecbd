"""Studies: instances x algorithms x seeds, from one TOML file to a paper's tables and plots."""

from metaheur.study.reporting import Report, report
from metaheur.study.reports.table import Table
from metaheur.study.running import run
from metaheur.study.tuning import Tuning, tune

__all__ = ["Report", "Table", "Tuning", "report", "run", "tune"]
