"""Lower bounds that hold in exact arithmetic.

Any multipliers of the rows give a bound. HiGHS suggests good ones; they are rounded to integer
multiples of 1/SCALE, and everything else is recomputed from them in integers.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kandinsky.plane import Ints
from kandinsky.programs.program import Floats, Program

SCALE = 2**26
# Keeps every single reduced cost within 64 bits. Sums of them are made in Python's integers.
_LARGEST_MULTIPLIER = 2**10
_MANY_DIVISORS = 5040


class Certificate(NamedTuple):
    """Every solution x has ``SCALE * cost = bound + penalties``, and no penalty is negative.

    A row's penalty is ``-multipliers`` times its slack. A column's is ``reduced * (x - low)``
    where ``reduced`` is positive, and ``reduced * (x - high)`` where it is negative.
    """

    multipliers: Ints
    reduced: Ints
    bound: int

    @property
    def lower_bound(self) -> int:
        return -(-self.bound // SCALE)


def certify(program: Program, duals: Floats) -> Certificate:
    """The exact bound that follows from approximate ``duals``, whatever they are."""
    duals = np.fmax(np.fmin(duals, _LARGEST_MULTIPLIER * program.equal), -_LARGEST_MULTIPLIER)
    multipliers = np.rint(duals * SCALE).astype(np.int64)
    reduced = SCALE * program.cost - program.transposed @ multipliers
    # A column of wide range would magnify a rounding error, so shrink the duals to undo it.
    error = -int(reduced[program.high - program.low > 4].min(initial=0))
    if 0 < error < SCALE >> 12:
        multipliers = np.rint(duals * (SCALE - error - 3)).astype(np.int64)
        reduced = SCALE * program.cost - program.transposed @ multipliers
    cheapest = np.where(reduced < 0, program.high, program.low)
    bound = _exact_dot(multipliers, program.bound) + _exact_dot(reduced, cheapest)
    return Certificate(multipliers, reduced, bound)


def refutation(program: Program, ray: Floats) -> Certificate | None:
    """The proof that the program has no solution, if the multipliers ``ray`` give one."""
    largest = np.abs(ray).max(initial=0)
    if len(ray) != len(program.bound) or not largest > 0:
        return None
    free = program.alike(cost=np.zeros_like(program.cost))
    ray = ray / largest
    # A column of wide range must cancel exactly, so the ray is also tried in whole numbers.
    whole = np.rint(ray * _MANY_DIVISORS / np.abs(ray[np.abs(ray) > 1e-7]).min())
    whole /= 2 ** np.ceil(np.log2(np.abs(whole).max()))
    tries = (certify(free, sign * way) for way in (ray, whole) for sign in (1, -1))
    return next((certificate for certificate in tries if certificate.bound > 0), None)


def narrowed(program: Program, certificate: Certificate, budget: int) -> Program:
    """Reduced-cost fixing: tighter bounds that keep every solution of cost ``budget`` or less."""
    gap = min(budget * SCALE - certificate.bound, 2**62)
    if gap == 2**62:
        return program
    reduced, low, high = certificate.reduced, program.low, program.high
    room = np.minimum(gap // np.maximum(np.abs(reduced), 1), high - low)
    return replace(
        program,
        low=np.where(reduced < 0, high - room, low),
        high=np.where(reduced > 0, low + room, high),
        equal=program.equal | (-certificate.multipliers > gap),
    )


def dearest(program: Program, certificate: Certificate) -> int:
    """The most that a solution of a narrowed program can cost: the bound and every penalty."""
    width = np.maximum(program.high - program.low, 0)
    slack = program.bound - program.matrix @ program.low - program.matrix.minimum(0) @ width
    penalties = _exact_dot(np.abs(certificate.reduced), width)
    penalties += _exact_dot(-certificate.multipliers, np.maximum(slack, 0) * ~program.equal)
    return (certificate.bound + penalties) // SCALE


def _exact_dot(a: Ints, b: Ints) -> int:
    if np.abs(a).astype(float) @ np.abs(b).astype(float) < 2.0**62:
        return int(a @ b)
    return sum(x * y for x, y in zip(a.tolist(), b.tolist(), strict=True))
