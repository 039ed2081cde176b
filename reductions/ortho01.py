"""From Planar Monotone 3-SAT to Orthogonal 01-Embeddability: the graph G(S) (Theorem 1)."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gadgets.clauses import clause
from gadgets.faces import Assembly, Gadget
from gadgets.pipes import uneven_pipe
from gadgets.skeleton import Skeleton
from gadgets.variables import duplicator, fan_headings, fan_out, link, variable
from kandinsky.flow import Cuts, Network, feasible_flow, share_out
from kandinsky.instance import Instance
from kandinsky.plane import Ints, PlaneGraph, components
from kandinsky.representation import Representation
from kandinsky_base import CheckError, InputError
from reductions.pipe_lengths import Legs, compact_pipes
from reductions.sizes import Census, GraphSize, Size, census_of, checked_size
from sat import Assignment, Formula, rectilinear


class _Built(NamedTuple):
    skeleton: Skeleton
    literal: Ints
    """For each side, the literal that its face receives; 0 in clauses and links."""
    outputs: Ints
    """The positive output of each variable."""
    pipes: Ints
    """For each leg, the first side of its pipe and the one after its last."""


class ToOrtho01:
    """G(S) for a planar monotone formula S.

    ``size="paper"`` makes every pipe K-bendable with K = 3m² + 4m. ``"compact"`` gives each pipe
    only the turns that it can need. ``pipe_length`` overrides both, for pictures and experiments:
    too short a pipe turns a satisfiable formula into a no-instance.

    >>> reduction = ToOrtho01(Formula(2, ((1, 2), (-1, -2))))
    >>> reduction.backward(reduction.forward((True, False)))
    (True, False)
    """

    def __init__(
        self, source: Formula, size: Size = "compact", *, pipe_length: int | None = None
    ) -> None:
        drawing = rectilinear(source)
        if drawing is None:
            raise InputError("the formula is not planar monotone; reduce it with ToPlanar first")
        self.source = source
        # Clockwise order runs east to west under a variable, and under a negative clause.
        legs = [(x, c) for c, row in enumerate(source.clauses) for x in sorted(row)]
        index = {leg: i for i, leg in enumerate(legs)}
        self._fans = {
            x: [index[x, c] for c in drawing.legs(x)[:: -1 if x > 0 else 1]]
            for x in sorted({x for x, _ in legs})
        }
        literal, owner = np.array(legs, np.int64).reshape(-1, 2).T
        heading = np.zeros(len(legs), np.int64)
        for fan in self._fans.values():
            heading[fan] = fan_headings(len(fan))
        port = np.arange(len(legs)) - np.searchsorted(owner, owner)
        self._legs = Legs(literal, owner, port, heading)

        m = len(legs)
        paper = checked_size(size) == "paper"
        self.K = 3 * m * m + 4 * m if paper and pipe_length is None else pipe_length
        """The zig-zags in every pipe; ``None`` where the pipes differ."""
        self._turns = compact_pipes(self._legs) if self.K is None else (np.full(m, self.K),) * 2

    @cached_property
    def _links(self) -> list[tuple[int, int]]:
        """Pairs of variables that chain the components of S, each set east of the one before."""
        n, legs = self.source.variables, self._legs
        nodes = n + len(self.source.clauses)
        component = components(nodes, np.abs(legs.literal) - 1, n + legs.clause)[:n]
        _, first = np.unique(component, return_index=True)
        _, from_end = np.unique(component[::-1], return_index=True)
        return list(zip((n - from_end[:-1]).tolist(), (first[1:] + 1).tolist(), strict=True))

    @cached_property
    def census(self) -> Census:
        """The counts of G(S) that the size of G' depends on."""
        n, clauses, links = self.source.variables, self.source.clauses, len(self._links)
        if n == 0:
            return Census(1, 0, 0, 0, 0)
        copiers = len(self._legs.literal) - len(self._fans)
        boxes = sum(sum(turns.tolist()) for turns in self._turns)
        gadgets = [
            (variable(), n - 2 * links),  # each link widens one side of two variables
            (variable(east=True), 2 * links),
            (link(), links),
            (duplicator(), copiers),
            (uneven_pipe(0, 1), boxes),
            *((clause(k), count) for k, count in Counter(map(len, clauses)).items()),
        ]
        return census_of(
            gadgets,
            one_joins=copiers + boxes + len(self._legs.literal),
            zero_joins=2 * links,
            adjacent_ones=sum(len(row) > 1 for row in clauses),
        )

    @property
    def size(self) -> GraphSize:
        return GraphSize(self.census.vertices, self.census.edges)

    @cached_property
    def target(self) -> Instance:
        if self.source.variables == 0:
            return Instance(PlaneGraph(1, [], [], None), "ortho01", bends=np.zeros(0, np.int8))
        instance = self._built.skeleton.instance
        notes = {} if self.K is None else {"K": self.K}
        return replace(instance, labels=replace(instance.labels, notes=notes))

    @cached_property
    def _built(self) -> _Built:
        self.size.enforce("G(S)")
        assembly, legs = Assembly(), self._legs
        signals: list[tuple[int, int]] = []  # where each run of sides starts, and its literal
        roots = self._add_variables(assembly, signals)
        ends, pipes = np.zeros(len(legs.literal), np.int64), np.zeros((len(legs.literal), 2), int)
        copier, tubes = duplicator(), dict[tuple[int, int], Gadget]()
        for x, fan in self._fans.items():
            signals.append((assembly.side_count, x))
            root = roots[abs(x) - 1]["positive" if x > 0 else "negative"]
            ends[fan] = fan_out(assembly, root, len(fan), copier, f"of {_name(x)}")
            for leg in fan:
                turns = int(self._turns[0][leg]), int(self._turns[1][leg])
                pipes[leg] = assembly.side_count
                if any(turns):
                    if turns not in tubes:
                        tubes[turns] = uneven_pipe(*turns)
                    ports = assembly.add(
                        tubes[turns], f"from {_name(x)} to c{legs.clause[leg] + 1}"
                    )
                    assembly.join(ends[leg], ports["input"])
                    ends[leg], pipes[leg, 1] = ports["output"], assembly.side_count
        signals.append((assembly.side_count, 0))
        self._add_clauses(assembly, ends.tolist())
        for west, east in self._links:
            ports = assembly.add(link())
            assembly.join(roots[west - 1]["east"], ports["west"])
            assembly.join(roots[east - 1]["west"], ports["east"])
        whole = assembly.finish({})
        starts, literals = np.array(signals).T
        outputs = np.array([root["positive"] for root in roots])
        return _Built(
            Skeleton(whole.sides, whole.parts, outside=outputs[0] + 1),  # west of x1
            np.repeat(literals, np.diff(starts, append=assembly.side_count)),
            outputs,
            pipes,
        )

    def _add_variables(
        self, assembly: Assembly, signals: list[tuple[int, int]]
    ) -> list[dict[str, int]]:
        east, west = ({pair[i] for pair in self._links} for i in (0, 1))
        kinds = {(w, e): variable(w, e) for w in (False, True) for e in (False, True)}
        roots = []
        for x in range(1, self.source.variables + 1):
            # Seen from inside, the positive output is an input that carries the negation.
            signals.append((assembly.side_count, -x))
            roots.append(assembly.add(kinds[x in west, x in east], f"x{x}", f"x{x}"))
        return roots

    def _add_clauses(self, assembly: Assembly, ends: list[int]) -> None:
        kinds, legs = {k: clause(k) for k in (1, 2, 3)}, iter(ends)
        for c, row in enumerate(self.source.clauses, start=1):
            about = f"c{c} = ({' ∨ '.join(map(_name, sorted(row, key=abs)))})"
            for side in assembly.add(kinds[len(row)], about, f"c{c}").values():
                assembly.join(next(legs), side)

    def forward(self, assignment: Assignment) -> Representation:
        """The representation that the paper builds from a satisfying assignment."""
        if len(assignment) != self.source.variables:
            raise InputError(
                f"the assignment has {len(assignment)} values for {self.source.variables} variables"
            )
        if not assignment:
            return Representation(*np.zeros((3, 0), np.int8))
        rotations = self._small_faces(assignment)
        self._bend_pipes(rotations)
        return self._built.skeleton.representation(rotations)

    def _small_faces(self, assignment: Assignment) -> Ints:
        """Rotations of all sides that close every small face, with the pipes straight."""
        sides, literal = self._built.skeleton.sides, self._built.literal
        value = (
            np.sign(literal) * np.array([0, *(1 if x else -1 for x in assignment)])[abs(literal)]
        )
        rotations: Ints = np.where(sides.one, value, np.clip(0, sides.low, sides.high))
        rotations[sides.face_start] *= np.where(sides.one[sides.face_start], -1, 1)  # the inputs
        inputs = sides.one & (literal == 0)
        rotations[inputs] = -rotations[sides.mate[inputs]]
        missing = 4 - np.add.reduceat(rotations + 2 - sides.angle, sides.face_start)[sides.face]
        room = np.where(missing > 0, sides.high - rotations, rotations - sides.low) * ~sides.one
        rotations += np.sign(missing) * share_out(sides.face, room, np.abs(missing))
        totals = np.add.reduceat(rotations + 2 - sides.angle, sides.face_start)
        for face in np.flatnonzero(totals != 4)[:1]:
            title = self.target.labels.parts[sides.face_part[face]].title
            raise CheckError(f"under this assignment the {title} cannot be drawn")
        return rotations

    def _bend_pipes(self, rotations: Ints) -> None:
        """Close the large faces by a flow in the dual of the variable-clause graph."""
        skeleton, pipes = self._built.skeleton, self._built.pipes
        sides, graph, bare = skeleton.sides, skeleton.graph, skeleton.sides.mate < 0
        across = graph.face[skeleton.dart ^ 1]
        large, node = np.unique(across[bare], return_inverse=True)
        turning = 2 - skeleton.angles[skeleton.dart[bare] ^ 1] - rotations[bare]
        demand = np.where(large == graph.outer_face, -4, 4) - np.bincount(node, turning).astype(int)

        # A bendable box has its left wall at side 1 and its right wall at side 3.
        real = np.flatnonzero(pipes[:, 1] > pipes[:, 0])
        left, right = (np.searchsorted(large, across[pipes[real, 0] + wall]) for wall in (1, 3))
        network = Network(left, right, -self._turns[0][real], self._turns[1][real])
        flow = feasible_flow(network, demand)
        if isinstance(flow, Cuts):
            raise CheckError("the pipes are too short to close the large faces")

        boxes = (pipes[real, 1] - pipes[real, 0]) // 4
        pipe = np.repeat(np.arange(len(real)), boxes)
        walls = pipes[real, 0][pipe] + 4 * (np.arange(len(pipe)) - np.searchsorted(pipe, pipe)) + 1
        room = np.where(flow[pipe] > 0, sides.high[walls], -sides.low[walls])
        turns = np.sign(flow[pipe]) * share_out(pipe, room, np.abs(flow[pipe]))
        rotations[walls] += turns
        rotations[walls + 2] -= turns

    def backward(self, shape: Representation) -> Assignment:
        """A variable is true where its positive output has rotation -1 outside its gadget."""
        if self.source.variables == 0:
            return ()
        darts = self._built.skeleton.dart[self._built.outputs]
        return tuple((shape.edge_rotation[darts // 2] * (1 - 2 * (darts % 2)) == 1).tolist())


def _name(literal: int) -> str:
    return f"{'¬' * (literal < 0)}x{abs(literal)}"
