"""A representation as a choice for each edge and each corner, priced by the LP.

An edge chooses its bends. A corner is paid for by one close bend and has 0°, or it chooses a wider
angle. The sums are the rotation in each face, the angles at each vertex, and the payments at each
corner, which are 1 with the corner's own.
"""

import numpy as np

from kandinsky.decomposition.elimination import Elimination
from kandinsky.plane import Ints, PlaneGraph
from kandinsky.programs.assembly import MOST_COST, Parts
from kandinsky.programs.bounds import SCALE, Certificate, narrowed
from kandinsky.programs.presolve import residual
from kandinsky.programs.program import Floats
from kandinsky.representation import Representation
from kandinsky.solvers.annealing.relaxation import PackingRelaxation
from kandinsky_base import LimitError

_OPTIONS_AN_EDGE = 500


class Tree:
    """Part ``e < m`` is an edge, and part ``m + d`` a corner. It joins the smaller of its regions
    just before they meet. ``sums`` are rows of the relaxation."""

    def __init__(self, graph: PlaneGraph, elimination: Elimination) -> None:
        m, darts = graph.m, np.arange(2 * graph.m)
        node, merges = list(range(m)), list[tuple[int, int]]()

        def join(a: int, b: int) -> int:
            merges.append((a, b))
            return 3 * m + len(merges) - 1

        for d in np.flatnonzero(graph.cw // 2 == darts // 2).tolist():
            node[d // 2] = join(node[d // 2], m + d)
        for (a, b), corners in zip(elimination.merges, elimination.closed, strict=True):
            smaller = node[a]
            for d in corners:
                smaller = join(smaller, m + d)
            node.append(join(smaller, node[b]))
        self.merges = np.array(merges)

        face, vertex = graph.face, graph.face_count + graph.tail
        corner = graph.face_count + graph.n + darts
        ends = [face, corner, corner[graph.ccw]]
        self.sums: Ints = np.vstack(
            [
                np.column_stack([end[side::2] for end in ends for side in (0, 1)]),
                np.column_stack([face, vertex, *[corner] * 4]),
            ]
        )


class Choices:
    """The ``parts`` of all representations with at most ``bends`` bends.

    Such a one has ``least_bends(cost)`` or more, and its cost is within ``budget``.
    """

    def __init__(
        self, relaxation: PackingRelaxation, tree: Tree, certificate: Certificate, bends: int
    ) -> None:
        graph, program, rows = relaxation.graph, relaxation.program, relaxation.rows
        self._relaxation, self._tree, self.parts = relaxation, tree, None
        if (rest := residual(narrowed(program, certificate, bends))) is None:
            return
        edge, self._bends = _bends_of_edges(relaxation, rest.lifted(rest.program.high))
        corner, self._angles = np.divmod(np.arange(10 * graph.m), 5)
        owner = np.append(edge, graph.m + corner)
        values = np.vstack([_of_edges(*self._bends.T), _of_corners(self._angles)], dtype=np.int32)

        # The row of a vertex is taken together with those of its corners.
        price, totals = (v[: rows["corner"].stop].copy() for v in (certificate[0], program.bound))
        price[rows["corner"]] -= price[rows["vertex"]][graph.tail]
        totals[rows["vertex"]] = 4
        cost = -np.einsum("ij,ij->i", values, price[tree.sums][owner])
        cost[: len(edge)] += SCALE * np.abs(self._bends).sum(axis=1)
        least = np.minimum.reduceat(cost, np.flatnonzero(np.diff(owner, prepend=-1)))
        cost -= least[owner]
        self._bound: int = sum(least.tolist()) + sum((price * totals).tolist())
        if (gap := bends * SCALE - self._bound) >= 0:
            # Costs are rounded down, so that nothing within the gap is lost.
            self.unit: int = max(gap, SCALE) // MOST_COST + 1
            self.budget, self._kept = gap // self.unit, np.flatnonzero(cost <= gap)
            kept = (v[self._kept] for v in (owner, values, cost // self.unit))
            self.parts = Parts(tree.sums, totals, *kept)

    def least_bends(self, cost: int) -> int:
        return -(-(self._bound + cost * self.unit) // SCALE)

    def representation(self, options: Ints) -> Representation:
        of_edges, of_corners = np.split(self._kept[options], [self._relaxation.graph.m])
        bends = self._bends[of_edges]
        angles = self._angles[of_corners - len(self._bends)]
        return Representation(angles, bends[:, :2].ravel(), bends[:, 2])

    def guide(self, point: Floats) -> Floats:
        """What a ``point`` of the relaxation adds to the sum of each vertex."""
        relaxation, graph = self._relaxation, self._relaxation.graph
        angle, left, right = (point[relaxation.columns[k]] for k in ("angle", "left", "right"))
        guide = np.full(self._tree.sums.shape, np.nan)
        guide[graph.m :, 1] = 1 + angle - left - right[graph.cw]
        return guide


def _bends_of_edges(relaxation: PackingRelaxation, high: Ints) -> tuple[Ints, Ints]:
    """Each option's edge; and its two close bends and its middle rotation."""
    left, right, middle = (
        high[relaxation.columns[name]].reshape(-1, 2) for name in ("left", "right", "middle")
    )
    least = -np.column_stack([left, middle[:, 1]])
    sizes = np.column_stack([right, middle[:, 0]]) - least + 1
    if (counts := sizes.prod(axis=1)).mean() > _OPTIONS_AN_EDGE:
        raise LimitError("the edges have too many options for tables")
    edge = np.repeat(np.arange(len(counts)), counts)
    number, bends = np.arange(len(edge)) - (counts.cumsum() - counts)[edge], least[edge]
    for k in range(3):
        number, digit = np.divmod(number, sizes[edge, k])
        bends[:, k] += digit
    allowed = np.abs(bends).sum(axis=1) <= (relaxation.cap or np.inf)
    return edge[allowed], bends[allowed]


def _of_edges(first: Ints, second: Ints, middle: Ints) -> Ints:
    turns = middle + (first > 0) + (second < 0), -middle + (second > 0) + (first < 0)
    return np.column_stack([*turns, first < 0, second < 0, first > 0, second > 0])


def _of_corners(angles: Ints) -> Ints:
    return np.column_stack([-np.maximum(angles - 1, 0), angles, angles > 0, *[0 * angles] * 3])
