"""A drawing in which every clause and every literal is a tree, and the moves that change it.

An *owner* is a clause ~c or a literal (see :func:`owner_of`). Its nodes have degree 3, unless it
has only one. A *strand* runs from node to node, straight through crossings, and is made of
segments, whose darts are d and ``d ^ 1``. A strand between two owners *connects* them, and either
may branch off it anywhere.
"""

from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from itertools import pairwise
from typing import NamedTuple

# What stands at a dart's tail, if no owner does. Two strands of one variable cross for free.
FREE, PAID = 0, 1
CROSSING = (FREE, PAID)
NONE = -1


def owner_of(literal: int) -> int:
    return 2 * abs(literal) + (literal < 0)


def literal_of(owner: int) -> int:
    return -(owner // 2) if owner % 2 else owner // 2


class Route(NamedTuple):
    """A way through the faces; each dart has the face that the way comes from on its right."""

    first: int
    crossed: list[int]
    last: int
    target: int


class Strands:
    def __init__(self, rotation: Mapping[int, Sequence[int]]) -> None:
        """Start from a plane graph, given as the clockwise neighbours of each owner."""
        self.cw: list[int] = []
        self._ccw: list[int] = []
        self.at: list[int] = []
        """The owner of the node that a dart leaves, or the kind of crossing."""
        self.toward: list[int] = []
        """The owner of the node at which a dart's strand ends."""
        self.start: dict[int, int] = {}
        """A dart at each owner that is drawn."""
        self._spare: list[int] = []
        self.cost = 0
        """The crossings that are not free."""
        self.work = 0
        """Roughly the darts visited so far: a measure of time that all machines share."""
        darts: dict[tuple[int, int], int] = {}
        for a, around in rotation.items():
            for b in around:
                if (a, b) not in darts:
                    darts[a, b] = self._segment(a, b)
                    darts[b, a] = darts[a, b] ^ 1
            fan = [darts[a, b] for b in around]
            while len(fan) > 3:
                inner = self._segment(a, a)
                self._node(a, inner ^ 1, *fan[-2:])
                fan[-2:] = [inner]
            if fan:
                self._node(a, *fan)
                self.start[a] = fan[0]

    def copy(self) -> "Strands":
        self.work += len(self.cw) // 10
        twin = copy(self)
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        return twin

    def around(self, dart: int) -> list[int]:
        """The darts of a node or crossing, clockwise from ``dart``."""
        darts = [dart]
        while (following := self.cw[darts[-1]]) != dart:
            darts.append(following)
        return darts

    def strand(self, dart: int) -> list[int]:
        """The darts from ``dart`` on to the next node."""
        darts, at, cw = [dart], self.at, self.cw
        while at[dart ^ 1] in CROSSING:
            dart = cw[cw[dart ^ 1]]
            darts.append(dart)
        return darts

    def tree(self, owner: int, root: int | None = None) -> Iterator[list[int]]:
        """The strands of an owner, each directed away from the node of the dart ``root``."""
        if owner not in self.start:
            return
        waiting = self.around(self.start[owner] if root is None else root)
        for dart in waiting:
            strand = self.strand(dart)
            self.work += 4 + len(strand)
            yield strand
            if self.toward[dart] == owner:
                waiting += self.around(strand[-1] ^ 1)[1:]

    def connections(self, owner: int) -> dict[int, list[int]]:
        """The strand to each of the owners that this one is connected to."""
        return {self.toward[s[0]]: s for s in self.tree(owner) if self.toward[s[0]] != owner}

    def sides(self, owner: int, luck: float) -> list[int]:
        """The darts of an owner's strands; ``luck``, from 0 to 1, says which comes first."""
        darts = [d ^ side for strand in self.tree(owner) for d in strand for side in (0, 1)]
        cut = int(luck * len(darts))
        return darts[cut:] + darts[:cut]

    def route(self, source: int, targets: Collection[int], luck: float) -> Route | None:
        """A cheapest way to the nearest target, if there is any; ``luck`` breaks the ties."""
        if not any(target in self.start for target in targets):
            return None
        toward, ccw = self.toward, self._ccw
        variable = _variable(source, min(targets))
        queue = deque((dart, NONE) for dart in self.sides(source, luck))
        entered_by: dict[int, tuple[int, int]] = {}
        while queue:
            entry = queue.popleft()
            dart = entry[0]
            while dart not in entered_by:
                entered_by[dart] = entry
                ahead, behind = toward[dart], toward[dart ^ 1]
                if ahead in targets or behind in targets:
                    self.work += len(entered_by)
                    crossed = []
                    while entry[1] != NONE:
                        crossed.append(entry[1])
                        entry = entered_by[entry[1]]
                    target = ahead if ahead in targets else behind
                    return Route(entry[0], crossed[::-1], dart, target)
                # To cross the source's own tree would be free, and would tangle it without end.
                if dart ^ 1 not in entered_by and ahead != source != behind:
                    if (ahead if ahead > behind else behind) >> 1 == variable:
                        queue.appendleft((dart ^ 1, dart))
                    else:
                        queue.append((dart ^ 1, dart))
                dart = ccw[dart ^ 1]
        self.work += len(entered_by)
        return None

    def connect(self, source: int, route: Route) -> None:
        """Draw a strand along a route. An end is ``NONE`` where its owner is not drawn yet."""
        target = route.target
        darts = [self._segment(source, target) for _ in range(len(route.crossed) + 1)]
        for crossed, (before, after) in zip(route.crossed, pairwise(darts), strict=True):
            onward = self._split(crossed)
            self._node(FREE, onward, before ^ 1, crossed ^ 1, after)
            self._price(after)
        self._branch(source, route.first, darts[0])
        self._branch(target, route.last, darts[-1] ^ 1)
        self._settle(source)
        self._settle(target)

    def disconnect(self, a: int, b: int) -> None:
        self._erase(self.connections(a)[b])
        self._settle(a)
        self._settle(b)

    def _segment(self, tail: int, head: int) -> int:
        if not self._spare:
            self._spare.append(len(self.cw))
            for column in (self.cw, self._ccw, self.at, self.toward):
                column += (NONE, NONE)
        dart = self._spare.pop()
        self.toward[dart], self.toward[dart ^ 1] = head, tail
        return dart

    def _release(self, dart: int) -> None:
        self.cw[dart] = self.cw[dart ^ 1] = NONE
        self._spare.append(dart)

    def _node(self, owner: int, *darts: int) -> None:
        before = darts[-1]
        for dart in darts:
            self.cw[before], self._ccw[dart], self.at[dart] = dart, before, owner
            before = dart

    def _replace(self, old: int, new: int) -> None:
        """Put a dart in another's place at its node."""
        owner = self.at[old]
        self._node(owner, new, *self.around(old)[1:])
        if self.start.get(owner) == old:
            self.start[owner] = new

    def _split(self, dart: int) -> int:
        """Cut a segment in two, and return the dart that continues ``dart``."""
        onward = self._segment(self.toward[dart ^ 1], self.toward[dart])
        self._replace(dart ^ 1, onward ^ 1)
        return onward

    def _relabel(self, dart: int) -> None:
        strand = self.strand(dart)
        for d in strand:
            self.toward[d], self.toward[d ^ 1] = self.at[strand[-1] ^ 1], self.at[dart]
        for d in strand[1:]:
            self._price(d)

    def _price(self, dart: int) -> None:
        """Settle whether the crossing at a dart's tail is free."""
        one, other = (_variable(self.toward[d], self.toward[d ^ 1]) for d in (dart, self.cw[dart]))
        kind = FREE if one and one == other else PAID
        if kind != self.at[dart]:
            self.cost += kind - self.at[dart]
            self._node(kind, *self.around(dart))

    def _branch(self, owner: int, dart: int, new: int) -> None:
        """Let ``new`` leave a new node of ``owner`` to the right of ``dart``."""
        if dart == NONE:
            self._node(owner, new)
            self.start[owner] = new
            return
        onward = self._split(dart)
        self._node(owner, onward, new, dart ^ 1)
        self._relabel(onward)
        self._relabel(dart ^ 1)

    def _settle(self, owner: int) -> None:
        """Remove the node at an owner's start if it has stopped being a branch."""
        darts = self.around(self.start[owner]) if owner in self.start else []
        inner = [d for d in darts if self.toward[d] == owner]
        if inner and len(darts) == 1:
            self._erase(self.strand(inner[0]))
        elif inner and len(darts) == 2:
            self.start[owner] = self.strand(inner[0])[-1] ^ 1
            self._smooth(inner[0])
            self._relabel(self.start[owner])

    def _smooth(self, dart: int) -> None:
        """Remove a node of degree 2: ``dart`` moves to the far end of the other segment."""
        other = self.cw[dart]
        self._replace(other ^ 1, dart)
        self._release(other)

    def _erase(self, strand: list[int]) -> None:
        loose = []
        for dart in (d ^ side for d in strand for side in (0, 1)):
            owner, rest = self.at[dart], self.around(dart)[1:]
            if rest:
                self._node(owner, *rest)
            if owner in CROSSING:
                self.cost -= owner == PAID and len(rest) == 3
                loose += rest
            elif rest:
                self.start[owner] = rest[0]
            else:
                del self.start[owner]
        for dart in strand:
            self._release(dart)
        for dart in loose:
            while self.cw[dart] != NONE and self.at[dart] in CROSSING:
                if len(self.around(dart)) == 4:
                    break
                self._smooth(dart)


def _variable(a: int, b: int) -> int:
    """The variable that a strand between two owners carries; 0 inside a clause."""
    return max(a, b, 0) // 2
