"""The fewest bends of one piece, and all that it can add to its faces with so few."""

from functools import cached_property
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from kandinsky.certificates.branches import BranchSteps
from kandinsky.certificates.checker import Problem
from kandinsky.certificates.premises import Premises, plain_premises
from kandinsky.certificates.writer import Writer
from kandinsky.plane import Ints, PlaneGraph
from kandinsky.programs.branching import Branching
from kandinsky.solvers.pieces.boxes import box_of, left_inverse
from kandinsky.solvers.pieces.partition import Kind
from kandinsky.solvers.pieces.states import MOST_STATES, States
from kandinsky_base import CheckError
from kandinsky_base.clock import Deadline


class Table(NamedTuple):
    """The ports take the rotations ``base + t @ steps``, for all t from 0 to ``high``.

    With a ``total``, these are only the t with that sum: a vertex that shares out its angles. The
    steps are independent, but for a *wheel*: a piece that can turn each of its edges, so that
    turning all of them changes nothing.
    """

    base: Ints
    steps: Ints
    high: Ints
    total: int | None
    witnesses: Ints
    """Indexed by t: the checker's variables of each dart of the piece."""


class Tabulation:
    """Works on the first copy of a kind. A port's rotation is that of its face within the piece."""

    def __init__(self, problem: Problem, graph: PlaneGraph, kind: Kind, deadline: Deadline) -> None:
        self.kind, self._deadline, darts = kind, deadline, kind.darts[0]
        self._plain = plain_premises(problem, graph, np.sort(darts))
        inside, runs = set(darts.tolist()), [[d] for d in darts[kind.ports].tolist()]
        for run in runs:
            while (following := graph.face_next.item(run[-1])) in inside:
                run.append(following)
        self._ports = np.array([self._plain.shares(problem, np.array(run)) for run in runs])
        self._constants = np.array([2 * len(run) for run in runs])
        # A bend on the edge by which a face leaves moves a unit to the port that enters by it.
        entering = graph.cw[darts[kind.ports]]
        self._edges = np.eye(len(runs), dtype=np.int64) - [entering == run[-1] for run in runs]
        self._states = States(self._plain, self._ports, self._constants, deadline)

    @property
    def cost(self) -> int | None:
        """``None`` if the piece cannot be drawn."""
        return self._states.cost

    @cached_property
    def table(self) -> Table | None:
        """``None`` where there are too many states, or they form another shape."""
        if not (states := self._states.witnesses):
            return None
        points = np.array(list(states))
        least, ranges, centre = (
            points.min(axis=0),
            np.ptp(points, axis=0),
            points.sum(axis=0) // len(points),
        )
        unit, ones = np.gcd.reduce(points - centre, axis=None), np.ones(len(ranges), np.int64)
        box = box_of(states.keys())
        shapes = [
            (least, np.diag(ones)[ranges > 0], ranges[ranges > 0], int((points[0] - least).sum())),
            (centre, unit * self._edges, ones, None),
        ]
        if box is not None and (not len(box[1]) or np.linalg.matrix_rank(box[1]) == len(box[1])):
            shapes = [(*box, None)]
        return next(filter(None, (self._filled(states, *shape) for shape in shapes)), None)

    def _filled(
        self,
        states: dict[tuple[int, ...], Ints],
        base: Ints,
        steps: Ints,
        high: Ints,
        total: int | None,
    ) -> Table | None:
        """The table of this shape, if it has just the ``states``."""
        if prod((high + 1).tolist()) > 16 * MOST_STATES:
            return None
        unused = set(states)
        darts, variables = self.kind.darts[0], self._plain.variables
        order = np.argsort(darts)
        places = order[np.searchsorted(darts[order], variables // 5)], variables % 5
        witnesses = np.zeros((*(high + 1), len(darts), 5), np.int8)
        for t in product(*map(range, high + 1)):
            if total is None or sum(t) == total:
                state = tuple((base + np.array(t, int) @ steps).tolist())
                if (x := states.get(state)) is None:
                    return None
                unused.discard(state)
                witnesses[t][places] = x
        return None if unused else Table(base, steps, high, total, witnesses)

    def prove(self, writer: Writer) -> int:
        """Write the table's proof for all copies. Returns the first variable of the first."""
        table, cost, darts = self.table, self.cost, self.kind.darts
        assert table is not None and cost is not None
        at_most = writer.piece(cost, darts[0].tolist())
        premises, equations = self._defined(writer, table)
        program, plain, count = premises.program, len(self._plain.variables), len(table.high)
        search = Branching(program, cost, self._deadline, len(program.cost) - plain)
        search.listener = steps = BranchSteps(writer, premises)

        def refute(budget: int, *changes: tuple[Ints, Ints, Ints]) -> int:
            if search.start(budget, *changes).run(self._deadline) is not None:
                raise CheckError("the table of a piece misses one of its states")
            return writer.qed()

        bends = np.flatnonzero(program.cost)
        steps.budget = writer.goal(*premises.written(program.cost[bends], bends, -cost))
        at_least, steps.budget = refute(cost - 1), at_most
        low, high = program.low.copy(), program.high.copy()
        rest = [*table.base.tolist(), *([] if table.total is None else [-table.total])]
        for j, ends in enumerate([*((0, h) for h in table.high), *((v, v) for v in rest)], plain):
            for sign, end, bounds in ((1, ends[0], low), (-1, ends[1], high)):
                if sign * bounds[j] < sign * end:
                    writer.goal(
                        *premises.written(np.array([sign]), np.array([j]), -sign * int(end))
                    )
                    least, most = low.copy(), high.copy()
                    (most if sign > 0 else least)[j] = end - sign
                    refute(cost, (np.arange(len(low)), least, most))
                    bounds[j] = end
        further = writer.sum([]) if table.total is None else equations.pop()
        kept = premises.variables[plain : plain + count].tolist()
        return writer.table([at_least, further, *equations], kept, darts[:, 0].tolist())

    def _defined(self, writer: Writer, table: Table) -> tuple[Premises, list[int]]:
        """Columns for t, for what each port has beside ``t @ steps``, and for the total of t."""
        if len(table.steps) == len(table.base) and not table.steps.sum(axis=0).any():
            # In a wheel, t is 1 for each edge that has turned further than their mean.
            divisors = 2 * table.high * len(table.high) * table.steps.max()
            inverse = np.rint(np.linalg.pinv(table.steps).T * divisors).astype(np.int64)
            rounding = divisors - 1
        else:
            (inverse, divisors), rounding = left_inverse(table.steps), 0 * table.high
        shift: Ints = inverse @ (self._constants - table.base).astype(np.int64) + rounding
        with_t = self._plain.extended(writer, inverse @ self._ports, shift, divisors)
        sums, constants = np.hstack([self._ports, -table.steps.T]), self._constants
        if table.total is not None:
            sums = np.vstack([sums, np.append(0 * self._ports[0], 0 * table.high - 1)])
            constants = np.append(constants, 0)
        premises, height = (
            with_t.extended(writer, sums, constants, 0 * constants + 1),
            len(with_t.program.bound),
        )
        return premises, [premises.row(height + i) for i in range(len(sums))]
