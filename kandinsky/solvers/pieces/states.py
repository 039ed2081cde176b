"""The fewest bends of a piece, and the *states* that go with them: the rotations of its ports.

The centre of the LP fixes nearly all of a gadget, and a sweep then lists what is left in a few
milliseconds. A piece that is too wide for that, or above its LP bound, takes branch and bound.
"""

from functools import cache, cached_property, partial

import numpy as np

from kandinsky.certificates.premises import Premises
from kandinsky.plane import Ints
from kandinsky.programs.bounds import Certificate, certify, dearest, narrowed
from kandinsky.programs.branching import Branching
from kandinsky.programs.interior import narrow_centre
from kandinsky.programs.presolve import residual
from kandinsky.programs.projection import projection
from kandinsky_base.clock import Deadline

MOST_STATES = 64
_EFFORT = 100_000
# A piece of so few columns mostly needs no bend, and then no LP.
_FEW_COLUMNS = 40

_Witnesses = dict[tuple[int, ...], Ints]


class States:
    """The ports have the rotations ``ports @ x + constants`` in the program of ``plain``."""

    def __init__(self, plain: Premises, ports: Ints, constants: Ints, deadline: Deadline) -> None:
        self._plain, self._ports, self._constants = plain, ports, constants
        self._deadline = deadline

    @property
    def cost(self) -> int | None:
        x = self._swept[0] if self._swept else self._cheapest
        return None if x is None else int(self._plain.program.cost @ x[: self._ports.shape[1]])

    @cached_property
    def witnesses(self) -> _Witnesses:
        """A solution for each state; none where there are too many."""
        found = self._swept or self._branched()
        if len(found) > MOST_STATES:
            return {}
        return {tuple((self._ports @ x + self._constants).tolist()): x for x in found}

    @cached_property
    def _swept(self) -> list[Ints] | None:
        program = self._plain.program
        self._deadline.check()
        if len(program.cost) <= _FEW_COLUMNS and (found := self._within(0 * program.bound)):
            return found
        return self._within(narrow_centre(program)[0])

    def _within(self, duals: np.ndarray) -> list[Ints] | None:
        """The solutions that meet the bound of these duals."""
        certificate = certify(self._plain.program, duals)
        cost = certificate.lower_bound
        program = narrowed(self._plain.program, certificate, cost)
        if dearest(program, certificate) > cost:
            program = program.costing_at_most(cost)
        if (rest := residual(program)) is None:
            return None
        found = projection(rest.program, self._ports[:, rest.columns], _EFFORT)
        return found and [rest.lifted(x) for x in found]

    @cached_property
    def _search(self) -> tuple[Premises, Branching, Certificate | None]:
        """With a last column for each port. The certificate is that of the LP."""
        ported = self._plain.extended(None, self._ports, self._constants, 0 * self._constants + 1)
        search = Branching(ported.program, 0, self._deadline, len(self._ports))
        return ported, search, search.certificate()

    @cached_property
    def _cheapest(self) -> Ints | None:
        _, search, certificate = self._search
        if certificate is not None:
            least, darts = certificate.lower_bound, len(np.unique(self._plain.variables // 5))
            for cost in range(least, least + darts):
                if (x := search.start(cost).run(self._deadline)) is not None:
                    return x
        return None

    def _branched(self) -> list[Ints]:
        """Each state splits what is left of its range. The last port follows from the others."""
        ported, _, certificate = self._search
        if self._cheapest is None or self.cost is None or certificate is None:
            return []
        rest = residual(narrowed(ported.program, certificate, self.cost))
        assert rest is not None
        width = self._ports.shape[1]
        program, ports = rest.program, np.flatnonzero(rest.columns >= width)
        search = cache(partial(Branching, program, 0, self._deadline, len(ports)))
        found = [((self._cheapest - rest.base)[rest.columns], 0 * ports, program.high[ports])]
        for x, low, high in found:
            if len(found) > MOST_STATES:
                return []
            for j, value in enumerate(x[ports[:-1]].tolist()):
                for ends in ((low[j], value - 1), (value + 1, high[j])):
                    least, most = low.copy(), high.copy()
                    least[j], most[j] = ends
                    if ends[0] <= ends[1]:
                        search().start(self.cost - rest.fixed_cost, (ports, least, most))
                        if (other := search().run(self._deadline)) is not None:
                            found.append((other, least, most))
                low[j] = high[j] = value
        return [rest.lifted(x)[:width] for x, _, _ in found]
