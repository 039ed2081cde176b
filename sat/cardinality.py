"""Cardinality constraints as clauses."""

from itertools import combinations

# Up to this many literals, plain clauses are fewer than those of a counter.
SMALL = 8


def at_most(literals: list[int], bound: int, top: int) -> tuple[list[tuple[int, ...]], int]:
    """Clauses that let ``bound`` of the literals hold, and the new highest variable ``top``."""
    if bound >= len(literals):
        return [], top
    if bound < 0:
        return [()], top
    if len(literals) <= SMALL or bound in (0, len(literals) - 1):
        return list(combinations([-literal for literal in literals], bound + 1)), top
    from pysat.card import CardEnc, EncType

    kind = EncType.totalizer if len(literals) <= 64 else EncType.kmtotalizer
    encoding = CardEnc.atmost(literals, bound, top, encoding=kind)
    return list(map(tuple, encoding.clauses)), max(top, encoding.nv)
