"""The baseline: the textbook program on HiGHS with its default settings.

Its bounds, and so its ``optimal`` and ``infeasible``, are HiGHS's word in floating point.
"""

import math

from kandinsky.instance import Instance
from kandinsky.representation import Solution
from kandinsky.solvers.highs import branch_and_cut
from kandinsky.solvers.model import Model
from kandinsky_base.clock import Deadline, progress


def solve_textbook(instance: Instance, *, decide: bool, deadline: Deadline) -> Solution:
    model = Model(instance)
    program = model.program
    if decide and instance.budget is not None:
        program = program.costing_at_most(instance.budget)
    x, bound, finished = branch_and_cut(
        program, deadline, lambda low, high: progress(f"between {low:,.1f} and {high:,.0f} bends")
    )
    details = {"proof": "floating point"} | ({} if finished else {"reason": "time limit"})
    if bound == math.inf:
        return Solution("infeasible", method="textbook", details=details)
    lower = math.ceil(bound - 1e-6)
    if x is None:
        return Solution("unknown", None, lower, method="textbook", details=details)
    shape = model.representation(x)
    if lower >= shape.total_bends:
        return Solution("optimal", shape, shape.total_bends, method="textbook", details=details)
    return Solution("feasible", shape, lower, method="textbook", details=details)
