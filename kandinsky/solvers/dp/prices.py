"""Prices on the constraints, which turn a cost into a lower bound and a non-negative excess.

Any prices are sound: they change what is pruned, never the optimum.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kandinsky.instance import Instance
from kandinsky.plane import Ints, PlaneGraph
from kandinsky_base.clock import Deadline


class Prices(NamedTuple):
    """Whole numbers, in units of which a bend costs ``bend``."""

    bend: int
    face: Ints
    vertex: Ints
    corner: Ints
    point: np.ndarray | None = None
    """A fractional optimum: for each dart its angle, close bend and middle rotation."""


def no_prices(graph: PlaneGraph) -> Prices:
    """Prices under which the excess is the number of bends."""
    sizes = graph.face_count, graph.n, 2 * graph.m
    face, vertex, corner = (np.zeros(size, np.int64) for size in sizes)
    return Prices(1, face, vertex, corner)


def lp_prices(instance: Instance, deadline: Deadline) -> Prices:
    """Prices from the centre of the linear relaxation's optimal face."""
    from kandinsky.solvers.bounds import SCALE, certify
    from kandinsky.solvers.highs import Relaxation
    from kandinsky.solvers.model import Model

    graph = instance.graph
    model = Model(replace(instance, max_bends=None, budget=None))
    relaxation = Relaxation(
        model.program, deadline, solver="ipm", run_crossover="off", presolve="off"
    )
    relaxation.solve(ipm_optimality_tolerance=1e-10)
    duals, point = relaxation.duals, relaxation.point
    if len(duals) != len(model.program.bound) or not np.isfinite(point).all():
        return no_prices(graph)
    price = -certify(model.program, duals).multipliers
    face, vertex, corner = (price[model.rows[name]] for name in ("face", "vertex", "corner"))
    # A middle bend must never earn anything, or there would be no cheapest choice.
    steepest = int(np.abs(np.diff(face[graph.face].reshape(-1, 2))).max())
    value = {name: point[block] for name, block in model.columns.items()}
    middle = np.outer(value["middle_right"] - value["middle_left"], [1, -1]).reshape(-1)
    centre = np.stack([value["angle"], value["right"] - value["left"], middle])
    return Prices(max(SCALE, steepest), face, vertex, corner, centre)
