import csv
import gzip
import io
import re
import shutil

import openpyxl
import pytest

from metaheur import InputError
from metaheur_tnllp import Network
from support.formats import SAMPLES, changed, content, demands, links, sites

TOWNS = SAMPLES / "towns"


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8"))))


def saved(rows, delimiter=",", encoding="utf-8", **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, **dialect).writerows(rows)
    return buffer.getvalue().encode(encoding)


def with_commas(rows):
    """Numbers as a German spreadsheet shows them: 1.800,50."""
    swap = str.maketrans(".,", ",.")
    return [
        [f"{float(c):,.2f}".translate(swap) if re.fullmatch(r"[\d.]+", c) else c for c in row]
        for row in rows
    ]


def workbook(path, tables):
    book = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in row])
    book.save(path)
    return path


def test_given_costs_win_and_the_model_fills_the_rest():
    network = Network.read(TOWNS, link_factor=10, node_cost=99)
    assert (sites(network)["Genève/T"], sites(network)["Basel/T"]) == (1800.5, 99)
    assert links(network)["Bern/T", "Zürich/T"] == (120.5, 2410)
    assert links(network)["Bern/T", "Genève/T"] == (130, 14000)
    assert links(network)["Basel/T", "Zürich/T"] == (74, 1480)


SAVES = {
    "german": lambda rows: saved(with_commas(rows), ";", "cp1252"),
    "quoted decimal commas": lambda rows: saved(with_commas(rows)),
    "unicode text": lambda rows: saved(rows, "\t", "utf-16"),
    "marked": lambda rows: saved(rows, encoding="utf-8-sig", quoting=csv.QUOTE_ALL),
    "separator line": lambda rows: b"sep=;\r\n" + saved(rows, ";"),
    "titles": lambda rows: saved([["Plan, 2030, draft"], ["a, b"], [], *rows, [""] * 3], ";"),
    "shifted": lambda rows: saved([["", *row, ""] for row in rows]),
    "spaces": lambda rows: saved([[f" {cell}\xa0" for cell in row] for row in rows], "|"),
    "capitals": lambda rows: saved([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "total": lambda rows: saved([*rows, ["Total", *[""] * (len(rows[0]) - 2), "99"]]),
    "gzipped": lambda rows: gzip.compress(saved(rows)),
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("traffic", [TOWNS / "demands.csv", SAMPLES / "matrix.csv"])
def test_tables_as_people_save_them_read_like_clean_ones(tmp_path, save, traffic):
    for name, source in ("Nodes", TOWNS / "nodes.csv"), ("links", TOWNS / "links.csv"):
        (tmp_path / f"{name}.CSV").write_bytes(SAVES[save](rows_of(source)))
    (tmp_path / "demands.csv").write_bytes(SAVES[save](rows_of(traffic)))
    assert content(Network.read(tmp_path)) == content(Network.read(TOWNS))


def test_a_workbook_reads_like_the_folder(tmp_path):
    tables = {file.stem.title(): [["My title"], [], *rows_of(file)] for file in TOWNS.iterdir()}
    network = Network.read(workbook(tmp_path / "towns.xlsx", tables))
    assert content(network) == content(Network.read(TOWNS))


def test_a_formula_without_a_saved_value_is_not_taken_for_a_blank(tmp_path):
    tables = {file.stem: rows_of(file) for file in TOWNS.iterdir()}
    tables["nodes"][1][3] = "=25*100"
    with pytest.raises(InputError, match="sheet nodes, cell D2: the formula has no saved value"):
        Network.read(workbook(tmp_path / "towns.xlsx", tables))


@pytest.mark.parametrize(
    ("separator", "cells", "decimal", "volume"),
    [
        (";", ["1.250", "3"], None, None),
        (";", ["1,250", "3"], None, None),
        (",", ["1,250", "3"], None, None),
        (";", ["1.250", "3"], "comma", 1250),
        (";", ["1.250", "3"], "point", 1.25),
        (";", ["1.250", "3,5"], None, 1250),
        (";", ["1.250", "3.5"], None, 1.25),
        (",", ["1.250", "3"], None, 1.25),
        (";", ["0,250", "3"], None, 0.25),
        (";", ["1\u202f250,5 €", "3"], None, 1250.5),
        (";", ["1,25E+03", "3"], None, 1250),
    ],
)
def test_an_ambiguous_number_is_settled_or_refused(tmp_path, separator, cells, decimal, volume):
    path = tmp_path / "traffic.csv"
    rows = [["From", "To", "Traffic (Gbit/s)"], ["bern", "BASEL", cells[0]]]
    path.write_bytes(saved([*rows, ["Basel", "Bern", cells[1]]], separator))
    if volume is None:
        with pytest.raises(InputError, match=r"cell C2: .* -p decimal=point"):
            Network.read(TOWNS, demands=path)
    else:
        assert (
            demands(Network.read(TOWNS, demands=path, decimal=decimal))["Bern", "Basel"] == volume
        )


def test_another_code_page_is_flagged_and_can_be_named(tmp_path):
    (tmp_path / "nodes.csv").write_bytes("id,x,y\nŁódź,0,0\nKraków,3,4\n".encode("cp1250"))
    assert "-p encoding=" in " ".join(Network.read(tmp_path, demands="gravity").notes)
    assert "Łódź" in Network.read(tmp_path, demands="gravity", encoding="cp1250").ids


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("nodes", "Bern", "Basel", "nodes.csv, row 5: duplicate node 'Basel'"),
        ("nodes", "8.54,47.37", "8.54,147.37", "not on Earth"),
        ("nodes", "7.45,46.95", "7.45,", "cell C5: the latitude is missing"),
        ("nodes", "latitude", "height", "no column latitude"),
        ("nodes", "2500", "25%", "cell D2: the cost must be a number, not '25%'"),
        ("nodes", 'TI"', "TI", "line 6: a double quote is unmatched"),
        ("links", "fixed_cost", "cost", "name the column fixed_cost or unit_cost"),
        ("links", "Basel,Bern,,", "Genève,Bern,,1", "row 5: .* repeated with other costs"),
        ("demands", "Basel,Bern", "Basel,Berne", "row 4: unknown node 'Berne'; did you mean"),
        ("demands", "Basel,Bern", "Basel,Basel", "row 4: a demand from 'Basel' to itself"),
        ("demands", "40.5", "40,5", "row 3: has more cells than the header"),
        ("demands", "12\n", "\n", "cell C4: the volume is missing"),
        ("demands", "volume", "weight", "no column volume"),
        ("demands", "source,target,volume\n", "", "expected a header"),
    ],
)
def test_a_fault_is_named_with_its_cell(tmp_path, table, old, new, message):
    with pytest.raises(InputError, match=message):
        Network.read(changed("towns", tmp_path, old, new, table))


def test_a_list_of_numbered_nodes_without_a_header_is_not_taken_for_a_matrix(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,x,y\n1,0,0\n2,0,5\n3,5,0\n")
    (tmp_path / "demands.csv").write_text("1,2,3\n2,3,1\n")
    with pytest.raises(InputError, match="expected a header"):
        Network.read(tmp_path)


def test_a_matrix_may_have_nodes_named_like_columns(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,x,y\nA,0,0\nB,0,5\n")
    (tmp_path / "demands.csv").write_text("Traffic,A,B\nA,9,2\nB,3,-\n")
    assert demands(Network.read(tmp_path)) == {("A", "B"): 2, ("B", "A"): 3}


def test_what_is_left_unread_is_reported(tmp_path):
    folder = changed("towns", tmp_path, "fixed_cost", "fixed_cots", "links")
    shutil.copy(folder / "links.csv", folder / "ducts.csv")
    with (folder / "nodes.csv").open("a") as file:
        file.write("Source: our survey\n")
    notes = Network.read(folder).notes
    assert "without any link: 'Source: our survey'" in notes
    assert "ignored in links: the columns 'fixed_cots'" in notes
    assert "ignored: the tables 'ducts.csv'" in notes


def test_one_table_alone_points_to_its_folder():
    with pytest.raises(InputError, match="name the folder"):
        Network.read(TOWNS / "nodes.csv")
