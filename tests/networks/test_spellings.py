"""Everyday names of sheets, headings and cells read like those of the manual."""

import pytest

from metaheur import InputError
from support.formats import content, demands, links, read_tables, sites

NODES = """name,longitude,latitude,cost
London,-0.125,51.51,900
Paris,2.35,48.86,800
Lille,3.06,50.63,500
Lyon,4.84,45.76,600
"""
LIST = "source,target,volume\nLondon,Paris,40\nParis,Lyon,75\nLille,London,20\n"
LINKS = """source,target,length,fixed_cost
London,Lille,250,70
Lille,Paris,220,80
Paris,Lyon,460,90
"""
MATRIX = ",London,Paris,Lille,Lyon\nLondon,,40,,\nParis,,,,75\nLille,20,,,\nLyon,,,,\n"
CLEAN = {"nodes": NODES, "demands": LIST, "links": LINKS}


def beside(table, *cells, left=False):
    """The table with one more column; the last cell is repeated."""
    lines = table.splitlines()
    cells = [*cells, *[cells[-1]] * (len(lines) - len(cells))]
    pairs = zip(cells, lines, strict=True) if left else zip(lines, cells, strict=True)
    return "".join(f"{one},{other}\n" for one, other in pairs)


@pytest.fixture
def clean(tmp_path):
    network = read_tables(tmp_path / "clean", CLEAN)
    assert demands(network) == {
        ("London", "Paris"): 40,
        ("Paris", "Lyon"): 75,
        ("Lille", "London"): 20,
    }
    assert (sites(network)["Lille/T"], links(network)["Lille/T", "Paris/T"]) == (500, (220, 80))
    return content(network), network.positions.tolist()


@pytest.fixture
def same(tmp_path, clean):
    def check(tables):
        network = read_tables(tmp_path / "typed", tables)
        assert (content(network), network.positions.tolist()) == clean
        return "\n".join(network.notes)

    return check


@pytest.mark.parametrize(
    "names",
    [
        ("Sites", "Traffic matrix", "Edges"),
        ("1 Site list", "2 Demands (Gbps)", "3 Candidate links"),
        ("plan 2030 - Locations", "plan 2030 - Traffic", "plan 2030 - Ducts"),
        ("PoPs", "demands (1)", "link_list"),
    ],
)
def test_names_of_tables(same, names):
    assert repr(names[0] + ".csv") in same(dict(zip(names, CLEAN.values(), strict=True)))


NODE_HEADINGS = [
    "Site name,Longitude deg,Latitude deg,Site cost EUR",
    "Site,GPS long,GPS lat,CAPEX (kEUR)",
    "Location,Lon WGS84,Lat WGS84,Installation cost €",
    "NodeName,SiteLongitude,SiteLatitude,Cost in USD",
    "Site ID,Long. (°),Lat. (°),cost_2030",
    "Name of city,lng,lat,Node cost",
    "PoP,lng,lat,cost",
    "# id,lng,lat,cost",
]
ENDS = [
    "A end,B end",
    "A-End,Z-End",
    "From site,To site",
    "Site A,Site B",
    "City 1,City 2",
    "Source node ID,Destination node ID",
    "originCity,destinationCity",
    "A-end site name,B-end site name",
    "Start node,End node",
    "A side,Z side",
]
VOLUMES = [
    "Traffic Gbps",
    "Demand Mbit/s",
    "Gbps",
    "Gb/s",
    "Peak traffic in Gbit/s",
    "Bandwidth",
    "traffic_gbps",
    "Traffic volume 2030",
    "Offered load [Mbps]",
    "Required capacity",
    "Demand",
    "Traffic TB per month",
]
RESPELT = [
    *(("nodes", "name,longitude,latitude,cost", new) for new in NODE_HEADINGS),
    *((table, "source,target", new) for table in ("demands", "links") for new in ENDS),
    *(("demands", "volume", new) for new in VOLUMES),
    ("links", "length,fixed_cost", "Distance in km,Setup cost EUR"),
    ("links", "length,fixed_cost", "Link length km,Build cost"),
    *(
        ("nodes", "-0.125", new)
        for new in ("0.125° W", "W 0.125", "0.125w", "0°7'30\"W", "0° 7.5\u2032 W", "-0:07:30")
    ),
    *(("nodes", "51.51", new) for new in ("51.51°N", "N51 30 36", "51°30'36'' N", '"51,51 N"')),
    *(("nodes", "900", new) for new in ("EUR 900", "900 eur", "\uff19\uff10\uff10.0")),
    ("links", "250", "250 km"),
    ("nodes", "cost\n", "cost\n,deg,deg,EUR\n"),
    ("demands", "volume\n", "volume\n(city),(city),Gbit/s\n"),
]


