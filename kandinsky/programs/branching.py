"""Branch and bound in which every discarded branch has a certificate in integers."""

from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from kandinsky.plane import Ints
from kandinsky.programs.bounds import SCALE, Certificate, certify, narrowed, refutation
from kandinsky.programs.highs import Relaxation
from kandinsky.programs.program import Floats, Program
from kandinsky_base.clock import Deadline, progress

_TOLERANCE = 1e-6

Change = tuple[Ints, Ints, Ints]
"""Columns with their new least and largest values."""


class Listener(Protocol):
    """Hears why each branch is discarded."""

    def bounded(self, multipliers: Ints, by_cost: bool) -> None:
        """This sum of rows, ``by_cost`` with the budget, narrows the branch or ends it."""

    def raised(self, column: int, least: int) -> None:
        """A branch begins. Once it is ``closed``, the search goes on with the lesser values."""

    def closed(self) -> None: ...


class _Branch(NamedTuple):
    path: tuple[Change, ...]
    upper: bool = False
    """Whether it is the upper half of a split, which is searched first."""
    lower: bool = False


class Branching:
    """A depth-first search for a solution that costs ``budget`` or less.

    The last ``leading`` columns are split before the others.
    """

    def __init__(self, program: Program, budget: int, deadline: Deadline, leading: int = 0) -> None:
        self._root = self._loaded = program
        self._relaxation = Relaxation(program, deadline)
        # How often each column's branches were tried, and how often they ended at once.
        self._tried, self._ended = np.full(len(program.cost), 2), np.ones(len(program.cost))
        self._lead = 9 * (np.arange(len(program.cost))[::-1] < leading)
        self.listener: Listener | None = None
        self.start(budget)

    def start(self, budget: int, *changes: Change) -> "Branching":
        """Begin anew within narrower bounds. The simplex method keeps its basis."""
        self._budget, self._open = budget, [_Branch(changes)]
        return self

    def certificate(self) -> Certificate | None:
        """That of the program's LP; ``None`` where it has no solution."""
        root = self._node(())
        return certify(root, self._relaxation.duals) if self._relaxation.solve() else None

    def run(self, turn: Deadline) -> Ints | None:
        """A solution, or ``None`` if there is none. After ``TimeUp`` it can be called again."""
        while self._open:
            turn.check()
            progress(f"exact branch and bound, {len(self._open):,} branches open")
            path, upper, lower = self._open[-1]
            if self.listener and upper:
                self.listener.raised(int(path[-1][0][0]), int(path[-1][1][0]))
            elif self.listener and lower:
                self.listener.closed()
            node = self._node(path)
            rest, point = self._bounded(node)
            self._open.pop()
            if upper or lower:
                self._tried[path[-1][0]] += 1
                self._ended[path[-1][0]] += rest is None
            if rest is None:
                continue
            x = np.clip(np.rint(point).astype(np.int64), rest.low, rest.high)
            if rest.holds(x) and rest.cost @ x <= self._budget:
                return x
            fixed = np.flatnonzero((rest.low != node.low) | (rest.high != node.high))
            path += ((fixed, rest.low[fixed], rest.high[fixed]),)
            if halves := self._halves(rest, point):
                below, above = halves
                self._open += [_Branch((*path, below), lower=True), _Branch((*path, above), True)]
            elif self.listener:  # one point is left, and it fails a row or the budget
                excess = rest.matrix @ x - rest.bound
                failed = np.sign(excess) * ((excess > 0) | self._root.equal)
                self.listener.bounded(-SCALE * failed, not failed.any())
        return None

    def _node(self, path: tuple[Change, ...]) -> Program:
        low, high = self._root.low.copy(), self._root.high.copy()
        for columns, least, most in path:
            low[columns], high[columns] = least, most
        changed = np.flatnonzero((low != self._loaded.low) | (high != self._loaded.high))
        self._relaxation.restrict(changed, low[changed], high[changed])
        self._loaded = self._root.within(low, high)
        return self._loaded

    def _bounded(self, node: Program) -> tuple[Program | None, Floats]:
        """What the LP leaves of the node, and a point to branch at."""
        if not self._relaxation.solve():
            ray = refutation(node, self._relaxation.ray)
            if ray and self.listener:
                self.listener.bounded(ray.multipliers, False)
            return None if ray else node, node.low.astype(float)
        certificate = certify(node, self._relaxation.duals)
        if self.listener:
            self.listener.bounded(certificate.multipliers, True)
        if certificate.lower_bound > self._budget:
            return None, np.zeros(0)
        rest = narrowed(node, certificate, self._budget)
        return replace(rest, equal=node.equal), self._relaxation.point

    def _halves(self, node: Program, point: Floats) -> list[Change]:
        """Split a fractional column; where HiGHS's word did not hold, any that is still free."""
        free = np.flatnonzero(node.low < node.high)
        if not len(free):
            return []
        fraction = np.abs(point - np.rint(point))[free]
        promise = self._ended[free] / self._tried[free] + (node.high - node.low == 1)[free]
        j = free[[np.argmax((fraction > _TOLERANCE) * (self._lead[free] + promise + fraction / 4))]]
        split = np.clip(np.floor(point[j]).astype(np.int64), node.low[j], node.high[j] - 1)
        return [(j, node.low[j], split), (j, split + 1, node.high[j])]
