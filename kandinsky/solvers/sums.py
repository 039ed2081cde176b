"""A program of short rows as clauses. Its cost is ignored.

A number is a list of literals, the i-th true where it exceeds i. A row adds its terms in a
balanced tree, and each partial sum keeps only the values from which the row can still hold.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kandinsky.plane import Ints
from kandinsky.solvers.program import Program
from kandinsky_base.clock import Deadline
from sat.solver import Solver

_TRUE = 1
_MOST_CLAUSES = 5_000_000


def encodable(program: Program) -> bool:
    """Whether the clauses are few enough. A row takes about the square of its range."""
    span = (abs(program.matrix) @ (program.high - program.low)).astype(float)
    return bool(span @ span <= _MOST_CLAUSES)


class _Number(NamedTuple):
    low: int
    above: list[int]

    @property
    def high(self) -> int:
        return self.low + len(self.above)

    def at_least(self, value: int) -> int:
        if value <= self.low:
            return _TRUE
        return self.above[value - self.low - 1] if value <= self.high else -_TRUE

    def times(self, factor: int) -> "_Number":
        if factor < 0:
            return _Number(-self.high, [-bit for bit in reversed(self.above)]).times(-factor)
        return _Number(self.low * factor, [bit for bit in self.above for _ in range(factor)])


class Sums:
    """Gives ``solver`` clauses that are satisfiable exactly if ``program`` has a solution."""

    def __init__(self, program: Program, solver: Solver, deadline: Deadline) -> None:
        self._solver, self._top = solver, _TRUE
        solver.add([_TRUE])
        self._columns = list(map(self._number, program.low.tolist(), program.high.tolist()))
        matrix = program.matrix.tocsr()
        entries = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
        rows = pairwise(matrix.indptr.tolist())
        for (start, stop), bound, equal in zip(
            rows, program.bound.tolist(), program.equal.tolist(), strict=True
        ):
            deadline.check()
            terms = [self._columns[j].times(factor) for j, factor in entries[start:stop]]
            self._row(terms, bound if equal else sum(term.low for term in terms), bound)

    def point(self) -> Ints:
        true = {i for i, value in enumerate(self._solver.model(), start=1) if value}
        values = [low + len(true.intersection(above)) for low, above in self._columns]
        return np.array(values, np.int64)

    def _number(self, low: int, high: int) -> _Number:
        above = list(range(self._top + 1, self._top + 1 + high - low))
        self._top += len(above)
        for lower, higher in pairwise(above):
            self._solver.add((lower, -higher))
        return _Number(low, above)

    def _row(self, terms: list[_Number], least: int, most: int) -> None:
        if max(least, sum(t.low for t in terms)) > min(most, sum(t.high for t in terms)):
            self._solver.add([-_TRUE])
            return
        terms = terms + [_Number(0, [])] * (2 - len(terms))
        spare_up = most - sum(term.low for term in terms)
        spare_down = sum(term.high for term in terms) - least
        while len(terms) > 2:
            merged = []
            for a, b in zip(terms[0::2], terms[1::2], strict=False):
                low, high = a.low + b.low, a.high + b.high
                total = self._number(max(low, high - spare_down), min(high, low + spare_up))
                self._sum(a, b, total, total)
                merged.append(total)
            terms = merged + terms[2 * len(merged) :]
        self._sum(terms[0], terms[1], _Number(least, []), _Number(most, []))

    def _sum(self, a: _Number, b: _Number, least: _Number, most: _Number) -> None:
        """``least <= a + b <= most``."""
        add = self._solver.add
        of_b = list(enumerate(pairwise([_TRUE, *b.above, -_TRUE]), start=b.low))
        for i, (a_reaches, a_exceeds) in enumerate(pairwise([_TRUE, *a.above, -_TRUE]), a.low):
            for j, (b_reaches, b_exceeds) in of_b:
                if i + j > most.low:
                    add((-a_reaches, -b_reaches, most.at_least(i + j)))
                if i + j < least.high:
                    add((a_exceeds, b_exceeds, -least.at_least(i + j + 1)))
