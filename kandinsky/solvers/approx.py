"""At most twice the fewest bends, from two minimum-cost flows. docs/solvers.md has the proof."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array

from kandinsky.instance import Instance
from kandinsky.plane import Bools, Ints, PlaneGraph, components
from kandinsky.representation import Solution
from kandinsky.solvers.bounds import certify
from kandinsky.solvers.highs import Relaxation
from kandinsky.solvers.model import Model
from kandinsky_base import CheckError, InputError
from kandinsky_base.clock import Deadline, progress


def approximable(instance: Instance) -> bool:
    plain = instance.max_bends is None and not instance.empty_faces
    return plain and instance.problem == "kandinsky"


def solve_approx(instance: Instance, *, decide: bool, deadline: Deadline) -> Solution:
    if not approximable(instance):
        raise InputError(
            "the factor of 2 holds for the problem kandinsky without a limit for each edge and "
            "without empty faces; use another method"
        )
    model = Model(instance, lean=True)
    program, left, right = model.program, model.columns["left"], model.columns["right"]
    # Without its last rows, which bar two close bends on one dart, the program is a flow.
    kept = slice(model.rows["close"].start)
    matrix = csc_array(program.matrix[kept])
    flow = replace(program, matrix=matrix, bound=program.bound[kept], equal=program.equal[kept])
    progress("finding a cheapest flow")
    relaxation = Relaxation(flow, deadline)
    x = _vertex(relaxation)
    lower = max(0, certify(flow, relaxation.duals).lower_bound)
    if not program.holds(x):
        leftward = _sides(instance.graph, x[left] > 0, x[right] > 0)
        barred = np.arange(len(leftward)) + np.where(leftward, right.start, left.start)
        relaxation.restrict(barred, 0 * barred, 0 * barred)
        x = _vertex(relaxation)
    shape, budget = model.representation(x), instance.budget
    if decide and budget is not None and shape.total_bends > budget:
        if lower > budget:
            return Solution("infeasible", None, lower, method="approx", details={"proof": "flow"})
        reason = f"the fewest bends are {lower:,} to {shape.total_bends:,}; use an exact method"
        return Solution("unknown", None, lower, method="approx", details={"reason": reason})
    status = "optimal" if shape.total_bends == lower else "feasible"
    return Solution(status, shape, lower, method="approx")  # type: ignore[arg-type]


def _vertex(relaxation: Relaxation) -> Ints:
    if not relaxation.solve():
        raise CheckError("HiGHS found no flow where there always is one; try --method sat")
    return np.rint(relaxation.point).astype(np.int64)


def _sides(graph: PlaneGraph, left: Bools, right: Bools) -> Bools:
    """The darts that may bend left. A bundle with a clash takes the side of its majority."""
    flat = np.flatnonzero(left | right[graph.cw])
    bundle = components(2 * graph.m, flat, graph.cw[flat])
    clashes, lefts, rights = (np.bincount(bundle, w)[bundle] for w in (left & right, left, right))
    return np.where(clashes > 0, lefts >= rights, ~right)
