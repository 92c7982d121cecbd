"""A check for each registered part of a problem, or for each part of a config."""

from __future__ import annotations

import functools
import typing
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Unpack

from metaheur.config import registry
from metaheur.config.loading import load_algorithm
from metaheur.config.naming import find_class, name_of, own_parts, visible_names
from metaheur.config.references import import_reference
from metaheur.config.values import alternatives, parameters_of
from metaheur.engine.descent import Descent
from metaheur.errors import ConfigError, MetaheurError
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import Part, offers, parameters, walk
from metaheur.interfaces.search import Search
from metaheur.testing.cases.attempts import Unfit
from metaheur.testing.cases.driver import Options
from metaheur.testing.cases.instances import Problems
from metaheur.testing.cases.report import Report
from metaheur.testing.laws.acceptances import check_acceptance
from metaheur.testing.laws.bounds import check_bound
from metaheur.testing.laws.constructions import check_construction
from metaheur.testing.laws.neighbourhoods import check_neighbourhood
from metaheur.testing.laws.problems import check_problem
from metaheur.testing.laws.rcls import check_rcl
from metaheur.testing.laws.rebuilding import check_repair, check_ruin
from metaheur.testing.laws.searches import check_algorithm, check_search
from metaheur.testing.laws.terminations import check_termination

# The share of the examples by kind: a case of a whole search costs as much as several others.
_SHARES = {"bounds": 0.3, "ruins": 0.3, "repairs": 0.3, "searches": 0.15, "algorithms": 0.15}
_OWN_KINDS = (
    "constructions",
    "neighbourhoods",
    "ruins",
    "repairs",
    "bounds",
    "searches",
    "algorithms",
)
_ALONE: dict[str, Callable[..., Report]] = {
    "rcls": check_rcl,
    "acceptances": check_acceptance,
    "terminations": check_termination,
}
_WITH_A_CONSTRUCTION: dict[str, Callable[..., Report]] = {
    "neighbourhoods": check_neighbourhood,
    "ruins": check_ruin,
    "repairs": check_repair,
    "searches": check_search,
    "algorithms": check_algorithm,
}
TOGETHER = "(all in turn)"


class Check(NamedTuple):
    """The laws of one part, ready to run. Nothing is imported or made until then.

    Attributes:
        compiles: Whether it is worth seconds of compiling unless asked. A general part made of a
            problem's own is not: the parts that it calls have their own checks.
    """

    scope: str
    kind: str
    name: str
    laws: Callable[..., Report]
    compiles: bool = True

    @property
    def label(self) -> str:
        return f"{registry.singular(self.kind)} {self.name}"

    def __call__(self, problems: Problems | None = None, **options: Unpack[Options]) -> Report:
        """Run them on `problems`; by default, on the problem's small instances."""
        __tracebackhide__ = True
        examples = options.get("examples", 100)
        options["examples"] = min(examples, max(3, round(examples * _SHARES.get(self.kind, 1))))
        options.setdefault("compiled", self.compiles)
        return self.laws(problems, **options)


def general_checks() -> list[Check]:
    """For the RCLs, acceptance rules and terminations that serve every problem."""
    return [
        Check("general", kind, name, functools.partial(_Parts(None).check_named, kind, name))
        for kind in _ALONE
        for name in visible_names(kind, None)
    ]


def registered_checks(problem: str) -> list[Check]:
    """For a problem, its own parts, and the general searches and algorithms made of those."""
    parts = _Parts(find_class("problems", problem))
    checks = [Check(problem, "problems", problem, parts.check_problem)]
    for kind in (*_OWN_KINDS, *_ALONE):
        own = own_parts(kind, parts.cls)
        names = list(own)
        if kind not in _ALONE:
            names += [name for name in visible_names(kind, None) if name not in names]
        for name in names:
            short = name.rpartition(":")[2]
            laws = functools.partial(parts.check_named, kind, name)
            checks.append(Check(problem, kind, short, laws, name in own))
        if kind == "neighbourhoods" and names[1:]:
            checks.append(Check(problem, kind, TOGETHER, parts.check_together))
    if own_parts("presets", parts.cls):
        checks.append(Check(problem, "presets", "(all load)", parts.check_presets))
    return checks


def reference_check(problem: str, reference: str) -> Check:
    """For a class named as `file.py:Class`, with its default parameters."""
    cls = import_reference(reference)
    kind = registry.kind_of(cls) if isinstance(cls, type) else None
    if kind is None or kind == "problems":
        raise ConfigError(f"{reference} is no part")
    parts = _Parts(find_class("problems", problem))
    return Check(problem, kind, reference, functools.partial(parts.check_named, kind, reference))


def config_checks(problem: str, algorithm: Algorithm) -> list[Check]:
    """For a problem and the parts of one algorithm, with the parameters that they have there."""
    parts = _Parts(find_class("problems", problem), algorithm)
    checks = [Check(problem, "problems", problem, parts.check_problem)]
    for kind in (*_OWN_KINDS[:2], *_ALONE, *_OWN_KINDS[2:]):
        found = parts.configured(kind)
        names = [name_of(type(part), parts.cls).rpartition(":")[2] for part in found]
        for index, (name, part) in enumerate(zip(names, found, strict=True)):
            number = f" #{names[: index + 1].count(name)}" if names.count(name) > 1 else ""
            checks.append(Check(problem, kind, name + number, functools.partial(parts.check, part)))
        if kind == "neighbourhoods" and found[1:]:
            checks.append(Check(problem, kind, TOGETHER, parts.check_together))
    return checks


