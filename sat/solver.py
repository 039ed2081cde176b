"""PySAT behind one small interface, with time limits."""

import threading
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Literal, NamedTuple, Self

from kandinsky_base import CheckError
from kandinsky_base.clock import Deadline
from sat.formula import Assignment, Formula


class Result(NamedTuple):
    answer: Literal["yes", "no", "unknown"]
    assignment: Assignment | None = None
    """A checked model, with a yes."""
    proof: tuple[str, ...] | None = None
    """The lines of a DRAT proof, with a no, if one was asked for."""


class Solver:
    """An incremental solver, freed by ``with``. It is Glucose, which can be interrupted."""

    def __init__(self, proof: bool = False) -> None:
        from pysat.solvers import Glucose4

        self._glucose = Glucose4(with_proof=proof)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._glucose.delete()

    def add(self, clause: Iterable[int]) -> None:
        self._glucose.add_clause(list(clause))

    def solve(self, deadline: Deadline, assumptions: Sequence[int] = ()) -> bool | None:
        """Whether the clauses are satisfiable; ``None`` if the deadline came first."""
        if deadline.expired:
            return None
        self._glucose.clear_interrupt()
        # The search runs in another thread, so that this one sees the clock and Ctrl-C.
        with ThreadPoolExecutor(1) as pool:
            search = pool.submit(self._glucose.solve_limited, list(assumptions), True)
            try:
                search.exception(min(deadline.remaining, threading.TIMEOUT_MAX))
            except TimeoutError:
                pass
            finally:
                self._glucose.interrupt()
        answer: bool | None = search.result()
        return answer

    def model(self) -> Assignment:
        """The values of the variables up to the highest that the solver has seen."""
        return tuple(literal > 0 for literal in self._glucose.get_model() or ())

    def proof(self) -> tuple[str, ...]:
        # Glucose leaves out the empty clause where unit propagation alone refutes.
        lines = [line.strip() for line in self._glucose.get_proof() or ()]
        return (*lines, "0") if "0" not in lines else tuple(lines)


def solve(formula: Formula, *, time_limit: float | None = None, proof: bool = False) -> Result:
    """Decide a formula. A time-out gives ``unknown``."""
    deadline = Deadline(time_limit)
    with Solver(proof) as solver:
        for number, clause in enumerate(formula.clauses):
            if number % 4096 == 0 and deadline.expired:
                return Result("unknown")
            solver.add(clause)
        satisfiable = solver.solve(deadline)
        if satisfiable is None:
            return Result("unknown")
        if not satisfiable:
            return Result("no", proof=solver.proof() if proof else None)
        model = solver.model()
    model += (False,) * (formula.variables - len(model))
    if not formula.satisfied_by(model):
        raise CheckError("PySAT returned an assignment that does not satisfy the formula")
    return Result("yes", model)
