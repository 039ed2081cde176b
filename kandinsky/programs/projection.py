"""All values that some sums take on the solutions of a small program, by one sweep of its columns.

A *state* is one integer, with a field of bits for each row that the sweep has begun and not ended.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from kandinsky.plane import Ints
from kandinsky.programs.program import Program
from kandinsky.programs.unary import reach


def projection(program: Program, sums: Ints, effort: int) -> list[Ints] | None:
    """A solution for each value of ``sums @ x``. ``None`` once ``effort`` states were tried.

    The columns start at 0, every row has one, and the cost is ignored.
    """
    high, equal = program.high.tolist(), program.equal.tolist()
    entries, watched = _columns(program.matrix), _columns(csc_array(sums))
    # Each term counts from its least value. `rest` is the most that the later columns can add.
    least, most = reach(program.by_rows, program.high)
    need, rest = (program.bound - least).tolist(), (most - least).tolist()
    waiting = [set[int]() for _ in equal]
    for j, cells in enumerate(entries):
        for i, _ in cells:
            waiting[i].add(j)
    largest = max([1, *rest, *map(abs, need), *(abs(sums) @ program.high).tolist()])
    width = largest.bit_length() + 3
    top, places = 1 << width - 1, dict[int, int]()
    free = [width * k for k in reversed(range(len(sums), len(sums) + len(equal)))]
    states: dict[int, Any] = {0: None}
    for j in _order(high, equal, waiting, places):
        if (effort := effort - len(states) * (high[j] + 1)) < 0:
            return None
        step = sum(a << width * k for k, a in watched[j])
        start = sum(max(-a, 0) * high[j] << width * k for k, a in watched[j])
        # Within its range, a field gets its top bit from `lift`, and not from `drop`.
        tops = lift = drop = ended = 0
        for i, a in entries[j]:
            place = places[i] if i in places else places.setdefault(i, free.pop())
            waiting[i].remove(j)
            rest[i] -= abs(a) * high[j]
            step += a << place
            start += max(-a, 0) * high[j] << place
            tops += top << place
            lift += top - (need[i] - rest[i]) * equal[i] << place
            drop += top - 1 - need[i] << place
            ended += (top - 1) * (not waiting[i]) << place
        free += [places.pop(i) for i, _ in entries[j] if not waiting[i]]
        states = {
            (state + shift) & ~ended: (j, value, trail)
            for value in range(high[j] + 1)
            for shift in [start + value * step]
            for above, below in [(shift + lift, shift + drop)]
            for state, trail in states.items()
            if ((state + above) ^ (state + below)) & tops == tops
        }
    return [_traced(trail, len(high)) for trail in states.values()]


def _columns(matrix: "csc_array[np.int64]") -> list[list[tuple[int, int]]]:
    cells = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
    return [cells[a:b] for a, b in pairwise(matrix.indptr.tolist())]


def _order(
    high: list[int], equal: list[bool], waiting: list[set[int]], begun: dict[int, int]
) -> Iterator[int]:
    """Always the begun row with the fewest ways to end. An equation fixes its widest column."""
    bits, left = [math.log(h + 1) for h in high], set(range(len(high)))

    def ways(i: int) -> float:
        sizes = [bits[j] for j in waiting[i]]
        return sum(sizes) - equal[i] * max(sizes)

    while left:
        row = min(begun or filter(waiting.__getitem__, range(len(equal))), key=ways, default=None)
        for j in sorted(left if row is None else waiting[row], key=lambda j: (high[j], j)):
            left.remove(j)
            yield j


def _traced(trail: Any, width: int) -> Ints:
    x = [0] * width
    while trail is not None:
        j, x[j], trail = trail
    return np.array(x, np.int64)
