"""Several searches take turns on a program without cost, for none of them suits every program."""

import math
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from functools import cache, partial

from kandinsky.plane import Ints
from kandinsky.programs.branching import Branching
from kandinsky.programs.cuts import CutSearch, encodable
from kandinsky.programs.highs import Outcome, branch_and_cut, in_background
from kandinsky.programs.program import Program
from kandinsky.programs.residues import residue
from kandinsky_base.clock import Deadline, TimeUp, progress
from sat.solver import Solver

# Seconds of the first turn, beside a share for each column.
_FIRST_TURN, _TURN_PER_COLUMN = 1.0, 1e-4
# A no that HiGHS has found is often easy to confirm, so those turns start shorter.
_SHORTER = 32
_TICK = 0.05


def take_turns(
    program: Program,
    deadline: Deadline,
    sat_first: bool = True,
    on_doubt: Callable[[], None] = lambda: None,
) -> tuple[Ints | None, int]:
    """A solution or ``None``, and the rounds of the SAT solver: 0 unless it was what found out.

    Once HiGHS finds no solution, which proves nothing, exact searches take its place, and
    ``on_doubt`` is called before each of their rounds.
    """
    if not len(program.cost):
        return (program.low if program.holds(program.low) else None), 0
    seconds = _FIRST_TURN + _TURN_PER_COLUMN * len(program.cost)
    with Solver() as solver, Solver() as other:
        cuts = cache(partial(CutSearch, program, solver, deadline))
        use_sat, effort, bound, first = sat_first, 0.25, 0.0, seconds
        while bound < math.inf:
            if use_sat := use_sat and encodable(program):
                with suppress(TimeUp):
                    share = turn(seconds * (4 if sat_first else 1), deadline)
                    return cuts().run(share, effort), cuts().rounds
            deadline.check()
            progress("branch and cut")
            x, bound = branch_and_cut(program, turn(seconds, deadline), lambda _: False)
            with suppress(TimeUp):
                if x is None and seconds == first and residue(program, turn(seconds, deadline)):
                    return None, 0
            if x is None and bound < math.inf and use_sat and cuts().mostly_flow:
                (x, bound), rounds = _side_by_side(program, cuts(), first, deadline)
                if rounds:
                    return x, rounds
            if x is not None:
                return x, 0
            use_sat, seconds, effort = True, 2 * seconds, 8 * effort

        exact, seconds = Branching(program, 0, deadline), seconds / _SHORTER
        searches = [cuts] * encodable(program)
        # Where a flow has many ways round, clauses on its arcs are shorter than its cuts.
        if encodable(program, whole=True):
            searches.append(cache(partial(CutSearch, program, other, deadline, whole=True)))
        while True:
            on_doubt()
            with suppress(TimeUp):
                return exact.run(turn(seconds, deadline)), 0
            for search in searches:
                with suppress(TimeUp):
                    return search().run(turn(2 * seconds, deadline), effort), search().rounds
            deadline.check()
            seconds, effort = 2 * seconds, 8 * effort


def _side_by_side(
    program: Program, cuts: CutSearch, seconds: float, deadline: Deadline
) -> tuple[Outcome, int]:
    """HiGHS suits a flow best and cannot resume, so it runs on. Cuts get a third of its time."""
    clock, effort = Deadline(), 2.0
    with in_background(program, deadline) as highs:
        while not highs.done():
            share, effort = max(seconds, clock.elapsed) / 4, 8 * effort
            with suppress(TimeUp):
                return Outcome(cuts.run(turn(share, deadline), effort), 0), cuts.rounds
            progress("branch and cut")
            pause = Deadline(2 * share)
            while not pause.expired and not wait([highs], _TICK).done:
                deadline.check()
        return highs.result(), 0


def turn(seconds: float, deadline: Deadline) -> Deadline:
    """So many seconds from now, but not beyond ``deadline``."""
    return Deadline(min(seconds, deadline.remaining))
