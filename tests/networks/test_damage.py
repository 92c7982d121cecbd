"""Damaged and hostile files give our error, never a traceback or a large allocation."""

import contextlib
import gzip
import shutil
import tempfile
import tracemalloc
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur import InputError, MetaheurError
from metaheur_tnllp import Network
from support.formats import SAMPLES

PIECES = b'- 0 1e999 1e308 nan ( ) [ ] { } " , ; < > & \\ # null \n \0 \xff 9999999999999999999999'
EDITS = st.lists(
    st.tuples(
        st.integers(0, 4000), st.integers(0, 12), st.sampled_from([b"", *PIECES.split(b" ")])
    ),
    min_size=1,
    max_size=3,
)
FILES = sorted(str(path.relative_to(SAMPLES)) for path in SAMPLES.rglob("*.*"))
LAUGHS = '<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;&a;">]>'


def damaged(data, edits):
    for place, length, piece in edits:
        place %= len(data) + 1
        data = data[:place] + piece + data[place + length :]
    return data


def rezipped(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return target


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "towns.xlsx"
    Network.read(SAMPLES / "towns").write(path)
    return path


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", FILES)
@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(edits=EDITS)
def test_a_damaged_file_reads_or_gives_our_error(name, edits):
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(SAMPLES / "towns", Path(folder, "towns"))
        path, options = Path(folder, name), {}
        path.write_bytes(damaged((SAMPLES / name).read_bytes(), edits))
        if name.endswith(".csv"):
            path, options = Path(folder, "towns"), {"demands": path} if "matrix" in name else {}
        elif name.endswith("ml") and "ring" in name:
            options = {"demands": "gravity", "lengths": "estimated"}
        try:
            Network.read(path, **options)
        except MetaheurError as error:
            assert folder in str(error)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(edits=EDITS, inside=st.booleans())
def test_a_damaged_workbook_reads_or_gives_our_error(workbook, edits, inside):
    path = workbook.with_name("damaged.xlsx")
    if inside:
        rezipped(workbook, path, lambda data: damaged(data, edits))
    else:
        path.write_bytes(damaged(workbook.read_bytes(), edits))
    with contextlib.suppress(InputError):
        assert Network.read(path).access_count


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("900000000 900000000\n", "more than the limit"),
        ("4000 4000\n", "links are more than the limit"),
        ("900 900\n0 1\n", "the file ends"),
        ("SECTION Graph\nNodes 900000000\n", "must be at most"),
        ("[" * 100_000, "nested too deeply"),
        ("graph [" + " a [" * 100_000, "nested too deeply"),
        ("<graphml>" + "<a>" * 100_000, "nested more than"),
        ("?SNDlib\nADMISSIBLE_PATHS " + "(" * 5_000_001, "more than the limit"),
        (LAUGHS + "<graphml>&b;</graphml>", "entities are not accepted"),
        (LAUGHS + "<network><networkStructure/>&b;</network>", "entities are not accepted"),
    ],
    ids=lambda text: text[:20],
)
def test_a_hostile_file_is_refused_in_little_memory(tmp_path, text, message):
    (tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match=message):
        Network.read(tmp_path / "file")
    tracemalloc.start()  # The second time, with nothing left to import.
    with pytest.raises(InputError):
        Network.read(tmp_path / "file")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 * 2**20


def test_a_gzip_bomb_is_refused(tmp_path):
    (tmp_path / "nodes.csv.gz").write_bytes(gzip.compress(b" " * 2**20) * 4000)
    with pytest.raises(InputError, match="more than the limit"):
        Network.read(tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data + b" " * 2**27, "unzips to more than the limit"),
        (lambda data: LAUGHS.encode() + data, "entities are not accepted"),
        (lambda data: data.replace(b'<row r="2"', b'<row r="2000000000"'), "more than the limit"),
    ],
)
def test_a_hostile_workbook_is_refused(workbook, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        Network.read(rezipped(workbook, tmp_path / "a.xlsx", change))


def test_too_many_cities_for_all_links_are_refused_before_they_are_built(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,x,y\n" + "".join(f"{i},{i},0\n" for i in range(3000)))
    with pytest.raises(InputError, match=r"links are more than the limit.*fewer sites"):
        Network.read(tmp_path)
