"""The cost tables of single edges, which are the leaves of the decomposition.

Each part of an interface is a *sum* to which edges contribute: the rotation in a face, the angles
at a vertex, and the 0° flags at a corner. An edge also chooses the angle after each of its darts,
so a shared rotation is fixed on one side before the merging step that checks it. At a corner, one
edge adds 1 if it leaves a 0° angle unpaid, the other adds 1 if its flag is false, and property (5)
says that the sum is at most 1.
"""

from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from kandinsky.instance import Instance
from kandinsky.plane import Ints
from kandinsky.solvers.dp.prices import Prices


class End(NamedTuple):
    """A choice at a dart's tail."""

    angle: int
    close: int
    tip: bool = False
    """The angle is claimed as the tip of an empty face."""

    @property
    def unpaid(self) -> bool:
        """The angle is 0°, and the next edge must bend for it."""
        return self.angle == 0 and self.close != -1 and not self.tip


# A left close bend that pays for no 0° angle may as well be a middle bend.
_ENDS = [End(a, c) for a in range(5) for c in (0, 1)] + [End(0, -1), End(0, 0, True)]
_ANGLE, _CLOSE, _TIP = np.array(_ENDS).T
_UNPAID = np.array([end.unpaid for end in _ENDS])
_NEVER = 2**60
_PROPAGATION_ROUNDS = 200

_Number = TypeVar("_Number", int, float)
Choice = tuple[End, End, int]
"""Both ends of an edge, and its middle rotation."""


class Sum(NamedTuple):
    """A constraint ``low <= total <= high``; each unit below ``high`` adds ``price`` of excess."""

    low: int
    high: int
    price: int = 0
    flag: bool = False
    """Less is never worse."""


class Leaf(NamedTuple):
    """The choices for one edge, each with what it adds to ``sums`` and with its excess."""

    sums: list[int]
    values: list[list[int]]
    excess: list[int]
    choices: list[Choice]
    centre: list[float]
    """What the fractional optimum adds."""


