"""Cost tables and the merging step (Section 4.2 of the paper).

An interface is packed into one integer, with a field of bits for each sum. A sum keeps its field
from the leaves up to the node that completes it, so merging two interfaces is one addition, and
the top bit of each field checks all ranges at once.
"""

import math
from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kandinsky.solvers.dp.edges import Choice, Leaf, Sum
from kandinsky_base.clock import Deadline, progress
from kandinsky_base.limits import enforce

_ORIGIN_BITS = 56
_ORIGIN = 2**_ORIGIN_BITS - 1
# Generous sizes in CPython: an entry while its table is built or joined, and a choice for an edge.
_ENTRY_BYTES, _CHOICE_BYTES = 400, 320
_PAIRS_PER_CHECK = 20_000


class Table(NamedTuple):
    """The least excess of each packed interface."""

    interfaces: list[int]
    excess: list[int]


class Part(NamedTuple):
    """What a subgraph adds to a sum, counted from the least that its edges can add."""

    edges: int
    most: int
    centre: float


class Step(NamedTuple):
    """The masks of one merging step."""

    exact: int
    """The fields that must now equal ``wanted``."""
    wanted: int
    guards: int
    under: int
    """Adding this sets the guard bit of each field that is high enough."""
    over: int
    """Adding this sets the guard bit of each field that is too high."""
    priced: list[tuple[int, int]]
    """The bit of each completed flag, and the excess if it is 0."""
    done: int
    """The fields of all completed sums."""


class Infeasible(Exception):
    """Some table is empty."""


