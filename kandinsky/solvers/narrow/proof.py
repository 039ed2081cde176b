"""A certificate that gives the checker the prices and the tree, and lets it fill the tables."""

from kandinsky.certificates.checker import ANGLE, BUDGET, CORNER, FACE, TIP, VERTEX
from kandinsky.certificates.premises import row_number
from kandinsky.certificates.writer import Writer
from kandinsky.instance import Instance
from kandinsky.programs.bounds import SCALE
from kandinsky.solvers.incumbent import Incumbent
from kandinsky.solvers.model import dearest_bends
from kandinsky.solvers.narrow.prices import priced_rows
from kandinsky.solvers.narrow.search import Sweeps
from kandinsky_base.clock import Deadline
from kandinsky_base.stopping import Worker


def prove_by_joins(instance: Instance, writer: Writer, deadline: Deadline) -> None:
    """Only the checker will see whether these steps end in a contradiction."""
    with Worker("the tables") as worker:
        incumbent = Incumbent(instance, dearest_bends(instance), False, 1)
        sweeps = Sweeps(instance, incumbent, worker, deadline)
        sweeps.guess()
    m = instance.graph.m
    parts, rows, prices, faces = [list[int]() for _ in range(3 * m)], [], [], []
    for x in range(10 * m):
        parts[m + x // 5 if x % 5 in (ANGLE, TIP) else x // 10].append(x)
    for row in priced_rows(writer, sweeps.relaxation, sweeps.certificate):
        number = row.number
        if row.family == FACE:
            faces.append((row.price, number))
        # The slack of an inequality becomes a variable, which bears its price.
        elif row.family == CORNER or (row.price and row.family != VERTEX):
            slack, number = writer.define(row.terms, row.constant)
            writer.sum([(1, row.number), (-1, number)])
            parts[m + row.dart if row.family == CORNER else row.dart // 2].append(slack)
        rows.append(number)
        prices += [(row.price, number)] * (row.price != 0)
    budget = writer.sum([(SCALE, row_number(BUDGET, 0)), *prices])
    # Middle bends that waste nothing run down the faces' prices, and are bounded in that order.
    faces.sort()
    writer.propagate(number for _, number in faces + faces[::-1])

    table, pairs = list(range(3 * m + len(sweeps.merges))), []
    for node in sweeps.order.tolist():
        a, b = sweeps.merges[node - 3 * m].tolist()
        table[node] = table[a]
        pairs.append((table[a], table[b]))
    writer.join([budget, *rows], pairs, parts)
