"""Drawing the variable-clause graph with few crossings, and the gadget that removes each.

A wire leads from a clause to a literal and only has to *imply* it. So a new wire may end on any
wire of the same literal, and a crossing only has to pass two implications through each other.
"""

from collections import deque
from collections.abc import Iterator, Sequence

from kandinsky_base.clock import progress
from kandinsky_base.limits import enforce
from reductions.planar.definitions import Definitions

Clause = tuple[int, ...]
Wire = tuple[int, int]
"""A clause's index and one of its literals."""

# Up to this many wires, a planarity test for each finds a maximal planar subgraph to start from.
_TESTED = 300


def crossover(first: Clause, second: Clause, definitions: Definitions) -> list[Clause]:
    """Planar clauses for (p ∨ q) ∧ (r ∨ s), whose literals lie around them as p, r, q, s.

    Multiplied out this is pr ∨ rq ∨ qs ∨ sp: a selector sits between each two neighbours.
    """
    (p, q), (r, s) = first, second
    ring = {-definitions.any_of(-a, -b): (a, b) for a, b in ((p, r), (r, q), (q, s), (s, p))}
    return [tuple(ring), *((-selector, x) for selector, pair in ring.items() for x in pair)]


def embed(wires: Sequence[Wire]) -> dict[int, list[int]] | None:
    """Clockwise wire indices at each variable x and each clause ~c, if the wires are planar."""
    import networkx as nx

    index = {(~c, abs(literal)): i for i, (c, literal) in enumerate(wires)}
    _, embedding = nx.check_planarity(nx.Graph(list(index)))
    if not isinstance(embedding, nx.PlanarEmbedding):
        return None
    return {
        a: [index[min(a, b), max(a, b)] for b in around]
        for a, around in embedding.get_data().items()
    }


