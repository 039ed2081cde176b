"""The flow of bends with its missing rules as rows, and an empty face as one column."""

import numpy as np

from kandinsky.instance import Instance
from kandinsky.plane import Ints, PlaneGraph
from kandinsky.programs.bounds import SCALE, Certificate, certify
from kandinsky.programs.first_order import Singles
from kandinsky.programs.program import Builder, Floats
from kandinsky.solvers.model import possible_tips


def bent_darts(graph: PlaneGraph, tips: Ints) -> tuple[Ints, Ints]:
    """For the empty face with each tip: the dart that bends left, and the one that bends right."""
    return graph.face_next[graph.face_next[tips]], tips ^ 1


class PackingRelaxation:
    """Every representation solves ``program``. In a row of ``rivals`` one column at most is 1.

    The first columns are blocks with one for each dart, as in the lean model: ``angle``, ``left``,
    ``right`` and ``middle``. A ``tip`` brings along the two bends of its empty face. It bars the
    close bends beside it but no middle bend, which would take large coefficients.
    """

    def __init__(self, instance: Instance) -> None:
        graph, builder = instance.graph, Builder()
        darts, most = 2 * graph.m, 6 * graph.m + 4
        self.cap = instance.max_bends if (instance.max_bends or most) < most else None
        tips = possible_tips(graph) if instance.empty_faces else np.zeros(0, np.int64)
        # A triangle with an edge inside it has a full angle there.
        split = np.bincount(graph.face, graph.face == graph.left_face) > 0
        self.graph, self.tips = graph, tips[~split[graph.face[tips]]]
        angle = builder.variables("angle", darts, 0, 0, 3)
        left, right = (builder.variables(side, darts, 1, 0, 1) for side in ("left", "right"))
        middle = builder.variables("middle", darts, 1, 0, self.cap or most)
        tip = builder.variables("tip", len(self.tips), 2, 0, 1)

        turns = 4 - np.bincount(graph.face)
        turns[graph.outer_face] -= 8
        faces = builder.constraints("face", graph.face_count, turns, True)
        face, across = faces[graph.face], faces[graph.left_face]
        vertex = builder.constraints("vertex", graph.n, 4 - graph.degree, True)[graph.tail]
        corner = builder.constraints("corner", darts, 1)
        builder.add(face, -1, angle)
        builder.add(face, 1, right, middle)
        builder.add(across, 1, left)
        builder.add(across, -1, middle)
        builder.add(vertex, 1, angle)
        builder.add(vertex, -1, left, right)
        builder.add(corner, 1, left, right[graph.cw])

        down, (up, back) = self.tips, bent_darts(graph, self.tips)
        base = graph.face_next[down]
        for rows in (face[down], across[up], face[back]):
            builder.add(rows, 1, tip)
        for d in (down, base, up):
            builder.add(vertex[d], -1, tip)
            builder.add(corner[d], 1, tip)

        if self.cap not in (None, 1):
            edge = np.repeat(builder.constraints("bends", graph.m, self.cap), 2)
            builder.add(edge, 1, left, right, middle)
        # Two empty faces may share their base, so each side of an edge has rows of its own.
        twin, first = np.arange(darts) ^ 1, builder.height
        ends = [left, right]
        if self.cap == 1:
            ends += middle, left[twin], right[twin], middle[twin]
        both = [ends, [block[twin] for block in ends]]
        for i, bends in enumerate(both[: 2 if len(down) and self.cap != 1 else 1]):
            # Without empty faces, both rows of an edge with one bend would be the same.
            step = 2 if self.cap == 1 and not len(down) else 1
            rivals = builder.constraints(f"rivals_{i}", darts // step, 1)
            builder.add(rivals, 1, *(block[::step] for block in bends))
            for d in (down, down ^ 1, up, up ^ 1, base):
                builder.add(rivals[d], 1, tip)
        self.program, self.columns, self.rows = builder.program(), builder.columns, builder.rows
        self.rivals = self.program.by_rows[first:].astype(np.float32)

    def duals_of(self, potential: Ints) -> Floats:
        """From the potentials of a :class:`BendFlow`."""
        graph, duals = self.graph, np.zeros(len(self.program.bound))
        nodes = graph.face_count + graph.n
        duals[:nodes] = -potential[:nodes]
        corner = potential[nodes:] - potential[graph.face_count + graph.tail]
        duals[self.rows["corner"]] = np.minimum(corner, 0)
        return duals

    def certificate(self, rough: Singles | Floats) -> Certificate:
        """The exact bound from rough duals.

        Middle bends have a wide range, so first no face may be dearer than a neighbour by over 1.
        """
        duals = np.rint(rough.astype(float) * SCALE) / SCALE
        face, graph = duals[self.rows["face"]], self.graph
        while self.cap is None and (face[graph.face] > face[graph.left_face] + 1).any():
            np.minimum.at(face, graph.face, face[graph.left_face] + 1)
        return certify(self.program, duals)
