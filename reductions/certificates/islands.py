"""Certificates by counting: each island that cannot be served costs a bend."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kandinsky.certificates.checker import BUDGET
from kandinsky.certificates.checking import checked
from kandinsky.certificates.deduction import Deduction
from kandinsky.certificates.premises import Premises, problem_of, row_number
from kandinsky.certificates.writer import Writer
from kandinsky.instance import Instance
from kandinsky.plane import Ints, components
from kandinsky.programs.program import Program
from kandinsky.shuffle import Shuffle
from kandinsky.solvers.certifying import no_claim
from kandinsky.solvers.ortho01 import AngleNetwork
from kandinsky.solvers.pieces import kernel_of
from kandinsky_base import CheckError
from kandinsky_base.clock import Deadline
from reductions.networks import NetworkToOrtho01


class Island(NamedTuple):
    """The nodes that are joined to ``node`` without the ``shore`` and the ``leaks``."""

    node: int
    shore: tuple[int, ...]
    """All-or-nothing arcs of ``modulus`` units."""
    modulus: int
    leaks: tuple[int, ...] = ()
    """The nodes outside from which other arcs reach it, too small to make up the remainder."""


def island_certificate(
    reduction: NetworkToOrtho01,
    instance: Instance,
    islands: Sequence[Island],
    deadline: Deadline,
    shuffle: Shuffle | None = None,
) -> list[str]:
    """The checked proof that the 01-instance is a no, or that G' needs a bend for each island.

    ``instance`` is one of these, and ``shuffle`` what made it so from the reduction's numbers.
    """

    def faces(island: Island) -> Ints:
        """The island's face, those of its leaks, and those inside the gadget of each arc."""
        nodes = map(reduction.node_dart, (island.node, *island.leaks))
        darts = np.array([*nodes, *(d for a in island.shore for d in reduction.inner_darts(a))])
        return instance.graph.face[darts if shuffle is None else shuffle.darts(darts)]

    problem = problem_of(instance, own_faces=False)
    if instance.problem != "kandinsky":
        network, writer = AngleNetwork(instance), Writer(problem, no_claim(instance))
        rows, gadget = _rows(network.whole, islands[0], faces(islands[0]))
        _count(writer, network.whole_premises(writer).restricted(rows), gadget, islands[0].modulus)
    elif (kernel := kernel_of(instance, 0, deadline)) is None:
        raise CheckError("the graph does not fall into gadgets")
    else:
        kernel.prove_tables(writer := Writer(problem, kernel.bends + len(islands)))
        proved = [(1, row_number(BUDGET, 0))]
        for island in islands:
            deadline.check()
            rows, gadget = _rows(kernel.whole, island, np.searchsorted(kernel.faces, faces(island)))
            kernel.claim_excess(writer, rows)
            _count(writer, kernel.whole_premises().restricted(rows), gadget, island.modulus)
            proved.append((1, writer.qed()))
        writer.sum(proved)
    checked(instance, lines := writer.finished(), deadline)
    return lines


def _rows(program: Program, island: Island, marks: Ints) -> tuple[Ints, Ints]:
    """The rows of an island and its shore, and for each the number of its gadget, or -1."""
    height, entries = len(program.bound), program.matrix.tocoo()
    inland = ~np.isin(entries.row, marks[1:])
    part = components(sum(program.matrix.shape), entries.row[inland], height + entries.col[inland])
    rows = np.flatnonzero(part[:height] == part[marks[0]])
    inner = marks[1 + len(island.leaks) :]
    gadget = np.arange(len(inner)) // (island.modulus - 1)
    return np.append(rows, inner), np.append(0 * rows - 1, gadget)


def _count(writer: Writer, premises: Premises, gadget: Ints, modulus: int) -> None:
    """Each gadget brings a multiple of the modulus, and the island's rows sum to something else."""
    program, inland = premises.program, np.flatnonzero(gadget < 0).tolist()
    whole = writer.sum([(1, premises.row(i)) for i in inland])
    total: Ints = program.transposed @ (gadget < 0).astype(np.int64)
    above, below = [(1, whole)], [(-1, whole)]
    for number in range(gadget.max() + 1):
        own = np.flatnonzero(gadget == number)
        columns, part = np.unique(program.by_rows[own].indices), premises.restricted(own)
        factors, local = total[columns], np.flatnonzero(total[columns])
        least = int(np.minimum(factors, 0) @ part.program.high)
        terms, constant = part.written(factors[local], local, -least)
        at_least, at_most = Deduction(writer, part).multiple_of(
            modulus, terms, constant, local.tolist()
        )
        above.append((1, at_least))
        below.append((1, at_most))
        total[columns] = 0
    leaks = premises.variables[total != 0].tolist()
    writer.sum([(1, writer.sum(rows, modulus, leaks)) for rows in (above, below)])
