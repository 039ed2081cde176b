"""The relaxation by the simplex method. With empty faces, the model takes five times as long."""

from contextlib import suppress

from kandinsky.flows.cheapest import NoFlow
from kandinsky.instance import Instance
from kandinsky.programs.bounds import certify
from kandinsky.programs.diving import dive
from kandinsky.programs.highs import Relaxation
from kandinsky.solvers.annealing.relaxation import PackingRelaxation
from kandinsky.solvers.annealing.rounding import Rounding
from kandinsky.solvers.incumbent import Incumbent, Proof
from kandinsky_base.clock import Deadline


def dive_relaxed(instance: Instance, incumbent: Incumbent, deadline: Deadline) -> None:
    """Improve both bounds of the ``incumbent``. Edges must be allowed to bend."""
    packing = PackingRelaxation(instance)
    program, lp = packing.program, Relaxation(packing.program, deadline)
    if not lp.solve():
        return
    incumbent.rule_out(certify(program, lp.duals).lower_bound - 1, Proof.LP)
    if not incumbent.settled and (x := dive(program, lp, incumbent.wanted)) is not None:
        with suppress(NoFlow):
            if (shape := Rounding(packing, x).rounded(deadline)[1]) is not None:
                incumbent.offer(shape)
