from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import attrs
import numpy as np

from metaheur import ConfigError, InputError, Json, Problem, Result
from metaheur.compiled import jit
from metaheur_backbone import encoding
from metaheur_backbone.bounds.quick import quick_bound
from metaheur_backbone.design import Design
from metaheur_backbone.feasibility import establish
from metaheur_backbone.kernels.checking import valid
from metaheur_backbone.kernels.pricing import total
from metaheur_backbone.kernels.tables import Tables, build
from metaheur_backbone.options import Options, two_nodes
from metaheur_backbone.reading import prepare
from metaheur_backbone.reports import changes, failures, plans, summary
from metaheur_backbone.routes import load_of
from metaheur_backbone.terms import Terms
from metaheur_networks import (
    Extras,
    Instance,
    NetworkData,
    check_export,
    export_plan,
    read_graph,
    read_network,
    to_graph,
    write_network,
)

if TYPE_CHECKING:
    import networkx as nx
    from hypothesis.strategies import SearchStrategy
    from matplotlib.axes import Axes

Record = dict[str, Any]
Path = str | PathLike[str]


@jit
@attrs.frozen(eq=False, repr=False, getstate_setstate=False)
class Backbone(Problem[Design]):
    """Design a backbone that survives a cut, in the modules that are sold, at the least cost.

    With none of its options it is TNLLP. Make one with `read`, `from_graph` or `of`.

    >>> backbone = Backbone.of(
    ...     access=["A1", "A2"],
    ...     sites={"T1": 100, "T2": 100},
    ...     links=[(a, t, 1, 50) for a in ("A1", "A2") for t in ("T1", "T2")],
    ...     demands=[("A1", "A2", 5)],
    ...     protect="node",
    ...     modules="10:8,40:20",
    ... )
    >>> backbone.objective(backbone.design())
    432.0

    Attributes:
        network: The nodes, the links on offer and the demands.
        terms: The rules and prices, as arrays in the network's numbering.
    """

    network: Instance
    terms: Terms
    _extras: Extras | None = None
    _shown: int | None = None
    _old: Any = None
    _tables: Tables = attrs.field(init=False)

    @_tables.default
    def _build(self) -> Tables:
        tables = build(self.network, self.terms)
        establish(self.network, self.terms, tables)
        return tables

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the tables, which are mostly scratch space."""
        return type(self), (self.network, self.terms, self._extras, self._shown, self._old)

    def __repr__(self) -> str:
        return f"<Backbone {'; '.join(self.describe())}{summary.small_data(self.network)}>"

    @property
    def name(self) -> str:
        return self.network.name

    def objective(self, solution: Design) -> float:
        return self._total(load_of(self.network, solution.routes))

    def cached_objective(self, solution: Design) -> float:
        return self._total(solution.load)

    def _total(self, load: Any) -> float:
        t = self._tables
        if load.shape != (len(t.links), 3):
            raise InputError("the design is one of another network")
        return total(t.nodes, t.links, t.arcs, t.steps, t.duplex, load)

    def feasible(self, solution: Design) -> bool:
        return solution.load.shape == (len(self._tables.links), 3) and valid(
            self._tables, solution.routes
        )

    def copy(self, solution: Design) -> Design:
        return Design(solution.routes.copy(), solution.load.copy())

    def bound(self) -> float:
        """Every demand on its cheapest route at the best rates, and each access node's links."""
        return quick_bound(self.network, self.terms, self._tables)

    def design(self, links: Iterable[tuple[str, str]] = ()) -> Design:
        """A design over these links. A demand that they cannot serve adds the cheapest others."""
        ends = [{"source": source, "target": target} for source, target in links]
        return self.decode({"links": ends})

    def encode(self, solution: Design) -> Json:
        return encoding.encode(self.network, self.terms, solution)

    def decode(self, data: Json) -> Design:
        """The design, also if it was made for other demands, prices or rules.

        Routes that are still valid stay. Other demands are routed over the design's links, or
        else over the cheapest new ones. Capacity follows the loads.
        """
        return encoding.decode(self.network, self.terms, self._tables, data)

    def faults(self, data: Json) -> Iterable[str]:
        return encoding.faults(self.network, self.terms, data)

    def failures(self, design: Design) -> list[Record]:
        """What the failure of each link and site cuts off, the worst first."""
        return failures.report(self.network, self.terms, design)

    def materials(self, design: Design) -> list[Record]:
        """The bill of materials. Its costs add up to the objective."""
        return plans.materials(self.network, self.terms, design)

    def changes(self, old: Design | Json, new: Design | Json) -> list[Record]:
        """The sites, links, capacities and routes that differ. Either may be a stored solution."""
        before, after = (self.encode(x) if isinstance(x, Design) else x for x in (old, new))
        return changes.between(before, after)

    def describe(self) -> Sequence[str]:
        rules = summary.rules(self.network, self.terms)
        return [*self.network.describe(), *(f"{key}: {text}" for key, text in rules.items())]

    def summarise(self, solution: Design) -> Mapping[str, str]:
        lines = summary.lines(self.network, self.terms, solution)
        if self._old is not None:
            then = self.objective(self.decode(self._old))
            lines |= summary.compared(
                then, self.objective(solution), self.changes(self._old, solution)
            )
        return lines

    @classmethod
    def small_instances(cls) -> SearchStrategy[Self]:
        from metaheur_backbone.strategy import requests

        return requests().map(lambda request: cls._possible(*request))

    @classmethod
    def _possible(cls, data: NetworkData, options: dict[str, Any]) -> Self:
        """The request, or without what makes it impossible."""
        for dropped in ((), ("max_km", "max_hops"), ("max_km", "max_hops", "ruled_out")):
            try:
                return cls._made(data, {k: v for k, v in options.items() if k not in dropped})
            except InputError:
                continue
        return cls._made(data, {"modules": options["modules"], "load": options["load"]})

    @classmethod
    def read(
        cls,
        path: str | PathLike[str],
        /,
        *,
        protect: str = "none",
        modules: str | Sequence[Any] | None = None,
        load: str = "sum",
        max_km: float | None = None,
        max_hops: int | None = None,
        site_price: float | None = None,
        km_price: float | None = None,
        prices: str | PathLike[str] | None = None,
        exists: str | int | Sequence[Any] | None = None,
        ruled_out: str | int | Sequence[Any] | None = None,
        compare: str | PathLike[str] | None = None,
        show: str | None = None,
        format: str | None = None,
        sites: int | str | None = None,
        links: str | None = None,
        link_factor: float | None = None,
        node_cost: float | None = None,
        demands: str | PathLike[str] | None = None,
        lengths: str | None = None,
        coordinates: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        seed: int | None = None,
    ) -> Self:
        """The network in a file or a folder of tables; `n14` is generated, `sndlib:NAME` loaded.

        Args:
            path: Anything that `tnllp` reads.
            protect: link gives each demand two paths that share no link; node, no site either.
            modules: CAPACITY:PRICE,... where a module costs PRICE times the link's unit cost, by
                default its kilometres; CAPACITY:PRICE:EACH adds a price for the module itself.
                With file, SNDlib's own modules, costs and hop limits.
            load: A link's load is the sum of its two directions, or their max.
            max_km: The limit on a path's length, and on its backup's.
            max_hops: The same in links; indoor ones do not count.
            site_price: The price of a site.
            km_price: The price of building a kilometre of route.
            prices: A table of prices, in place of the network's own sheet. Options win over it.
            exists: Sites, and links as A:B, that are there already; separated by commas.
            ruled_out: Those that may not be used.
            compare: An earlier result. The summary and the export say what it would cost now,
                and what has changed.
            show: A demand as SOURCE:TARGET, whose paths the map shows.
            format: Overrides the content: json, sndlib, sndlib-xml, graphml, gml, ufl or stp.
            sites: How many of the busiest cities offer a site, or all (the default).
            links: all, or listed (the default, if links are listed and every city has a site).
            link_factor: Without km_price, scales the links' fixed costs, as in `tnllp`.
            node_cost: Without site_price, the cost of a site that the file gives none.
            demands: A table of demands, or gravity for a model; it replaces the file's own.
            lengths: estimated places nodes without coordinates; hops makes every length 1.
            coordinates: geographic or plane, where the file does not say, or is wrong.
            decimal: point or comma, where a table's numbers can be read in two ways.
            encoding: Of text that is neither Unicode nor Windows-1252, such as cp1250.
            seed: Chooses among the generated networks of a size.
        """
        given = {key: value for key, value in locals().items() if key not in ("cls", "path")}
        options, reader = Options.split(given)
        return cls._made(read_network(path, options.wanted, **reader), given)

    @classmethod
    def from_graph(cls, graph: nx.Graph, /, **options: Any) -> Self:
        """The network that a networkx graph describes, as for `tnllp`, with `read`'s options."""
        ours, reader = Options.split(options)
        return cls._made(read_graph(graph, ours.wanted, **reader), options)

    @classmethod
    def of(
        cls,
        *,
        access: Iterable[str],
        sites: Mapping[str, float],
        links: Iterable[tuple[str, str, float, float]],
        demands: Iterable[tuple[str, str, float]],
        name: str = "",
        **options: Any,
    ) -> Self:
        """From ids, site costs, links with their unit and fixed costs, and demands.

        The `options` are those of `read` up to `show`.
        """
        if unknown := Options.split(options)[1]:
            raise ConfigError(f"unknown option {next(iter(unknown))!r}")
        data = NetworkData(
            name=name,
            access=list(access),
            sites=list(sites.items()),
            links=list(links),
            demands=list(demands),
            where=name or "the network",
        )
        return cls._made(data, options)

    @classmethod
    def _made(cls, data: NetworkData, given: dict[str, Any]) -> Self:
        options, reader = Options.split(given)
        network, terms, extras = prepare(data, options, reader)
        shown = None if options.show is None else _demand(network, options.show)
        old = None if options.compare is None else Result.read(options.compare).solution
        try:
            made = cls(network, terms, extras, shown, old)
        except InputError as error:
            raise InputError(f"{data.where}: {error}") from error
        try:
            if old is not None:
                made.changes(old, made.decode(old))
        except InputError as error:
            raise InputError(f"{options.compare}: {error}") from error
        return made

    def to_graph(self, design: Design | None = None) -> nx.Graph:
        """The network as `from_graph` takes it; or a design, with `load` and `cost` by edge."""
        if design is None:
            return to_graph(self.network, self._writable("a graph"))
        return to_graph(plans.plan(self.network, self.terms, design))

    def write(self, path: Path, /) -> None:
        """Write the network with its prices, states and limits, in a format of `tnllp`."""
        write_network(self.network, path, self._writable(path))

    def _writable(self, where: object) -> Extras:
        if self._extras is None:
            raise ConfigError(f"{where}: cannot hold SNDlib's own modules; leave modules=file out")
        return self._extras

    def export(self, solution: Design, path: Path, /) -> None:
        """Write a design as .xlsx, .graphml, .geojson or, with no suffix, a folder of CSV files."""
        tables = {"materials": self.materials(solution), "failures": self.failures(solution)}
        if self._old is not None:
            tables["changes"] = self.changes(self._old, solution) or [{"change": "none"}]
        plan = plans.plan(self.network, self.terms, solution, routes=True)
        lines = {**self.summarise(solution), **summary.rules(self.network, self.terms)}
        export_plan(attrs.evolve(plan, tables=tables, summary=lines), path)

    def check_export(self, path: Path, /) -> None:
        tables = "materials", "failures", *(() if self._old is None else ("changes",))
        check_export(self.network, path, tables)

    def plot(self, solution: Design, axes: Axes, /, show: str | None = None) -> None:
        """Draw a design with its modules and loads, and the paths of the demand SOURCE:TARGET."""
        shown = self._shown if show is None else _demand(self.network, show)
        plans.draw(self.network, self.terms, solution, axes, shown)


def _demand(network: Instance, text: str) -> int:
    if (ends := two_nodes(network, text)) is None:
        raise ConfigError(f"show: {text!r} is not SOURCE:TARGET, with two of the network's nodes")
    pair = [network.index[end] for end in ends]
    for wanted in (pair, pair[::-1]):
        for number in np.flatnonzero((network.demands == wanted).all(axis=1)):
            return int(number)
    raise ConfigError(f"show: there is no demand between {ends[0]!r} and {ends[1]!r}")
