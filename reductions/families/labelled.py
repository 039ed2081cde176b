"""A formula with its answer, and the seeded choices that make one."""

import random
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from kandinsky_base.clock import Deadline, TimeUp
from sat import Assignment, Formula
from sat.solver import Solver

T = TypeVar("T")


class Labelled(NamedTuple):
    formula: Formula
    assignment: Assignment | None
    """A model, or ``None`` if the formula is unsatisfiable."""
    known_by: str
    proof: Sequence[str] | None = None


class Dice:
    """Choices made from ``random()`` alone, the one stream that every Python version keeps."""

    def __init__(self, seed: int) -> None:
        self._next = random.Random(seed).random

    def below(self, bound: int) -> int:
        return int(self._next() * bound)

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return sorted(items, key=lambda _: self._next())


def by_solver(formula: Formula, deadline: Deadline) -> Labelled:
    """Label a formula by its least model, which is the same for every solver, or by a proof."""
    with Solver(proof=True) as solver:

        def holds(*assumptions: int) -> bool:
            answer = solver.solve(deadline, assumptions)
            if answer is None:
                raise TimeUp("the formula was not decided in time; raise --time-limit")
            return answer

        for clause in formula.clauses:
            solver.add(clause)
        if not holds():
            return Labelled(formula, None, "a DRAT proof from PySAT", solver.proof())
        model, values = solver.model(), []
        for x in range(1, formula.variables + 1):
            if x <= len(model) and model[x - 1] and holds(-x):
                model = solver.model()
            values.append(x <= len(model) and model[x - 1])
            solver.add([x if values[-1] else -x])
    return Labelled(formula, tuple(values), "a checked witness")
