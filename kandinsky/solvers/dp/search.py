"""The algorithm of Section 4.3: sweeps over a decomposition, under growing budgets."""

import numpy as np

from kandinsky.decomposition.search import greedy
from kandinsky.instance import Instance
from kandinsky.representation import Representation, Solution, Status
from kandinsky.solvers.dp.edges import Edges
from kandinsky.solvers.dp.prices import no_prices
from kandinsky.solvers.dp.relaxation import lp_prices
from kandinsky.solvers.dp.tables import Infeasible, Sweep
from kandinsky_base import InputError, LimitError
from kandinsky_base.clock import Deadline, TimeUp

_RADII = (0, 1)


def solve_dp(
    instance: Instance, *, decide: bool, deadline: Deadline, use_lp: bool = True
) -> Solution:
    """Minimise the bends, or with ``decide`` ask whether the instance's budget can be met.

    Without ``use_lp`` no linear program is solved, and no code is shared with the ILP. At the
    deadline or the ``memory`` limit the status is ``unknown``; ``details`` says why, and gives the
    ``width`` of the decomposition.
    """
    if instance.embedding != "fixed":
        raise InputError("the dynamic program needs a fixed embedding; call solve instead")
    if instance.graph.m == 0:
        nothing = np.zeros(0, np.int8)
        return Solution("optimal", Representation(nothing, nothing, nothing), 0, method="dp")
    search = _Search(instance, deadline)
    try:
        status, shape = search.run(instance.budget if decide else None, use_lp)
    except LimitError as stop:
        status, shape = "unknown", None
        cause = "time limit" if isinstance(stop, TimeUp) else "memory limit"
        search.details["reason"] = cause
    return Solution(
        status,
        shape,
        search.lower if instance.problem == "kandinsky" else None,
        empty_faces=instance.empty_faces,
        method="dp",
        details=search.details,
    )


class _Search:
    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self._instance, self._deadline = instance, deadline
        self.lower = 0
        self.details: dict[str, object] = {"width": None}
        self._largest = 0

    def run(self, budget: int | None, use_lp: bool) -> tuple[Status, Representation | None]:
        instance, graph = self._instance, self._instance.graph
        self._tree = greedy(graph, self._deadline)
        self.details["width"] = self._tree.width
        use_lp &= instance.problem == "kandinsky"
        prices = lp_prices(instance, self._deadline) if use_lp else no_prices(graph)
        self._edges = Edges(instance, prices)
        if instance.problem != "kandinsky":
            shape = self._sweep(0, None)
            return "infeasible" if shape is None else "optimal", shape

        first = self.lower = max(0, -(-self._edges.bound // prices.bend))
        ceilings = [budget, None if instance.max_bends is None else instance.max_bends * graph.m]
        ceiling = min((c for c in ceilings if c is not None), default=None)
        while ceiling is None or self.lower <= ceiling:
            # A sweep finds the optimum under any budget above it, but costs more the higher it is.
            trial = self.lower + (self.lower - first) // 4
            trial = trial if ceiling is None else min(trial, ceiling)
            for radius in (*_RADII, None) if use_lp and trial == self.lower else (None,):
                if (shape := self._sweep(trial, radius)) is not None:
                    self.lower = shape.total_bends
                    return "optimal", shape
            self.lower = trial + 1
        return "infeasible", None

    def _sweep(self, budget: int, radius: int | None) -> Representation | None:
        """The best representation of at most ``budget`` bends, within ``radius`` if given."""
        edges, m = self._edges, self._instance.graph.m
        gap = budget * edges.prices.bend - edges.bound
        sweep = Sweep(edges.sums, self._tree.merges, m, gap, self._deadline, radius)
        try:
            sweep.run(enumerate(edges.leaves(budget, radius)))
        except Infeasible:
            return None
        finally:
            self.details["largest_table"] = self._largest = max(self._largest, sweep.largest)
        chosen = sweep.choices(0)
        ends = np.array([end for e in range(m) for end in chosen[e][:2]])
        return Representation(ends[:, 0], ends[:, 1], np.array([chosen[e][2] for e in range(m)]))
