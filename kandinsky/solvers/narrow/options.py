"""What an edge can be: its bends, and its *role* in an empty face on either side."""

from typing import NamedTuple

import numpy as np

from kandinsky.plane import Ints
from kandinsky.solvers.annealing.relaxation import PackingRelaxation
from kandinsky_base import LimitError

_OPTIONS_AN_EDGE = 500
_NONE, _DOWN, _BASE, _UP = range(4)
MARKS = np.array([[0, 3, 1, 4], [0, -2, -6, -5], [0, 4, -2, 3]])
"""By place in a triangle and role. Three sum to 0 only with no role, or with all in their order."""
# Lines as in `EdgeOptions`. Only a base can serve two empty faces.
_IN_EMPTY_FACES = np.array(
    [
        [0, 1, 0, _DOWN, _NONE],
        [1, 0, 0, _NONE, _DOWN],
        [-1, 0, 0, _UP, _NONE],
        [0, -1, 0, _NONE, _UP],
        [0, 0, 0, _BASE, _NONE],
        [0, 0, 0, _NONE, _BASE],
        [0, 0, 0, _BASE, _BASE],
    ]
)


class EdgeOptions(NamedTuple):
    edge: Ints
    lines: Ints
    """The close bends of both darts, the middle rotation, and the roles of both darts."""

    @classmethod
    def below(cls, relaxation: PackingRelaxation, high: Ints) -> "EdgeOptions":
        """Those that the upper bounds ``high`` on the relaxation's columns leave."""
        left, right, middle = (
            high[relaxation.columns[name]].reshape(-1, 2) for name in ("left", "right", "middle")
        )
        least = -np.column_stack([left, middle[:, 1], 0 * left])
        sizes = np.column_stack([right, middle[:, 0]]) - least[:, :3] + 1
        if (counts := sizes.prod(axis=1)).mean() > _OPTIONS_AN_EDGE:
            raise LimitError("the edges have too many options for tables")
        edge = np.repeat(np.arange(len(counts)), counts)
        number, lines = np.arange(len(edge)) - (counts.cumsum() - counts)[edge], least[edge]
        for k in range(3):
            number, digit = np.divmod(number, sizes[edge, k])
            lines[:, k] += digit
        allowed = np.abs(lines).sum(axis=1) <= (relaxation.cap or np.inf)
        in_triangle = np.isin(np.arange(left.size), relaxation.tips).reshape(-1, 1, 2)
        side, kind = np.nonzero((in_triangle | (_IN_EMPTY_FACES[:, 3:] == _NONE)).all(axis=2))
        order = np.argsort(edge := np.append(edge[allowed], side), kind="stable")
        return cls(edge[order], np.vstack([lines[allowed], _IN_EMPTY_FACES[kind]])[order])

    @property
    def bends(self) -> Ints:
        bends: Ints = np.abs(self.lines[:, :3]).sum(axis=1)
        return bends

    def values(self) -> list[Ints]:
        """What each adds to the faces of both darts, the corners after them, and those before.

        The tip of an empty face is paid for without a bend.
        """
        first, second, middle, here, there = self.lines.T
        after = (first < 0) | (here == _DOWN), (second < 0) | (there == _DOWN)
        turns = (
            middle + (first > 0) + (second < 0) + (here == _DOWN),
            -middle + (second > 0) + (first < 0) + (there == _DOWN),
        )
        return [*turns, *after, first > 0, second > 0]

    def marks(self, relaxation: PackingRelaxation) -> list[Ints]:
        """What each adds to the marks in the faces of both darts."""
        darts, following = np.arange(2 * relaxation.graph.m), relaxation.graph.face_next
        place = np.array([darts, following, following[following]]).argmin(axis=0) * 2 % 3
        return list(MARKS[place.reshape(-1, 2)[self.edge], self.lines[:, 3:]].T)

    def shifts(self, relaxation: PackingRelaxation, multipliers: Ints, left_bend: Ints) -> Ints:
        """Amounts for the roles that cancel in each empty face, and let the tip bear its price.

        ``left_bend`` is the priced cost of that bend at each dart.
        """
        graph, tips = relaxation.graph, relaxation.tips
        rivals = sum(multipliers[at] for name, at in relaxation.rows.items() if "rivals" in name)
        shift = np.zeros((2 * graph.m, 4), np.int64)
        shift[:, _BASE] = rivals
        shift[:, _UP] = shift[:, _BASE].reshape(-1, 2).sum(axis=1).repeat(2) - left_bend
        base = graph.face_next[tips]
        shift[tips, _DOWN] = -shift[base, _BASE] - shift[graph.face_next[base], _UP]
        shifts: Ints = shift[2 * self.edge[:, None] + np.arange(2), self.lines[:, 3:]].sum(axis=1)
        return shifts
