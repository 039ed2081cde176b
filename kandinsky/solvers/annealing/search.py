"""The LP gives the bound. Then rivals are made to repel each other, until one of each is left.

Rounding the LP's sides one by one goes wrong at a vertex of high degree, where a long run of edges
must change sides together. A growing penalty moves all runs at once, while the flow follows.
"""

import math
from contextlib import suppress
from copy import copy

import numpy as np

from kandinsky.flows.cheapest import NoFlow
from kandinsky.instance import Instance
from kandinsky.plane import Ints
from kandinsky.programs.first_order import Descent
from kandinsky.programs.neighbourhood import improved
from kandinsky.solvers.annealing.relaxation import PackingRelaxation
from kandinsky.solvers.annealing.rounding import Rounding
from kandinsky.solvers.incumbent import Incumbent, Proof
from kandinsky_base.clock import Deadline, progress

# Steps and stride of each run. Short strides let the duals travel, and long ones settle them.
_APPROACH = (50, 1.0), (100, 0.5), (150, 0.3), (250, 0.2)
_SETTLING = (200, 0.5), (200, 1.0), (250, 2.0)
_REHEATING, _COOLING = (150, 0.15), (45, 0.5)
# The penalty of a row in doubt grows at each stage.
_FIRST_PENALTY, _GROWTH, _DOUBT, _STAGES = 0.02, 1.27, 0.01, 16
# An empty face is pushed to 0 or 1 as well, more gently: its rivals do most of that.
_TIP_PENALTY = 0.004
# Among columns at 0, a rounding prefers those of low reduced cost.
_TIE = 0.01
# What a new start takes from the LP.
_WARMTH = 0.1
# The search ends after so many starts without a better representation, each slower than the last.
_PATIENCE = 3


def anneal(
    instance: Instance,
    potential: Ints,
    incumbent: Incumbent,
    deadline: Deadline,
    once: bool = False,
) -> None:
    """Improve both bounds of the ``incumbent``, from the ``potential`` of the cheapest flow.

    With ``once`` there is one round, and no polishing if its rounding is a representation.
    """
    with suppress(NoFlow):  # with few bends an edge; the exact searches will tell
        _Annealing(PackingRelaxation(instance), potential, incumbent, deadline).run(once)


class _Annealing:
    def __init__(
        self,
        relaxation: PackingRelaxation,
        potential: Ints,
        incumbent: Incumbent,
        deadline: Deadline,
    ) -> None:
        self._relaxation, self._incumbent, self._deadline = relaxation, incumbent, deadline
        self._lp = Descent(relaxation.program, relaxation.duals_of(potential), deadline)
        self._random = np.random.default_rng(0)
        self._fewest = int(relaxation.program.cost @ relaxation.program.high)
        """The bends of the best rounding, which may be above the budget."""

    def run(self, once: bool) -> None:
        lp, incumbent = self._lp, self._incumbent
        self._bound(*_APPROACH, *_SETTLING)
        cold, idle = copy(lp), 0
        while not incumbent.settled and idle < _PATIENCE:
            before = self._fewest
            # Empty faces take longer to settle.
            self._cool(cold, 1 + idle + bool(len(self._relaxation.tips)))
            x = self._rounded(cold.point - _TIE * cold.reduced.clip(-1, 1))
            if once and self._fewest < before:
                return
            # The bound gets more runs if it is all that is missing.
            for _ in range(_PATIENCE if self._fewest < lp.cost @ lp.point + 1 else 1):
                if incumbent.lower < lp.cost @ lp.point - _WARMTH and not incumbent.settled:
                    self._bound(*_SETTLING)
            x = self._polished(x)
            if once:
                return
            idle = (idle + 1) * (self._fewest == before)
            if not incumbent.settled:
                cold = copy(lp)
                cold.point = (1 - _WARMTH) * x.astype(np.float32) + _WARMTH * lp.point
                cold.run(*_REHEATING)

    def _bound(self, *runs: tuple[int, float]) -> None:
        progress("approaching the LP")
        for run in runs:
            self._lp.run(*run)
        certificate = self._relaxation.certificate(self._lp.duals)
        self._incumbent.rule_out(certificate.lower_bound - 1, Proof.LP)

    def _cool(self, descent: Descent, slowness: int) -> None:
        """Each column pays for its rivals' share, the more the longer their row stays in doubt."""
        rivals, tips = self._relaxation.rivals, self._relaxation.columns["tip"]
        weight = np.full(rivals.shape[0], _FIRST_PENALTY, np.float32)
        growth = _GROWTH ** (1 / math.sqrt(slowness))
        for stage in range(_STAGES * slowness):
            progress("cooling the LP")
            x = descent.point
            load = rivals @ x
            weight[load * load - rivals @ (x * x) > _DOUBT] *= growth
            penalty = rivals.T @ (weight * load) - x * (rivals.T @ weight)
            penalty[tips] += min(1, _TIP_PENALTY * growth**stage) * (1 - 2 * x[tips])
            descent.run(*_COOLING, penalty * self._random.uniform(0.9, 1.1, len(x)).astype(x.dtype))

    def _polished(self, x: Ints) -> Ints:
        program, mending = self._relaxation.program, False
        while not self._incumbent.settled:
            better = improved(program, self._lp, x, mending, self._deadline)
            if better is None and (mending or program.holds(x)):
                break
            x = x if better is None else better
            if not (mending := not program.holds(x)):
                self._rounded(x)
        return x

    def _rounded(self, liking: np.ndarray) -> Ints:
        """A whole point, which may break a few rows."""
        x, shape = Rounding(self._relaxation, liking).rounded(self._deadline)
        if shape is not None:
            self._incumbent.offer(shape)
            self._fewest = min(self._fewest, shape.total_bends)
        return x
