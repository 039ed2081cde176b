"""One call from a networkx graph to its drawing."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kandinsky.instance import Instance
from kandinsky.labels import Labels
from kandinsky.layout.drawing import Drawing, Point
from kandinsky.layout.placement import lay_out_components
from kandinsky.layout.solving import solve_components
from kandinsky.plane import PlaneGraph
from kandinsky_base import InputError
from kandinsky_base.errors import quoted
from kandinsky_base.limits import enforce
from kandinsky_base.reading import PathLike

if TYPE_CHECKING:
    import networkx as nx

Edge = tuple[Hashable, ...]


@dataclass(frozen=True)
class GraphDrawing:
    """A drawing in terms of the graph's own nodes and edges."""

    positions: dict[Hashable, Point]
    """The centre of each node's square, whose side is ``drawing.box``."""
    routes: dict[Edge, list[Point]]
    """For each edge ``(u, v)``, or ``(u, v, key)`` in a multigraph, its points from u to v."""
    bends: int
    optimal: bool
    """Whether it is proved that no drawing with this embedding has fewer bends."""
    drawing: Drawing

    def save(self, path: PathLike) -> None:
        """Write ``.svg``, ``.pdf``, ``.png``, ``.tex`` (TikZ) or ``.json``, by the extension."""
        self.drawing.save(path)

    def _repr_svg_(self) -> str:
        return self.drawing._repr_svg_()


def draw(
    graph: "nx.Graph[Any]", *, method: str = "auto", time_limit: float | None = None
) -> GraphDrawing:
    """Draw a planar networkx graph of any kind with the fewest bends for one embedding.

    A ``PlanarEmbedding`` keeps its rotation; a longest face goes outside. A node is named by its
    attribute ``label``, if it has one. A graph that is not planar raises :class:`InputError`.

    >>> import networkx as nx
    >>> draw(nx.complete_graph(4)).bends
    4
    """
    parts = _components(graph)
    instances = [instance for instance, _, _ in parts]
    solutions = solve_components(instances, method, time_limit)
    drawing = lay_out_components(list(zip(instances, solutions, strict=True)))
    nodes = [node for _, own, _ in parts for node in own]
    edges = [edge for _, _, own in parts for edge in own]
    return GraphDrawing(
        {node: (x, y) for node, (x, y) in zip(nodes, drawing.positions.tolist(), strict=True)},
        dict(zip(edges, drawing.routes, strict=True)),
        drawing.total_bends,
        all(solution.status == "optimal" for solution in solutions),
        drawing,
    )


def _components(graph: Any) -> list[tuple[Instance, list[Hashable], list[Edge]]]:
    import networkx as nx

    if not isinstance(graph, nx.Graph) or not graph:
        raise InputError("draw needs a networkx graph with a node; for an Instance, use lay_out")
    enforce("drawing", len(graph), f"the graph to draw has {len(graph):,} vertices")
    nodes = list(graph)
    index = {node: i for i, node in enumerate(nodes)}
    embedded = isinstance(graph, nx.PlanarEmbedding)
    edges = [e for e in graph.edges if not embedded or index[e[0]] < index[e[1]]]
    simple: Any = nx.empty_graph(len(nodes))
    simple.add_edges_from((index[e[0]], index[e[1]]) for e in edges if e[0] != e[1])
    if embedded:
        around = {index[u]: [index[v] for v in vs] for u, vs in _rotation(graph).items()}
    else:
        planar, witness = nx.check_planarity(simple, counterexample=True)
        if not planar:
            corners = ", ".join(quoted(nodes[v]) for v in sorted(witness) if len(witness[v]) > 2)
            raise InputError(f"the graph is not planar: a Kuratowski subgraph joins {corners}")
        around = _rotation(witness)
    groups = [sorted(group) for group in nx.connected_components(simple)]
    group_of = {v: g for g, group in enumerate(groups) for v in group}
    own_edges: list[list[Edge]] = [[] for _ in groups]
    for edge in edges:
        own_edges[group_of[index[edge[0]]]].append(edge)
    parts = []
    for group, own in zip(groups, own_edges, strict=True):
        labels = Labels(
            names=[str(graph.nodes[nodes[v]].get("label", nodes[v])) for v in group],
            arrows=np.ones(len(own), np.int8) if graph.is_directed() and not embedded else None,
        )
        plane = _plane(group, [(index[e[0]], index[e[1]]) for e in own], around)
        parts.append((Instance(plane, labels=labels), [nodes[v] for v in group], own))
    return parts


def _rotation(embedding: Any) -> dict[Any, list[Any]]:
    return dict(embedding.get_data())


def _plane(group: list[int], ends: list[tuple[int, int]], around: Any) -> PlaneGraph:
    """Parallel edges go next to each other, loops into one corner, and a longest face outside."""
    darts: dict[tuple[int, int], list[int]] = {}
    for e, (u, v) in enumerate(ends):
        darts.setdefault((u, v), []).append(2 * e)
        darts.setdefault((v, u), []).append(2 * e + 1)
    rotation = [
        [d for v in (*around[u], u) for d in darts.get((u, v), [])[:: 1 if u <= v else -1]]
        for u in group
    ]
    local = {v: i for i, v in enumerate(group)}
    edges = [(local[u], local[v]) for u, v in ends]
    plane = PlaneGraph.from_rotation(edges, rotation, 0 if ends else None)
    return plane.with_outer(int(np.bincount(plane.face)[plane.face].argmax())) if ends else plane
