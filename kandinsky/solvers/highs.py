"""HiGHS behind one small interface. It computes in floating point, so it only ever suggests."""

import math
import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import Any, NamedTuple

import highspy
import numpy as np

from kandinsky.plane import Ints
from kandinsky.solvers.program import Floats, Program
from kandinsky_base.clock import Deadline, TimeUp

_Status = highspy.HighsModelStatus
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
# Smaller LPs end at once, so that they need no thread.
_INSTANT = 3000
# Seconds that HiGHS gets to stop by itself.
_GRACE = 1.0


class _Overdue(TimeUp):
    """HiGHS is in a step that ignores the clock. It is left to stop in the background."""


class Relaxation:
    """The LP of a program. The simplex method resumes after each change of bounds."""

    def __init__(self, program: Program, deadline: Deadline, **options: str | float) -> None:
        self._highs, self._deadline = _loaded(program, False, options), deadline
        self._instant = len(program.cost) <= _INSTANT

    def solve(self, **options: str | float) -> bool:
        """Whether an optimum was found."""
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        status = _run(self._highs, self._deadline, self._instant)
        if status == _Status.kTimeLimit:
            raise TimeUp("the time limit was reached; raise --time-limit")
        return status in (_Status.kOptimal, _Status.kModelEmpty)

    def restrict(self, columns: Ints, low: Ints, high: Ints) -> None:
        self._highs.changeColsBounds(
            len(columns), columns.astype(np.int32), low.astype(float), high.astype(float)
        )

    @property
    def value(self) -> float:
        return float(self._highs.getObjectiveValue())

    @property
    def point(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    @property
    def duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual)

    @property
    def ray(self) -> Floats:
        """Multipliers that suggest why there is no solution."""
        return np.array(self._highs.getDualRay()[2])


class Outcome(NamedTuple):
    x: Ints | None
    bound: float
    """HiGHS's lower bound; infinite where it finds the program infeasible."""
    finished: bool


def branch_and_cut(
    program: Program,
    deadline: Deadline,
    report: Callable[[float, float], None],
    **options: str | float,
) -> Outcome:
    """Run the MIP solver. ``report`` hears its lower and upper bound."""
    highs = _loaded(program, True, options)
    highs.cbMipInterrupt.subscribe(
        lambda event: report(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)
    )
    try:
        status = _run(highs, deadline)
    except _Overdue:
        return Outcome(None, 0, False)
    if status in _INFEASIBLE:
        return Outcome(None, math.inf, True)
    solution = highs.getSolution()
    x = np.rint(solution.col_value).astype(np.int64) if solution.value_valid else None
    if x is not None and not program.holds(x):
        return Outcome(None, 0, False)
    return Outcome(x, max(0, highs.getInfo().mip_dual_bound), status != _Status.kTimeLimit)


def _run(highs: Any, deadline: Deadline, instant: bool = False) -> Any:
    deadline.check()
    highs.setOptionValue("time_limit", highs.getRunTime() + deadline.remaining)
    if instant:
        highs.run()
    else:
        _run_aside(highs, deadline)
    return highs.getModelStatus()


def _run_aside(highs: Any, deadline: Deadline) -> None:
    """Run in another thread, so that this one sees Ctrl-C. A callback would swallow it."""
    stop, done = threading.Event(), threading.Event()
    failures: list[Exception] = []

    def poll(event: Any) -> None:
        if stop.is_set():
            event.interrupt()

    def work() -> None:
        try:
            highs.run()
        except Exception as failure:
            failures.append(failure)
        finally:
            highspy.Highs.resetGlobalScheduler(False)  # it belongs to this thread
            done.set()

    hooks = highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt
    for hook in hooks:
        hook.subscribe(poll)
    threading.Thread(target=copy_context().run, args=(work,), daemon=True).start()
    try:
        if not done.wait(min(deadline.remaining + _GRACE, threading.TIMEOUT_MAX)):
            raise _Overdue("the time limit was reached; raise --time-limit")
    finally:
        stop.set()
        done.wait(_GRACE / 4)
    for hook in hooks:
        hook.unsubscribe(poll)
    if failures:
        raise failures[0]


def _loaded(program: Program, integer: bool, options: dict[str, str | float]) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    matrix = program.matrix
    height, width = matrix.shape
    highs.passModel(
        width,
        height,
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        program.cost.astype(float),
        program.low.astype(float),
        program.high.astype(float),
        np.where(program.equal, program.bound, -np.inf),
        program.bound.astype(float),
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data.astype(float),
        np.full(width, int(integer), np.int32),
    )
    return highs
