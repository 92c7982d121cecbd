"""What the specifications of GML, GraphML and STP allow, beyond what samples happen to use."""

import networkx as nx
import pytest

from metaheur import InputError
from metaheur_tnllp import Network
from support.formats import SAMPLES, changed, content, demands, links, optimum, sites

GML = """graph [
  node [ id 0 label "A" x 0 y 0 ]
  node [ id 1 label "B" x 30 y 40 ]
  edge [ source 0 target 1 fixed_cost 1500 ]
]
"""
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="f" for="edge" attr.name="fixed_cost" attr.type="double"/>
  <key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>
  <graph edgedefault="undirected">
    <node id="A"><data key="x">0</data><data key="y">0</data></node>
    <node id="B"><data key="x">30</data><data key="y">40</data></node>
    <edge source="A" target="B"><data key="f">1500</data></edge>
  </graph>
</graphml>
"""
EDGE = '<edge source="A" target="B"><data key="f">1500</data></edge>'
B = '<node id="B"><data key="x">30</data><data key="y">40</data></node>'
NO_DATA = '<data key="f">1500</data>', ""
DEFAULT = '"double"/>', '"double"><desc>EUR</desc><default> 1.5E3 </default></key>'


@pytest.fixture
def read(tmp_path):
    def edited(text, *edits, **options):
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "net").write_text(text, "utf-8")
        return Network.read(tmp_path / "net", **{"demands": "gravity"} | options)

    return edited


GML_FORMS = [
    *(("1500", n) for n in ("15e+02", "15E2", "1.5e3", "+1500.", ".15e4", "15000e-1", '"1500"')),
    ("graph [", '# graph [ is below\nCreator "a graph [ ] # tool"\nVersion 1\ngraph # Here.\n['),
    ("1500 ]", '1500 # It was "1600 ]\n comment "two\n\nlines" ]'),
    ("graph [", "graph [ directed 1 multigraph 0 edge [ source 1 target 0 fixed_cost 1500 ]"),
    ("source 0 target 1", 'source "0" target +01'),
    (" [ ", "[", " ]", "]"),
    ('"A"', '"&#65;"'),
    ("x 0 y 0", "graphics [ x 0.0 y 0.0 w 9 ]", "x 30 y 40", "graphics [ center [ x 30 y 40 ] ]"),
    ("x 0 y 0", "pos 0 pos 0", "x 30 y 40", "pos 30 pos 40"),
    ("1500", "1500 graphics [ Line [ point [ x 1 y 1 ] point [ x 2 y 2 ] ] ]"),
]
GRAPHML_FORMS = [
    (*NO_DATA, *DEFAULT),
    (*NO_DATA, *DEFAULT, 'for="edge"', 'for="all"'),
    (*NO_DATA, *DEFAULT, 'for="edge"', ""),
    ('"double"/>', '"int"><default>7</default></key>', "1500", "\n 1.5e+3 <!-- EUR -->"),
    ('"f"', '"fixed_cost"', ' attr.name="fixed_cost"', ""),
    (EDGE, "", '"undirected">', '"directed">' + EDGE),
    (B, f'<node id="region"><graph>{B}</graph></node>'),
    ('<node id="B">', '<node id="B"><port name="p"/>', 'target="B"', 'target="B" targetport="p"'),
    (
        *(EDGE, '<hyperedge><endpoint node="A"/><endpoint node="B"/></hyperedge>'),
        *(*DEFAULT, 'for="edge"', 'for="hyperedge"'),
    ),
    ("</", "\0", "<", "<g:", "\0", "</g:", "xmlns=", "xmlns:g="),
    (
        B,
        '<node id="n1"><data key="x"><y:ShapeNode xmlns:y="y"><y:Geometry x="30" y="40"/>'
        "<y:NodeLabel>B</y:NodeLabel></y:ShapeNode></data></node>",
        *('target="B"', 'target="n1"'),
    ),
]


@pytest.mark.parametrize("edits", [*GML_FORMS, *GRAPHML_FORMS])
def test_each_form_gives_the_link_of_length_50_and_cost_1500(read, edits):
    network = read(GML if edits in GML_FORMS else GRAPHML, *edits)
    assert set(sites(network)) == {"A/T", "B/T"}
    assert links(network)["A/T", "B/T"] == (50, 1500)


def test_gml_names_have_entities_or_any_letters_and_a_lone_node_needs_no_id(read):
    edits = (
        '"A"',
        '"Z&uuml;rich &amp; AT&T&copy"',
        '"B"',
        '"Łódź #2"',
        "edge",
        "node [ x 1 y 1 ] edge",
    )
    assert set(sites(read(GML, *edits))) == {"Zürich & AT&T&copy/T", "Łódź #2/T", "node 3/T"}


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_what_networkx_writes_reads_like_its_graph(tmp_path, write):
    graph = nx.relabel_nodes(nx.cycle_graph(4), dict(enumerate(['"é"', "a&b", "[#]", "東"])))
    for power, data in enumerate(graph.edges.values()):
        data.update(length=1e-7 * 1e8**power, fixed_cost=power)
    write(graph, tmp_path / "net")
    found = Network.read(tmp_path / "net", demands="gravity")
    assert content(found) == content(Network.from_graph(graph, demands="gravity"))


def test_a_default_cost_is_for_the_nodes_that_can_have_one(read):
    keys = '<key id="role"/><key id="cost" for="node"><default>7</default></key><graph '
    network = read(GRAPHML, "<graph ", keys, '"A"><', '"A"><data key="role">access</data><')
    assert sites(network) == {"B/T": 7}


@pytest.mark.parametrize(
    ("edits", "note"),
    [
        (("fixed_cost", "fixed_cots"), "ignored on edges: the attributes 'fixed_cots'"),
        (("fixed_cost", "weight"), "ignored on edges: the attributes 'weight'"),
        (("1500", "1500 setup_cost 9"), "on edges: fixed_cost from 'fixed_cost'"),
        (("graph [", "graph [ directed 1"), "ignored: the edges' directions"),
        (('"B"', '"A"'), "repeated labels get the node's id: 'A (0)', 'A (1)'"),
    ],
)
def test_what_a_graph_loses_is_told(read, edits, note):
    assert note in read(GML, *edits).notes


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (GML, "1500", "1,500", "the fixed_cost must be a number, not '1,500'"),
        (GML, "1500", "1 500", "line 4: expected a key, found '500'"),
        (GML, "1500", "1 fixed_cost 2", "the fixed_cost must be a number"),
        (GML, "1500", "", "line 4: the key 'fixed_cost' has no value"),
        (GML, '"B"', '"B', "line 3: a double quote is unmatched"),
        (GML, "\n]", "", "line 1: the file ends before"),
        (GML, "id 1", "id 0", "line 3: duplicate node '0'"),
        (GML, "\n]", "] graph [ ]", "expected one graph"),
        (GRAPHML, 'key="f"', 'key="g"', "no <key> declares the data 'g'"),
        (GRAPHML, EDGE, '<hyperedge><endpoint node="A"/></hyperedge>', "a link has 2 ends"),
        (GRAPHML, EDGE, "<locator/>", "points to another file"),
    ],
    ids=lambda text: text[:12],
)
def test_a_fault_is_named(read, text, old, new, message):
    with pytest.raises(InputError, match=message):
        read(text, old, new)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("33D32945", "# Made up.\n\n# END\n33D32945", ""),
        ("SECTION Graph", "# In km.\nSection GRAPH # Undirected.", ""),
        ("E 1 4 3", "# E 1 4 1\ne 1 4 3# The cheapest.", ""),
        ("Nodes 4\nEdges 7", "Edges 7\nNodes 4", "the dearer of parallel edges (1)"),
        ("T 3\n", "Root 3\nT 3\n", ""),
        ("T 2\n", "T 2\nRoot 1\n", ""),
        ("Terminals 3\nT 3", "Root 3\nTerminals 2", "the root counts as a terminal: 3"),
        ("T 3", "Root 3", "the root counts as a terminal: 3"),
        ("Terminals 3", "Terminals 4\nT 2", "repeated terminals (1)"),
        ("EOF", "SECTION Presolve\nFixed 12\nEC 1 2 3\nEND", "add its Fixed 12 for the original"),
        ("EOF", "SECTION Solution\nValue 9\nEND\nEOF # Done.", "ignored: the section Solution"),
        ("EOF", "SECTION Coordinates\nDDD 1 0 0 0\nEND", "not in two dimensions"),
    ],
)
def test_each_form_of_stp_gives_the_tree_of_cost_9(tmp_path, old, new, note):
    network = Network.read(changed("star.stp", tmp_path, old, new))
    assert content(network)[:3] == content(Network.read(SAMPLES / "star.stp"))[:3]
    assert (len(demands(network)), optimum(network)) == (2, 9)
    assert note in "\n".join(network.notes)
