"""The relaxation's multipliers, as prices of rows that the checker knows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kandinsky.certificates.checker import CLOSE, CORNER, EDGE, FACE, T_SHAPE, TIP, VERTEX
from kandinsky.certificates.premises import plain_premises, row_number
from kandinsky.certificates.writer import Writer
from kandinsky.plane import Ints
from kandinsky.programs.bounds import Certificate
from kandinsky.solvers.annealing.relaxation import PackingRelaxation, bent_darts

# The rows of a T by which a tip bars its rivals, and those of them that a rival then breaks.
_BARRING, _BROKEN = (0, 1, 5, 6, 7, 8, 10), (0, 1, 6, 7)


class Priced(NamedTuple):
    """The checker's row ``number``, which is of a ``family`` at a ``dart``, or tightens one."""

    number: int
    family: int
    dart: int
    price: int
    terms: list[tuple[int, int]]
    constant: int


def priced_rows(
    writer: Writer, relaxation: PackingRelaxation, certificate: Certificate
) -> Iterator[Priced]:
    """All plain rows, and for empty faces some that are derived. They give the same bound."""
    graph, tips = relaxation.graph, relaxation.tips
    duals = {name: certificate.multipliers[at] for name, at in relaxation.rows.items()}
    prices = np.zeros((20, 2 * graph.m), np.int64)
    prices[FACE], prices[VERTEX] = duals["face"][graph.face], duals["vertex"][graph.tail]
    prices[EDGE, ::2] = -duals.get("bends", 0)
    # The checker lets two bends pay for one corner, so only tips can bear the excess of its price.
    wider = prices[FACE] - prices[VERTEX] + duals["corner"]
    prices[CORNER], excess = np.maximum(wider, 0), np.maximum(-wider, 0)
    if len(tips):
        left, right = (certificate.reduced[relaxation.columns[side]] for side in ("left", "right"))
        up, back = bent_darts(graph, tips)
        prices[T_SHAPE, tips] = np.maximum(right[back] - excess[graph.ccw[back]], 0)
        prices[T_SHAPE + 1, tips] = np.maximum(left[up] - excess[up], 0)
        yield from _cliques(writer, relaxation, duals, excess)
    elif relaxation.cap == 1:
        prices[EDGE, ::2] = -duals["rivals_0"]
    else:
        prices[CLOSE] = -duals["rivals_0"]
    premises = plain_premises(writer.problem, graph)
    matrix = premises.program.by_rows
    for i, bound in enumerate(premises.program.bound.tolist()):
        dart, family = divmod(-1 - premises.row(i), 20)
        cells = slice(*matrix.indptr[i : i + 2])
        row = premises.written(-matrix.data[cells], matrix.indices[cells], bound)
        yield Priced(premises.row(i), family, dart, prices.item(family, dart), *row)


def _cliques(
    writer: Writer, relaxation: PackingRelaxation, duals: dict[str, Ints], excess: Ints
) -> Iterator[Priced]:
    """The rivals of the relaxation, and the three tips of each triangle."""
    following, tips = relaxation.graph.face_next.tolist(), set(relaxation.tips.tolist())
    family = EDGE if relaxation.cap == 1 else CLOSE
    for side in range(2 if family == CLOSE else 1):
        for d in np.flatnonzero(prices := -duals[f"rivals_{side}"]).tolist():
            end = d ^ side
            rivals = [following[following[d]], *[end, following[end ^ 1]] * (family == CLOSE)]
            yield _clique(writer, family, end, sorted(tips & {*rivals}), prices.item(d))
    for d in sorted(tips):
        corners = [d, following[d], following[following[d]]]
        if d == min(corners) and (price := int(excess[corners].sum())):
            yield _clique(writer, FACE, d, corners, price)


def _clique(writer: Writer, family: int, d: int, tips: list[int], price: int) -> Priced:
    """Of the ``tips``, and the bends in the row of a ``family`` but FACE, one at most is there."""
    bends = [] if family == FACE else writer.problem.row(family, d)[0]
    terms = [*bends, *((-1, 5 * tip + TIP) for tip in tips)]
    two = writer.goal(terms, 1)
    for tip in tips:
        rows = [row_number(T_SHAPE + k, tip) for k in _BARRING] + [row_number(CLOSE, d ^ 1)]
        rows += [row_number(T_SHAPE + k, other) for other in tips if other != tip for k in _BROKEN]
        writer.rup([(-1, 5 * tip + TIP)], 0, [*rows, two])
    writer.sum([(1, two), *[(1, row_number(family, d))] * bool(bends)])
    return Priced(writer.qed(), CLOSE, d, price, terms, 1)
