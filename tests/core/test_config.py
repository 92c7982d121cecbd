import contextlib
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import metaheur as mh
from metaheur import ConfigError, MetaheurError, load_algorithm
from metaheur.config import registry
from metaheur.config.naming import find_class
from metaheur.config.unstructure import unstructure
from support.toys import Append, Exchange, Ordering


@pytest.fixture(autouse=True)
def _restore_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def test_extends_merges_tables_and_finds_files_beside_the_file_that_names_them(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "part.py").write_text(
        "from support.toys import Exchange\nclass Mine(Exchange): pass\n"
    )
    (tmp_path / "base" / "base.toml").write_text(
        'construction = "Append"\nrcl = { name = "alpha", alpha = 0.1 }\nstop = { seconds = 1 }\n'
        'search = { name = "descent", neighbourhoods = ["part.py:Mine"], improvement = "best" }\n'
    )
    (tmp_path / "top.toml").write_text(
        'extends = "base/base.toml"\nrcl = { name = "bias" }\nstop = { iterations = 2 }\n'
        'search = { "neighbourhoods+" = ["Exchange"] }\n'
    )
    grasp = load_algorithm(Ordering, tmp_path / "top.toml")
    assert (grasp.construction, grasp.rcl, grasp.stop) == (Append(), mh.Bias(), mh.Iterations(2))
    assert [type(part).__name__ for part in grasp.search.neighbourhoods] == ["Mine", "Exchange"]
    assert grasp.search.improvement == "best"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('extends = "a.toml"', "extends itself"),
        ("extends = 3", "expected a preset"),
        ("rcl = ", "not valid TOML"),
        ("x = " + "[" * 5000, "TOML"),
        ("", "'construction' is missing"),
        ('extends = "default"\nstop = {}', "stop: is empty"),
        ('extends = "default"\nstop = { iteration = 3 }', "did you mean 'iterations'"),
        ('extends = "default"\nstop = { iterations = true }', "whole number"),
        ('extends = "default"\nsearch.neighbourhoods = [1]', "search.neighbourhoods.0"),
        ('construction = "bad.py:A"', "bad.py, line 2: ZeroDivisionError"),
    ],
    ids=lambda text: text[-24:],
)
def test_a_bad_file_is_named_with_the_place_and_the_cause(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text)
    (tmp_path / "bad.py").write_text("\n1 / 0\n")
    with pytest.raises(MetaheurError, match=r"a\.toml") as caught:
        load_algorithm(Ordering, tmp_path / "a.toml")
    assert message in str(caught.value)


WORDS = st.sampled_from(
    [
        *("name", "rcl", "alpha", "alphas", "reactive", "search", "descent", "neighbourhoods"),
        *("neighbourhoods+", "Exchange", "stop", "all", "any", "iterations", "extends", "none"),
        *("default", "grasp", "", ":", "a:b", "0", "\0", "x" * 300),
    ]
)
VALUES = st.recursive(
    WORDS | st.integers() | st.floats() | st.booleans(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(WORDS, VALUES, max_size=2), st.lists(WORDS, max_size=3), VALUES)
def test_any_config_loads_or_gives_our_error(config, path, value):
    changes = {".".join(path): value} if path else {}
    with contextlib.suppress(MetaheurError):
        loaded = load_algorithm(Ordering, {"extends": "default", **config}, changes)
        assert isinstance(loaded, mh.Algorithm)


@pytest.mark.parametrize(
    "stop",
    [
        mh.Iterations(2) | mh.Seconds(9),
        mh.Iterations(2) & mh.Iterations(3),
        (mh.Iterations(2) & mh.NoImprovement(1)) | mh.Target(-1),
    ],
    ids=["any", "all", "nested"],
)
def test_a_result_s_algorithm_makes_the_same_algorithm_again(stop):
    grasp = mh.Grasp(Append(), mh.Reactive((0.1, 0.9)), mh.Descent([Exchange()]), stop=stop)
    assert load_algorithm(Ordering, mh.solve(Ordering.random(4), grasp).algorithm) == grasp


@pytest.mark.parametrize("preset", registry.entries("presets"))
def test_every_preset_loads_and_survives_being_written_out(preset):
    cls = find_class("problems", preset.partition(".")[0])
    algorithm = load_algorithm(cls, preset)
    assert load_algorithm(cls, unstructure(algorithm, cls)) == algorithm


def test_parameters_are_checked_in_python_too():
    for make in (lambda: mh.Alpha(-1), lambda: mh.Iterations(2.5), lambda: mh.Seconds(1) | 3):
        with pytest.raises(ConfigError):
            make()
