"""Limits on input and output, checked before the work that they guard."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from kandinsky_base.errors import LimitError


class Limits(NamedTuple):
    """The limits in force. ``--limit NAME=VALUE`` and :func:`use_limits` change them.

    Each field is the most that is allowed; work above it raises ``LimitError`` before it starts.
    """

    input_bytes: int = 512 * 2**20
    """Size of one input file, after unpacking."""
    nesting: int = 100
    """Depth of brackets, elements or subgraphs in an input file."""
    elements: int = 10_000_000
    """Variables, clauses, vertices or edges that an input declares or holds."""
    crossings: int = 5_000
    """Crossover gadgets in a planar formula."""
    vertices: int = 20_000_000
    """Vertices of a graph that is built."""
    drawing: int = 200_000
    """Vertices of a graph that is drawn."""
    drawn_crossings: int = 10_000
    """Crossings in the first drawing of a graph that is not planar."""
    embeddings: int = 20_000
    """Embeddings that a search under a free embedding may try."""
    memory: int = 2 * 2**30
    """Bytes that the tables of a dynamic program may take."""
    crossovers: int = 50_000
    """Crossover gadgets on the direct route, where each is far smaller."""
    page: int = 500_000
    """Vertices that an interactive page draws, over all its states. This keeps it below 10 MB."""


_limits: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (immutable)


def current_limits() -> Limits:
    return _limits.get()


@contextmanager
def use_limits(**changes: int) -> Iterator[None]:
    """Run a block under other limits, in this thread and the workers that it starts.

    Takes any fields of :class:`Limits` as keywords; the others keep their values. Raises
    ``ValueError`` for an unknown name.

    >>> with use_limits(vertices=10**8):
    ...     current_limits().vertices
    100000000
    """
    token = _limits.set(current_limits()._replace(**changes))
    try:
        yield
    finally:
        _limits.reset(token)


def enforce(
    name: str, amount: int, what: str, source: str | None = None, line: int | None = None
) -> None:
    """Refuse an ``amount`` above the limit ``name``; ``what`` says what was met, in a clause."""
    limit = getattr(current_limits(), name)
    if amount > limit:
        raise LimitError(
            f"{what}, above the limit of {limit:,}; raise it with --limit {name}=N", source, line
        )
