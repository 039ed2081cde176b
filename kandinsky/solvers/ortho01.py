"""Orthogonal 01-Embeddability: PySAT directs the 1-edges, and a flow settles the angles.

In Tamassia's network each vertex hands its four quarter turns to its faces, and a 1-edge moves one
from a face to its neighbour. Once the 1-edges have directions, the angles are a flow, which exists
unless some set of faces and vertices is promised more than its boundary can carry. Each such cut
is a cardinality constraint on the 1-edges that cross it. Small cuts are given to the SAT solver at
once, and the others when a choice of directions violates them.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from kandinsky.flow import Cuts, Network, feasible_flow, net_inflow
from kandinsky.instance import Instance
from kandinsky.plane import Ints, components
from kandinsky.representation import Representation, Solution
from kandinsky_base.clock import Deadline, progress
from sat.cardinality import SMALL, at_most
from sat.solver import Solver


def solve_ortho01(instance: Instance, deadline: Deadline) -> Solution:
    """Decide an ``ortho01`` or ``ortho0`` instance for its embedding; may raise ``TimeUp``."""
    network = _AngleNetwork(instance)
    rounds, shape = 0, None
    if network.consistent:
        cuts = _CutClauses(network)
        with Solver() as solver:
            clauses = cuts.seeds()
            while shape is None:
                rounds += 1
                progress(f"directing {len(network.ones):,} 1-edges, round {rounds}")
                for clause in clauses:
                    solver.add(clause)
                deadline.check()
                satisfiable = solver.solve(deadline)
                if satisfiable is None:
                    return Solution("unknown", method="sat+flow", details={"reason": "time limit"})
                if not satisfiable:
                    break
                right = np.zeros(len(network.ones), np.bool_)
                model = solver.model()[: len(right)]
                right[: len(model)] = model
                outcome = network.complete(np.where(right, 1, -1))
                if isinstance(outcome, Cuts):
                    clauses = cuts.violated(outcome)
                else:
                    shape = outcome
    if shape is None:
        return Solution("infeasible", method="sat+flow", details={"rounds": rounds})
    return Solution(
        "optimal", shape, shape.total_bends, method="sat+flow", details={"rounds": rounds}
    )


class _AngleNetwork:
    """The nodes are the faces, then the vertices that have free angles in over two faces."""

    def __init__(self, instance: Instance) -> None:
        graph, fixed = instance.graph, instance.required_angles
        self._graph, self._least = graph, np.maximum(fixed, 1).astype(np.int64)
        faces = graph.face_count
        spare = (4 - np.bincount(graph.tail, self._least, graph.n)).astype(np.int64) * (graph.m > 0)
        self._free = np.flatnonzero((fixed == 0) & (spare[graph.tail] > 0))
        vertex, face = graph.tail[self._free], graph.face[self._free]
        self.consistent = not spare[np.setdiff1d(np.arange(graph.n), vertex)].any()

        # Most vertices choose between two faces. Such a vertex is an arc from one to the other.
        lowest, highest = np.full(graph.n, faces), np.full(graph.n, -1)
        np.minimum.at(lowest, vertex, face)
        np.maximum.at(highest, vertex, face)
        hubs = np.unique(vertex[(face != lowest[vertex]) & (face != highest[vertex])])
        home = lowest
        home[hubs] = faces + np.arange(len(hubs))
        _, first = np.unique(vertex.astype(np.int64) * faces + face, return_index=True)
        self._free, vertex, face = self._free[first], vertex[first], face[first]
        self._moving = face != home[vertex]
        self._spare = spare
        moving = vertex[self._moving]
        self.arcs = Network(home[moving], face[self._moving], np.zeros_like(moving), spare[moving])

        self.demand = np.zeros(faces + len(hubs), np.int64)
        self.demand[:faces] = np.bincount(graph.face, 2 - self._least, faces) - 4
        self.demand[graph.outer_face] += 8 if graph.m else 4
        givers = np.unique(vertex)
        np.subtract.at(self.demand, home[givers], spare[givers])
        self.ones = np.flatnonzero(instance.required_bends)
        # A right bend along dart 2e takes a quarter turn from that dart's face to the other.
        self.right, self.left = graph.face[2 * self.ones], graph.face[2 * self.ones + 1]

    def demands(self, rotations: Ints) -> Ints:
        return self.demand - net_inflow(len(self.demand), self.right, self.left, rotations)

    def complete(self, rotations: Ints) -> Representation | Cuts:
        """The angles that go with these rotations of the 1-edges, or why there are none."""
        flow = feasible_flow(self.arcs, self.demands(rotations))
        if isinstance(flow, Cuts):
            return flow
        graph, angles = self._graph, self._least.copy()
        moved, staying = self._free[self._moving], self._free[~self._moving]
        angles[moved] += flow
        kept = self._spare - np.bincount(graph.tail[moved], flow, graph.n).astype(np.int64)
        angles[staying] += kept[graph.tail[staying]]
        middle = np.zeros(graph.m, np.int8)
        middle[self.ones] = rotations
        return Representation(angles.astype(np.int8), np.zeros(2 * graph.m, np.int8), middle)


class _CutClauses:
    """Clauses over the variables i + 1, true where the i-th 1-edge bends right."""

    def __init__(self, network: _AngleNetwork) -> None:
        self._network, self._top = network, len(network.ones)
        self._demand = network.demand.tolist()
        # For each node: literals that are true where a 1-edge serves it, with the other end,
        self._served: list[list[tuple[int, int]]] = [[] for _ in self._demand]
        ends = zip(network.right.tolist(), network.left.tolist(), strict=True)
        for variable, (right, left) in enumerate(ends, start=1):
            self._served[left].append((variable, right))
            self._served[right].append((-variable, left))
        # and for each neighbour the room towards it and from it.
        self._room: list[dict[int, list[int]]] = [{} for _ in self._demand]
        for u, v, _, high in zip(*(column.tolist() for column in network.arcs), strict=True):
            self._room[u].setdefault(v, [0, 0])[0] += high
            self._room[v].setdefault(u, [0, 0])[1] += high

    def seeds(self) -> Iterator[Sequence[int]]:
        """The cuts around single nodes, and around adjacent pairs, that few edges cross."""
        small = [
            len(served) <= SMALL // 2 and len(room) <= SMALL
            for served, room in zip(self._served, self._room, strict=True)
        ]
        for a, room in enumerate(self._room):
            if len(self._served[a]) <= SMALL:
                yield from self._around({a})
            if small[a]:
                for b in room:
                    if a < b and small[b]:
                        yield from self._around({a, b})

    def violated(self, cuts: Cuts) -> Iterator[Sequence[int]]:
        """The constraints of each connected part of the cuts: small sets give strong clauses."""
        u, v = self._network.arcs.u, self._network.arcs.v
        for nodes in cuts:
            inside = nodes[u] & nodes[v]
            part = components(len(nodes), u[inside], v[inside])
            sets: dict[int, set[int]] = {}
            for node in np.flatnonzero(nodes).tolist():
                sets.setdefault(int(part[node]), set()).add(node)
            for members in sets.values():
                yield from self._around(members)

    def _around(self, nodes: set[int]) -> Iterable[Sequence[int]]:
        literals = [lit for a in nodes for lit, b in self._served[a] if b not in nodes]
        crossing = [room for a in nodes for b, room in self._room[a].items() if b not in nodes]
        # With t true literals the 1-edges bring 2t - len(literals); the arcs make up the rest.
        wanted = sum(self._demand[a] for a in nodes) + len(literals)
        most = (wanted + sum(room[0] for room in crossing)) // 2
        least = (wanted - sum(room[1] for room in crossing) + 1) // 2
        yield from self._at_most(literals, most)
        yield from self._at_most([-lit for lit in literals], len(literals) - least)

    def _at_most(self, literals: list[int], bound: int) -> Iterable[Sequence[int]]:
        clauses, self._top = at_most(literals, bound, self._top)
        return clauses