@pytest.mark.parametrize(("table", "old", "new"), RESPELT)
def test_headings_and_cells(same, table, old, new):
    same(CLEAN | {table: CLEAN[table].replace(old, new)})


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("nodes", "Total (4 sites),,,2800"),
        ("nodes", "TOTAL: 4 sites,,,2800"),
        ("nodes", "Sum,10.125,196.76,2800"),
        ("nodes", ",,Total,2800"),
        ("nodes", ",,,2800"),
        ("demands", "Total traffic,,135"),
        ("demands", ",Grand total,135"),
        ("demands", "Paris Total,,75"),
        ("demands", ",,135"),
        ("demands", ",,0\n,,0"),
        ("links", "Total - 3 links,,930,240"),
    ],
)
def test_totals_are_skipped_and_said_to_be(same, table, row):
    assert f"ignored in {table}: the totals" in same(CLEAN | {table: f"{CLEAN[table]}{row}\n"})


@pytest.mark.parametrize(
    "nodes", ["name,x,y\nLyon,0,0\nTotal,3,4\nSum,1,1\n", "name\nLyon\nSum City\nTotal Energies\n"]
)
def test_a_node_may_sound_like_a_total(tmp_path, nodes):
    network = read_tables(tmp_path, {"nodes": nodes}, demands="gravity", lengths="hops")
    assert network.access_count == 3


def diagonal(mark):
    rows = [line.split(",") for line in MATRIX.splitlines()]
    for place, row in enumerate(rows[1:], 1):
        row[place] = mark
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    "matrix",
    [
        *map(diagonal, ["x", "X", "\u00d7", "n/a", "\\", "local", "#N/A"]),
        beside(MATRIX, "Remarks", "to be confirmed", "2027", ""),
        beside(MATRIX, "Owner", "north"),
        beside(MATRIX, "", "checked"),
        beside(MATRIX, "Total (Gbps)", 40, 75, 20, 0) + "Total in,20,40,0,75,135\n",
        beside(MATRIX, "No.", 1, 2, 3, 4, left=True),
        MATRIX + "Remarks,new,,,\n",
        "From \\ To" + MATRIX,
        "From,To,,,\n" + MATRIX,
        beside(MATRIX, "Row total", 40, 75, 20, 0) + "All,20,40,0,75,135\n",
        "".join(",".join(row.split(",")[::-1]).rstrip(",") + "\n" for row in MATRIX.splitlines()),
        "".join(",".join(line.split(",")[::-1]) + "\n" for line in MATRIX.splitlines()),
    ],
)
def test_matrices(same, matrix):
    same(CLEAN | {"demands": matrix})


def test_a_matrix_may_have_nodes_named_like_the_ends_of_a_list(tmp_path):
    nodes, matrix = "id,x,y\nSite A,0,0\nSite B,0,5\n", "Gbps,Site A,Site B\nSite A,,2\nSite B,3,\n"
    network = read_tables(tmp_path, {"nodes": nodes, "demands": matrix})
    assert demands(network) == {("Site A", "Site B"): 2, ("Site B", "Site A"): 3}


