"""Planar flow networks on a triangular grid, with a planted answer.

In a *lake* every arc carries 0 to 2 units. An *island* in it is a set of nodes that only
all-or-nothing arcs of 3 units reach, its *shore*. If its demand is no multiple of 3 there is no
flow, and G' needs one more bend. No smaller part of the network shows that, and no LP does.

A *reef* is an island whose shore has arcs of 4 units, and two *leaks* that carry 0 or 1. Its demand
leaves a remainder of 3. So the equations alone no longer contradict each other.

In the *eddies* every arc is all or nothing. Each face has a height, an arc's capacity is the
difference of the heights beside it, and it is full if the higher face is on its left. That flow is
half of every capacity plus a circulation, so the inner demands follow from the capacities alone.

Beside eddies the lake is deeper, and a *current* crosses it at two thirds of what it can carry. An
LP finds such a flow at once. A SAT solver, to which the eddies are easy, cannot count that far.
"""

from typing import NamedTuple

from kandinsky_base.dice import Dice
from reductions.certificates.islands import Island
from reductions.networks.network import Arc, Flow, FlowNetwork

_SWEEPS, _ISLAND, _MOAT, _DEPTH, _LEAKS = 30, 3, 2, 4, 2
_CLOCKWISE = [(0, 1), (1, 1), (1, 0), (0, -1), (-1, -1), (-1, 0)]

_Face = tuple[int, int, int]


class LabelledNetwork(NamedTuple):
    network: FlowNetwork
    flow: Flow
    """It misses the range of one arc by a unit for each of the ``islands``."""
    islands: tuple[Island, ...]
    """Those whose demand cannot be met."""
    minimised: bool = False
    """Whether the question is how many bends G' needs, and not whether the budget does."""


def island(n: int, seed: int, leaks: int = 0) -> LabelledNetwork:
    """A lake with one island of n × n nodes. Its demand can be met for an odd seed."""
    bands = _centred(n, n // 2 + 1)
    return _network(bands, bands, 0, Dice(seed), seed % 2 == 0, leaks)


def reef(n: int, seed: int) -> LabelledNetwork:
    """The same with a reef."""
    return island(n, seed, _LEAKS)


def eddies(n: int, seed: int, leaks: int = 0) -> LabelledNetwork:
    """n × n nodes of eddies, beside a current round an island that is served for an odd seed."""
    margin = (n + 1) // 4
    rows, columns = _centred(n - 2 * margin, margin), _centred(n // 2, margin)
    return _network(rows, columns, n, Dice(seed), seed % 2 == 0, leaks)


def rapids(n: int, seed: int) -> LabelledNetwork:
    """The same with a reef."""
    return eddies(n, seed, _LEAKS)


def archipelago(n: int, seed: int) -> LabelledNetwork:
    """n × n small islands, each a unit short. The moats keep one bend from serving two."""
    bands = [0, *(band for i in range(n) for band in [i + 1] * _ISLAND + [0] * _MOAT)][:-1]
    return _network(bands, bands, 0, Dice(seed), True)._replace(minimised=True)


def _centred(width: int, margin: int) -> list[int]:
    """The margin must be wide too: solvers count their way round a narrow ring of water."""
    return [0] * margin + [1] * width + [0] * margin


def _network(
    rows: list[int], columns: list[int], beyond: int, dice: Dice, short: bool, leaks: int = 0
) -> LabelledNetwork:
    """A lake, whose rows and columns number their islands or are 0, and ``beyond`` it eddies."""
    width, modulus = len(columns) + beyond, max(3, leaks + 2)
    home = [(r, c) if r and c else None for r in rows for c in [*columns, *[0] * beyond]]
    # Each cell has an upper right triangle 0 and a lower left one 1. An arc lies between two.
    grid = {
        (i * width + j, (i + down) * width + j + across): (left, right)
        for i in range(len(rows))
        for j in range(width)
        for down, across, left, right in (
            (0, 1, (i - 1, j, 1), (i, j, 0)),
            (1, 0, (i, j, 1), (i, j - 1, 0)),
            (1, 1, (i, j, 0), (i, j, 1)),
        )
        if i + down < len(rows) and j + across < width
    }
    height = _heights([faces for (u, _), faces in grid.items() if u % width >= len(columns)], dice)
    arcs, flow, shores = list[Arc](), list[int](), dict[object, list[int]]()
    for (u, v), (left, right) in grid.items():
        current = _level(left) - _level(right) if beyond else 0
        if u % width >= len(columns):
            step = height[left] - height[right]
            arc, units = Arc(u, v, 0, abs(step), abs(step) > 1), max(step, 0)
        elif home[u] != home[v]:
            shores.setdefault(home[u] or home[v], []).append(len(arcs))
            full = current > 0 if beyond else dice.below(2)
            arc, units = Arc(u, v, 0, modulus, True), modulus * full
        else:
            depth = _DEPTH if beyond else 2
            arc, units = Arc(u, v, 0, depth), depth // 2 + current
        arcs.append(arc)
        flow.append(units)
    darts = {ends[::step]: 2 * a + (step < 0) for a, ends in enumerate(grid) for step in (1, -1)}
    steps = [down * width + across for down, across in _CLOCKWISE]
    rotation = [[darts[v, v + s] for s in steps if (v, v + s) in darts] for v in range(len(home))]

    # An arc without capacity is a 0-edge. One bend on it brings an island the unit that it lacks.
    found = []
    for shore in shores.values():
        lake, land, *_ = arcs[shore[0]]
        rotation[lake].insert(rotation[lake].index(2 * shore[0]), 2 * len(arcs))
        rotation[land].insert(rotation[land].index(2 * shore[0] + 1) + 1, 2 * len(arcs) + 1)
        arcs.append(Arc(lake, land, 0, 0))
        flow.append(int(short))
        outside = []
        for a in (shore[len(shore) * (k + 1) // (leaks + 1)] for k in range(leaks)):
            u, v, *_ = arcs[a]
            arcs[a], flow[a] = Arc(u, v, 0, 1), int(home[v] is not None)
            outside.append(u if home[v] else v)
        gadgets = tuple(a for a in shore if arcs[a].all_or_nothing)
        found.append(Island(land, gadgets, modulus, tuple(outside)))
    demands = [0] * len(home)
    for arc, units in zip(arcs, flow, strict=True):
        demands[arc.tail] -= units
        demands[arc.head] += units
    return LabelledNetwork(FlowNetwork(demands, arcs, rotation), tuple(flow), tuple(found) * short)


def _level(face: _Face) -> int:
    """Heights whose differences are the current."""
    return _DEPTH * (2 * face[0] + face[2]) // 3


def _heights(pairs: list[tuple[_Face, _Face]], dice: Dice) -> dict[_Face, int]:
    """Random heights that differ by 1, 2 or 3 within each pair."""
    beside: dict[_Face, list[_Face]] = {}
    for left, right in pairs:
        beside.setdefault(left, []).append(right)
        beside.setdefault(right, []).append(left)
    height = {face: face[2] for face in beside}
    for _ in range(_SWEEPS):
        for face, around in beside.items():
            fitting = ({height[other] + step for step in (-3, -2, -1, 1, 2, 3)} for other in around)
            height[face] = dice.choice(sorted(set.intersection(*fitting)))
    return height
