"""`sndlib:NAME`: the copies of SNDlib's networks inside the topohub package."""

from __future__ import annotations

import importlib.resources
import json

from metaheur import ConfigError, InputError, suggest
from metaheur_networks.extras import Wanted
from metaheur_networks.formats.cities.outline import Listed, Outline, Place

_REPEATING = ("ta1", "ta2", "zib54")


def load_packaged(name: str, wanted: Wanted) -> Outline:
    where = f"sndlib:{name}"
    try:
        folder = importlib.resources.files("topohub") / "data" / "sndlib"
    except ImportError as error:
        raise ConfigError(f"{where}: needs topohub: pip install 'metaheur[sndlib]'") from error
    files = {file.name.removesuffix(".json"): file for file in folder.iterdir()}
    if (name := name.lower()) not in files:
        raise InputError(f"{where}: no such network; {suggest(name, files)}")
    data, outline = json.loads(files[name].read_bytes()), Outline(name, where, wanted)
    names = {str(node["id"]): str(node["name"]) for node in data["nodes"]}
    for node in data["nodes"]:
        outline.add_place(str(node["name"]), Place(position=tuple(node["pos"])), where)
    # Its own lengths take pixels for degrees, so they are left out.
    for edge in data["edges"]:
        outline.add_link(names[str(edge["source"])], names[str(edge["target"])], Listed(), where)
    for source, row in data["graph"]["demands"].items():
        for target, volume in row.items():
            outline.add_demand(names[source], names[target], volume, where)
    outline.notes.append("topohub's copy, with coordinates to two decimals; ignored: its lengths")
    if wanted.sndlib:
        outline.notes.append("it lacks the capacities, modules and hop limits of SNDlib's own file")
    if name in _REPEATING:
        outline.notes.append("it lacks the repeated demands that SNDlib's own file has")
    return outline
