"""No solution by counting: equations that contradict each other modulo a small prime.

Neither a SAT solver nor an LP sees that. Beside the program's own equations there are *ties*:
pairs of columns that a short row makes equal, or opposite.
"""

import heapq
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from kandinsky.programs.program import Program
from kandinsky_base.clock import Deadline, progress

_PRIMES, _SHORT = (2, 3, 5, 7), 4

_Terms = dict[int, int]


class Equation(NamedTuple):
    terms: _Terms
    """The factor of each column."""
    total: int
    row: int
    """The program's row that it is, or from which a tie follows."""
    tie: bool = False


class Residue(NamedTuple):
    """In this sum of equations the ``prime`` divides every factor, but not the total."""

    prime: int
    summands: list[tuple[int, Equation]]


def residue(program: Program, deadline: Deadline) -> Residue | None:
    """For a program whose columns start at 0. ``None`` proves nothing."""
    equations = _equations(program)
    for prime in _PRIMES:
        progress(f"counting modulo {prime}")
        if factors := _contradiction(equations, prime, deadline):
            return Residue(prime, [(factor, equations[i]) for i, factor in factors.items()])
    return None


def _equations(program: Program) -> list[Equation]:
    rows, binary, equations = program.by_rows, (program.high == 1).tolist(), []
    starts, indices, data = (a.tolist() for a in (rows.indptr, rows.indices, rows.data))
    for i in np.flatnonzero(program.equal).tolist():
        columns, factors = (a[starts[i] : starts[i + 1]] for a in (indices, data))
        total = program.bound.item(i)
        equations.append(Equation(dict(zip(columns, factors, strict=True)), total, i))
        if len(columns) <= _SHORT and all(binary[j] for j in columns):
            for a, b, sign, value in _ties(tuple(factors), total):
                equations.append(Equation({columns[a]: 1, columns[b]: sign}, value, i, True))
    return equations


@cache
def _ties(factors: tuple[int, ...], total: int) -> list[tuple[int, int, int, int]]:
    """Where ``x[a] + sign * x[b] == value`` in all solutions of an equation on 0 and 1."""
    points = [x for x in product((0, 1), repeat=len(factors)) if np.dot(x, factors) == total]
    return [
        (a, b, sign, value)
        for a, b in combinations(range(len(factors)), 2)
        for sign, value in ((-1, 0), (1, 1))
        if {x[a] + sign * x[b] for x in points} == {value}
    ]


def _contradiction(equations: list[Equation], prime: int, deadline: Deadline) -> _Terms:
    """The factors of some equations, by Gaussian elimination of the rarest column first."""
    rows = [{j: a % prime for j, a in e.terms.items() if a % prime} for e in equations]
    totals, users = [e.total % prime for e in equations], dict[int, set[int]]()
    for i, row in enumerate(rows):
        for j in row:
            users.setdefault(j, set()).add(i)
    queue, steps, pivots = sorted((len(rs), j) for j, rs in users.items()), [], set()
    while queue:
        count, j = heapq.heappop(queue)
        if not count or count != len(users[j]):
            continue
        deadline.check()
        pivots.add(pivot := min(users[j], key=lambda i: len(rows[i])))
        for i in users[j] - {pivot}:
            factor = -rows[i][j] * pow(rows[pivot][j], -1, prime) % prime
            steps.append((i, factor, pivot))
            totals[i] = (totals[i] + factor * totals[pivot]) % prime
            for k, a in rows[pivot].items():
                if value := (rows[i].pop(k, 0) + factor * a) % prime:
                    rows[i][k] = value
                (users[k].add if value else users[k].discard)(i)
        for k in rows[pivot]:
            users[k].discard(pivot)
            heapq.heappush(queue, (len(users[k]), k))
    last = next((i for i, total in enumerate(totals) if total and i not in pivots), None)
    factors = {} if last is None else {last: 1}
    for i, factor, pivot in reversed(steps):
        if factors.get(i):
            factors[pivot] = (factors.get(pivot, 0) + factors[i] * factor) % prime
    return {i: factor for i, factor in factors.items() if factor}
