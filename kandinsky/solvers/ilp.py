"""The exact solver: an LP bound, reduced-cost fixing, and a search of what is left.

The bound is nearly always the optimum. So the solver first looks for a representation that meets
it, where the reduced costs fix most columns, and only then for dearer ones.
"""

import math
from contextlib import suppress

import numpy as np

from kandinsky.instance import Instance
from kandinsky.plane import Ints
from kandinsky.representation import Representation, Solution, Status
from kandinsky.solvers.approx import approximable, solve_approx
from kandinsky.solvers.bounds import (
    SCALE,
    Certificate,
    central_duals,
    certify,
    exact_dot,
    narrowed,
    refutes,
)
from kandinsky.solvers.diving import dive
from kandinsky.solvers.folding import folded_duals
from kandinsky.solvers.highs import Outcome, Relaxation, branch_and_cut
from kandinsky.solvers.model import Model
from kandinsky.solvers.program import Floats, Program
from kandinsky.solvers.residual import Residual, residual
from kandinsky.solvers.sums import Sums, encodable
from kandinsky_base import CheckError
from kandinsky_base.clock import Deadline, TimeUp, progress
from sat.solver import Solver

BY_BOUND = "exact LP bound"
BY_FIXING = "exact LP bound and reduced-cost fixing"
BY_SAT = "exact LP bound, reduced-cost fixing and SAT"
BY_HIGHS = "branch and cut in floating point"

# Seconds of a solver's first turn, beside a share for each column.
_FIRST_TURN, _TURN_PER_COLUMN = 2.0, 1e-4
# With more columns than this, SAT takes many times as long as HiGHS to refute.
_MOST_TO_CONFIRM = 10_000


def solve_ilp(instance: Instance, *, decide: bool, deadline: Deadline) -> Solution:
    search = _Search(instance, instance.budget if decide else None, deadline)
    with suppress(TimeUp):
        search.run()
    return search.solution()


