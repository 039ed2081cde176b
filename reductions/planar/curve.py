"""One closed curve through all variables, with the positive clauses on one side of it.

Cut open, the curve is the axis. A wire that crosses it gets an *inverter*: one variable and one
binary clause. Dart 2w of wire w leads from its clause to its variable.
"""

from collections import deque
from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from kandinsky.plane import PlaneGraph
from reductions.planar.definitions import Clause, Definitions
from reductions.planar.embedded import EmbeddedFormula

if TYPE_CHECKING:
    from networkx.utils import UnionFind


def thread(
    formula: EmbeddedFormula, definitions: Definitions
) -> tuple[list[int], tuple[Clause, ...]]:
    """The literals along the axis, and the monotone clauses over their positions."""
    if not formula.literal:
        return [], ()
    curve = _Curve(formula)
    clauses: list[list[int]] = []
    passed: list[list[int]] = [[] for _ in formula.literal]
    for c, wires in enumerate(formula.clauses):
        row: list[int] = []
        clauses.append(row)
        for w in wires:
            literal, sign, holder = formula.literal[w], curve.sign[~c], row
            for _ in range(curve.inverters[w]):
                # In the clause before it, the inverter's literal has the value of the wire's.
                y = definitions.any_of(sign * literal)
                curve.sign[y] = 1
                passed[w].append(y)
                holder.append(sign * y)
                sign = -sign
                clauses.append(holder := [sign * y])
            holder.append(literal)
    axis = [curve.sign[x] * x for x in curve.order(passed)]
    position = {s * literal: s * i for i, literal in enumerate(axis, start=1) for s in (1, -1)}
    return axis, tuple(tuple(sorted((position[x] for x in row), key=abs)) for row in clauses)


