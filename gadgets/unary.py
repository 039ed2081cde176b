"""Integers in unary on a SAT solver, so that a table rests on no floating point."""

from collections.abc import Sequence
from typing import NamedTuple

from sat import Assignment
from sat.solver import Solver

_TRUE = 1


class Number(NamedTuple):
    """``low`` plus the number of true ``bits``, which come first."""

    low: int
    bits: tuple[int, ...] = ()

    def at_least(self, value: int) -> int:
        """The literal that says so."""
        if value <= self.low:
            return _TRUE
        return self.bits[value - self.low - 1] if value <= self.low + len(self.bits) else -_TRUE

    def value(self, model: Assignment) -> int:
        return self.low + sum(model[abs(bit) - 1] == (bit > 0) for bit in self.bits)

    def negated(self) -> "Number":
        return Number(-self.low - len(self.bits), tuple(-bit for bit in reversed(self.bits)))


class Arithmetic:
    """Makes numbers and their sums in ``solver``."""

    def __init__(self, solver: Solver) -> None:
        self._solver, self._top = solver, _TRUE
        solver.add([_TRUE])

    def number(self, low: int, high: int) -> Number:
        bits = tuple(range(self._top + 1, self._top + 1 + high - low))
        self._top += len(bits)
        for bit in bits:
            self._solver.add([-bit, bit - 1 if bit > bits[0] else _TRUE])
        return Number(low, bits)

    def total(self, numbers: Sequence[Number], width: int | None = None) -> Number:
        """The sum. With ``width``, it is not allowed to exceed its least value by more."""
        if len(numbers) <= 1:
            return numbers[0] if numbers else Number(0)
        half = len(numbers) // 2
        a, b = self.total(numbers[:half], width), self.total(numbers[half:], width)
        low, size = a.low + b.low, len(a.bits) + len(b.bits)
        c = self.number(low, low + (size if width is None else min(size, width)))
        for i in range(a.low, a.low + len(a.bits) + 1):
            for j in range(b.low, b.low + len(b.bits) + 1):
                self._solver.add([-a.at_least(i), -b.at_least(j), c.at_least(i + j)])
                self._solver.add([a.at_least(i + 1), b.at_least(j + 1), -c.at_least(i + j + 1)])
        return c
