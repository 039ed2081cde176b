"""The proof that a program without cost has no solution, by whichever search suits it."""

from contextlib import suppress
from functools import cache, partial

import numpy as np

from kandinsky.certificates.branches import BranchSteps
from kandinsky.certificates.deduction import Deduction
from kandinsky.certificates.premises import Premises
from kandinsky.certificates.resolution import CutProof
from kandinsky.certificates.writer import Writer
from kandinsky.programs.branching import Branching
from kandinsky.programs.cuts import encodable
from kandinsky.programs.portfolio import turn
from kandinsky.programs.residues import Residue, residue
from kandinsky_base.clock import Deadline, TimeUp

# With so few columns, the branch and bound is done before a SAT solver has started.
_TINY = 100
_FIRST_TURN, _TURN_PER_COLUMN = 2.0, 2e-4


def refute(writer: Writer, premises: Premises, deadline: Deadline) -> bool:
    """Write steps that end in a contradiction. False if the program has a solution after all."""
    program = premises.program
    cuts = cache(partial(CutProof, writer, premises))
    uncounted = True
    seconds, tiny = _FIRST_TURN + _TURN_PER_COLUMN * len(program.cost), len(program.cost) <= _TINY
    while True:
        if len(program.cost) == 0 or not tiny:
            with suppress(TimeUp):
                return cuts().run(turn(seconds, deadline)) is None
        deadline.check()
        with suppress(TimeUp):
            if uncounted and (found := residue(program, turn(seconds, deadline))):
                _count(writer, premises, found)
                return True
            uncounted = False
        search = Branching(program, 0, deadline)
        search.listener = BranchSteps(writer, premises)
        with suppress(TimeUp), writer.attempt():
            return search.run(turn(seconds / 8, deadline)) is None
        if encodable(program, whole=True):
            with suppress(TimeUp):
                return cuts(whole=True).run(turn(seconds, deadline)) is None
        seconds, tiny = 4 * seconds, False


def _count(writer: Writer, premises: Premises, found: Residue) -> None:
    """The sum is divided and rounded in both directions, which then contradict each other."""
    above, below = [], []
    for factor, (terms, total, row, tie) in found.summands:
        if not tie:
            above.append((factor, premises.row(row)))
            below.append((-factor, premises.row(row)))
            continue
        part, (columns, signs) = premises.restricted(np.array([row])), np.array([*terms.items()]).T
        cases, deduction = list(range(len(part.variables))), Deduction(writer, part)
        for sign, side in ((1, above), (-1, below)):
            goal = premises.written(-sign * signs, columns, sign * total)
            side.append((factor, deduction.by_cases(goal, cases)))
    writer.sum([(1, writer.sum(rows, found.prime)) for rows in (above, below)])
