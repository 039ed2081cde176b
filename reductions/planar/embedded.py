"""A formula with a planar embedding, and the two splits that keep it planar."""

from collections.abc import Sequence

from reductions.planar.definitions import Clause, Definitions

Wire = tuple[int, int]
"""A clause's index and one of its literals."""


def wires_of(clauses: Sequence[Clause]) -> list[Wire]:
    return [(c, literal) for c, clause in enumerate(clauses) for literal in clause]


def embed(wires: Sequence[Wire]) -> dict[int, list[int]] | None:
    """Clockwise wire indices at each variable x and each clause ~c, if the wires are planar."""
    import networkx as nx

    index = {(~c, abs(literal)): i for i, (c, literal) in enumerate(wires)}
    _, embedding = nx.check_planarity(nx.Graph(list(index)))
    if not isinstance(embedding, nx.PlanarEmbedding):
        return None
    return {
        a: [index[min(a, b), max(a, b)] for b in around]
        for a, around in embedding.get_data().items()
    }


class EmbeddedFormula:
    """Each wire has a literal, and stands in the clockwise lists of one clause and one variable."""

    def __init__(self, clauses: Sequence[Clause], rotation: dict[int, list[int]]) -> None:
        self.literal = [literal for clause in clauses for literal in clause]
        self.clauses = [rotation[~c] for c in range(len(clauses))]
        self.variables = {x: rotation[x] for x in sorted(rotation) if x > 0}

    def _wire(self, literal: int) -> int:
        self.literal.append(literal)
        return len(self.literal) - 1

    def split_clauses(self, definitions: Definitions) -> None:
        """Let a new variable stand for two neighbouring literals until three are left."""
        for clause in self.clauses[:]:
            while len(clause) > 3:
                pair = clause[-2:]
                z = definitions.any_of(*(self.literal[wire] for wire in pair))
                self.variables[z] = [self._wire(z), self._wire(-z)]
                clause[-2:] = self.variables[z][:1]
                self.clauses.append([self.variables[z][1], *pair])

    def split_variables(self, definitions: Definitions) -> None:
        """Make each variable's positive wires consecutive, with a cycle of implied copies."""
        for x, wires in list(self.variables.items()):
            signs = [self.literal[wire] > 0 for wire in wires]
            starts = [i for i, sign in enumerate(signs) if sign and not signs[i - 1]]
            if len(starts) < 2:
                continue
            copies = [x, *(definitions.any_of(x) for _ in starts[1:])]
            twice = wires * 2
            for z, start, stop in zip(
                copies, starts, [*starts[1:], starts[0] + len(wires)], strict=True
            ):
                self.variables[z] = [self._wire(z), *twice[start:stop], self._wire(-z)]
                for wire in twice[start:stop]:
                    self.literal[wire] = z if self.literal[wire] > 0 else -z
            for i, z in enumerate(copies):
                self.clauses.append([self.variables[copies[i - 1]][-1], self.variables[z][0]])