@pytest.mark.parametrize("volume", ["Traffic Gbps", "Bandwidth", "Mbit/s", "Demand (Gbps)"])
@pytest.mark.parametrize(
    "column",
    [
        ("Demand #", 1, 2, 3),
        ("Demand no.", 7, 8, 9),
        ("Demand ID", 10, 20, 30),
        ("# Demand", 3, 1, 2),
        ("Demand (#)", 0, 1, 2),
        ("Demand", 1, 2, 5),
        ("Demand", "D1", "D2", "D3"),
        ("Traffic №", 1, 2, 3),
        ("Volume", 1, 2, 3),
    ],
)
def test_a_running_number_is_not_the_volume(same, column, volume):
    notes = same(CLEAN | {"demands": beside(LIST.replace("volume", volume), *column, left=True)})
    assert f"the columns {column[0]!r}" in notes


def test_columns_that_only_sound_right_are_passed_over(same):
    nodes = beside(beside(NODES.replace("name", "Site name"), "City", "X"), "Site ID", *"abcd")
    traffic = beside(LIST.replace("source,target", "From,To"), "Source", "survey")
    ducts = beside(LINKS.replace("London", "a"), "Unit cost per km", 3)
    notes = same({"nodes": nodes, "demands": traffic, "links": ducts})
    assert "source from 'From'" in notes
    assert "the columns 'Unit cost per km'" in notes


@pytest.mark.parametrize("heading", ["Unit cost (EUR/km)", "Unit cost km", "Cost per km"])
def test_a_price_per_kilometre_is_not_a_links_cost(same, heading):
    assert repr(heading) in same(CLEAN | {"links": beside(LINKS, heading, 3)})


def test_volumes_under_demand_may_come_first(same):
    same(
        CLEAN
        | {"demands": "Demand,From,To,Rank\n40,London,Paris,1\n75,Paris,Lyon,2\n20,Lille,London,3"}
    )


def test_a_code_names_the_nodes_where_their_towns_repeat(tmp_path):
    nodes = "Site,City,x,y\nLON1,London,0,0\nLON2,London,3,4\n"
    assert set(sites(read_tables(tmp_path, {"nodes": nodes}, demands=[]))) == {"LON1/T", "LON2/T"}


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        (
            "demands",
            beside(LIST.replace("volume", "Erlangs"), "Demand", 1, 2, 3),
            "'Demand' may only number the rows, and the volumes be under 'Erlangs'",
        ),
        ("demands", LIST.replace("volume", "Demand #"), "no column volume .* 'Demand #'"),
        (
            "demands",
            beside(LIST.replace("volume", "Traffic 2025"), "Traffic 2030", 9),
            r"two columns give the volume \('Traffic 2025', 'Traffic 2030'\)",
        ),
        ("demands", LIST.replace("40", "40 Gbps").replace("75", "75 Mbps"), "C2: .* another unit"),
        ("demands", LIST.replace("volume", "Gbps").replace("75", "75 Mbps"), "C3: .* another unit"),
        ("demands", LIST + ",,7\n", "A5: the source is missing"),
        ("demands", MATRIX.replace(",Paris", ",Pariss"), "C1: unknown node 'Pariss'"),
        ("demands", MATRIX.replace("75", "x"), "E3: the volume must be a number"),
        ("nodes", NODES.replace("-0.125", "51.5 N"), "B2: the longitude must be a number"),
        ("nodes", NODES.replace("-0.125", "-0.125 W"), "B2: the longitude must be a number"),
        ("nodes", NODES.replace("51.51", "51°75' N"), "C2: the latitude must be a number"),
    ],
)
def test_what_has_no_one_meaning_is_refused(tmp_path, table, text, message):
    with pytest.raises(InputError, match=message):
        read_tables(tmp_path, CLEAN | {table: text})
