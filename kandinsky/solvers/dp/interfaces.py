"""Interfaces and cost tables of glueable subgraphs, as Section 4.1 of the paper defines them."""

from collections.abc import Iterable
from typing import NamedTuple

from kandinsky.decomposition.checker import crossed_corners, is_noose
from kandinsky.decomposition.contraction import Contraction
from kandinsky.instance import Instance
from kandinsky.plane import PlaneGraph
from kandinsky.solvers.dp.edges import Edges, Sum
from kandinsky.solvers.dp.prices import no_prices
from kandinsky.solvers.dp.tables import Infeasible, Sweep
from kandinsky_base import InputError
from kandinsky_base.clock import Deadline


class Interface(NamedTuple):
    """All that the rest of the graph sees of a representation of a glueable subgraph.

    Rotations are measured in the subgraph's face that holds the rest.
    """

    path_rotations: tuple[int, ...]
    """The rotation of the interface path from each attachment vertex to the next."""
    attachment_rotations: tuple[int, ...]
    """The rotation from the incoming to the outgoing edge at each attachment vertex."""
    flags: tuple[tuple[bool, bool], ...]
    """The 0° flags of the incoming and the outgoing edge at each attachment vertex."""


class CostTable(NamedTuple):
    """The fewest bends of each interface class."""

    attachment_vertices: tuple[int, ...]
    """In the order of the interface paths, from the least."""
    costs: dict[Interface, int]


def cost_table(
    instance: Instance, edges: Iterable[int], max_cost: int, *, time_limit: float | None = None
) -> CostTable:
    """The interfaces that the glueable subgraph of ``edges`` has with at most ``max_cost`` bends.

    Raises :class:`LimitError` at the time limit or the memory limit.

    >>> triangle = PlaneGraph.from_rotation([[0, 1], [1, 2], [2, 0]], [[0, 5], [2, 1], [4, 3]], 1)
    >>> table = cost_table(Instance(triangle), [0, 1], max_cost=0)
    >>> table.attachment_vertices, sorted(key.path_rotations for key in table.costs)
    ((0, 2), [(-1, 1), (0, 0), (1, -1)])
    """
    graph, inside, deadline = instance.graph, sorted(set(edges)), Deadline(time_limit)
    if instance.problem != "kandinsky" or instance.empty_faces:
        raise InputError("interfaces are defined for Kandinsky instances without empty faces")
    if max_cost < 0:
        raise InputError(f"max_cost is {max_cost}; it must be 0 or more")
    entering, leaving = _noose(graph, inside)
    priced = Edges(instance, no_prices(graph), undecided=leaving)
    paths = [graph.face.item(corner) for corner in leaving]
    attachments = tuple(graph.tail.item(corner) for corner in leaving)
    angles = [priced.first_vertex + v for v in attachments]
    flags_in = [priced.first_corner + corner for corner in entering]
    flags_out = [priced.first_corner + corner for corner in leaving]
    rho = max_cost + 4 * graph.m
    rules = dict.fromkeys(paths, Sum(-rho, rho)) | dict.fromkeys(angles, Sum(0, 4))
    rules |= dict.fromkeys(flags_in + flags_out, Sum(0, 1))
    sums = [rules.get(index, rule) for index, rule in enumerate(priced.sums)]
    merges = Contraction(graph, inside).run(deadline).merges
    sweep = Sweep(sums, merges, graph.m, max_cost, deadline, open_sums=list(rules))
    try:
        table = sweep.run(zip(inside, priced.leaves(max_cost, edges=inside), strict=True))
    except Infeasible:
        return CostTable(attachments, {})

    costs = {}
    for packed, cost in zip(*table, strict=True):
        rotations = tuple(sweep.value(packed, index) - 2 for index in angles)
        flags = tuple(
            (not sweep.value(packed, one), not sweep.value(packed, other))
            for one, other in zip(flags_in, flags_out, strict=True)
        )
        # Property (5) also holds in the face that the rest is cut from.
        if all(turn < 2 or any(pair) for turn, pair in zip(rotations, flags, strict=True)):
            costs[Interface(tuple(sweep.value(packed, f) for f in paths), rotations, flags)] = cost
    return CostTable(attachments, costs)


def _noose(graph: PlaneGraph, edges: list[int]) -> tuple[list[int], list[int]]:
    """The corners at which interface paths end and start, for each attachment vertex in turn."""
    if not edges or edges[0] < 0 or edges[-1] >= graph.m:
        raise InputError(f"give one or more edges, numbered from 0 to {graph.m - 1}")
    corners, inside = crossed_corners(graph, edges), set(edges)
    if not is_noose(graph, corners):
        raise InputError("the edges are not glueable: no noose parts them from the rest")
    start_at = {graph.tail.item(c): c for c in corners if c // 2 in inside}
    end_in = {graph.face.item(c): c for c in corners if c // 2 not in inside}
    entering, leaving = [], []
    corner = start_at[min(start_at)]
    for _ in start_at:
        leaving.append(corner)
        entering.append(end_in[graph.face.item(corner)])
        corner = start_at[graph.tail.item(entering[-1])]
    return entering[-1:] + entering[:-1], leaving
