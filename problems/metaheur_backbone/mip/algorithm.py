from __future__ import annotations

import importlib
import math
from contextlib import closing
from os import PathLike
from typing import Any

import attrs
import numpy as np

from metaheur import Algorithm, ConfigError, InputError, Problem, Run, within
from metaheur_backbone.mip.formulation import Formulation, count_flows
from metaheur_backbone.problem import Backbone
from metaheur_networks.highs import Solver, model_suffix

_COEFFICIENTS = 5  # Of a flow variable, roughly.


@attrs.frozen(kw_only=True)
class Mip(Algorithm):
    """The whole problem as a MIP with a flow for each demand, solved by HiGHS or written to a file.

    Attributes:
        fold: Keep opposite demands on the same paths, which halves the model. With modules, paid
            capacity or `load=max` that leaves designs out, so HiGHS's bound is not reported.
            Without them it loses nothing, and is always done.
        threads: How many HiGHS may use.
        max_size: A model with more coefficients than this is refused before it is built.
        model_file: A file to write the model to before solving it: `.lp` or `.mps`.
        stop: When to end; by default, at a proved optimum. The whole solve is one iteration.
    """

    fold: bool = False
    threads: int = attrs.field(default=1, validator=within(1, 1024, whole=True))
    max_size: int = attrs.field(default=10**7, validator=within(1, 2 * 10**9, whole=True))
    model_file: str | None = None

    def __attrs_post_init__(self) -> None:
        if self.model_file is not None:
            model_suffix(self.model_file)

    @property
    def proves(self) -> bool:
        return not self.fold

    def check_needs(self, problem: Problem[Any]) -> None:
        if not isinstance(problem, Backbone):
            raise ConfigError(f"Mip solves backbone, not {type(problem).__name__}")
        flows = count_flows(problem, self.fold)
        if _COEFFICIENTS * flows > self.max_size:
            raise ConfigError(
                f"the model is too large to build: it has about {flows:,} variables and "
                f"{_COEFFICIENTS * flows:,} coefficients, and max_size is {self.max_size:,}; "
                "use the preset default for a good design and a bound"
            )

    def write_model(self, problem: Backbone, path: str | PathLike[str]) -> None:
        """Write the model as an LP or MPS file, by the name's ending, without solving it.

        The binaries are `link_I_J` and `site_I`, where I and J are places in `network.ids`.
        """
        model_suffix(path)
        self.check_needs(problem)
        if not len(problem.network.demands):
            raise InputError(f"{path}: there is no model to write, as there is no demand")
        formulation = Formulation(problem, self.fold)
        formulation.model.write(path, formulation.names)

    def run(self, problem: Backbone, run: Run) -> None:
        if self.model_file is not None:
            with run.off_the_clock():
                self.write_model(problem, self.model_file)
        # HiGHS can take long over its first design, and a run always has an answer.
        run.count(None)
        run.offer(problem.design())
        run.prove(problem.bound())
        if not run.done():
            with run.off_the_clock():
                importlib.import_module("scipy.sparse")
                solver = Solver()
            with closing(solver):
                self._solve(problem, solver, run)
        run.end_iteration()

    def _solve(self, problem: Backbone, solver: Solver, run: Run) -> None:
        formulation = Formulation(problem, self.fold)
        if run.done():
            return
        arrays = formulation.model.arrays()
        # HiGHS's tolerances are absolute. No optimum above 0 is below `least`.
        least = max(problem.bound(), arrays["costs"][arrays["costs"] > 0].min())
        scale = 1.0 if 1 <= least <= 1e10 else 2.0 ** round(math.log2(1e4 / least))
        arrays["costs"] *= scale
        start = None if run.start is None else formulation.start(run.start)
        volume = problem.network.volume
        options = {
            "threads": self.threads,
            "random_seed": int(run.rng.integers(2**31)),
            "mip_rel_gap": 5e-7,  # Within a run's meaning of optimal, with room for rounding.
            "mip_abs_gap": 0.0,
            # A number that passes for whole must not make room for the smallest demand.
            "mip_feasibility_tolerance": float(np.clip(volume.min() / volume.sum(), 1e-9, 1e-6)),
        }
        for bound, values in solver.reports(arrays, options, start, run):
            if values is not None:
                run.offer(formulation.design(values))
            if not (self.fold and problem.terms.coupled):
                run.prove(bound / scale)
