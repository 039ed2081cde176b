"""Fourier–Motzkin elimination, wherever it is exact over the integers and shrinks the system.

Most columns that survive fixing are choices within one piece. They matter to nothing else, but a
SAT solver would make them again after every conflict.
"""

from collections import deque
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from kandinsky.plane import Ints
from kandinsky.solvers.program import Program
from kandinsky_base.clock import Deadline

Terms = tuple[tuple[int, int], ...]
"""Pairs of a column and its factor, sorted by column."""
Range = tuple[int, int]

_MOST_ROWS = 4
_LONGEST_ROW = 60


class _Step(NamedTuple):
    column: int
    rows: list[tuple[Terms, Range]]
    """In each the column has the factor 1. The rows say which values it may take."""
    absorbed_by: tuple[int, int] | None = None


class System:
    """``rows`` and ``ranges`` have a solution exactly if the program has one."""

    def __init__(self, program: Program, deadline: Deadline) -> None:
        self.ranges = dict(enumerate(zip(program.low.tolist(), program.high.tolist(), strict=True)))
        self.rows: dict[Terms, Range] = {}
        self.refuted = False
        self._uses: list[dict[Terms, int]] = [{} for _ in self.ranges]
        self._steps: list[_Step] = []
        self._queue, self._queued = deque(self.ranges), set(self.ranges)
        matrix = program.matrix.tocsr()
        matrix.sort_indices()
        entries = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
        for (start, stop), bound, equal in zip(
            pairwise(matrix.indptr.tolist()), program.bound.tolist(), program.equal, strict=True
        ):
            terms = tuple(entries[start:stop])
            self._add(terms, (bound if equal else self._span(terms)[0], bound))
        while self._queue and not self.refuted:
            deadline.check()
            self._queued.remove(j := self._queue.popleft())
            if j in self.ranges and not self._merge(j):
                self._eliminate(j)

    def lifted(self, values: dict[int, int]) -> Ints:
        """Extend values of the remaining columns to a solution of the program."""
        x = [values.get(j, 0) for j in range(len(self._uses))]
        for j, rows, absorbed_by in reversed(self._steps):
            x[j] = max(low - sum(a * x[k] for k, a in terms if k != j) for terms, (low, _) in rows)
            if absorbed_by is not None:
                x[absorbed_by[0]] -= absorbed_by[1] * x[j]
        return np.array(x, np.int64)

    def _span(self, terms: Terms) -> Range:
        least = most = 0
        for j, a in terms:
            low, high = self.ranges[j]
            least, most = (
                (least + a * low, most + a * high) if a > 0 else (least + a * high, most + a * low)
            )
        return least, most

    def _binds(self, terms: Terms, allowed: Range) -> bool:
        least, most = self._span(terms)
        return allowed[0] > least or allowed[1] < most

    def _wake(self, terms: Terms) -> None:
        for j, _ in terms:
            if j not in self._queued:
                self._queued.add(j)
                self._queue.append(j)

    def _add(self, terms: Terms, allowed: Range) -> None:
        if terms and terms[0][1] < 0:
            terms, allowed = _negated(terms, allowed)
        span = self._span(terms)
        known = self.rows.get(terms, span)
        low, high = max(allowed[0], known[0], span[0]), min(allowed[1], known[1], span[1])
        if len(terms) == 1:
            j, a = terms[0]
            low, high = self.ranges[j] = -(-low // a), high // a
            for row in self._uses[j]:
                self._wake(row)
        elif (low, high) != span:
            self.rows[terms] = low, high
            for j, a in terms:
                self._uses[j][terms] = a
        self.refuted |= low > high
        self._wake(terms)

    def _remove(self, terms: Terms) -> Range:
        for j, _ in terms:
            del self._uses[j][terms]
        self._wake(terms)
        return self.rows.pop(terms)

    def _merge(self, j: int) -> bool:
        """Let a column that always stands beside ``j``, with one sign, stand for both."""
        uses = self._uses[j]
        shortest = min(uses, key=len, default=())
        for k, a in shortest:
            if k == j or len(self._uses[k]) != len(uses):
                continue
            sign = 1 if a == uses[shortest] else -1
            if all(self._uses[k].get(row) == sign * b for row, b in uses.items()):
                as_before = tuple(sorted([(k, 1), (j, -sign)])), self.ranges[k]
                rows = [
                    (((j, 1),), self.ranges[j]),
                    _negated(*as_before) if sign > 0 else as_before,
                ]
                self._steps.append(_Step(j, rows, (k, sign)))
                self.ranges[k] = self._span(((k, 1), (j, sign)))
                old = [(row, self._remove(row)) for row in list(uses)]
                del self.ranges[j]
                for row, allowed in old:
                    self._add(tuple(term for term in row if term[0] != j), allowed)
                return True
        return False

    def _eliminate(self, j: int) -> None:
        uses = self._uses[j]
        rows: list[tuple[Terms, Range]] = [(((j, 1),), self.ranges[j])]
        for row, a in uses.items():
            if abs(a) != 1:
                return
            rows.append((row, self.rows[row]) if a > 0 else _negated(row, self.rows[row]))
        equations = [row for row in rows if row[1][0] == row[1][1]]
        if equations:
            pivot = min(equations, key=lambda row: len(row[0]))
            pairs = [(pivot, row) for row in rows if row is not pivot]
        elif len(uses) <= _MOST_ROWS:
            pairs = list(combinations(rows, 2))
        else:
            return
        if sum(map(len, uses)) > _LONGEST_ROW * len(uses):
            return
        new = [row for a, b in pairs if self._binds(*(row := _difference(a, b)))]
        if sum(len(terms) for terms, _ in new if len(terms) > 1) > sum(map(len, uses)):
            return
        self._steps.append(_Step(j, rows))
        for terms in list(uses):
            self._remove(terms)
        del self.ranges[j]
        for row in new:
            self._add(*row)


def _negated(terms: Terms, allowed: Range) -> tuple[Terms, Range]:
    return tuple([(j, -a) for j, a in terms]), (-allowed[1], -allowed[0])


def _difference(one: tuple[Terms, Range], other: tuple[Terms, Range]) -> tuple[Terms, Range]:
    factors = dict(one[0])
    for j, a in other[0]:
        factors[j] = factors.get(j, 0) - a
    terms = tuple(sorted([term for term in factors.items() if term[1]]))
    return terms, (one[1][0] - other[1][1], one[1][1] - other[1][0])
