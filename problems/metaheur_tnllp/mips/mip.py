from __future__ import annotations

import importlib
import math
from abc import abstractmethod
from contextlib import closing
from os import PathLike
from typing import Any, ClassVar, NoReturn

import attrs
import numpy as np

from metaheur import Algorithm, ConfigError, InputError, Problem, Run, within
from metaheur_networks.highs import Solver, model_suffix
from metaheur_tnllp.design import Design
from metaheur_tnllp.mips.model import Model
from metaheur_tnllp.network import Network


@attrs.frozen
class Mip(Algorithm):
    """What the formulations share: they are checked, written and solved alike."""

    threads: int = attrs.field(default=1, kw_only=True, validator=within(1, 1024, whole=True))
    max_size: int = attrs.field(
        default=10**7, kw_only=True, validator=within(1, 2 * 10**9, whole=True)
    )
    model_file: str | None = attrs.field(default=None, kw_only=True)

    _instead: ClassVar[str] = "use the preset ex for a proof or default for a good design"

    def __attrs_post_init__(self) -> None:
        if self.model_file is not None:
            model_suffix(self.model_file)

    @property
    def proves(self) -> bool:
        return True

    def check_needs(self, problem: Problem[Any]) -> None:
        if not isinstance(problem, Network):
            raise ConfigError(f"{type(self).__name__} solves TNLLP, not {type(problem).__name__}")
        self._check_size(problem)

    def write_model(self, network: Network, path: str | PathLike[str]) -> None:
        """Write the model as an LP or MPS file, by the name's ending, without solving it.

        The binaries are `link_I_J` and `site_I`, where I and J are places in `network.ids`.
        """
        model_suffix(path)
        self.check_needs(network)
        if not len(network.pairs):
            raise InputError(f"{path}: there is no model to write, as there is no demand")
        names = [f"link_{one}_{other}" for one, other in network.ends.tolist()]
        names += [f"site_{site}" for site in range(network.access_count, len(network.ids))]
        self._model(network).write(path, names)

    def run(self, network: Network, run: Run) -> None:
        if self.model_file is not None:
            with run.off_the_clock():
                self.write_model(network, self.model_file)
        # HiGHS can take long over its first design, and a run always has an answer.
        run.count(None)
        run.offer(Design(np.ones(len(network.ends), bool)))
        if run.objective == 0:
            run.prove(0)
        if not run.done():
            with run.off_the_clock():
                importlib.import_module("scipy.sparse")
                solver = Solver()
            with closing(solver):
                self._solve(network, solver, run)
        run.end_iteration()

    def _solve(self, network: Network, solver: Solver, run: Run) -> None:
        model = self._model(network)
        if run.done():
            return
        arrays = model.arrays()
        scale = _scale(network)
        arrays["costs"] *= scale
        start = None
        if run.start is not None:
            start = np.zeros(model.binaries, bool)
            start[model.links] = run.start.installed
            start[model.sites[network.sites(run.start)]] = True
        options = {
            "threads": self.threads,
            "random_seed": int(run.rng.integers(2**31)),
            "mip_rel_gap": 5e-7,  # Within a run's meaning of optimal, with room for rounding.
            "mip_abs_gap": 0.0,
            "mip_feasibility_tolerance": model.integrality,
        }
        for bound, binaries in solver.reports(arrays, options, start, run):
            if binaries is not None:
                run.offer(Design(binaries[model.links] > 0))
            if self.proves:
                run.prove(bound / scale)

    def _model(self, network: Network) -> Model:
        model = Model(network)
        self._build(model, network)
        return model

    def _admit(self, variables: int, size: int, roughly: str = "about") -> None:
        if size > self.max_size:
            self._refuse(f"it has {roughly} {variables:,} variables and {size:,} coefficients")

    def _refuse(self, size: str) -> NoReturn:
        raise ConfigError(
            f"the model is too large to build: {size}, and max_size is {self.max_size:,}; "
            f"{self._instead}"
        )

    @abstractmethod
    def _check_size(self, network: Network) -> None:
        """Pass the model's size to `_admit`, without building it."""

    @abstractmethod
    def _build(self, model: Model, network: Network) -> None:
        """Add the flows and all constraints."""


def _scale(network: Network) -> float:
    """A power of two that brings the optimum to where HiGHS's absolute tolerances are harmless.

    It goes by a value that no optimum above 0 is below: a good design may be far cheaper than the
    one at hand, and would then be lost in the tolerances.
    """
    routing = network.costs(Design(np.ones(len(network.ends), bool)))["capacity"]
    cheapest = np.full(len(network.ids), np.inf)
    np.minimum.at(cheapest, network.ends[:, 0], network.fixed_cost)
    thinnest = network.unit_cost * network.pair_volume.min()
    costs = np.concatenate([network.fixed_cost, network.node_cost, thinnest])
    least = max(routing + cheapest[np.unique(network.pairs)].sum(), costs[costs > 0].min())
    return 1.0 if 1 <= least <= 1e10 else float(2.0 ** round(math.log2(1e4 / least)))
