"""A representation as a choice for each edge and each corner, priced by the LP.

An edge chooses its bends. A corner is paid for by one close bend and has 0°, or it chooses a wider
angle. The sums are the rotation in each face, the angles at each vertex, and the payments at each
corner, which are 1 with the corner's own. With empty faces, each face also has a sum of marks.
"""

import numpy as np

from kandinsky.plane import Ints
from kandinsky.programs.assembly import MOST_COST, Parts
from kandinsky.programs.bounds import SCALE, Certificate, narrowed
from kandinsky.programs.presolve import residual
from kandinsky.programs.program import Floats
from kandinsky.representation import Representation
from kandinsky.solvers.annealing.relaxation import PackingRelaxation
from kandinsky.solvers.narrow.options import EdgeOptions


class Choices:
    """The ``parts`` of all representations with at most ``bends`` bends; ``None`` if none is left.

    Such a one has ``least_bends(cost)`` or more, and its cost is within ``budget``.
    """

    def __init__(self, relaxation: PackingRelaxation, certificate: Certificate, bends: int) -> None:
        graph, program, rows = relaxation.graph, relaxation.program, relaxation.rows
        self._relaxation, self.parts = relaxation, None
        if (rest := residual(narrowed(program, certificate, bends))) is None:
            return
        self._edges = edges = EdgeOptions.below(relaxation, rest.lifted(rest.program.high))
        corner, angle = np.divmod(np.arange(10 * graph.m), 5)
        self._sums, owner = self._sums_of_parts(), np.append(edges.edge, graph.m + corner)
        marks = edges.marks(relaxation) if len(relaxation.tips) else []
        values = np.zeros((len(owner), self._sums.shape[1]), np.int32)
        values[: len(edges.edge)].T[:] = [*edges.values(), *marks]
        values[len(edges.edge) :, :3].T[:] = [-np.maximum(angle - 1, 0), angle, angle > 0]

        # The row of a vertex is taken together with those of its corners.
        price, totals = (
            np.pad(v[: rows["corner"].stop], (0, graph.face_count))
            for v in (certificate.multipliers, program.bound)
        )
        price[rows["corner"]] -= price[rows["vertex"]][graph.tail]
        totals[rows["vertex"]] = 4
        cost = -np.einsum("ij,ij->i", values, price[self._sums][owner])
        cost[: len(edges.edge)] += SCALE * edges.bends
        if marks:
            left_bend = SCALE - price[graph.left_face] - price[rows["corner"]]
            cost[: len(edges.edge)] += edges.shifts(relaxation, certificate.multipliers, left_bend)
        least = np.minimum.reduceat(cost, np.flatnonzero(np.diff(owner, prepend=-1)))
        cost -= least[owner]
        self._bound: int = sum(least.tolist()) + sum((price * totals).tolist())
        if (gap := bends * SCALE - self._bound) >= 0:
            # Costs are rounded down, so that nothing within the gap is lost.
            self.unit: int = max(gap, SCALE) // MOST_COST + 1
            self.budget, self._kept = gap // self.unit, np.flatnonzero(cost <= gap)
            kept = (v[self._kept] for v in (owner, values, cost // self.unit))
            self.parts = Parts(self._sums, totals, *kept)

    def _sums_of_parts(self) -> Ints:
        """They are numbered as the relaxation's rows, and then come the marks."""
        graph, rows = self._relaxation.graph, self._relaxation.rows
        face, corner = graph.face, np.arange(rows["corner"].start, rows["corner"].stop)
        ends = [face, corner, corner[graph.ccw]]
        ends += [rows["corner"].stop + face] * bool(len(self._relaxation.tips))
        of_edges = np.hstack([end.reshape(-1, 2) for end in ends])
        of_corners = [face, rows["vertex"].start + graph.tail, *[corner] * (2 * len(ends) - 2)]
        return np.vstack([of_edges, np.column_stack(of_corners)])

    def least_bends(self, cost: int) -> int:
        return -(-(self._bound + cost * self.unit) // SCALE)

    def representation(self, options: Ints) -> Representation:
        of_edges, of_corners = np.split(self._kept[options], [self._relaxation.graph.m])
        lines, angles = self._edges.lines[of_edges], (of_corners - len(self._edges.edge)) % 5
        return Representation(angles, lines[:, :2].ravel(), lines[:, 2])

    def guide(self, point: Floats) -> Floats:
        """What a ``point`` of the relaxation adds to the sum of each vertex."""
        relaxation, guide = self._relaxation, np.full(self._sums.shape, np.nan)
        paid = np.asarray(relaxation.program.matrix @ point)[relaxation.rows["corner"]]
        guide[relaxation.graph.m :, 1] = 1 + point[relaxation.columns["angle"]] - paid
        return guide
