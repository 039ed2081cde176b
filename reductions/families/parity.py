"""Tseitin formulas: each vertex of a brick wall prescribes the parity of its chosen edges."""

from itertools import product

from reductions.families.labelled import Dice, Labelled
from sat import Formula


def parity(n: int, seed: int) -> Labelled:
    """The wall is an n × (2n - 1) grid with every other upright, so its degrees are at most 3."""
    dice, width = Dice(seed), 2 * n - 1
    cells = list(product(range(n), range(width)))
    edges = [((r, c), (r, c + 1)) for r, c in cells if c + 1 < width]
    edges += [((r, c), (r + 1, c)) for r, c in cells if r + 1 < n and (r + c) % 2 == 0]
    chosen = tuple(bool(dice.below(2)) for _ in edges)
    around: dict[tuple[int, int], list[int]] = {cell: [] for cell in cells}
    for x, ends in enumerate(edges, start=1):
        for end in ends:
            around[end].append(x)
    spoilt = None if seed % 2 else cells[dice.below(len(cells))]
    clauses = []
    for cell, variables in around.items():
        charge = (sum(chosen[x - 1] for x in variables) + (cell == spoilt)) % 2
        clauses += [
            tuple(-x if value else x for x, value in zip(variables, values, strict=True))
            for values in product((0, 1), repeat=len(variables))
            if sum(values) % 2 != charge
        ]
    formula = Formula(len(edges), tuple(clauses))
    if spoilt is None:
        return Labelled(formula, chosen, "a planted witness")
    return Labelled(formula, None, "parity: the charges sum to an odd number")
