import pytest

from metaheur import InputError
from metaheur_flowshop import FlowShop
from support.data import DATA, needs_data

HEAD = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
CLEAN = f"{HEAD}  3  2  12345  17  16\nprocessing times :\n 5 2 3\n 4 5 6\n"
TIMES = [[5, 4], [2, 5], [3, 6]]


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "shop.txt").write_bytes(text.encode(encoding))
    return FlowShop.read(tmp_path / "shop.txt", **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").strip(),
        "3 2\n5 2\n3 4\t5 6",
        "# 2 lines\n3 2  # sizes\n\n5 2 3\n4 5 6\n",
        "3 2\n5 4\n2 5\n3 6\n",
        "3 2\n0 5 1 4\n0 2 1 5\n0 3 1 6\n",
        "3 2\n1 5 2 4\n1 2 2 5\n1 3 2 6\n",
    ],
)
def test_layouts_read_alike(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding).times.tolist() == TIMES


def test_a_file_of_several_instances(tmp_path):
    text = CLEAN + CLEAN.replace("5 2 3", "7 8 9")
    first, second = read(tmp_path, text), read(tmp_path, text, instance=2)
    assert first.times.tolist() == TIMES and "instance 1 of 2" in first.describe()[1]
    assert (second.name, second.times[:, 0].tolist()) == ("shop-2", [7, 8, 9])
    with pytest.raises(InputError, match="instance must be from 1 to 2, not 3"):
        read(tmp_path, text, instance=3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends where the number of jobs"),
        ("999999 2\n1", "line 1: the number of jobs must be at most 5,000"),
        (CLEAN[:-3], "line 5: the file ends where a processing time"),
        (CLEAN.replace("4 5 6", "4 -5 6"), "line 5: a processing time must be at least 0"),
        (CLEAN.replace("5 2 3", "S 2 3"), "line 4: expected a processing time, found 'S'"),
        (CLEAN.replace("4 5 6", "4 5 6 7"), "line 5: unexpected '7'"),
        ("2 2\n0 5 1 4\n1 2 0 5\n", "line 3: each job must list all machines in the same order"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"shop.txt, {message}"):
        read(tmp_path, text)


@needs_data
def test_a_published_file_equals_what_taillards_generator_gives():
    seed, times = 873654221, []
    for _ in range(100):
        seed = seed * 16807 % (2**31 - 1)
        times.append(1 + int(seed / (2**31 - 1) * 99))
    assert FlowShop.read(DATA / "flowshop" / "ta001.txt").times.T.ravel().tolist() == times