class _Parts:
    """The parts at hand for one problem: those of `algorithm`, or else the registered ones."""

    def __init__(self, cls: Any, algorithm: Algorithm | None = None) -> None:
        self.cls, self._algorithm = cls, algorithm

    def configured(self, kind: str) -> list[Any]:
        return _distinct(p for p in walk(self._algorithm) if isinstance(p, registry.BASES[kind]))

    def check_problem(self, problems: Problems | None, **options: Any) -> Report:
        near = self._loadable("neighbourhoods")
        return check_problem(*self._ground(problems), neighbourhoods=near, **options)

    def check_together(self, problems: Problems | None, **options: Any) -> Report:
        if not (near := self._loadable("neighbourhoods")):
            raise Unfit("none of them can be made")
        return check_neighbourhood(near, *self._ground(problems), **options)

    def check_presets(self, problems: Problems | None, **_: Any) -> Report:
        self._ground(problems)  # Skipped with the rest, so that alone it passes for no verdict.
        loaded = [load_algorithm(self.cls, name) for name in own_parts("presets", self.cls)]
        return Report({"no-error": len(loaded)})

    def check_named(
        self, kind: str, name: str, problems: Problems | None, **options: Any
    ) -> Report:
        return self.check(self._make(find_class(kind, name, self.cls)), problems, **options)

    def check(self, part: Any, problems: Problems | None, **options: Any) -> Report:
        __tracebackhide__ = True
        kind = registry.kind_of(type(part)) or ""
        if kind in _ALONE:
            return _ALONE[kind](part, **options)
        construction, problems = self._ground(problems)
        if isinstance(part, Construction):
            return check_construction(part, problems, **options)
        if kind in _WITH_A_CONSTRUCTION:
            return _WITH_A_CONSTRUCTION[kind](part, construction, problems, **options)
        near = self._loadable("neighbourhoods")
        return check_bound(part, construction, problems, neighbourhoods=near, **options)

    def _ground(self, problems: Problems | None) -> tuple[Construction, Problems]:
        if problems is None and not offers(self.cls, "small_instances"):
            raise Unfit(f"{self.cls.__name__} has no small_instances method; give an instance")
        return self._construction(), self.cls if problems is None else problems

    def _construction(self) -> Construction:
        found = self.configured("constructions")
        names = [] if found else own_parts("constructions", self.cls)
        if not found and not names:
            raise Unfit(f"{self.cls.__name__} has no construction to build solutions with")
        made = found[0] if found else self._make(find_class("constructions", names[0], self.cls))
        return typing.cast(Construction, made)

    def _loadable(self, kind: str) -> list[Any]:
        """A part that cannot be made fails its own check, and no other."""
        if self._algorithm is not None:
            return self.configured(kind)
        found = []
        for name in own_parts(kind, self.cls):
            try:
                found.append(self._make(find_class(kind, name, self.cls)))
            except MetaheurError:
                continue
        return found

    def _make(self, cls: Any) -> Any:
        """The part with its defaults, and the problem's own parts where it needs some."""
        known = parameters_of(cls).items()
        arguments = {name: self._argument(one.hint) for name, one in known if one.required}
        if missing := [name for name, value in arguments.items() if value is None]:
            reason = f"{cls.__name__} needs a value for {', '.join(missing)}"
        else:
            lists = [name for name, one in known if _is_moves(one.hint) and one.default == ()]
            near = self._loadable("neighbourhoods") if lists else []
            try:
                return cls(**arguments, **dict.fromkeys(lists, near))
            except ConfigError as error:
                reason = f"{cls.__name__} cannot be made with its defaults ({error})"
        for part in self._in_presets():
            if type(part) is cls:
                return part
        raise Unfit(f"{reason}; check a config that has it")

    def _argument(self, hint: Any) -> Any:
        for option in alternatives(hint):
            if option in (int, float):
                return option(3) if self.cls is None else None
            if option is Construction:
                return self._construction()
            wanted = option in (Neighbourhood, Search) or _is_moves(option)
            near = self._loadable("neighbourhoods") if wanted else []
            if option is Search:
                return Descent(near)
            if near:
                return near[0] if option is Neighbourhood else near
        return None

    def _in_presets(self) -> Iterator[Part]:
        for name in own_parts("presets", self.cls) if self.cls else ():
            try:
                yield from walk(load_algorithm(self.cls, name))
            except MetaheurError:
                continue


def _is_moves(hint: Any) -> bool:
    """Whether a parameter is a list of neighbourhoods."""
    return typing.get_args(hint)[:1] == (Neighbourhood,) and len(alternatives(hint)) == 1


def _distinct(parts: Iterator[Any]) -> list[Any]:
    return list({(type(part), repr(parameters(part))): part for part in parts}.values())
