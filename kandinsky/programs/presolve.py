"""What is left of a program once its fixed columns and idle rows are gone. All in integers."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, vstack

from kandinsky.plane import Ints
from kandinsky.programs.program import Program

_ROUNDS = 30


class Residual(NamedTuple):
    """A program of the ``rows`` and ``columns`` left, each counted from its value in ``base``."""

    program: Program
    columns: Ints
    base: Ints
    rows: Ints
    fixed_cost: int
    """The cost of ``base``."""

    def lifted(self, x: Ints) -> Ints:
        whole = self.base.copy()
        whole[self.columns] += x
        return whole


def residual(program: Program) -> Residual | None:
    """Propagate bounds through the rows; ``None`` if that shows that there is no solution."""
    matrix, bound, equal = program.matrix, program.bound, program.equal
    base, high = program.low.copy(), program.high - program.low
    bound, columns = bound - matrix @ base, np.arange(len(base))
    # The entries as plain arrays, which on a small program are many times faster than a matrix.
    row, value, column = matrix.indices, matrix.data, np.repeat(columns, np.diff(matrix.indptr))
    for rounds_left in range(_ROUNDS, -1, -1):
        if (high < 0).any():
            return None
        free = high > 0
        live, place = np.flatnonzero(free[column]), np.cumsum(free) - 1
        row, value, column = row[live], value[live], place[column[live]]
        high, columns, slack, excess = high[free], columns[free], bound.copy(), -bound
        np.subtract.at(slack, row, np.minimum(value, 0) * high[column])
        np.add.at(excess, row, np.maximum(value, 0) * high[column])
        if (slack < 0).any() or (excess[equal] < 0).any():
            return None
        # How far each entry may move from the end at which it adds least, or most, to its row.
        above = slack[row] // np.abs(value)
        below = np.where(equal[row], excess[row] // np.abs(value), high[column])
        top, reach = high.copy(), high.copy()
        np.minimum.at(top, column, np.where(value > 0, above, below))
        np.minimum.at(reach, column, np.where(value > 0, below, above))
        raised = high - reach
        if not rounds_left or not (raised.any() or (top < high).any()):
            break
        base[columns] += raised
        np.subtract.at(bound, row, value * raised[column])
        high = top - raised
    rows = np.flatnonzero((excess > 0) | (equal & (slack > 0)))
    matrix = csc_array(matrix[:, columns][rows])
    rest = Program(matrix, bound[rows], equal[rows], program.cost[columns], 0 * high, high)
    return Residual(rest, columns, base, rows, int(program.cost @ base))


def split_by_parity(program: Program) -> tuple[Program, Ints]:
    """Make two equations of each in which parity leaves the odd terms one value.

    The columns start at 0. Returns the program, and the rows whose even terms, halved, are now the
    last rows.
    """
    odd, even = program.matrix.copy(), program.matrix.copy()
    odd.data *= odd.data % 2
    even.data *= 1 - even.data % 2
    low, high = odd.minimum(0) @ program.high, odd.maximum(0) @ program.high
    value = low + (program.bound - low) % 2
    both = (high > low) & (abs(even) @ program.high > 0)
    chosen = program.equal & both & (value <= high) & (high < value + 2)
    moved = csr_array(even)[chosen]
    moved.data //= 2
    even.data *= ~chosen[even.indices]
    matrix = csc_array(vstack([odd + even, moved]))
    matrix.eliminate_zeros()
    bound = np.append(np.where(chosen, value, program.bound), (program.bound - value)[chosen] // 2)
    equal = np.append(program.equal, chosen[chosen])
    return replace(program, matrix=matrix, bound=bound, equal=equal), np.flatnonzero(chosen)
