"""Public benchmark data, which is not part of the project: METAHEUR_DATA says where it is."""

import csv
import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("METAHEUR_DATA", ROOT.parent / "shared" / "data"))
TOOLS = DATA.parent / "tools"
MISSING = "the benchmark data is not here; set METAHEUR_DATA"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason=MISSING)


def exit_without_data():
    """For benchmarks."""
    if not DATA.is_dir():
        print(f"Skipped: {MISSING}.")
        sys.exit(0)


def optima(folder):
    """A folder's reference values as {instance: (value, kind)}; empty without the data."""
    path = DATA / folder / "optima.csv"
    if not path.is_file():
        return {}
    with path.open(newline="") as file:
        return {row["instance"]: (float(row["value"]), row["kind"]) for row in csv.DictReader(file)}
