"""Seeded families of formulas whose answers are known."""

from collections.abc import Callable
from typing import NamedTuple

from reductions.families.hexagon import hexagon
from reductions.families.labelled import Labelled
from reductions.families.parity import parity
from reductions.families.random_planar import planted, threshold
from reductions.families.twins import twins


class Family(NamedTuple):
    make: Callable[[int, int], Labelled]
    """From n and a seed."""
    smallest_n: int
    largest_n: int
    about: str


FAMILIES = {
    "random": Family(threshold, 3, 20_000, "planar monotone on n variables, half satisfiable"),
    "planted": Family(planted, 3, 5_000, "planar monotone on n variables, one solution"),
    "twins": Family(twins, 2, 5_000, "minimally unsatisfiable; an odd seed drops a clause"),
    "hexagon": Family(hexagon, 1, 100, "tilings of a board of side n; even seeds mutilate it"),
    "parity": Family(parity, 2, 20, "Tseitin formulas on a wall of n rows; even seeds are no"),
}
