"""Lemma 11: two representations of a subgraph with one interface can replace each other."""

from collections.abc import Hashable
from itertools import combinations, groupby, pairwise

import numpy as np

from gadgets.workbench import tabulate
from kandinsky import Instance, PlaneGraph, Representation, check, solve
from kandinsky.plane import Bools
from reductions.lemmas.families import SMALL, plane
from reductions.lemmas.gadget_checks import Cases


def flags(graph: PlaneGraph, inside: Bools, shape: Representation) -> tuple[bool, ...]:
    """Whether each edge at the rim of the subgraph can pay for a 0° angle outside it."""
    after, before = inside & ~inside[graph.cw], inside & ~inside[graph.ccw]
    return (*(shape.close[after] == -1), *(shape.close[before] == 1))


def interface(graph: PlaneGraph, inside: Bools, shape: Representation) -> Hashable:
    """The rotations of the interface paths, the angles at the vertices, and the flags."""
    angles, rotation, paths = shape.angles * (inside & inside[graph.cw]), shape.edge_rotation, []
    for face in graph.faces():
        start = int(inside[face].argmin())
        for own, run in groupby(face[start:] + face[:start], inside.__getitem__):
            if own:
                paths.append(sum(rotation[d // 2] * (-1) ** d - angles[d] for d in run))
    return *paths, *np.bincount(graph.tail, angles), flags(graph, inside, shape)


def replacements(extra: int) -> Cases:
    for graph in map(plane, SMALL):
        instance = Instance(graph)
        most = (solve(instance).total_bends or 0) + extra
        corners = {str(d): [d, int(graph.face_next[d])] for d in range(2 * graph.m)}
        shapes = list(tabulate(instance, corners, most=most).witnesses.values())
        for size in range(1, graph.m):
            for edges in combinations(range(graph.m), size):
                inside = np.isin(np.arange(2 * graph.m) // 2, edges)
                alike: dict[Hashable, list[Representation]] = {}
                for shape in shapes:
                    alike.setdefault(interface(graph, inside, shape), []).append(shape)
                for host, guest in (pair for group in alike.values() for pair in pairwise(group)):
                    angles = np.where(inside & inside[graph.cw], guest.angles, host.angles)
                    close = np.where(inside, guest.close, host.close)
                    middle = np.where(inside[::2], guest.middle, host.middle)
                    check(instance, Representation(angles, close, middle))
                    yield 1
