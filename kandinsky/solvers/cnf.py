"""Complete CNF encodings of an instance, for ``--method sat``, for export and for DRAT proofs.

Each column of the integer program is written in unary, and each row is a cardinality constraint.
A count of all bends is hopeless for a SAT solver, so the columns are first narrowed by reduced
costs. That step is exact and loses no representation within the budget.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from kandinsky.instance import Instance
from kandinsky.representation import Representation, Solution
from kandinsky.solvers.bounds import SCALE, Certificate, central_duals, certify, exact_dot, narrowed
from kandinsky.solvers.model import Model
from kandinsky.solvers.program import Program
from kandinsky_base import InputError
from kandinsky_base.clock import Deadline, progress
from kandinsky_base.limits import enforce
from sat import Assignment, Formula, solve
from sat.cardinality import at_most


class Encoding:
    """``formula`` is satisfiable exactly if the instance has a representation within its budget."""

    def __init__(self, instance: Instance, deadline: Deadline | None = None) -> None:
        if instance.embedding != "fixed":
            raise InputError("a CNF encoding needs a fixed embedding")
        if instance.problem == "kandinsky" and instance.budget is None:
            raise InputError("a CNF asks a yes-or-no question; give the instance a budget")
        deadline = deadline or Deadline()
        self._model = Model(instance, lean=True)
        program = self._model.program
        if instance.budget is not None:
            program = _within(program, _certificate(program, deadline), instance.budget)
        self._low = program.low
        width = np.maximum(program.high - program.low, 0)
        self._first = np.concatenate([[1], 1 + np.cumsum(width)])
        """Variable ``first[j] + i`` says that column j exceeds its least value by more than i."""
        self._top = int(width.sum())
        enforce("elements", self._top, f"the encoding needs {self._top:,} variables")
        self._clauses: list[tuple[int, ...]] = [()] if (program.low > program.high).any() else []
        if not self._clauses:
            self._encode(program, deadline)
        self.formula = Formula(self._top, tuple(self._clauses))

    def representation(self, assignment: Assignment) -> Representation:
        true_before = np.concatenate([[0], np.cumsum(assignment, dtype=np.int64)])
        return self._model.representation(self._low + np.diff(true_before[self._first - 1]))

    def bend_variables(self) -> list[int]:
        """Each is one bend, beyond the ``fixed_bends`` that every model has."""
        costly = np.repeat(self._model.program.cost, np.diff(self._first))
        return [int(x) + 1 for x in np.flatnonzero(costly)]

    @property
    def fixed_bends(self) -> int:
        return int(self._model.program.cost @ self._low)

    def _encode(self, program: Program, deadline: Deadline) -> None:
        units = [range(a, b) for a, b in pairwise(self._first.tolist())]
        self._clauses += [(a, -b) for unit in units for a, b in pairwise(unit)]
        rows = program.matrix.tocsr()
        columns, values = rows.indices.tolist(), rows.data.tolist()
        room = (program.bound - rows @ program.low).tolist()
        for row, (start, stop) in enumerate(pairwise(rows.indptr.tolist())):
            deadline.check()
            literals = [
                x if values[i] > 0 else -x
                for i in range(start, stop)
                for x in units[columns[i]]
                for _ in range(abs(values[i]))
            ]
            bound = room[row] + sum(x < 0 for x in literals)
            self._at_most(literals, bound)
            if program.equal[row]:
                self._at_most([-x for x in literals], len(literals) - bound)

    def _at_most(self, literals: list[int], bound: int) -> None:
        clauses, self._top = at_most(literals, bound, self._top)
        self._clauses += clauses
        enforce("elements", len(self._clauses), f"the encoding has {len(self._clauses):,} clauses")


def solve_sat(instance: Instance, *, decide: bool, deadline: Deadline) -> Solution:
    """Decide by one encoding, or minimise by raising the budget from the exact lower bound."""
    if decide or instance.problem != "kandinsky":
        encoding = Encoding(instance, deadline)
        result = solve(encoding.formula, time_limit=deadline.remaining)
        if result.answer == "unknown":
            return Solution("unknown", method="sat", details={"reason": "time limit"})
        if result.assignment is None:
            return Solution("infeasible", method="sat")
        shape = encoding.representation(result.assignment)
        return Solution("feasible" if decide else "optimal", shape, method="sat")
    program = Model(instance, lean=True).program
    for budget in count(max(0, _certificate(program, deadline).lower_bound)):
        if budget > program.cost @ program.high:
            break
        progress(f"at least {budget:,} bends")
        found = solve_sat(replace(instance, budget=budget), decide=True, deadline=deadline)
        if found.status == "feasible":
            found = replace(found, status="optimal")
        if found.status != "infeasible":
            return replace(found, lower_bound=budget)
    return Solution("infeasible", method="sat")


def wcnf_text(instance: Instance, upper_bound: int) -> Iterator[str]:
    """Weighted CNF whose least cost is the fewest bends, if ``upper_bound`` bends suffice."""
    encoding = Encoding(replace(instance, budget=upper_bound))
    hard, always = encoding.formula, encoding.formula.variables + 1
    soft = [(1, -x) for x in encoding.bend_variables()]
    soft += [(encoding.fixed_bends, -always)] * (encoding.fixed_bends > 0)
    top = sum(weight for weight, _ in soft) + 1
    yield f"p wcnf {always} {len(hard.clauses) + 1 + len(soft)} {top}\n"
    for clause in (*hard.clauses, (always,)):
        yield " ".join(map(str, (top, *clause, 0))) + "\n"
    yield from (f"{weight} {literal} 0\n" for weight, literal in soft)


def _certificate(program: Program, deadline: Deadline) -> Certificate:
    return certify(program, central_duals(program, deadline))


def _within(program: Program, certificate: Certificate, budget: int) -> Program:
    """The solutions of cost ``budget`` or less, without a row for the cost where it is implied."""
    program = narrowed(program, certificate, budget)
    most = np.where(program.cost > 0, np.minimum(program.high, budget), program.high)
    program = replace(program, high=most)
    # The cost is the bound plus the penalties; add up the largest that each can still be.
    width = np.maximum(program.high - program.low, 0)
    slack = program.bound - program.matrix @ program.low - program.matrix.minimum(0) @ width
    penalties = exact_dot(np.abs(certificate.reduced), width)
    penalties += exact_dot(np.abs(certificate.multipliers), np.maximum(slack, 0) * ~program.equal)
    implied = certificate.bound + penalties < (budget + 1) * SCALE
    return program if implied else program.costing_at_most(budget)
