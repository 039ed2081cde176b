"""Prices on the constraints, which turn a cost into a lower bound and a non-negative excess.

Any prices are sound: they change what is pruned, never the optimum.
"""

from typing import NamedTuple

import numpy as np

from kandinsky.plane import Ints, PlaneGraph


class Prices(NamedTuple):
    """Whole numbers, in units of which a bend costs ``bend``."""

    bend: int
    face: Ints
    vertex: Ints
    corner: Ints
    point: np.ndarray | None = None
    """A fractional optimum: for each dart its angle, close bend and middle rotation."""
    veto: Ints | None = None
    """For the sums that decide on empty faces."""


def no_prices(graph: PlaneGraph) -> Prices:
    """Prices under which the excess is the number of bends."""
    sizes = graph.face_count, graph.n, 2 * graph.m
    face, vertex, corner = (np.zeros(size, np.int64) for size in sizes)
    return Prices(1, face, vertex, corner)
