"""What does not compile gets one short message, with the user's line."""

import inspect
import time

import attrs
import numpy as np
import pytest
from scipy import special

from metaheur import ConfigError, Descent, Neighbourhood, Problem, Run
from metaheur.compiled import jit


@jit
@attrs.frozen(eq=False)
class Sum(Problem):
    weights: np.ndarray = np.arange(4.0)
    prices: dict = attrs.Factory(dict)

    def objective(self, solution):
        return 0.0


@attrs.define
class Bag:
    bits: np.ndarray
    seen: dict


@jit
class Flip(Neighbourhood):
    def moves(self, problem, bits):
        return range(4)

    def delta(self, problem, bits, move):
        return 0.0

    def apply(self, problem, bits, move):
        pass


@jit
class Dict(Flip):
    def delta(self, problem, bag, move):
        return bag.seen[move]  # here


@jit
class DictInProblem(Flip):
    def delta(self, problem, bits, move):
        return problem.prices[move]  # here


@jit
class String(Flip):
    def moves(self, problem, bits):
        for i in range(4):
            yield "flip", i  # here


@jit
class Strings(Flip):
    def moves(self, problem, bits):
        return ["up", "down"]  # here


@jit
class Scipy(Flip):
    def delta(self, problem, bits, move):
        return special.comb(4, move)  # here


@jit
class Ufunc(Flip):
    def delta(self, problem, bits, move):
        return special.expit(move)  # here


@jit
class TwoTypes(Flip):
    def delta(self, problem, bits, move):
        change = 0.0
        if move:
            change = problem.weights
        return np.sum(change)  # here


@jit
class Missing(Flip):
    def delta(self, problem, bits, move):
        return problem.weigths[move]  # here


@jit
class Stateful(Flip):
    def apply(self, problem, bits, move):
        self.last = move  # here


@jit
class Delegating(Flip):
    def moves(self, problem, bits):
        yield from range(4)  # here


@jit
class Numpy(Flip):
    def delta(self, problem, bits, move):
        return np.einsum("i->", bits)  # here


@jit
class Recursive(Flip):
    def delta(self, problem, bits, move):
        return self.delta(problem, bits, move - 1) if move else 0.0  # here


@jit
class Timed(Flip):
    def delta(self, problem, bits, move):
        return time.perf_counter()  # here


@jit
class Formatted(Flip):
    def apply(self, problem, bits, move):
        print(f"{bits[move]:.2f}")  # here


@jit
class Uncalled(Flip):
    def delta(self, problem, bits, move):
        return 1.0 if problem.feasible else 0.0  # here


@jit
class Unpacking(Flip):
    def apply(self, problem, bits, move):
        for one, other in problem.weights:  # here
            bits[move] = one + other


@jit
class Copying(Flip):
    def delta(self, problem, bag, move):
        return bag.copy().bits[move]  # here


@pytest.mark.parametrize(
    ("cls", "cause"),
    [
        (Dict, "Bag.seen is a dict.*numpy arrays"),
        (DictInProblem, "Sum.prices is a dict"),
        (String, "tuple of integers, not a string"),
        (Strings, "tuple of integers, not a string"),
        (Scipy, "comb, of scipy, cannot be compiled"),
        (Ufunc, "expit.* cannot be compiled"),
        (TwoTypes, "change is .*float64.* on one path and .* on another"),
        (Missing, "Sum has no attribute weigths; did you mean 'weights'"),
        (Stateful, "Stateful.last cannot be assigned"),
        (Delegating, "yield from cannot be compiled"),
        (Numpy, "einsum, of numpy, cannot be compiled"),
        (Recursive, "delta calls itself"),
        (Timed, "time.perf_counter cannot be compiled; ask run.done"),
        (Formatted, "an f-string cannot format a value"),
        (Uncalled, "feasible is a method; call it"),
        (Unpacking, "an array has too few dimensions"),
        (Copying, "Bag has no attribute copy; use problem.copy"),
    ],
)
def test_a_mistake_is_named_with_its_line(cls, cause):
    problem, solution = Sum(), Bag(np.zeros(4), {}) if cls in (Dict, Copying) else np.zeros(4)
    with pytest.raises(ConfigError, match=cause) as caught:
        Descent([cls()]).improve(problem, solution, Run(problem))
    lines, first = inspect.getsourcelines(cls)
    line = first + next(index for index, text in enumerate(lines) if "# here" in text)
    assert str(caught.value).startswith(f"{__file__}, line {line}: ")
    assert len(str(caught.value)) < len(__file__) + 320


def test_a_list_is_no_solution():
    problem = Sum()
    with pytest.raises(ConfigError, match=r"a list.*a solution is a numpy array"):
        Descent([Flip()]).improve(problem, [0, 1], Run(problem))


def test_an_error_in_machine_code_says_how_to_find_its_line():
    @jit
    class Raising(Flip):
        def delta(self, problem, bits, move):
            if move:
                raise ValueError("no such move")
            return 0.0

    problem = Sum()
    with pytest.raises(ValueError, match="no such move") as caught:
        Descent([Raising()]).improve(problem, np.zeros(4), Run(problem))
    assert "METAHEUR_JIT=0" in caught.value.__notes__[0]
