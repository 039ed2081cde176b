"""Lozenge tilings of a hexagonal board of triangles, which are perfect matchings of a honeycomb.

Every upward triangle must be covered and no downward one twice. With one downward triangle gone,
this is a planar pigeonhole formula.
"""

from itertools import combinations, product

from reductions.families.labelled import Dice, Labelled
from sat import Formula

Cell = tuple[int, ...]


def hexagon(n: int, seed: int) -> Labelled:
    """A triangle has three coordinates in (-n, n]; they sum to 1 if it points up, else to 2."""
    sides = range(1 - n, n + 1)
    up, down = (
        [(a, b, total - a - b) for a, b in product(sides, sides) if total - a - b in sides]
        for total in (1, 2)
    )
    if seed % 2 == 0:
        down.pop(Dice(seed).below(len(down)))
    into: dict[Cell, list[int]] = {cell: [] for cell in down}
    clauses, laid = [], list[bool]()
    for cell in up:
        ways = []
        for axis in range(3):
            neighbour = tuple(c + (i == axis) for i, c in enumerate(cell))
            if neighbour in into:
                # The three rhombi of the board, each filled with lozenges of one direction.
                laid.append(cell[axis - 1] <= 0 < cell[axis - 2])
                ways.append(len(laid))
                into[neighbour].append(len(laid))
        clauses.append(tuple(ways))
    clauses += [(-a, -b) for lozenges in into.values() for a, b in combinations(lozenges, 2)]
    formula = Formula(len(laid), tuple(clauses))
    if seed % 2:
        return Labelled(formula, tuple(laid), "a planted witness")
    return Labelled(formula, None, f"counting: {len(up)} triangles need {len(down)} partners")
