"""Integers in unary, and linear constraints on them as clauses."""

from collections.abc import Iterator
from itertools import pairwise
from math import gcd

import numpy as np
from scipy.sparse import csr_array

from kandinsky.plane import Ints
from sat import Assignment
from sat.cardinality import at_most

Clause = tuple[int, ...]
UNBOUNDED = 2**60


def reach(rows: "csr_array[np.int64]", high: Ints) -> tuple[Ints, Ints]:
    """The least and the largest value of each row, over the integers from 0 to ``high``."""
    terms = rows.data * high[rows.indices]
    down, up = (np.append(0, np.cumsum(part(terms, 0))) for part in (np.minimum, np.maximum))
    return np.diff(down[rows.indptr]), np.diff(up[rows.indptr])


class Unary:
    """Integers from 0 to ``high``. The variable ``bits[j][i]`` says that the j-th exceeds i."""

    def __init__(self, high: Ints) -> None:
        self._high, self._start = high, np.append(0, np.cumsum(high))
        self.bits = [range(a + 1, b + 1) for a, b in pairwise(self._start.tolist())]
        self.top = int(self._start[-1])
        """The highest variable so far."""

    def order(self) -> Iterator[Clause]:
        return ((a, -b) for bits in self.bits if len(bits) > 1 for a, b in pairwise(bits))

    def between(self, rows: "csr_array[np.int64]", least: Ints, most: Ints) -> Iterator[Clause]:
        """Clauses for ``least <= rows @ x <= most``."""
        columns, factors, starts = rows.indices.tolist(), rows.data.tolist(), rows.indptr.tolist()
        low, high = reach(rows, self._high)
        up, down = (most - low).tolist(), (high - least).tolist()
        for row in np.flatnonzero((high > most) | (low < least)).tolist():
            entries = slice(starts[row], starts[row + 1])
            unit = gcd(*factors[entries]) or 1
            literals = [
                bit if factor > 0 else -bit
                for column, factor in zip(columns[entries], factors[entries], strict=True)
                for bit in self.bits[column]
                for _ in range(abs(factor) // unit)
            ]
            for side, room in ((literals, up[row]), ([-bit for bit in literals], down[row])):
                clauses, self.top = at_most(side, room // unit, self.top)
                yield from clauses

    def values(self, assignment: Assignment) -> Ints:
        """The integers of a model, which may leave out its last variables."""
        true_before = np.append(0, np.cumsum(assignment, dtype=np.int64))
        values: Ints = np.diff(true_before[np.minimum(self._start, len(assignment))])
        return values
