"""The families on which the theorems are tested."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product

import numpy as np

from gadgets.piece import Piece
from kandinsky.instance import Instance
from kandinsky.labels import Role
from kandinsky.plane import PlaneGraph
from sat import Formula, rectilinear

TRIANGLE = {"a": "bc", "b": "ca", "c": "ab"}
PAW = TRIANGLE | {"a": "bcd", "d": "a"}
DIAMOND = {"a": "bcd", "b": "ca", "c": "dab", "d": "ac"}
SMALL = (TRIANGLE, PAW, DIAMOND)


def plane(clockwise: Mapping[str, Sequence[str]]) -> PlaneGraph:
    return Piece.from_neighbours(clockwise, Role.ZERO).graph


def labellings(count: int) -> Iterator[Instance]:
    """The first ``count`` small graphs, with every choice of 0-edges and 1-edges."""
    for graph in map(plane, SMALL[:count]):
        for bends in product((0, 1), repeat=graph.m):
            yield Instance(graph, "ortho01", bends=np.array(bends, np.int8))


def formulas(variables: int, clauses: int) -> Iterator[Formula]:
    """All planar monotone formulas up to that many clauses, but for reversal and negation."""
    names = range(1, variables + 1)
    sets = [c for k in (1, 2, 3) for c in combinations(names, k)]
    every = sorted([*sets, *(tuple(-x for x in c) for c in sets)])
    for count in range(clauses + 1):
        for chosen in combinations(every, count):
            turned = [
                tuple(np.sign(c[0]).item() * (variables + 1) - x for x in c[::-1]) for c in chosen
            ]
            images = [
                tuple(sorted(tuple(sign * x for x in c) for c in rows))
                for rows in (chosen, turned)
                for sign in (1, -1)
            ]
            if chosen == min(images) and rectilinear(formula := Formula(variables, chosen)):
                yield formula


def wheels_and_thetas(largest: int) -> Iterator[Instance]:
    """Wheels with k spokes and the series-parallel K_{2,k}, for k from 3."""
    for k in range(3, largest + 1):
        rim = [str(i) for i in range(k)]
        spokes = {v: ["hub", rim[i - 1], rim[(i + 1) % k]] for i, v in enumerate(rim)}
        wheel = plane({"hub": rim} | spokes)
        yield Instance(wheel)
        yield Instance(wheel.with_outer(int(np.bincount(wheel.face)[wheel.face].argmax())))
        yield Instance(plane({"s": rim, "t": rim[::-1]} | {v: ["s", "t"] for v in rim}))
