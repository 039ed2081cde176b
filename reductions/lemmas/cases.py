"""What every check is made of."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from kandinsky_base import CheckError

Cases = Iterator[int | str]
"""A check yields numbers of cases that hold, and perhaps a line on what it measured."""

Strength = Literal["exhaustive", "bounded", "tested", "counted"]


class Check(NamedTuple):
    run: Callable[[int], Cases]
    claim: str
    strength: Strength
    scope: str
    bounds: tuple[int, int]
    """The number that goes into ``scope`` and to ``run``: by default, and when thorough."""


def claims(
    claim: str,
    strength: Strength = "exhaustive",
    scope: str = "all states",
    bounds: tuple[int, int] = (0, 0),
) -> Callable[[Callable[[int], Cases]], Check]:
    """Make a check of the function that follows."""
    return lambda run: Check(run, claim, strength, scope, bounds)


def require(holds: object, fault: str) -> int:
    """One case; raises :class:`CheckError` unless it holds."""
    if not holds:
        raise CheckError(fault)
    return 1
