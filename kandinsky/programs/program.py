"""Integer linear programs as sparse arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array, csr_array, vstack

from kandinsky.plane import Bools, Ints

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise ``cost @ x`` over the integers in [low, high] with ``matrix @ x <= bound``.

    The rows marked ``equal`` hold with equality. All data are integers.
    """

    matrix: "csc_array[np.int64]"
    bound: Ints
    equal: Bools
    cost: Ints
    low: Ints
    high: Ints

    @cached_property
    def transposed(self) -> "csc_array[np.int64]":
        return self.matrix.T  # type: ignore[return-value]

    @cached_property
    def by_rows(self) -> "csr_array[np.int64]":
        return self.matrix.tocsr()

    def within(self, low: Ints, high: Ints) -> "Program":
        """The program with other bounds on its columns."""
        return self.alike(low=low, high=high)

    def alike(self, **vectors: Any) -> "Program":
        """The program with other vectors, and the same matrix."""
        twin = replace(self, **vectors)
        vars(twin)["transposed"] = self.transposed
        return twin

    def holds(self, x: Ints) -> bool:
        slack = self.bound - self.matrix @ x
        within = (self.low <= x).all() and (x <= self.high).all()
        return bool(within and (slack >= 0).all() and not slack[self.equal].any())

    def costing_at_most(self, budget: int) -> "Program":
        """The program with a last row that bounds the cost."""
        row = csc_array(self.cost.astype(np.int64)[None, :])
        return replace(
            self,
            matrix=csc_array(vstack([self.matrix, row])),
            bound=np.append(self.bound, min(budget, int(self.cost @ self.high))),
            equal=np.append(self.equal, False),
        )


class Builder:
    """Collects named blocks of columns and rows. Each call returns the block's numbers."""

    def __init__(self) -> None:
        self.columns: dict[str, slice] = {}
        self.rows: dict[str, slice] = {}
        self._column_data: list[list[Ints]] = []
        self._row_data: list[tuple[Ints, Bools]] = []
        self._entries: list[tuple[Ints, Ints, int]] = []
        self._width = self.height = 0

    def variables(self, name: str, count: int, cost: int, low: ArrayLike, high: ArrayLike) -> Ints:
        self.columns[name] = slice(self._width, self._width + count)
        self._column_data.append([_spread(values, count) for values in (cost, low, high)])
        self._width += count
        return np.arange(self._width - count, self._width, dtype=np.int32)

    def constraints(self, name: str, count: int, bound: ArrayLike, equal: bool = False) -> Ints:
        self.rows[name] = slice(self.height, self.height + count)
        self._row_data.append((_spread(bound, count), np.full(count, equal)))
        self.height += count
        return np.arange(self.height - count, self.height, dtype=np.int32)

    def add(self, rows: Ints, coefficient: int, *columns: Ints) -> None:
        self._entries += [(rows, block, coefficient) for block in columns]

    def program(self) -> Program:
        rows, columns, coefficients = zip(*self._entries, strict=True)
        values = np.repeat(np.array(coefficients, np.int64), [len(block) for block in rows])
        places = np.concatenate(rows), np.concatenate(columns)
        matrix = csc_array((values, places), shape=(self.height, self._width))
        matrix.eliminate_zeros()
        bound, equal = (np.concatenate(part) for part in zip(*self._row_data, strict=True))
        cost, low, high = (np.concatenate(part) for part in zip(*self._column_data, strict=True))
        return Program(matrix, bound, equal, cost, low, high)


def _spread(values: ArrayLike, count: int) -> Ints:
    return np.broadcast_to(np.asarray(values, np.int64), count)
