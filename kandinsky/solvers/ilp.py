"""The exact solver: a lower bound, reduced-cost fixing, and a search of what is left.

The bound is nearly always the optimum. So the solver first looks for a representation that meets
it, where the reduced costs fix most columns, and only then for dearer ones. The steps run from
cheap to dear, and each is skipped once the question is settled.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from kandinsky.instance import Instance
from kandinsky.plane import Ints
from kandinsky.programs.bounds import Certificate, certify, dearest, narrowed, refutation
from kandinsky.programs.branching import Branching
from kandinsky.programs.diving import dive
from kandinsky.programs.highs import Outcome, Relaxation, branch_and_cut, centre
from kandinsky.programs.portfolio import take_turns, turn
from kandinsky.programs.presolve import Residual, residual
from kandinsky.programs.program import Floats, Program
from kandinsky.representation import Solution
from kandinsky.solvers.annealing import anneal, dive_relaxed
from kandinsky.solvers.bend_flow import BendFlow, bound_with_empty_faces
from kandinsky.solvers.incumbent import Incumbent, Proof
from kandinsky.solvers.model import Model, dearest_bends
from kandinsky.solvers.narrow import is_narrow, search_narrow
from kandinsky.solvers.one_bend import one_bend_sides
from kandinsky.solvers.pieces import kernel_of, search_pieces
from kandinsky_base import LimitError
from kandinsky_base.clock import Deadline, TimeUp, prefixed, progress

# Up to this many edges, the simplex method on the whole program is faster than any preparation.
_FEW_EDGES = 400
# From so many edges on it is slower than annealing.
_MANY_EDGES, _MANY_WITH_EMPTY_FACES = 2000, 1400
# The flow's repairs go on while they halve the gap to its bound. A small gap gets a few more.
_SMALL_GAP, _MORE_REPAIRS = 4, 4
# Repairs get stuck at a vertex of higher degree, so a large graph is annealed after the first.
_HUB = 32
# An optimum that HiGHS claims is put to the exact search for these seconds and as long again as it
# took to find. A no is put to it until the deadline.
_PATIENCE = 10.0
# Tables take seconds to load. Up to so many edges, the other steps are often done by then.
_TABLES_FIRST, _BEFORE_TABLES = 6000, 2.0


def solve_ilp(instance: Instance, *, decide: bool, deadline: Deadline, factor: int = 1) -> Solution:
    """With a ``factor``, stop at a representation within that factor of the lower bound."""
    search = _Search(instance, decide, deadline, factor)
    reason = "time limit"
    try:
        with suppress(TimeUp), prefixed(lambda: str(search.incumbent)):
            search.run()
    except LimitError as limit:
        reason = limit.cause
    return search.incumbent.solution(reason)


class _Search:
    def __init__(self, instance: Instance, decide: bool, deadline: Deadline, factor: int) -> None:
        self.instance, self.deadline, self.clock = instance, deadline, Deadline()
        self.incumbent = Incumbent(instance, dearest_bends(instance), decide, factor)
        self._tabulated = False
        self._potential: Ints | None = None

    @cached_property
    def model(self) -> Model:
        return Model(self.instance, lean=True)

    @property
    def program(self) -> Program:
        return self.model.program

    @property
    def _large(self) -> bool:
        many = _MANY_WITH_EMPTY_FACES if self.instance.empty_faces else _MANY_EDGES
        return self.instance.graph.m > many

    @property
    def _packed(self) -> bool:
        """Whether empty faces make the model's LP slow, and the flow's representation poor."""
        instance = self.instance
        return instance.empty_faces and instance.graph.m > _FEW_EDGES and instance.max_bends != 0

    def run(self) -> None:
        repeated = partial(self._pieces, repeated=True)
        edges, later = self.instance.graph.m, [self._pieces, self._whole]
        if edges <= _FEW_EDGES:
            self._take(self._simplex, self._flow)
        else:
            first = (repeated, self._flow) if self.incumbent.any_will_do else (self._flow, repeated)
            self._take(*first)
            later.insert(0, self._simplex)
            later.insert(0 if self._large else 1, self._anneal)
        narrow = not self.incumbent.settled and is_narrow(self.instance)
        if self._packed and (narrow or not self._large):
            self._take(partial(self._anneal, once=True))
        if narrow and not self.incumbent.settled:
            if edges <= _TABLES_FIRST:
                deadline, self.deadline = self.deadline, turn(_BEFORE_TABLES, self.deadline)
                with suppress(TimeUp):
                    self._take(*later)
                self.deadline = deadline
            self._take(partial(search_narrow, self.instance, self.incumbent, self.deadline))
        self._take(*later)

    def _take(self, *steps: Callable[[], None]) -> None:
        for step in steps:
            if not self.incumbent.settled:
                self.deadline.check()
                step()

    def _simplex(self) -> None:
        progress("solving the LP")
        if self._packed:
            dive_relaxed(self.instance, self.incumbent, self.deadline)
            return
        relaxation = Relaxation(self.program, self.deadline)
        if relaxation.solve():
            self._certified(relaxation.duals)
            if not self.incumbent.settled:
                self._found(dive(self.program, relaxation, self.incumbent.wanted))
        elif refutation(self.program, relaxation.ray):
            self.incumbent.rule_out(self.incumbent.dearest, Proof.LP)

    def _pieces(self, repeated: bool = False) -> None:
        """Pieces that do not repeat are a gamble, and get as long as the search has taken."""
        instance, kernel = self.instance, None
        if instance.problem == "kandinsky" and not self._tabulated:
            share = self.deadline if repeated else turn(1 + self.clock.elapsed, self.deadline)
            with suppress(TimeUp):
                kernel = kernel_of(instance, self.incumbent.lower, share, repeated)
        if kernel is not None:
            search_pieces(kernel, instance, self.incumbent, self.deadline)
            self._tabulated = True

    def _flow(self) -> None:
        """Mostly optimal, and something to show if time runs out."""
        instance, incumbent = self.instance, self.incumbent
        if instance.problem != "kandinsky":
            return
        flow = BendFlow(instance.graph)
        bends = flow.solve(True, True, self.deadline)
        self._potential = flow.network.potential.copy()
        least = (
            bound_with_empty_faces(instance.graph, self.deadline) if instance.empty_faces else bends
        )
        incumbent.rule_out(least - 1, Proof.FLOW)
        gap, spare = math.inf, _MORE_REPAIRS
        repairs = flow.repairs(self.deadline)
        while not incumbent.settled:
            progress("repairing the flow")
            shape = next(repairs)
            if instance.max_bends is not None and shape.edge_bends.max() > instance.max_bends:
                self._one_bend_each(flow)
                return
            incumbent.offer(shape)
            if self._packed or (self._large and instance.graph.degree.max() > _HUB):
                return
            before, gap = gap, shape.total_bends - bends
            spare -= 2 * gap > before
            if not gap or not spare or (2 * gap > before and gap > _SMALL_GAP):
                return

    def _one_bend_each(self, flow: BendFlow) -> None:
        if not self.instance.max_bends or (close := one_bend_sides(self.instance.graph)) is None:
            return
        self.incumbent.offer(next(flow.one_bend_each(close, self.deadline)))
        # Unwinding the spirals of that start can take a flow longer than all later steps.
        before = math.inf
        with suppress(TimeUp):
            for shape in flow.one_bend_each(close, turn(0.2 + self.clock.elapsed, self.deadline)):
                progress("searching with one bend an edge")
                self.incumbent.offer(shape)
                gap = shape.total_bends - self.incumbent.lower
                if self.incumbent.settled or gap > 0.9 * before:
                    return
                before = gap

    def _anneal(self, once: bool = False) -> None:
        instance, worth = self.instance, self._large or self._packed
        if self._potential is not None and worth and instance.max_bends != 0:
            anneal(instance, self._potential, self.incumbent, self.deadline, once)

    def _whole(self) -> None:
        progress("finding the centre of the LP")
        certificate = self._certified(centre(self.program, self.deadline)[0])
        self._meet(certificate)
        if not self.incumbent.settled:
            self._branch(certificate)

    def _certified(self, duals: Floats) -> Certificate:
        certificate = certify(self.program, duals)
        self.incumbent.rule_out(certificate.lower_bound - 1, Proof.LP)
        return certificate

    def _found(self, x: Ints | None, rest: Residual | None = None) -> None:
        if x is not None:
            self.incumbent.offer(self.model.representation(x if rest is None else rest.lifted(x)))

    def _concluded(self, x: Ints | None, rest: Residual, bends: int, proof: Proof) -> None:
        """Take the result of an exact search for ``bends`` or fewer."""
        self._found(x, rest)
        if x is None:
            self.incumbent.rule_out(bends, proof)

    def _within(self, certificate: Certificate, bends: int) -> Residual | None:
        rest = residual(narrowed(self.program, certificate, bends))
        if rest is not None and len(rest.columns):
            return rest
        if rest is not None:  # a single candidate is left
            self._found(rest.base)
            bends = min(bends, rest.fixed_cost - 1)
        self.incumbent.rule_out(bends, Proof.FIXING)
        return None

    def _open_at(self, bends: int) -> bool:
        return not self.incumbent.settled and self.incumbent.lower == bends

    def _meet(self, certificate: Certificate) -> None:
        """Look for a representation with just as many bends as the certificate demands."""
        bends = certificate.lower_bound
        if not self._open_at(bends) or (rest := self._within(certificate, bends)) is None:
            return
        # Then whatever fixing has left is within the budget, and the cost can be forgotten.
        costless = dearest(narrowed(self.program, certificate, bends), certificate) <= bends
        self._dive(rest, bends)
        if costless and self._open_at(bends):
            self._search(rest, bends)

    def _dive(self, rest: Residual, bends: int) -> None:
        progress("solving the LP that fixing leaves")
        program, left = rest.program, bends - rest.fixed_cost
        relaxation = Relaxation(program, self.deadline)
        if not relaxation.solve():
            if refutation(program, relaxation.ray):
                self.incumbent.rule_out(bends, Proof.FIXING)
        elif certify(program, relaxation.duals).lower_bound > left:
            self.incumbent.rule_out(bends, Proof.FIXING)
        else:
            self._found(dive(program, relaxation, left), rest)

    def _search(self, rest: Residual, bends: int) -> None:
        def on_doubt() -> None:
            self.incumbent.believe(bends + 1)
            if self.incumbent.wanted > bends and self.clock.elapsed > _PATIENCE:
                raise TimeUp("dearer representations are waiting")

        with suppress(TimeUp):
            free = replace(rest.program, cost=0 * rest.program.cost)
            x, sat_rounds = take_turns(free, self.deadline, False, on_doubt)
            self._concluded(x, rest, bends, Proof.SAT if sat_rounds else Proof.BRANCHING)

    def _branch(self, certificate: Certificate) -> None:
        """HiGHS searches among all that would be an improvement, and an exact search confirms."""
        incumbent, deadline = self.incumbent, self.deadline
        if (rest := self._within(certificate, incumbent.wanted)) is not None:
            self._ask_highs(rest)
        if incumbent.best is not None and incumbent.believed > incumbent.wanted:
            deadline = turn(_PATIENCE + self.clock.elapsed, deadline)
        while not incumbent.settled:
            deadline.check()
            bends = incumbent.wanted
            if (rest := self._within(certificate, bends)) is not None:
                x = Branching(rest.program, bends - rest.fixed_cost, deadline).run(deadline)
                self._concluded(x, rest, bends, Proof.BRANCHING)

    def _ask_highs(self, rest: Residual) -> None:
        incumbent, bends, last = self.incumbent, self.incumbent.wanted, None

        def hear(outcome: Outcome) -> bool:
            nonlocal last
            progress("branch and cut")
            if outcome.x is not last:
                self._found(last := outcome.x, rest)
            return incumbent.settled

        program = rest.program.costing_at_most(bends - rest.fixed_cost)
        bound = branch_and_cut(program, self.deadline, hear, mip_rel_gap=0.0).bound
        incumbent.believe(math.ceil(min(rest.fixed_cost + bound - 1e-6, bends + 1)))
