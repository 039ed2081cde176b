"""Certificates from the bare instance: a bound that a solver has found is derived once more."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from kandinsky.certificates.branches import BranchSteps
from kandinsky.certificates.checker import BUDGET, CORNER, EDGE, FACE, TOO_LARGE, VERTEX
from kandinsky.certificates.checking import checked, write_certificate
from kandinsky.certificates.premises import plain_premises, problem_of, row_number
from kandinsky.certificates.refuting import refute
from kandinsky.certificates.writer import Writer
from kandinsky.instance import Instance
from kandinsky.plane import Ints
from kandinsky.programs.branching import Branching
from kandinsky.programs.portfolio import turn
from kandinsky.representation import Solution
from kandinsky.solvers.bend_flow import BendFlow
from kandinsky.solvers.incumbent import Proof
from kandinsky.solvers.narrow.proof import prove_by_joins
from kandinsky.solvers.ortho01 import AngleNetwork
from kandinsky.solvers.pieces.kernel import kernel_of
from kandinsky.solvers.pieces.search import cores_of
from kandinsky_base import CheckError, LimitError
from kandinsky_base.clock import Deadline, TimeUp, progress
from kandinsky_base.reading import PathLike
from kandinsky_base.stopping import enforced

_Way = Callable[[Instance, Writer, Deadline], bool]
_BUDGET = row_number(BUDGET, 0)
# Branching's seconds before the joins, whose certificate is longer and slower to check.
_BEFORE_JOINS = 2.0


def certified(
    instance: Instance, solution: Solution, path: PathLike, deadline: Deadline
) -> Solution:
    """The solution with a word on its certificate, which is written only once it is checked."""
    if solution.status not in ("optimal", "infeasible"):
        said = {"uncertified": f"a solution that is {solution.status} claims nothing to certify"}
        return replace(solution, details={**solution.details, **said})
    claim = no_claim(instance) if solution.total_bends is None else solution.total_bends
    try:
        lines, verdict = _confirmed(instance, claim, deadline, solution.details.get("proof"))
        said = {"certificate": verdict}
    except LimitError as limit:
        said = {"uncertified": "time limit" if isinstance(limit, TimeUp) else limit.cause}
    except CheckError as fault:
        raise CheckError(
            f"the solver's {solution.status} is not confirmed: {fault.cause}"
        ) from None
    else:
        write_certificate(lines, path)
    return replace(solution, details={**solution.details, **said})


def _confirmed(
    instance: Instance, claim: int, deadline: Deadline, hint: object
) -> tuple[list[str], str]:
    """A certificate, and the checker's verdict. Joins that it cannot hold give way to branching."""
    with enforced(deadline):
        lines = certificate(instance, claim, deadline, hint)
    try:
        return lines, checked(instance, lines, deadline).lines[-1]
    except (CheckError, MemoryError) as fault:
        if hint != Proof.TABLES or (isinstance(fault, CheckError) and TOO_LARGE not in fault.cause):
            raise
    return _confirmed(instance, claim, deadline, Proof.LP)


def no_claim(instance: Instance) -> int:
    """The number of bends whose proof as a lower bound says no to the instance."""
    if instance.problem != "kandinsky":
        return int(instance.required_bends.sum()) + 1
    ceilings = [instance.budget, instance.max_bends and instance.max_bends * instance.graph.m]
    return min((most for most in ceilings if most is not None), default=2**40) + 1


def certificate(
    instance: Instance, claim: int, deadline: Deadline, hint: object = None
) -> list[str]:
    """The lines that prove ``claim`` bends or more, unchecked. ``hint`` is the solver's proof."""
    progress("writing the certificate")
    ways: list[_Way] = [_by_flow, partial(_by_pieces, repeated=True), _by_branching]
    if instance.problem != "kandinsky" or claim == 0:
        ways = [_orthogonal]
    elif hint in (Proof.PIECES, Proof.KERNEL):
        ways = [_by_pieces, _by_branching]
    elif hint == Proof.LP:
        ways = [_by_branching]
    elif hint == Proof.TABLES:
        ways = [_by_joins]
    problem = problem_of(instance, own_faces=False)
    for way in ways:
        if way(instance, writer := Writer(problem, claim), deadline):
            return writer.finished()
    raise CheckError(f"there is a representation with fewer than {claim:,} bends")


def _orthogonal(instance: Instance, writer: Writer, deadline: Deadline) -> bool:
    ones = np.flatnonzero(instance.required_bends)
    if writer.claim <= len(ones):
        writer.sum([(1, _BUDGET), *((-1, row) for row in row_number(EDGE, 2 * ones).tolist())])
        return True
    network = AngleNetwork(instance)
    for v in network.broken[:1]:
        writer.propagate([row_number(VERTEX, int(np.argmax(instance.graph.tail == v)))])
        return True
    return refute(writer, network.premises(writer), deadline)


def _by_flow(instance: Instance, writer: Writer, deadline: Deadline) -> bool:
    """The potentials of the cheapest flow are multipliers for the faces and the vertices."""
    graph = instance.graph
    if instance.empty_faces or (flow := BendFlow(graph)).solve(True, True, deadline) < writer.claim:
        return False
    face, vertex, _ = np.split(
        -flow.network.potential, [graph.face_count, graph.face_count + graph.n]
    )
    here, slope = face[graph.face], face[graph.face] - face[graph.left_face]
    corner = np.maximum(
        0, np.minimum.reduce([here - vertex[graph.tail], 1 + slope, 1 - slope[graph.cw]])
    )
    families: list[tuple[int, Ints, Ints]] = [
        (FACE, face, np.unique(graph.face, return_index=True)[1]),
        (VERTEX, vertex, np.unique(graph.tail, return_index=True)[1]),
        (CORNER, corner, np.arange(len(corner))),
    ]
    rows = [(1, _BUDGET)]
    for family, factors, darts in families:
        used = factors != 0
        rows += zip(factors[used].tolist(), row_number(family, darts[used]).tolist(), strict=True)
    writer.sum(rows)
    return True


def _by_pieces(
    instance: Instance, writer: Writer, deadline: Deadline, repeated: bool = False
) -> bool:
    if (kernel := kernel_of(instance, 0, deadline, repeated)) is None:
        return False
    missing = writer.claim - kernel.bends
    if missing <= 1:
        premises = kernel.tight(writer)
        return missing <= 0 or refute(writer, premises, deadline)
    if len(cores := list(islice(cores_of(kernel, deadline), missing))) < missing:
        return False
    kernel.prove_tables(writer)
    rows = [(1, _BUDGET)]
    for core in cores:
        kernel.claim_excess(writer, core)
        if not refute(writer, kernel.premises(writer).restricted(core), deadline):
            return False
        rows.append((1, writer.qed()))
    writer.sum(rows)
    return True


def _by_joins(instance: Instance, writer: Writer, deadline: Deadline) -> bool:
    with suppress(TimeUp), writer.attempt():
        return _by_branching(instance, writer, turn(_BEFORE_JOINS, deadline))
    with suppress(LimitError), writer.attempt():
        prove_by_joins(instance, writer, deadline)
        return True
    return _by_branching(instance, writer, deadline)


def _by_branching(instance: Instance, writer: Writer, deadline: Deadline) -> bool:
    premises = plain_premises(writer.problem, instance.graph)
    search = Branching(premises.program, writer.claim - 1, deadline)
    search.listener = BranchSteps(writer, premises, _BUDGET)
    return search.run(deadline) is None
