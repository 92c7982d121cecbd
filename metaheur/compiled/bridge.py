"""One run's way into machine code and back."""

from __future__ import annotations

import ctypes
import functools
import inspect
import logging
import math
import os
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from metaheur.clock import CLOCK
from metaheur.compiled.fingerprints import Reach
from metaheur.compiled.shapes import MARK, Mirror, Shape, is_marked, pack, unpack
from metaheur.compiled.state import QUESTIONS, Entry, Slot, StaysPlain
from metaheur.engine.run import Run, workings
from metaheur.errors import FRAMEWORK, MetaheurError
from metaheur.interfaces.acceptance import Acceptance
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import Part, walk
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.rcl import RCL
from metaheur.interfaces.repair import Repair
from metaheur.interfaces.ruin import Ruin
from metaheur.interfaces.search import Search

PLAIN = object()
"""What `Bridge.call` returns for a call that Python must make itself."""

_CALLED = Problem, Construction, Neighbourhood, Search, RCL, Acceptance, Ruin, Repair
_ALWAYS_REACHED = (
    *("cached_objective", "copy", "counts", "feasible", "forwards", "maximise", "objective"),
    *("inner", "tidy", "violation"),
)
_signature = functools.lru_cache(maxsize=256)(inspect.signature)
_NO_LINE = "It arose in machine code; with METAHEUR_JIT=0 the traceback shows your line."
_NO_BUDGET = " Note that run.spent is None if the stop has no budget."
_MOST_MIRRORS = 256
_EVALUATIONS, _DUE, _LIMIT, _OBJECTIVE = map(int, list(Slot)[:4])


def enabled() -> bool:
    off = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
    return not off and os.environ.get("METAHEUR_JIT") != "0"