class Edges:
    """The priced choices of all edges. Every representation costs ``bound`` plus its excess.

    No angle is chosen at the ``undecided`` corners; their sums tell the 0° flags instead.
    """

    def __init__(self, instance: Instance, prices: Prices, undecided: Collection[int] = ()) -> None:
        graph = instance.graph
        self.instance, self.prices, self._undecided = instance, prices, undecided
        self._orthogonal = instance.problem != "kandinsky"
        self.first_vertex, self.first_corner = graph.face_count, graph.face_count + graph.n
        self._turns = np.where(np.arange(graph.face_count) == graph.outer_face, -4, 4)
        self.sums = [
            *map(Sum, self._turns.tolist(), self._turns.tolist()),
            *[Sum(4, 4)] * graph.n,
            *(Sum(0, 1, price, flag=True) for price in prices.corner.tolist()),
        ]
        self.first_veto = len(self.sums)
        self._roles: dict[int, list[tuple[int, str, int]]] = {}
        tips = self._add_empty_faces()

        here = prices.face[graph.face]
        across = here[np.arange(2 * graph.m) ^ 1]
        cost = (
            prices.bend * np.abs(_CLOSE)
            + np.outer(here, 2 - _ANGLE + _CLOSE)
            - np.outer(across, _CLOSE)
            + np.outer(prices.vertex[graph.tail], _ANGLE)
            + np.outer(prices.corner, _UNPAID)
            + np.outer(prices.corner[graph.ccw], _CLOSE != 1)
        )
        cost[~self._allowed(tips)] = _NEVER
        least = cost.min(axis=1)
        self._excess = cost - least[:, None]
        self._middle_cost = prices.bend * (not self._orthogonal) + here - across
        self.bound = sum(least.tolist()) - sum((prices.face * self._turns).tolist())
        self.bound -= 4 * sum(prices.vertex.tolist())
        self.bound -= sum(rule.price for rule in self.sums)
        # Vetoes tie the two ends of an edge together, so its cheapest choice may cost more.
        self._floor = np.zeros(graph.m, np.int64)
        for e in self._roles if prices.veto is not None else ():
            self._floor[e] = min(excess for _, excess in self._choices(e, _NEVER // 2, range(1)))
        self.bound += sum(self._floor.tolist())

    def _add_empty_faces(self) -> list[int]:
        """Give each possible tip two sums, by which its other edges can veto its claim."""
        graph, veto = self.instance.graph, self.prices.veto
        if not self.instance.empty_faces:
            return []
        triangle = np.bincount(graph.face)[graph.face] == 3
        tips: list[int] = np.flatnonzero(triangle & (graph.face != graph.outer_face)).tolist()
        for down in tips:
            base = int(graph.face_next[down])
            for role, dart in (("base", base), ("up", int(graph.face_next[base]))):
                self._roles.setdefault(down // 2, []).append((len(self.sums), "down", down % 2))
                self._roles.setdefault(dart // 2, []).append((len(self.sums), role, dart % 2))
                price = 0 if veto is None else veto.item(len(self.sums) - self.first_veto)
                self.sums.append(Sum(0, 1, price, flag=True))
        return tips

    def _allowed(self, tips: list[int]) -> np.ndarray:
        allowed = np.tile(_TIP == 0, (2 * self.instance.graph.m, 1))
        allowed[tips] = True
        if self._orthogonal:
            fixed = self.instance.required_angles[:, None]
            allowed &= (_ANGLE > 0) & (_CLOSE == 0) & ((fixed == 0) | (fixed == _ANGLE))
        if self.instance.max_bends == 0:
            allowed &= _CLOSE == 0
        allowed[list(self._undecided)] = (_ANGLE == 0) & (_TIP == 0)
        return allowed

    def leaves(
        self, budget: int, radius: int | None = None, edges: Collection[int] | None = None
    ) -> Iterator[Leaf]:
        """The choices that fit ``budget``, for all edges or for the subgraph ``edges``.

        With a ``radius``, middle bends stay that close to the fractional optimum.
        """
        graph, point = self.instance.graph, self.prices.point
        gap = min(budget * self.prices.bend - self.bound, _NEVER // 2)
        room = gap + np.repeat(self._floor, 2)
        usable = self._excess <= room[:, None]
        # Whatever the angles and close bends, an acyclic flow of middle bends is no larger.
        ever, cost = min(budget, 6 * graph.m + 8), self._middle_cost
        most = np.where(cost > 0, np.minimum(room // np.maximum(cost, 1), ever), ever)
        if self._orthogonal:
            most = np.repeat(self.instance.required_bends, 2).astype(np.int64)
        elif self.instance.max_bends is not None:
            most = np.minimum(most, min(ever, self.instance.max_bends))
        if radius is not None and point is not None:
            most = np.minimum(most, np.ceil(point[2] + radius - 1e-3).astype(np.int64))
        if edges is None:
            most = self._rotation_bounds(usable, most)
        centre = np.zeros((3, 2 * graph.m)) if point is None else point
        for e in range(graph.m) if edges is None else edges:
            darts = slice(2 * e, 2 * e + 2)
            forth, back = most[darts].tolist()
            yield self._leaf(e, gap, range(-back, forth + 1), centre[:, darts].tolist())

    def straight_leaves(self) -> list[Leaf]:
        """All choices without middle bends."""
        nowhere = [[0.0, 0.0]] * 3
        return [self._leaf(e, _NEVER // 2, range(1), nowhere) for e in range(self.instance.graph.m)]

    def _rotation_bounds(self, usable: np.ndarray, most: Ints) -> Ints:
        """Tighten the greatest middle rotation along each dart by what its face can make up."""
        graph = self.instance.graph
        twin, face = np.arange(2 * graph.m) ^ 1, graph.face
        own, other = 2 - _ANGLE + _CLOSE, -_CLOSE
        low = np.where(usable, own, 9).min(1) + np.where(usable, other, 9).min(1)[twin]
        high = np.where(usable, own, -9).max(1) + np.where(usable, other, -9).max(1)[twin]
        for _ in range(_PROPAGATION_ROUNDS):
            rise = (self._turns - np.bincount(face, low - most[twin])).astype(np.int64)
            fall = (np.bincount(face, high + most) - self._turns).astype(np.int64)
            tighter = np.minimum(most, np.minimum(rise[face], fall[face][twin]) - most[twin])
            if (tighter == most).all() or (tighter + tighter[twin] < 0).any():
                return np.asarray(tighter)
            most = tighter
        return most

    def _leaf(self, e: int, gap: int, middles: range, point: list[list[float]]) -> Leaf:
        graph, darts = self.instance.graph, (2 * e, 2 * e + 1)
        roles = self._roles.get(e, [])
        touched = [
            *(graph.face.item(d) for d in darts),
            *(self.first_vertex + graph.tail.item(d) for d in darts),
            *(self.first_corner + d for d in darts),
            *(self.first_corner + graph.ccw.item(d) for d in darts),
            *(index for index, _, _ in roles),
        ]
        sums = list(dict.fromkeys(touched))
        places = [sums.index(index) for index in touched]

        # An undecided corner is listed with the angle 0, but adds no rotation.
        flat, flat_back = (0 if d in self._undecided else 2 for d in darts)
        (angle, angle_back), (close, close_back), (turn, _) = point
        turn += close - close_back
        centre = _gathered(places, [2 - angle + turn, 2 - angle_back - turn, angle, angle_back])
        leaf = Leaf(sums, [], [], [], centre)
        for choice, excess in self._choices(e, gap, middles):
            u, v, middle = choice
            turn = middle + u.close - v.close
            parts = [flat - u.angle + turn, flat_back - v.angle - turn, u.angle, v.angle]
            parts += u.unpaid, v.unpaid, u.close != 1, v.close != 1
            parts += (_empty_face_part(choice, role, side) for _, role, side in roles)
            leaf.values.append(parts if len(sums) == len(touched) else _gathered(places, parts))
            leaf.excess.append(excess)
            leaf.choices.append(choice)
        return leaf

    def _choices(self, e: int, gap: int, middles: range) -> Iterator[tuple[Choice, int]]:
        floor, roles = self._floor.item(e), self._roles.get(e, ())
        first, second = (
            [(end, excess) for end, excess in zip(_ENDS, row, strict=True) if excess - floor <= gap]
            for row in self._excess[2 * e : 2 * e + 2].tolist()
        )
        right, left = self._middle_cost[2 * e : 2 * e + 2].tolist()
        limit = self.instance.max_bends
        bends = self.instance.bends
        for middle in middles:
            if bends is not None and abs(middle) != bends[e]:
                continue
            base = (middle * right if middle > 0 else -middle * left) - floor
            for (u, one), (v, other) in product(first, second):
                choice, excess = (u, v, middle), base + one + other
                for index, role, side in roles:
                    part = _empty_face_part(choice, role, side)
                    excess += part * self.sums[index].price if part < 2 else _NEVER
                if excess <= gap and (
                    limit is None or abs(middle) + abs(u.close) + abs(v.close) <= limit
                ):
                    yield choice, excess


def _gathered(places: list[int], parts: list[_Number]) -> list[_Number]:
    """Add up the parts that go to one sum, as on both sides of a bridge."""
    totals: list[_Number] = [0] * (max(places) + 1)
    for place, part in zip(places, parts, strict=False):
        totals[place] += part
    return totals


def _empty_face_part(choice: Choice, role: str, side: int) -> int:
    """1 for a claim to be a tip, or a shape that vetoes it; 2 for a claim in the wrong shape."""
    near, far, middle = choice
    if side:
        near, far = far, near
    shape = near.angle, near.close, middle, far.close
    if role == "down":
        return near.tip * (1 if shape == (0, 0, 0, 1) else 2)
    return shape != (0, -1 if role == "up" else 0, 0, 0)
