"""What an assembly is given, and what it returns."""

from typing import NamedTuple

from kandinsky.plane import Ints
from kandinsky.programs.program import Floats

# Compiled code keeps these values until its own file changes.
COST_BITS = 15
MOST_COST = 2**COST_BITS - 1
TOO_WIDE = "the tables need more bits or memory than there is"


class Parts(NamedTuple):
    """Each part takes one of its options, which adds ``values`` to the part's ``sums``.

    Together they must reach the ``totals``. No option costs over ``MOST_COST``.
    """

    sums: Ints
    totals: Ints
    owner: Ints
    """The part of each option, in ascending order. Each part has one that costs 0."""
    values: Ints
    cost: Ints


class Guess(NamedTuple):
    """What makes a sweep fast, and its result only a guess."""

    guide: Floats
    """What each part should add to each of its sums, or NaN."""
    radius: float
    """Every subtree stays this close to the guide."""
    leeway: Ints
    """The most that each node may add to the cost of its children, unless it must."""


class Outcome(NamedTuple):
    options: Ints | None
    """That of each part in a cheapest choice, unless every choice is over the budget."""
    steps: Ints
    """What each node added to the least cost. The last of a failure is more than was left."""

    @property
    def cost(self) -> int:
        return int(self.steps.sum())
