"""A formula with its answer, and the seeded choices that make one."""

import random
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from reductions.families.counting import Group
from sat import Assignment, Formula

T = TypeVar("T")


class Labelled(NamedTuple):
    formula: Formula
    assignment: Assignment
    """A model. Where there is none, an assignment that falsifies few clauses."""
    known_by: str
    drat: Sequence[str] = ()
    counting: Sequence[Group] = ()
    """A no comes with one of these two proofs."""

    @property
    def satisfiable(self) -> bool:
        return not (self.drat or self.counting)


class Dice:
    """Choices made from ``random()`` alone, the one stream that every Python version keeps."""

    def __init__(self, seed: int) -> None:
        self._next = random.Random(seed).random

    def below(self, bound: int) -> int:
        return int(self._next() * bound)

    def choice(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return sorted(items, key=lambda _: self._next())
