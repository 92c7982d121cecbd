"""A pluggable metaheuristic framework around GRASP.

The public names are those in `__all__` here and in `metaheur.compiled`, `metaheur.files`,
`metaheur.study` and `metaheur.testing`. All other modules are private. Every installed search and
algorithm that serves any problem can be imported from here too, such as `TabuSearch`.
"""

import sys
from typing import TYPE_CHECKING

from metaheur.config.finding import find_installed
from metaheur.config.loading import load_algorithm, read_problem
from metaheur.config.references import import_reference
from metaheur.engine.construct import construct
from metaheur.engine.descent import Descent
from metaheur.engine.grasp import Grasp
from metaheur.engine.run import Run
from metaheur.engine.signals import Interrupted
from metaheur.errors import ConfigError, InputError, MetaheurError, suggest
from metaheur.interfaces.acceptance import Acceptance
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.construction import Construction, Items
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import Part, as_tuple, offers, one_of, require, within
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.rcl import RCL, Rule
from metaheur.interfaces.repair import Repair
from metaheur.interfaces.ruin import Ruin
from metaheur.interfaces.search import Search
from metaheur.interfaces.termination import Progress, Termination
from metaheur.jsonable import Json
from metaheur.numbers import tolerance
from metaheur.plotting import plot
from metaheur.rcls.alpha import Alpha
from metaheur.rcls.bias import Bias
from metaheur.rcls.cardinality import Cardinality
from metaheur.rcls.greedy import Greedy
from metaheur.rcls.reactive import Reactive
from metaheur.rcls.uniform import Uniform
from metaheur.result import Result
from metaheur.solving import solve
from metaheur.terminations.cpu_seconds import CpuSeconds
from metaheur.terminations.evaluations import Evaluations
from metaheur.terminations.gap import Gap
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.no_improvement import NoImprovement
from metaheur.terminations.seconds import Seconds
from metaheur.terminations.target import Target

__version__ = "1.1.0"

__all__ = [
    "RCL",
    "Acceptance",
    "Algorithm",
    "Alpha",
    "Bias",
    "Bound",
    "Cardinality",
    "ConfigError",
    "Construction",
    "CpuSeconds",
    "Descent",
    "Evaluations",
    "Gap",
    "Grasp",
    "Greedy",
    "InputError",
    "Interrupted",
    "Items",
    "Iterations",
    "Json",
    "MetaheurError",
    "Neighbourhood",
    "NoImprovement",
    "Part",
    "Problem",
    "Progress",
    "Reactive",
    "Repair",
    "Result",
    "Ruin",
    "Rule",
    "Run",
    "Search",
    "Seconds",
    "Target",
    "Termination",
    "Uniform",
    "as_tuple",
    "construct",
    "import_reference",
    "load_algorithm",
    "offers",
    "one_of",
    "plot",
    "read_problem",
    "require",
    "sense",
    "solve",
    "suggest",
    "tolerance",
    "within",
]

if not TYPE_CHECKING:  # Or a type checker would accept any misspelt name.

    def __getattr__(name):
        return find_installed(name, __all__, sys._getframe(1))