class _Search:
    """Raises ``lower`` and improves ``best`` until the question is settled."""

    def __init__(self, instance: Instance, budget: int | None, deadline: Deadline) -> None:
        self.instance, self.deadline = instance, deadline
        self.model = Model(instance, lean=True)
        self.program = self.model.program
        self.any_will_do = budget is not None or instance.problem != "kandinsky"
        dearest = int(self.program.cost @ self.program.high)
        self.wanted = dearest if budget is None else min(budget, dearest)
        """The most bends that are still of interest."""
        self.lower, self.proof = 0, BY_BOUND
        self.best: Representation | None = None

    @property
    def settled(self) -> bool:
        return self.lower > self.wanted or (self.any_will_do and self.best is not None)

    def run(self) -> None:
        progress("bounding the bends")
        if (duals := folded_duals(self.model, self.deadline)) is not None:
            self._meet(self._certified(duals), repetitive=True)
        if not self.settled:
            self._approximate()  # often optimal, and something to show if time runs out
        if self.settled:
            return
        certificate = self._certified(central_duals(self.program, self.deadline))
        self._meet(certificate, repetitive=False)
        if not self.settled:
            self._branch(certificate)

    def solution(self) -> Solution:
        details = {"proof": self.proof} if self.settled else {"reason": "time limit"}
        status: Status = "infeasible" if self.settled else "unknown"
        if self.best is not None:
            status = "optimal" if self.lower >= self.best.total_bends else "feasible"
            if status == "feasible":
                details.pop("proof", None)
        unsolvable = self.lower > self.program.cost @ self.program.high
        lower = None if unsolvable else self.lower
        return Solution(status, self.best, lower, method="ilp", details=details)

    def _certified(self, duals: Floats) -> Certificate:
        certificate = certify(self.program, duals)
        if certificate.lower_bound >= self.lower:
            self.lower, self.proof = certificate.lower_bound, BY_BOUND
        return certificate

    def _offer(self, shape: Representation | None) -> None:
        if shape is not None and shape.total_bends <= self.wanted:
            self.best, self.wanted = shape, shape.total_bends - 1

    def _found(self, rest: Residual, x: Ints | None) -> None:
        if x is not None:
            self._offer(self.model.representation(rest.lifted(x)))

    def _rule_out(self, bends: int, proof: str) -> None:
        if bends >= self.lower:
            self.lower, self.proof = bends + 1, proof

    def _approximate(self) -> None:
        if approximable(self.instance):
            rough = solve_approx(self.instance, decide=False, deadline=self.deadline)
            self._rule_out((rough.lower_bound or 0) - 1, BY_BOUND)
            self._offer(rough.representation)

    def _within(self, certificate: Certificate, bends: int) -> Residual | None:
        rest = residual(narrowed(self.program, certificate, bends))
        if rest is not None and len(rest.columns):
            return rest
        if rest is not None:  # a single candidate is left
            self._found(rest, np.zeros(0, np.int64))
            bends = min(bends, int(self.program.cost @ rest.base) - 1)
        self._rule_out(bends, BY_FIXING)
        return None

    def _meet(self, certificate: Certificate, repetitive: bool) -> None:
        """Look for a representation with just as many bends as the certificate demands."""
        bends = certificate.lower_bound
        if self.settled or bends < self.lower or (rest := self._within(certificate, bends)) is None:
            return
        logical = _within_budget_anyhow(self.program, certificate, bends) and encodable(
            rest.program
        )
        if not (repetitive and logical):
            self._dive(rest, bends)
        if logical and not self.settled and self.lower == bends:
            self._take_turns(rest, bends)

    def _dive(self, rest: Residual, bends: int) -> None:
        program, left = rest.program, bends - int(self.program.cost @ rest.base)
        relaxation = Relaxation(program, self.deadline)
        if not relaxation.solve():
            if refutes(program, relaxation.ray):
                self._rule_out(bends, BY_FIXING)
        elif certify(program, relaxation.duals).lower_bound > left:
            self._rule_out(bends, BY_FIXING)
        else:
            close = (program.cost > 0) & (program.high == 1)
            self._found(rest, dive(program, relaxation, close, left))

    def _take_turns(self, rest: Residual, bends: int) -> None:
        """HiGHS is quick on most and SAT is exact, so SAT gets a turn even after HiGHS's no."""
        turn, sums = _FIRST_TURN + _TURN_PER_COLUMN * len(rest.columns), None
        with Solver() as solver:
            while not self.settled and self.lower == bends:
                self.deadline.check()
                if self._highs(rest, rest.program, self._turn(turn)).bound == math.inf:
                    self._rule_out(bends, BY_HIGHS)
                    if len(rest.columns) > _MOST_TO_CONFIRM:
                        return
                if self.best is not None and self.best.total_bends == bends:
                    return
                progress(f"SAT on the {len(rest.columns):,} columns left at {bends:,} bends")
                sums = sums or Sums(rest.program, solver, self.deadline)
                answer = solver.solve(self._turn(turn))
                if answer:
                    self.lower, self.proof = bends, BY_BOUND
                    self._found(rest, sums.point())
                elif answer is not None:
                    self.lower, self.proof = bends + 1, BY_SAT
                turn *= 3

    def _turn(self, seconds: float) -> Deadline:
        return Deadline(min(seconds, self.deadline.remaining))

    def _branch(self, certificate: Certificate) -> None:
        bends = self.wanted
        if (rest := self._within(certificate, bends)) is None:
            return
        fixed = int(self.program.cost @ rest.base)
        program = rest.program.costing_at_most(bends - fixed)
        options = {"mip_max_improving_sols": 1} if self.any_will_do else {}
        outcome = self._highs(rest, program, self.deadline, **options)
        self._rule_out(math.ceil(min(fixed + outcome.bound - 1e-6, bends + 1)) - 1, BY_HIGHS)
        if not self.settled and not self.deadline.expired and outcome.finished:
            raise CheckError("HiGHS stopped without an answer; try --method sat")

    def _highs(
        self, rest: Residual, program: Program, deadline: Deadline, **options: float
    ) -> Outcome:
        fixed = int(self.program.cost @ rest.base)
        outcome = branch_and_cut(
            program,
            deadline,
            lambda low, _: progress(f"branching; at least {max(fixed + low, self.lower):,.1f}"),
            mip_rel_gap=0.0,
            **options,
        )
        self._found(rest, outcome.x)
        return outcome


def _within_budget_anyhow(program: Program, certificate: Certificate, budget: int) -> bool:
    """Whether all the penalties that fixing leaves possible add up to less than one more bend."""
    rest = narrowed(program, certificate, budget)
    columns = exact_dot(np.abs(certificate.reduced), rest.high - rest.low)
    least = rest.matrix.maximum(0) @ rest.low + rest.matrix.minimum(0) @ rest.high
    slack = np.where(rest.equal, 0, np.maximum(rest.bound - least, 0))
    rows = exact_dot(-certificate.multipliers, slack)
    return certificate.bound + columns + rows < (budget + 1) * SCALE