class Sweep:
    """One bottom-up pass that keeps the entries of excess at most ``gap``.

    ``merges`` is the tree over ``leaves``, whose inner nodes are numbered from ``first_inner``.
    The ``open_sums`` are never completed. A ``radius`` keeps each sum that close to the
    fractional optimum, which makes the pass a heuristic.
    """

    def __init__(
        self,
        sums: Sequence[Sum],
        merges: Sequence[tuple[int, int]],
        first_inner: int,
        gap: int,
        deadline: Deadline,
        radius: int | None = None,
        open_sums: Sequence[int] = (),
    ) -> None:
        self._sums, self._gap, self._deadline, self._radius = sums, gap, deadline, radius
        self._children = dict(enumerate(merges, first_inner))
        self._open = open_sums
        self._leaves: dict[int, Leaf] = {}
        self._origins: dict[int, tuple[array[int], int]] = {}
        self._bytes = 0
        self.largest = 0
        """The most entries in one table."""

    def run(self, leaves: Iterable[tuple[int, Leaf]]) -> Table:
        """The table of the root. Raises :class:`Infeasible` if it is empty."""
        self._load(leaves)
        self._root = max(self._children or self._leaves)
        order, stack = [], [self._root]
        while stack:
            order.append(stack.pop())
            stack += self._children.get(order[-1], ())
        self._lay_out(order)
        tables: dict[int, Table] = {}
        for count, node in enumerate(reversed(order)):
            if count % 256 == 0:
                progress(f"table {count:,} of {len(order):,}, largest {self.largest:,} entries")
            if node in self._children:
                first, second = (tables.pop(child) for child in self._children[node])
                self._bytes -= (len(first.excess) + len(second.excess)) * _ENTRY_BYTES // 4
            else:
                first, second = Table([0], [0]), self._packed(node)
            tables[node] = self._merge(node, first, second)
        return tables[self._root]

    def choices(self, entry: int) -> dict[int, Choice]:
        """Trace an entry of the root's table back to a choice for each edge."""
        chosen, stack = {}, [(self._root, entry)]
        while stack:
            node, entry = stack.pop()
            origins, width = self._origins[node]
            if node in self._children:
                stack += zip(self._children[node], divmod(origins[entry], width), strict=True)
            else:
                chosen[node] = self._leaves[node].choices[origins[entry]]
        return chosen

    def value(self, interface: int, index: int) -> int:
        """The total of an open sum in an interface of the root."""
        return (interface >> self._shift[index] & (1 << self._bits) - 1) + self._least[index]

    def _load(self, leaves: Iterable[tuple[int, Leaf]]) -> None:
        count = len(self._sums)
        self._least, self._most, self._edges = [0] * count, [0] * count, [0] * count
        self._floors: dict[int, list[int]] = {}
        self._parts: dict[int, dict[int, Part]] = {}
        for e, leaf in leaves:
            if not leaf.choices:
                raise Infeasible
            self._leaves[e] = leaf
            self._bytes += _CHOICE_BYTES * len(leaf.choices)
            self._check_limits(0)
            columns = list(zip(*leaf.values, strict=True))
            floors = self._floors[e] = list(map(min, columns))
            parts = self._parts[e] = {}
            for i, low, column, centre in zip(leaf.sums, floors, columns, leaf.centre, strict=True):
                parts[i] = Part(1, max(column) - low, centre - low)
                self._least[i] += low
                self._most[i] += parts[i].most
                self._edges[i] += 1
        for index in self._open:
            self._edges[index] += 1
        self._bits = max(self._most).bit_length() + 1

    def _lay_out(self, order: list[int]) -> None:
        """Find the sums that each node adds up, and give each a field that is free below it."""
        self._added: dict[int, dict[int, Part]] = {}
        self._below: dict[int, tuple[int, ...]] = {}
        below = self._below
        for node in reversed(order):
            if node in self._children:
                parts, other = (self._parts.pop(child) for child in self._children[node])
                added = {}
                for i in parts.keys() & other.keys():
                    a, b = parts[i], other[i]
                    added[i] = Part(a.edges + b.edges, a.most + b.most, a.centre + b.centre)
                parts |= other | added
            else:
                added, parts = self._parts[node], dict(self._parts[node])
            for i, part in added.items():
                if part.edges == self._edges[i]:
                    del parts[i]
            self._added[node], self._parts[node], below[node] = added, parts, tuple(parts)
        self._deadline.check()
        self._shift = {i: place * self._bits for place, i in enumerate(below[self._root])}
        for node in order:
            taken, shift = {self._shift[i] for i in below[node]}, 0
            for i in self._added[node]:
                if i not in self._shift:
                    while shift in taken:
                        shift += self._bits
                    self._shift[i] = shift
                    shift += self._bits

    def _packed(self, e: int) -> Table:
        leaf = self._leaves[e]
        shifts = [self._shift[i] for i in leaf.sums]
        floor = sum(map(int.__lshift__, self._floors[e], shifts))
        packed = [sum(map(int.__lshift__, values, shifts)) - floor for values in leaf.values]
        return Table(packed, leaf.excess)

    def _step(self, node: int) -> Step:
        """Bound each sum by what the rest of the graph can still add: this is the paper's ρ."""
        exact = wanted = guards = under = over = done = 0
        priced, guard, radius = [], 1 << self._bits - 1, self._radius
        for i, part in self._added.pop(node).items():
            rule, shift, least = self._sums[i], self._shift[i], self._least[i]
            low = max(rule.low - least - (self._most[i] - part.most), 0)
            high = min(rule.high - least, part.most)
            if radius is not None and not rule.flag:
                low = max(low, math.floor(part.centre + 1e-3) - radius)
                high = min(high, math.ceil(part.centre - 1e-3) + radius)
            if low > high:
                raise Infeasible
            guards |= guard << shift
            under |= guard - low << shift
            over |= guard - 1 - high << shift
            if low == high:
                exact |= guard - 1 << shift
                wanted |= low << shift
            if part.edges == self._edges[i]:
                done |= guard - 1 << shift
                if rule.price and least < rule.high:
                    priced.append((1 << shift, rule.price))
        return Step(exact, wanted, guards, under, over, priced, done)

    def _merge(self, node: int, first: Table, second: Table) -> Table:
        """The merging step. Only pairs that agree on the completed faces and vertices meet."""
        exact, wanted, guards, under, over, priced, done = self._step(node)
        gap, width, keep = self._gap, len(second.excess), ~done
        groups: dict[int, list[tuple[int, int, int]]] = {}
        for entry in sorted(zip(second.excess, second.interfaces, range(width), strict=True)):
            groups.setdefault(wanted - (entry[1] & exact), []).append(entry)
        best: dict[int, int] = {}
        surcharges: dict[int, int] = {}
        pairs = _PAIRS_PER_CHECK
        for i, (one, spent) in enumerate(zip(*first, strict=True)):
            group = groups.get(one & exact, ())
            pairs += len(group)
            if pairs >= _PAIRS_PER_CHECK:
                pairs = 0
                self._check_limits(len(best) + width + len(first.excess))
            for excess, other, j in group:
                excess += spent
                if excess > gap:
                    break
                both = one + other
                if (both + over) & guards or (both + under) & guards != guards:
                    continue
                if priced:
                    flags = both & done
                    if flags not in surcharges:
                        surcharges[flags] = sum(price for bit, price in priced if not flags & bit)
                    excess += surcharges[flags]
                    if excess > gap:
                        continue
                both &= keep
                offer = excess << _ORIGIN_BITS | i * width + j
                if best.setdefault(both, offer) > offer:
                    best[both] = offer
        if not best:
            raise Infeasible
        best = self._undominated(node, best)
        self.largest = max(self.largest, len(best))
        self._origins[node] = array("q", [offer & _ORIGIN for offer in best.values()]), width
        self._bytes += len(best) * (8 + _ENTRY_BYTES // 4)
        return Table(list(best), [offer >> _ORIGIN_BITS for offer in best.values()])

    def _undominated(self, node: int, best: dict[int, int]) -> dict[int, int]:
        """Drop each entry that has no fewer bends than its twin with one better flag."""
        beaten: set[int] = set()
        for i in self._below.pop(node) if len(best) > 1 else ():
            if self._sums[i].flag:
                self._deadline.check()
                bit, price = 1 << self._shift[i], self._sums[i].price << _ORIGIN_BITS
                beaten.update(
                    key
                    for key, offer in best.items()
                    if key & bit
                    and key - bit in best
                    and best[key - bit] + price <= offer | _ORIGIN
                )
        for key in beaten:
            del best[key]
        return best

    def _check_limits(self, entries: int) -> None:
        self._deadline.check()
        need = self._bytes + entries * _ENTRY_BYTES
        enforce("memory", need, "the tables of the dynamic program need more memory")
