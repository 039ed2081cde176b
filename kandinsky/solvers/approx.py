"""At most twice the fewest bends, from two minimum-cost flows. docs/solvers.md has the proof."""

import numpy as np

from kandinsky.instance import Instance
from kandinsky.plane import Bools, Ints, PlaneGraph, components
from kandinsky.representation import Representation, Solution, Status
from kandinsky.solvers.cheapest_flow import cheapest_flow
from kandinsky_base import InputError
from kandinsky_base.clock import Deadline


def approximable(instance: Instance) -> bool:
    plain = instance.max_bends is None and not instance.empty_faces
    return plain and instance.problem == "kandinsky"


def solve_approx(instance: Instance, *, decide: bool, deadline: Deadline) -> Solution:
    if not approximable(instance):
        raise InputError(
            "the factor of 2 holds for the problem kandinsky without a limit for each edge and "
            "without empty faces; use another method"
        )
    graph = instance.graph
    either = np.ones(2 * graph.m, np.bool_)
    angles, left, right, middle = _flow(graph, either, either, deadline)
    lower = int(left.sum() + right.sum() + np.abs(middle).sum())
    if (left & right).any():
        leftward = _sides(graph, left > 0, right > 0)
        angles, left, right, middle = _flow(graph, leftward, ~leftward, deadline)
    shape, budget = Representation(angles, right - left, middle), instance.budget
    if decide and budget is not None and shape.total_bends > budget:
        if lower > budget:
            return Solution("infeasible", None, lower, method="approx", details={"proof": "flow"})
        reason = f"the fewest bends are {lower:,} to {shape.total_bends:,}; use an exact method"
        return Solution("unknown", None, lower, method="approx", details={"reason": reason})
    status: Status = "optimal" if shape.total_bends == lower else "feasible"
    return Solution(status, shape, lower, method="approx")


def _flow(
    graph: PlaneGraph, may_left: Bools, may_right: Bools, deadline: Deadline
) -> tuple[Ints, Ints, Ints, Ints]:
    """The cheapest angles and left, right and middle bends, if a dart may bend both ways.

    Quarter turns flow from vertices to faces and across edges. A 0° angle is a unit that flows
    back to the vertex, across one of the angle's edges and through a node of its own.
    """
    darts, faces = np.arange(2 * graph.m), graph.face_count
    face, across = graph.face, graph.face[darts ^ 1]
    vertex, corner = faces + graph.tail, faces + graph.n + darts
    kinds = [
        (vertex, face, 3, 0),
        (corner, vertex, 1, 0),
        (across, corner, may_left, 1),
        (face, corner[graph.ccw], may_right, 1),
        (face, across, 6 * graph.m + 4, 1),
    ]
    u, v, capacity, cost = (
        np.concatenate([np.broadcast_to(part, len(darts)) for part in parts], dtype=np.int64)
        for parts in zip(*kinds, strict=True)
    )
    supply = np.concatenate([4 - np.bincount(face), 4 - graph.degree, 0 * darts])
    supply[graph.outer_face] -= 8
    flow = cheapest_flow(u, v, capacity, cost, supply, deadline)
    beyond, flat, left, right, middle = flow.reshape(len(kinds), -1)
    return 1 + beyond - flat, left, right, middle[0::2] - middle[1::2]


def _sides(graph: PlaneGraph, left: Bools, right: Bools) -> Bools:
    """The darts that may bend left. A bundle with a clash takes the side of its majority."""
    flat = np.flatnonzero(left | right[graph.cw])
    bundle = components(2 * graph.m, flat, graph.cw[flat])
    clashes, lefts, rights = (np.bincount(bundle, w)[bundle] for w in (left & right, left, right))
    return np.where(clashes > 0, lefts >= rights, ~right)