class _Curve:
    def __init__(self, formula: EmbeddedFormula) -> None:
        self._formula = formula
        self._around = formula.variables | {~c: ws for c, ws in enumerate(formula.clauses)}
        self._node, cw = [0] * (2 * len(formula.literal)), [0] * (2 * len(formula.literal))
        for node, wires in self._around.items():
            darts = [2 * w + (node > 0) for w in wires]
            for i, dart in enumerate(darts):
                self._node[dart], cw[darts[i - 1]] = node, dart
        self._cw = cw
        graph = PlaneGraph(0, np.zeros(len(cw)), cw, 0)  # only its faces are used
        self._faces, self._face = graph.faces(), graph.face.tolist()
        self._joined = self._joined_by_variables()
        self.sign = self._signs()
        """The side of each clause ~c, and -1 for each variable that is negated."""
        self.inverters = [int(self._mismatch(w)) for w in range(len(formula.literal))]
        self._touched: set[int] = set()
        """The corner at which the curve touches each variable that has only one sign."""
        self._connect()

    def _side(self, w: int) -> int:
        """The side from which a wire reaches its variable."""
        literal = self._formula.literal[w]
        return self.sign[abs(literal)] * (1 if literal > 0 else -1)

    def _mismatch(self, w: int) -> bool:
        return self._side(w) != self.sign[self._node[2 * w]]

    def _passages(self, wires: list[int]) -> list[int]:
        """The faces between which the curve passes through the variable of these wires."""
        return [self._face[2 * w + 1] for w in wires if self._changes_side(2 * w + 1)]

    def _joined_by_variables(self) -> "UnionFind[int]":
        from networkx.utils import UnionFind

        joined: UnionFind[int] = UnionFind()
        for wires in self._formula.variables.values():
            joined.union(*self._passages(wires))
        return joined

    def _signs(self) -> dict[int, int]:
        """Signs that a spanning forest agrees with, improved by single changes.

        An inverter between faces that are joined anyway is pure waste, and counts twice.
        """
        parts = [self._joined[face] for face in self._face]
        price = [1 + (a == b) for a, b in zip(parts[0::2], parts[1::2], strict=True)]
        self.sign = sign = dict[int, int]()
        for root in self._around:
            queue = deque([(root, 1)])
            while queue:
                node, wanted = queue.popleft()
                if node not in sign:
                    sign[node] = wanted
                    for w in self._around[node]:
                        other = self._node[2 * w + (node < 0)]
                        enqueue = queue.appendleft if price[w] > 1 else queue.append
                        enqueue((other, wanted if self._formula.literal[w] > 0 else -wanted))
        # Changes that gain nothing are taken in the first rounds, to leave plateaus.
        for margin, (node, wires) in product((0, 0, 0, 0, 1, 1), self._around.items()):
            if sum(price[w] if self._mismatch(w) else -price[w] for w in wires) >= margin:
                sign[node] *= -1
        return sign

    def _changes_side(self, corner: int) -> bool:
        literal = self._formula.literal
        return literal[corner // 2] != literal[self._cw[corner] // 2]

    def _connect(self) -> None:
        """Add pairs of inverters until the faces that the curve visits hang together."""
        face, joined = self._face, self._joined
        for w, count in enumerate(self.inverters):
            if count:
                joined.union(face[2 * w], face[2 * w + 1])
        variables = self._formula.variables.values()
        visited = {f for wires in variables for f in self._passages(wires)}
        visited |= {f for dart, f in enumerate(face) if self.inverters[dart // 2]}
        for wires in variables:
            if not self._passages(wires):
                corners = [2 * w + 1 for w in wires]
                corner = max(corners, key=lambda d: (face[d] in visited, len(self._faces[face[d]])))
                self._touched.add(corner)
                visited.add(face[corner])
        # Grow all visited faces at once; where two regions meet, lay the way between them.
        came_by: dict[int, int | None] = dict.fromkeys(sorted(visited))
        origin, queue = {f: f for f in came_by}, deque(came_by)
        while queue:
            f = queue.popleft()
            for dart in self._faces[f]:
                g = face[dart ^ 1]
                if g not in came_by:
                    came_by[g], origin[g] = dart, origin[f]
                    queue.append(g)
                elif joined[origin[f]] != joined[origin[g]]:
                    joined.union(origin[f], origin[g])
                    self.inverters[dart // 2] += 2
                    for end in (f, g):
                        while (step := came_by[end]) is not None:
                            self.inverters[step // 2] += 2
                            came_by[end], end = None, face[step]

    def _events(self, darts: list[int], passed: list[list[int]]) -> Iterator[tuple[int, int]]:
        """The variables at which a face's boundary changes side, each with the new side."""
        for dart in darts:
            w, node = dart // 2, self._node[dart]
            side = self._side(w) if node > 0 else self.sign[node]
            if dart in self._touched:
                yield from ((node, -side), (node, side))
            elif node > 0 and self._changes_side(dart):
                yield node, side
            for y in passed[w][:: -1 if node > 0 else 1]:
                side = -side
                yield y, side

    def order(self, passed: list[list[int]]) -> list[int]:
        """Cut off each positive stretch of each face, then merge the curves that share a face."""
        from networkx.utils import UnionFind

        successor: dict[int, int] = {}
        joined: UnionFind[int] = UnionFind()
        chords = []
        for darts in self._faces:
            events = list(self._events(darts, passed))
            chords.append([x for x, side in events if side > 0])
            for i, (x, side) in enumerate(events):
                if side < 0:
                    successor[events[i - 1][0]] = x
                    joined.union(events[i - 1][0], x)
        for starts in filter(None, chords):
            a = starts[0]
            for b in starts[1:]:
                if joined[a] == joined[b]:
                    a = b
                else:
                    joined.union(a, b)
                    successor[a], successor[b] = successor[b], successor[a]
        order = []
        for x in sorted(successor):  # one curve is left for each component
            while x in successor:
                order.append(x)
                x = successor.pop(x)
        return order
