"""How far each pipe of the compact G(S) must be able to turn.

Give every variable and every clause any heading, in right turns from the rectilinear
representation. A pipe that turns by the difference between the headings of its two ports closes
every large face; docs/constructions.md has the proof. The outputs of a variable tree keep their
headings whatever the truth values are, and the inputs of a clause stay in the ranges below.
"""

from typing import NamedTuple

import numpy as np

from kandinsky.plane import Ints

CLAUSE_SLACK: dict[int, tuple[tuple[tuple[int, int], ...], ...]] = {
    1: (((0, 0),),),
    2: (((-1, 0), (0, 0)), ((0, 0), (0, 1))),
    3: (((-2, 0), (0, 0), (0, 2)), ((-1, 0), (0, 1), (0, 2)), ((-2, 0), (-1, 0), (0, 1))),
}
"""For a clause of k literals, choices of a range of headings for each input, in clockwise order.
Each choice has room for every satisfied state of the clause."""

_CHOICES = 3
_ROUNDS = 6
_STEPS = (0, -1, 1, -2, 2)


class Legs(NamedTuple):
    """The edges of the variable-clause graph, clause by clause and clockwise in each."""

    literal: Ints
    clause: Ints
    port: Ints
    """Which input of its clause the leg is, from 0."""
    heading: Ints
    """The right turns from the variable gadget to this output of its tree."""


def compact_pipes(legs: Legs) -> tuple[Ints, Ints]:
    """How many turns to the left and to the right the pipe of each leg allows.

    All headings are correct, so a few rounds of local search merely choose short pipes.
    """
    variable, clause = np.abs(legs.literal), legs.clause
    table = np.zeros((4, 3, _CHOICES, 2), np.int64)
    for k, choices in CLAUSE_SLACK.items():
        for i in range(_CHOICES):
            table[k, :k, i] = choices[i % len(choices)]
    slack = table[np.bincount(clause)[clause], legs.port] - legs.heading[:, None, None]
    of_variable = np.zeros(variable.max(initial=0) + 1, np.int64)
    of_clause = np.zeros(clause.max(initial=0) + 1, np.int64)
    steps, chosen = np.array(_STEPS), slack[:, 0]
    for _ in range(_ROUNDS):
        turn = (of_clause[clause] - of_variable[variable])[:, None]
        options = [slack[:, i] + turn + step for step in _STEPS for i in range(_CHOICES)]
        best = _cheapest(clause, len(of_clause), options)
        of_clause += steps[best // _CHOICES]
        chosen = slack[np.arange(len(clause)), best[clause] % _CHOICES]
        turn = (of_clause[clause] - of_variable[variable])[:, None]
        options = [chosen + turn - step for step in _STEPS]
        of_variable += steps[_cheapest(variable, len(of_variable), options)]
    return _allowed(chosen + (of_clause[clause] - of_variable[variable])[:, None])


def _allowed(ranges: Ints) -> tuple[Ints, Ints]:
    return np.maximum(-ranges[:, 0], 0), np.maximum(ranges[:, 1], 0)


def _cheapest(owner: Ints, owners: int, options: list[Ints]) -> Ints:
    """For each owner, the first option that gives its pipes the fewest bendable boxes."""
    boxes = [np.bincount(owner, np.add(*_allowed(option)), owners) for option in options]
    best: Ints = np.argmin(boxes, axis=0)
    return best
