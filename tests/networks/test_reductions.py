import pytest

from metaheur import InputError
from metaheur_tnllp import Network
from support.data import DATA, needs_data, optima
from support.formats import SAMPLES, changed, content, optimum


def test_both_facility_layouts_give_the_optimum_worked_out_by_hand():
    """Facility 1 alone costs 22, facility 2 alone 22.5, both 14 + 1 + 2 + 1.5."""
    one, other = (Network.read(SAMPLES / f"by-{key}.txt") for key in ("customer", "facility"))
    assert content(one) == content(other)
    assert optimum(one) == 18.5


def test_the_steiner_tree_uses_the_middle_node_and_the_cheaper_parallel_edge():
    assert optimum(Network.read(SAMPLES / "star.stp")) == 9


@needs_data
@pytest.mark.parametrize("name", ["cap71.txt", "MO1", "331GapBS.txt"])
def test_a_published_assignment_costs_its_published_total(name):
    """The last two are square, where a transposed matrix would pass unseen."""
    network = Network.read(DATA / "ufl" / name)
    *chosen, _ = (DATA / "ufl" / f"{name}.opt").read_text().split()
    pairs = [(f"C{j + 1}", f"F{int(i) + 1}") for j, i in enumerate(chosen)]
    design = network.design([*pairs, *(("root", site) for _, site in pairs)])
    assert network.objective(design) == pytest.approx(optima("ufl")[network.name][0])


@pytest.mark.parametrize(
    ("sample", "old", "new", "message"),
    [
        ("by-customer.txt", "9 1.5", "9", "the file ends where an assignment cost"),
        ("by-customer.txt", "1.5", "1.5 7", "line 9: unexpected '7'"),
        ("by-facility.txt", "2 4", "3 4", "line 4: expected facility 2, found 3"),
        ("star.stp", "E 1 4", "E 1 5", "line 14: a node must be at most 4"),
        ("star.stp", "Edges 7", "Edges 8", "line 18: expected E, found 'END'"),
        ("star.stp", "Edges", "Arcs", "line 10: expected Edges, found 'Arcs'"),
        ("star.stp", "T 1", "TP 1 5", "line 23: expected T, found 'TP'"),
        ("star.stp", "EOF", "SECTION MaximumDegrees", "no part of a plain Steiner problem"),
    ],
)
def test_a_fault_or_another_problem_is_refused(tmp_path, sample, old, new, message):
    with pytest.raises(InputError, match=message):
        Network.read(changed(sample, tmp_path, old, new))