class Planarisation:
    """A plane graph of wire segments. Dart 2e of segment e points away from the clause."""

    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._clauses, self.crossings = clauses, 0
        wires = [(c, literal) for c, clause in enumerate(clauses) for literal in clause]
        self._crossing: dict[int, int] = {}
        """The crossing at which a segment ends."""
        self._onward: dict[int, int] = {}
        """The segment that follows, unless the variable does."""
        kept, left_out = (wires, []) if embed(wires) is not None else _planar_part(wires)
        self._literal = [literal for _, literal in kept]
        self._first = {wire: e for e, wire in enumerate(kept)}
        if not left_out:
            return
        self._cw, self._ccw = [0] * (2 * len(kept)), [0] * (2 * len(kept))
        self._node = [node for c, literal in kept for node in (~c, abs(literal))]
        """The clause or variable that a dart leaves; 0 at crossings and branches."""
        self._start: dict[int, int] = {}
        for node, around in (embed(kept) or {}).items():
            darts = [2 * e + (node > 0) for e in around]
            self._start[node] = darts[0]
            for i, dart in enumerate(darts):
                self._link(darts[i - 1], dart)
        for done, wire in enumerate(left_out):
            progress(f"routing wire {done + 1:,} of {len(left_out):,}")
            self._insert(wire)
            what = f"the drawing of the formula has at least {self.crossings:,} crossings"
            enforce("crossings", self.crossings, what)

    def uncrossed(self, definitions: Definitions) -> list[Clause]:
        """Equivalent clauses whose variable-clause graph is planar."""
        fresh = {e: definitions.any_of(self._literal[e]) for e in self._crossing}

        def carried(e: int) -> int:
            while e not in fresh and e in self._onward:
                e = self._onward[e]
            return fresh.get(e, self._literal[e])

        clauses = [
            tuple(carried(self._first[c, literal]) for literal in clause)
            for c, clause in enumerate(self._clauses)
        ]
        implications: list[list[Clause]] = [[] for _ in range(self.crossings)]
        for e, crossing in self._crossing.items():
            implications[crossing].append((-fresh[e], carried(self._onward[e])))
        for first, second in implications:
            clauses += crossover(first, second, definitions)
        return clauses

    def _link(self, dart: int, following: int) -> None:
        self._cw[dart], self._ccw[following] = following, dart

    def _place(self, dart: int, after: int) -> None:
        self._link(dart, self._cw[after])
        self._link(after, dart)
        self._node[dart] = self._node[after]

    def _segment(self, literal: int) -> int:
        self._literal.append(literal)
        for column in (self._cw, self._ccw, self._node):
            column += [0, 0]
        return len(self._literal) - 1

    def _face(self, start: int) -> Iterator[int]:
        yield start
        dart = self._ccw[start ^ 1]
        while dart != start:
            yield dart
            dart = self._ccw[dart ^ 1]

    def _route(self, wire: Wire) -> tuple[int, list[int], int, bool]:
        """A shortest way: its corner at the clause, the darts crossed, its last dart, and whether
        that is a corner of the variable rather than a wire to branch from."""
        c, literal = wire
        corners = [self._start[~c]]
        while self._cw[corners[-1]] != corners[0]:
            corners.append(self._cw[corners[-1]])
        queue, entered_by = deque((dart, -1) for dart in corners), dict[int, tuple[int, int]]()
        while True:
            entry = queue.popleft()
            if entry[0] in entered_by:
                continue
            darts = list(self._face(entry[0]))
            ends = [(d, True) for d in darts if self._node[d] == abs(literal)]
            ends += [(d, False) for d in darts if self._literal[d // 2] == literal]
            if ends:
                crossed = []
                while entry[1] >= 0:
                    crossed.append(entry[1])
                    entry = entered_by[entry[1]]
                return entry[0], crossed[::-1], *ends[0]
            entered_by.update(dict.fromkeys(darts, entry))
            queue.extend((d ^ 1, d) for d in darts if d ^ 1 not in entered_by)

    def _subdivide(self, dart: int) -> tuple[int, int]:
        """Put a node on a segment. Return its corners on the right and on the left of ``dart``."""
        e, back = dart // 2, dart | 1
        rest = self._segment(self._literal[e])
        self._place(2 * rest + 1, after=back)
        self._link(self._ccw[back], 2 * rest + 1)
        self._link(back, 2 * rest)
        self._link(2 * rest, back)
        self._node[back] = 0
        for table in (self._onward, self._crossing):
            if e in table:
                table[rest] = table.pop(e)
        self._onward[e] = rest
        return (back, 2 * rest) if dart % 2 else (2 * rest, back)

    def _insert(self, wire: Wire) -> None:
        corner, crossed, last, at_variable = self._route(wire)
        e = self._segment(wire[1])
        self._place(2 * e + 1, after=last if at_variable else self._subdivide(last)[0])
        if not at_variable:
            self._onward[e] = self._onward[last // 2]
        # Backwards from the end, so that no subdivision moves a dart that is still needed.
        for dart in reversed(crossed):
            near, far = self._subdivide(dart)
            self._place(2 * e, after=far)
            e, following = self._segment(wire[1]), e
            self._place(2 * e + 1, after=near)
            self._onward[e] = following
            self._crossing[e] = self._crossing[dart // 2] = self.crossings
            self.crossings += 1
        self._place(2 * e, after=corner)
        self._first[wire] = e


def _planar_part(wires: Sequence[Wire]) -> tuple[list[Wire], list[Wire]]:
    """A planar subgraph that spans each component, and the other wires."""
    from networkx.utils import UnionFind

    joined: UnionFind[int] = UnionFind()
    kept, rest, left_out = [], [], []
    for c, literal in wires:
        if joined[~c] == joined[abs(literal)]:
            rest.append((c, literal))
        else:
            joined.union(~c, abs(literal))
            kept.append((c, literal))
    for wire in rest:
        if len(wires) <= _TESTED and embed([*kept, wire]) is not None:
            kept.append(wire)
        else:
            left_out.append(wire)
    return kept, left_out
