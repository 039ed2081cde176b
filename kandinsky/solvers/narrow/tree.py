"""The tree on the parts of a graph: part ``e < m`` is an edge, and part ``m + d`` a corner."""

import numpy as np

from kandinsky.decomposition.elimination import Elimination
from kandinsky.plane import Ints, PlaneGraph


def merges_of(graph: PlaneGraph, elimination: Elimination) -> Ints:
    """A corner joins the shorter of its two regions, just before they meet."""
    m, node, merges = graph.m, list(range(graph.m)), list[tuple[int, int]]()

    def join(a: int, b: int) -> int:
        merges.append((a, b))
        return 3 * m + len(merges) - 1

    for d in np.flatnonzero(graph.cw // 2 == np.arange(2 * m) // 2).tolist():
        node[d // 2] = join(node[d // 2], m + d)
    for (a, b), corners in zip(elimination.merges, elimination.closed, strict=True):
        shorter = node[a]
        for d in corners:
            shorter = join(shorter, m + d)
        node.append(join(shorter, node[b]))
    return np.array(merges)
