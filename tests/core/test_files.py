import contextlib
import gzip
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur import Grasp, InputError, Iterations, MetaheurError, Result, solve
from metaheur.files import Words, read_bytes, read_json, read_text, write_text
from metaheur.result import faults, from_json
from support.toys import Append, Ordering

SEEDED = settings(derandomize=True, deadline=None, database=None)
PROBLEM = Ordering.random(4)
RESULT = solve(PROBLEM, Grasp(Append()), stop=Iterations(3))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("end", "pack"), [("\r\n", bytes), ("\r", gzip.compress)])
def test_text_reads_alike_however_it_was_saved(tmp_path, encoding, end, pack):
    (tmp_path / "a").write_bytes(pack(f"Köln 1{end}€ 2{end}".encode(encoding)))
    assert read_text(tmp_path / "a") == "Köln 1\n€ 2\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(b"[1]" * 99, mtime=0)[:-9], "cut short"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{\n"a": }', "line 2, column 6"),
        (b"9" * 5000, "too many digits"),
        (b"PK\x03\x04\x00 a zip file", "not a text file"),
    ],
    ids=["gzip", "deep", "syntax", "digits", "binary"],
)
def test_a_damaged_file_gives_our_error(tmp_path, data, message):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_json(tmp_path / "a")


def test_the_limit_holds_after_unzipping(tmp_path):
    (tmp_path / "a").write_bytes(gzip.compress(bytes(3 * 2**20)))
    with pytest.raises(InputError, match="limit of 1 MiB"):
        read_bytes(tmp_path / "a", limit=2**20)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def fill_the_disk(path, data):
        path.write_text("ha")
        raise OSError(28, "No space left on device")

    write_text(tmp_path / "a", "old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="No space"):
        write_text(tmp_path / "a", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@SEEDED
@given(
    st.lists(st.tuples(st.floats(-1e300, 1e300), st.sampled_from([" ", "\n", "\t ", " " * 99]))),
    st.integers(0, 9),
)
def test_words_read_the_numbers_that_were_written(rows, head):
    words, head = Words("".join(f"{x!r}{gap}" for x, gap in rows), "a"), min(head, len(rows))
    read = [*words.numbers(head, "a cost"), *words.numbers(len(rows) - head, "a cost")]
    words.end()
    assert read == [x for x, _ in rows]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\nnan 4", "line 3"),
        ("1\n2.5 3", "line 2.*whole"),
        ("1 -2 3", "at least 0"),
        ("1", "ends"),
    ],
)
def test_words_name_the_line_and_a_false_size_costs_nothing(text, message):
    with pytest.raises(InputError, match=message):
        Words(text, "a").integers(10**15, "a count", low=0)


@pytest.mark.parametrize("name", ["a.json", "a.json.gz"])
def test_a_result_comes_back_from_its_file(tmp_path, name):
    RESULT.write(tmp_path / name)
    assert Result.read(tmp_path / name, PROBLEM).to_json() == RESULT.to_json()


def test_an_unknown_version_is_named(tmp_path):
    (tmp_path / "a").write_text(json.dumps(RESULT.to_json() | {"format": "metaheur-result/9"}))
    with pytest.raises(InputError, match="unknown format 'metaheur-result/9'"):
        Result.read(tmp_path / "a")


@SEEDED
@given(
    st.sampled_from(list(RESULT.to_json())),
    st.recursive(
        st.none() | st.floats() | st.integers() | st.text(max_size=2), st.lists, max_leaves=4
    ),
)
def test_a_damaged_result_is_judged_or_refused_without_a_traceback(field, value):
    with contextlib.suppress(MetaheurError):
        assert isinstance(faults(from_json(RESULT.to_json() | {field: value}), PROBLEM), list)
