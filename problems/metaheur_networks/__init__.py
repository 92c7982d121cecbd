"""Networks as planners have them: readers, writers and maps, shared by the network problems."""

from metaheur_networks.data import NetworkData
from metaheur_networks.extras import Column, Entry, Extras, Wanted
from metaheur_networks.formats.reading import read_graph, read_network, read_table
from metaheur_networks.formats.writing import check_export, export_plan, write_network
from metaheur_networks.instance import Instance
from metaheur_networks.plan import Plan
from metaheur_networks.records import plain
from metaheur_networks.views import draw_plan, to_graph

__all__ = [
    "Column",
    "Entry",
    "Extras",
    "Instance",
    "NetworkData",
    "Plan",
    "Wanted",
    "check_export",
    "draw_plan",
    "export_plan",
    "plain",
    "read_graph",
    "read_network",
    "read_table",
    "to_graph",
    "write_network",
]
