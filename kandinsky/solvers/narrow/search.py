"""A guess finds a representation, and shows where bends are lost. An exact sweep starts there."""

from contextlib import suppress
from functools import lru_cache, partial

import numpy as np

from kandinsky.decomposition.elimination import Elimination, elimination_order
from kandinsky.instance import Instance
from kandinsky.plane import Ints
from kandinsky.programs.assembly import MOST_COST, Guess, Outcome, assemble, load
from kandinsky.programs.assembly.order import below, dearest_first
from kandinsky.programs.bounds import SCALE, Certificate
from kandinsky.programs.interior import narrow_centre
from kandinsky.programs.program import Floats
from kandinsky.solvers.annealing.relaxation import PackingRelaxation
from kandinsky.solvers.incumbent import Incumbent, Proof
from kandinsky.solvers.narrow.choices import Choices
from kandinsky.solvers.narrow.tree import merges_of
from kandinsky_base import LimitError
from kandinsky_base.clock import Deadline, progress
from kandinsky_base.stopping import Worker

_WIDTH = 4
# For each guess: how far the angles of a subtree may leave the LP's, and the bends that a small
# subtree may waste. Most states are in those, so the few large ones may waste all.
_GUESSES = (0.5, 0.45), (1.0, 0.9)
_SMALL = 100


def is_narrow(instance: Instance) -> bool:
    may_bend = instance.problem == "kandinsky" and instance.max_bends != 0
    return may_bend and bool(elimination_order(instance.graph, _WIDTH))


def search_narrow(instance: Instance, incumbent: Incumbent, deadline: Deadline) -> None:
    """Settle the ``incumbent`` of a narrow instance, unless time, memory or a worker gives out."""
    with suppress(LimitError, MemoryError):
        _search(instance, incumbent, deadline)


def _search(instance: Instance, incumbent: Incumbent, deadline: Deadline) -> None:
    progress("solving the LP")
    relaxation, graph = PackingRelaxation(instance), instance.graph
    with Worker("PIQP") as lp, Worker("the tables") as tables:
        lp.start(narrow_centre, relaxation.program)
        tables.start(load)
        merges = merges_of(graph, Elimination(graph, elimination_order(graph, _WIDTH), deadline))
        duals, point = lp.result(deadline)
        lp.stop()
        certificate = relaxation.certificate(duals)
        incumbent.rule_out(certificate.lower_bound - 1, Proof.LP)
        if not incumbent.settled:
            progress("loading the tables' code, which is compiled on first use")
            tables.result(deadline)
            _Sweeps(relaxation, merges, certificate, incumbent, tables, deadline).run(point)


class _Sweeps:
    def __init__(
        self,
        relaxation: PackingRelaxation,
        merges: Ints,
        certificate: Certificate,
        incumbent: Incumbent,
        worker: Worker,
        deadline: Deadline,
    ) -> None:
        self._choices = lru_cache(1)(partial(Choices, relaxation, certificate))
        self._merges, self._certificate = merges, certificate
        self._incumbent, self._worker, self._deadline = incumbent, worker, deadline
        nodes = np.arange(2 * len(merges) + 1)
        self._size, self._steps = below(merges, 1 * (nodes <= len(merges))), 0 * nodes

    def run(self, point: Floats) -> None:
        incumbent = self._incumbent
        guessed = incumbent.wanted > incumbent.lower and self._guessed(point)
        while not incumbent.settled:
            # One sweep finds the optimum under any budget above it, but a high one is dear.
            bends = incumbent.wanted if guessed else incumbent.lower
            choices = self._choices(bends)
            if choices.parts is None or (found := self._swept(choices, choices.budget)) is None:
                incumbent.rule_out(bends, Proof.TABLES)
                continue
            incumbent.rule_out(choices.least_bends(found.cost) - 1, Proof.TABLES)
            if incumbent.wanted >= bends:  # the rounded costs are too coarse to tell
                return

    def _guessed(self, point: Floats) -> bool:
        # The options reach just far enough for a whole bend to be wasted.
        bends = (self._certificate.bound + SCALE - SCALE // 100) // SCALE + 1
        choices = self._choices(bends)
        for radius, waste in _GUESSES if choices.parts else ():
            leeway = np.where(self._size < _SMALL, int(waste * SCALE) // choices.unit, MOST_COST)
            guess = Guess(choices.guide(point), radius, leeway)
            if self._swept(choices, MOST_COST * len(leeway), guess):
                return True
        return False

    def _swept(self, choices: Choices, budget: int, guess: Guess | None = None) -> Outcome | None:
        merges = self._merges
        order = dearest_first(merges, self._size, self._steps)
        outcome = self._worker.call(
            self._deadline, assemble, choices.parts, merges, budget, order, guess, hear=progress
        )
        self._steps = outcome.steps
        if outcome.options is None:
            return None
        self._incumbent.offer(choices.representation(outcome.options))
        return outcome
