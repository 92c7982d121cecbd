"""Recognising the algorithms of a folder that an earlier release wrote."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import attrs

from metaheur.config.documents import map_strings
from metaheur.config.loading import load_algorithm
from metaheur.config.unstructure import unstructure
from metaheur.errors import MetaheurError
from metaheur.study.folder import MANIFEST, AlgorithmEntry, Folder
from metaheur.study.plan.algorithms import Variant
from metaheur.study.plan.inputs import key_of, portable
from metaheur.study.plan.study import Study


def continuing(study: Study, folder: Folder) -> Study:
    """`study`, with the stored key for each algorithm whose parts have only gained parameters.

    A key covers every default, so a new parameter would otherwise make all its runs again.
    """
    stored = folder.read_manifest().algorithms if (folder.path / MANIFEST).exists() else []
    keys = {variant.key for variant in study.variants}
    gone = {entry.label: entry for entry in stored if entry.key not in keys}
    problem = study.workshop.problem
    variants = [_as_stored(variant, gone.get(variant.label), problem) for variant in study.variants]
    return attrs.evolve(study, variants=variants)


def _as_stored(variant: Variant, entry: AlgorithmEntry | None, problem: type) -> Variant:
    code = variant.code.identity
    if entry is None or variant.packed or entry.key != key_of(entry.config, code):
        return variant
    # A folder is data: no code is loaded but that which the study itself names.
    named = _references(variant.resolved)
    if "extends" in entry.config or _references(entry.config).keys() != named.keys():
        return variant
    config = map_strings(entry.config, lambda text: named.get(portable(text), text))
    with suppress(MetaheurError):
        if key_of(unstructure(load_algorithm(problem, config), problem), code) == variant.key:
            return attrs.evolve(variant, key=entry.key, resolved=config)
    return variant


def _references(config: Any) -> dict[str, str]:
    """The classes that `config` names, by names that stay when a project moves."""
    found: dict[str, str] = {}
    map_strings(config, lambda text: found.setdefault(portable(text), text))
    return {name: text for name, text in found.items() if ":" in name}