class Bridge:
    def __init__(self, run: Run) -> None:
        self._enabled = enabled()
        self._run, self._inner = weakref.ref(run), workings(run)
        self._inner.limits.on_wake = self.wake
        self._state = np.zeros(Slot.SIZE, np.int64)
        self._words = self._state.data.cast("B").cast("q")
        self._floats = self._state.data.cast("B").cast("d")
        self._offers: list[tuple[int, Any, float, int]] = []
        self._offered: tuple[Shape, ...] = ()
        self._asker = _weakly(self._answer)
        self._words[Slot.ASK], self._words[Slot.OFFERS] = id(self._asker), id(self._offers)
        self._rng: object = None
        self._mirrors: dict[tuple[object, int], Mirror] = {}
        self._reached: dict[object, frozenset[str]] = {}
        self._entries: dict[object, Entry | None] = {}
        self._plain: set[object] = set()
        self._plain_calls: dict[object, object] = {}

    def wake(self) -> None:
        self._words[_DUE] = -1

    def call(
        self, run: Run, function: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]
    ) -> Any:
        """The result of `function` as machine code, or `PLAIN`."""
        if not self._enabled:
            return PLAIN
        if not is_marked(self._inner.problem):
            given = (function, *map(type, arguments))
            if given not in self._plain:
                self._plain.add(given)
                expected = any(map(_is_users, walk([*arguments, *keywords.values()])))
                if expected or hasattr(self._inner.problem, MARK):
                    self._stay(function, _unmarked([self._inner.problem]) or "")
            return PLAIN
        parts = [value for value in arguments if isinstance(value, Part)]
        if not keywords and (function, *map(id, parts)) in self._plain_calls:
            return PLAIN
        if keywords or len(arguments) < function.__code__.co_argcount:
            bound = _signature(function).bind(*arguments, **keywords)
            bound.apply_defaults()
            arguments = tuple(bound.arguments.values())
        site = (function, *map(type, arguments))
        if site in self._plain:
            return PLAIN
        if run.rng is not self._rng and not self._connect(run):
            return self._stay(function, "its generator is not numpy's default one")
        if site not in self._reached:
            if culprit := _unmarked(list(arguments)):
                self._plain.add(site)
                return self._stay(function, culprit)
            self._reached[site] = frozenset()
        while True:
            origins: list[Any] = []
            shapes, data, mirrors = self._cross(run, site, arguments, origins)
            key = site, shapes
            if key in self._entries or self._prepare(site, shapes, mirrors):
                break
        if (entry := self._entries[key]) is None:
            if len(self._plain_calls) >= _MOST_MIRRORS:
                self._plain_calls.clear()
            if not keywords:
                self._plain_calls[function, *map(id, parts)] = parts  # Lest their ids be reused.
            return PLAIN
        outer = self._offered, self._words[Slot.PROBLEM]
        self._offered, self._words[Slot.PROBLEM] = entry.offers, mirrors[0].address
        self._send(run)
        try:
            result = entry.function(*data)
        except Exception as error:
            if not isinstance(error, MetaheurError):
                error.add_note(_NO_LINE + _NO_BUDGET * ("got None" in str(error)))
            raise
        finally:
            self._receive(run)
            self._collect_tallies(mirrors)
            self._offered, self._words[Slot.PROBLEM] = outer
        return unpack(entry.result, result, origins)[0]

    def _cross(
        self, run: Run, site: object, arguments: tuple[Any, ...], origins: list[Any]
    ) -> tuple[tuple[Shape, ...], list[Any], list[Mirror]]:
        mirrors = [self._mirror(site, self._inner.problem)]
        shapes, data = [], []
        for value in arguments:
            if isinstance(value, Part | Problem):
                mirrors.append(mirror := self._mirror(site, value))
                shape, packed = mirror.shape, mirror.address
            elif value is run:
                shape, packed = Shape("run", items=(mirrors[0].shape,)), self._state.ctypes.data
            elif value is run.rng:
                shape, packed = Shape("rng"), self._state.ctypes.data
            else:
                shape, packed = pack(value, origins)
            shapes.append(shape)
            data.append(packed)
        return tuple(shapes), data, mirrors

    def _mirror(self, site: object, part: object) -> Mirror:
        names = self._reached[site]
        if (mirror := self._mirrors.get((names, id(part)))) is None:
            if len(self._mirrors) >= _MOST_MIRRORS:
                self._mirrors.clear()
            mirror = self._mirrors[names, id(part)] = Mirror(part, names, self._state.ctypes.data)
        return mirror

    def _prepare(
        self, site: tuple[Any, ...], shapes: tuple[Shape, ...], mirrors: list[Mirror]
    ) -> bool:
        """Find the machine code, unless the mirrors first need attributes that they lack."""
        function, entry = site[0], None
        with CLOCK.paused():
            every = [each for shape in shapes for each in shape.all()]
            classes = dict.fromkeys(s.detail for s in every if isinstance(s.detail, type))
            reach = Reach([function, *classes], _ALWAYS_REACHED, core=True)
            if not reach.names <= self._reached[site]:
                self._reached[site] |= reach.names
                return False
            try:
                if culprit := _unmarked([part for mirror in mirrors for part, _ in mirror.parts]):
                    raise StaysPlain(culprit)
                from metaheur.compiled.translation import entries  # It imports numba.

                entry = entries.find(function, shapes, reach)
            except StaysPlain as reason:
                self._stay(function, str(reason))
        self._entries[site, shapes] = entry
        if entry is not None:
            self._inner.remarks.compiled = True
        return True

    def _stay(self, function: Any, reason: str) -> object:
        if reason not in self._inner.remarks.plain:
            self._inner.remarks.plain.append(reason)
            logging.getLogger("metaheur").debug("%s is plain: %s", function.__qualname__, reason)
        return PLAIN

    def _connect(self, run: Run) -> bool:
        bits = getattr(run.rng, "bit_generator", None)
        if type(run.rng) is not np.random.Generator or type(bits) is not np.random.PCG64:
            return False
        self._rng = run.rng
        # The capsule holds numpy's `bitgen_t`: the state, then the functions on it.
        self._state[Slot.RNG : Slot.RNG + 4] = _bitgen(bits.capsule)
        return True

    def _send(self, run: Run) -> None:
        words, floats, limits = self._words, self._floats, self._inner.limits
        words[_EVALUATIONS], words[_LIMIT] = self._inner.effort.evaluations, limits.count_ahead
        floats[_OBJECTIVE], floats[Slot.NEAREST] = run.objective, self._inner.remarks.nearest
        words[Slot.EAGER] = run.bound is not None or not limits.only_budgets
        words[_DUE] = limits.next_count
        if limits.reason is not None or not limits.armed or (limits.due and limits.foreseeable):
            words[_DUE] = -1

    def _receive(self, run: Run) -> None:
        run.count(self._words[_EVALUATIONS] - self._inner.effort.evaluations)
        self._inner.remarks.nearest = self._floats[Slot.NEAREST]
        if self._words[Slot.PLANNED]:
            self._words[Slot.PLANNED], _ = 0, run.evaluations_left  # A worker's run takes note.
        if self._offers:
            index, data, *_ = self._offers[-1]
            best = unpack(self._offered[index], data, [])
            for _, _, objective, evaluations in self._offers:
                self._inner.record(run, best, objective, evaluations=evaluations)
            self._offers.clear()

    def _collect_tallies(self, mirrors: list[Mirror]) -> None:
        for mirror in mirrors if self._words[Slot.TALLIED] else ():
            for part, words in mirror.parts:
                if words[1]:
                    self._inner.remarks.tally(part, int(words[1]), int(words[2]))
                    words[1:3] = 0
        self._words[Slot.TALLIED] = 0

    def _answer(self, question: int) -> float:
        run = self._run()
        assert run is not None
        self._receive(run)
        self._inner.limits.due |= not question
        answer = getattr(run, QUESTIONS[question]) if question else run.done()
        self._send(run)
        return math.nan if answer is None else float(answer)


def _unmarked(values: list[Any]) -> str | None:
    for value in values:
        if isinstance(value, _CALLED) and not is_marked(value):
            return f"{type(value).__name__} is not marked with @jit"
    return None


def _is_users(value: object) -> bool:
    return is_marked(value) and type(value).__module__.partition(".")[0] not in FRAMEWORK


def _weakly(method: Callable[[int], float]) -> Callable[[int], float]:
    """A bound method that does not keep its object, and so its run's arrays, alive."""
    reference: Any = weakref.WeakMethod(method)
    return lambda question: reference()(question)


def _bitgen(capsule: object) -> list[int]:
    pointer = _CAPSULE(capsule, b"BitGenerator")
    return list((ctypes.c_ssize_t * 4).from_address(pointer))


_CAPSULE = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
