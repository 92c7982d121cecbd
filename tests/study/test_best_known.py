import csv
import io
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from metaheur import InputError
from metaheur.study.folder import Known
from metaheur.study.plan.best_known import read_best_known
from metaheur.study.plan.study import load_study

CLEAN = "instance,value,kind\né,1234.5,optimal\nb,-7,best-known\n"
fuzz = settings(derandomize=True, deadline=None, suppress_health_check=[*HealthCheck])


def read(folder, data):
    (folder / "known.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_best_known(folder / "known.csv")


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        "```csv\nName,Best known,Kind\né,1.2345E+03,optimal\nb,-7.0e0,\n```\n",
        "instance;value;kind\né;1.234,5;optimal\nb;-7;\n",
        "\ufeffOptima\r\n\r\nKind;Instance;Value;\r\nOptimal;é;1234,5;\r\n;;;\r\nbest known;b;-7;",
        'instance\tvalue\tkind\né\t"1,234.5"\toptimum\nb\t-7\nopen\tn/a\nnew\t\n',
    ],
)
def test_a_table_reads_however_it_was_saved(tmp_path, data):
    assert read(tmp_path, data) == {"é": Known(1234.5, True, 0.05), "b": Known(-7, False)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,cost\na,1", "no line names the columns instance and value"),
        ("name,best,optimum\na,1,2", "no line names the columns instance and value"),
        ("instance,value\na,nan", "line 2: the value must be a number"),
        ("instance;value\na;1,234", "line 2: the comma in '1,234' is ambiguous"),
        ("instance;value\na;27.941", "line 2: the point in '27.941' is ambiguous"),
        ("instance,value\na,1,234", "line 2: more cells than columns"),
        ("instance,value\na,1\na,2", "line 3: 'a' is listed twice"),
        ("instance,value,kind\na,1,lower bound", "line 2: kind must be optimal or best-known"),
        ("instance,value\n" + " " * 2**24, "more than the limit of 16 MiB"),
    ],
    ids=range(9),
)
def test_a_fault_is_placed(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@fuzz
@given(st.dictionaries(st.text('ab,;"é=', min_size=1), st.floats(-1e300, 1e300)))
def test_round_trip(tmp_path, values):
    buffer = io.StringIO()
    csv.writer(buffer).writerows([("instance", "value"), *values.items()])
    assert {k: v.value for k, v in read(tmp_path, buffer.getvalue()).items()} == values


@fuzz
@given(st.integers(0, len(CLEAN)), st.binary(max_size=4), st.integers(0, 5))
def test_damage_gives_our_error_or_a_table(tmp_path, at, junk, cut):
    with suppress(InputError):
        found = read(tmp_path, CLEAN.encode()[:at] + junk + CLEAN.encode()[at + cut :])
        assert all(abs(known.value) < float("inf") for known in found.values())


def test_a_value_does_not_carry_over_to_other_options(project, caplog):
    project.write("known.csv", "instance,value\nten,1\n")
    instances = ["ten", {"path": "ten", "grid": {"scale": [2]}}]
    assert set(load_study(project.study(instances=instances, best_known="known.csv")).known) == {
        "ten"
    }
    assert "no value for 1 of the instances, such as 'ten scale=2'" in caplog.text
