"""What every check is made of."""

from collections.abc import Iterator

from kandinsky_base import CheckError

Cases = Iterator[int | str]
"""A check yields numbers of cases that hold, and perhaps a line on what it measured."""


def require(holds: object, fault: str) -> int:
    """One case; raises :class:`CheckError` unless it holds."""
    if not holds:
        raise CheckError(fault)
    return 1
