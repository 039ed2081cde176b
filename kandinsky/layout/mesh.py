"""Orthogonal representations of degree 4, their refinement to rectangles, and first coordinates.

Directions are 0 north, 1 east, 2 south and 3 west, so a right turn adds 1.
"""

from collections.abc import Iterable

import numpy as np

from kandinsky.plane import Ints

NONE = -1


class Mesh:
    """Nodes with one slot for each direction. The slots fix both the embedding and the shape."""

    def __init__(self, nodes: int) -> None:
        self.slots = [NONE] * (4 * nodes)

    def __len__(self) -> int:
        return len(self.slots) // 4

    def copy(self) -> "Mesh":
        twin = Mesh(0)
        twin.slots = self.slots.copy()
        return twin

    def link(self, a: int, direction: int, b: int) -> None:
        self.slots[4 * a + direction % 4] = b
        self.slots[4 * b + (direction + 2) % 4] = a

    def grow(self, a: int, direction: int) -> int:
        """A new node next to ``a``; it subdivides the link in that direction, if there is one."""
        new, beyond = len(self), self.slots[4 * a + direction % 4]
        self.slots += [NONE] * 4
        self.link(a, direction, new)
        if beyond != NONE:
            self.link(new, direction, beyond)
        return new

    def turn(self, node: int, heading: int) -> int:
        """How a walk with its face on the right turns on reaching ``node``: from 1 down to -2."""
        for turn in (1, 0, -1):
            if self.slots[4 * node + (heading + turn) % 4] != NONE:
                return turn
        return -2

    def outer_corners(self, node: int, heading: int) -> list[tuple[int, int]]:
        """The reflex corners, as node and arriving heading, of the face of a link."""
        corners, start = [], (node, heading % 4)
        while True:
            node = self.slots[4 * node + heading % 4]
            turn = self.turn(node, heading)
            if turn < 0:
                corners.append((node, heading))
            heading += turn
            if (node, heading % 4) == start:
                return corners

    def enclose(self, node: int, heading: int) -> None:
        """Put a frame around the mesh and tie it to a reflex corner of the outer face."""
        first = last = self.grow(node, heading)
        for turn in (1, 2, 3, 4):
            last = self.grow(last, heading + turn)
        self.link(last, heading + 1, first)

    def refine(self, nodes: Iterable[int]) -> None:
        """Cut the faces at the reflex corners of these nodes into rectangles, in linear time."""
        for node in nodes:
            for heading in range(4):
                arrives = self.slots[4 * node + (heading + 2) % 4] != NONE
                if arrives and self.turn(node, heading) < 0:
                    self._cut(node, heading)

    def _cut(self, node: int, heading: int) -> None:
        """Prolong the link into a reflex corner to the first link that lies across its way."""
        waiting: list[tuple[int, int]] = []
        while True:
            turn = self.turn(node, heading)
            waiting += [(node, heading - i) for i in range(-turn)]
            heading += turn
            while waiting and waiting[-1][1] + 1 == heading:
                node = self.grow(node, heading)
                self.link(*waiting.pop(), node)
            if not waiting:
                return
            node = self.slots[4 * node + heading % 4]

    def coordinates(self) -> Ints:
        """The least ``[x, y]`` of each node, once all faces are rectangles."""
        north, east, south, west = (self.slots[direction::4] for direction in range(4))
        return np.array([_ranks(east, south, north), _ranks(north, west, east)], np.int64).T


def _ranks(ahead: list[int], before: list[int], after: list[int]) -> list[int]:
    """Longest paths along ``ahead``. A node is level with those ``before`` and ``after`` it."""
    line, later = [0] * len(ahead), list[list[int]]()
    for node, previous in enumerate(before):
        if previous == NONE:
            later.append([])
            while node != NONE:
                line[node], node = len(later) - 1, after[node]
    rank, missing = [0] * len(later), [0] * len(later)
    for a, node in zip(line, ahead, strict=True):
        if node != NONE:
            later[a].append(line[node])
            missing[line[node]] += 1
    ready = [a for a, count in enumerate(missing) if not count]
    for a in ready:
        for b in later[a]:
            if rank[b] <= rank[a]:
                rank[b] = rank[a] + 1
            missing[b] -= 1
            if not missing[b]:
                ready.append(b)
    return [rank[a] for a in line]
