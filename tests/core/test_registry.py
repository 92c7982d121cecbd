"""Plugins are found without being imported, loaded one at a time, and seen as soon as installed."""

import sys

import pytest

from metaheur import ConfigError, load_algorithm
from support.command import metaheur
from support.toys import Ordering

SOUND = "from metaheur import Greedy\nclass Mine(Greedy): pass\n"


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    modules = []

    def install(package, name, code=SOUND):
        (info := tmp_path / f"{package}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[metaheur.rcls]\n{name} = {package}:Mine\n")
        (tmp_path / f"{package}.py").write_text(code)
        modules.append(package)

    yield install
    for module in modules:
        sys.modules.pop(module, None)


def rcl(name):
    return load_algorithm(Ordering, "default", {"rcl": name}).rcl


def test_listing_imports_nothing_and_loading_one_imports_no_other(install):
    install("first_plugin", "first")
    install("second_plugin", "second")
    assert "first first_plugin" in " ".join(metaheur("list", "rcls").out.split())
    assert "first_plugin" not in sys.modules
    assert type(rcl("first")).__module__ == "first_plugin"
    assert "second_plugin" not in sys.modules


@pytest.mark.parametrize("code", ["import not_installed", "def (", "raise SystemExit(1)", ""])
def test_a_broken_plugin_is_named_and_the_others_still_work(install, code):
    install("broken_plugin", "broken", code)
    install("sound_plugin", "sound")
    with pytest.raises(ConfigError, match="'broken' of the package broken_plugin is broken"):
        rcl("broken")
    assert type(rcl("sound")).__name__ == "Mine"


def test_two_packages_that_claim_a_name_are_both_named(install):
    install("rival_plugin", "greedy")
    with pytest.raises(ConfigError, match="registered by both") as caught:
        rcl("greedy")
    assert "rival_plugin" in str(caught.value)
    assert "metaheur:Greedy" in str(caught.value)
    assert "in conflict" in metaheur("list", "rcls").out


def test_a_package_installed_a_moment_ago_is_found(install):
    for number in range(5):
        with pytest.raises(ConfigError, match="unknown RCL"):
            rcl(f"late{number}")
        install(f"late_plugin{number}", f"late{number}")
        assert type(rcl(f"late{number}")).__name__ == "Mine"


def test_a_part_of_another_problem_is_refused():
    with pytest.raises(ConfigError, match="is for qap, not setcover"):
        load_algorithm("setcover", "grasp", {"construction": "qap.assign-facilities"})
