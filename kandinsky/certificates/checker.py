"""The stand-alone checker of kandinsky-reductions. It needs only NumPy.

    python -I checker.py INSTANCE FILE [--max-bends B] [--empty-faces]

FILE is a solution or a certificate. The last line says what it proves about INSTANCE.

Problem states the representations of a plane graph as integer variables and rows. Its numbers
(1) to (5) are the properties in Section 2.2 of Bläsius, Brückner and Rutter, "Complexity of
Higher-Degree Orthogonal Graph Embedding in the Kandinsky Model" (2014). A solution must satisfy
the rows. A certificate refutes them step by step, in Python's integers, which cannot overflow.
Only Joins computes in machine integers, once it has seen that its numbers fit.
"""

import argparse
import bz2
import copy
import gzip
import hashlib
import json
import lzma
import math
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, starmap
from typing import IO, Any, NamedTuple, cast

import numpy as np

# Dart d has the variables 5d + ANGLE and so on, and the rows -1 - (20d + VERTEX) and so on.
ANGLE, LEFT, RIGHT, MIDDLE, TIP = range(5)
VERTEX, FACE, CORNER, CLOSE, EDGE, BUDGET, PIECE, T_SHAPE = range(8)
LONGEST_LINE, LARGEST_NUMBER, MOST_TERMS = 2**28, 2**256, 50_000_000
MOST_PAIRS, MOST_USES, TOO_LARGE = 2**26, 2**28, "the tables of the joins are too large"

Terms = list[tuple[Any, Any]]  # pairs of a coefficient and a variable
Row = tuple[Terms, Any, bool]  # terms + constant >= 0; with the flag, = 0


class Fault(Exception):
    pass


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Fault(fault)


def integers(values: Any, low: int, high: int, name: str) -> Any:
    values = list(values)
    valid = set(map(type, values)) <= {int} and low <= min(values, default=low)
    require(valid and max(values, default=high) <= high, f"{name} must hold {low} to {high}")
    return np.array(values, np.int64)


def cycles(step: Any) -> Any:
    """The least element of each element's cycle, by doubling the steps."""
    least = np.arange(len(step), dtype=step.dtype)
    while (least[step] < least).any():
        least, step = np.minimum(least, least[step]), step[step]
    return least


class Problem:
    """A plane graph by its darts: ``cw`` is the next one clockwise, and d ^ 1 the reverse of d.

    An orthogonal problem has ``bends`` for each edge and ``fixed`` angles (0 where free).
    """

    def __init__(
        self, cw: Any, outer: int, bends: Any, fixed: Any, cap: Any, empty: bool, face: Any = None
    ) -> None:
        self.darts, self.orthogonal, self.cap, self.empty = len(cw), bends is not None, cap, empty
        self.cw, self.next = cw.astype(np.int32), np.empty(len(cw), np.int32)
        self.next[self.cw ^ 1] = np.arange(len(cw))  # the dart after each in the face on its right
        self.face = cycles(self.next) if face is None else face
        self.outside = self.face == self.face[outer : outer + 1]
        self.triangle = (np.bincount(self.face)[self.face] == 3) & ~self.outside
        self.fixed = fixed.astype(np.int8)
        self.bends = np.repeat(bends, 2).astype(np.int8) if self.orthogonal else 0 * self.fixed
        self.most = 1  # no dart has more middle bends

    def fingerprint(self) -> str:
        parts = self.cw.astype("<i4"), self.outside, self.fixed, self.bends + self.orthogonal
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()[:16]

    def bounds(self, kind: int, d: Any) -> tuple[Any, Any]:
        """MIDDLE counts the right bends along d; the left ones are the right bends along d ^ 1."""
        if kind == ANGLE and self.orthogonal:
            return self.fixed[d] + (self.fixed[d] == 0), self.fixed[d] + 4 * (self.fixed[d] == 0)
        if kind == MIDDLE:
            return 0, self.bends[d] if self.orthogonal else self.most
        if kind == TIP:
            return 0, self.triangle[d] * int(self.empty)
        return 0, 4 if kind == ANGLE else 1 - self.orthogonal

    def row(self, family: int, d: Any) -> Row:
        """The row of a dart, or of an array of them. For VERTEX and FACE it is the dart's share."""
        here, beside, back = 5 * d, 5 * self.cw[d], 5 * (d ^ 1)
        if family == VERTEX:  # (3): the angles sum to 4. The bounds are (4).
            return [(1, here + ANGLE)], 0, True
        if family == FACE:  # (1): the rotations sum to 4 or -4. (2): each bend counts in two faces.
            bends = [(1, RIGHT), (-1, LEFT), (1, MIDDLE)]
            terms = [(c, here + k) for c, k in bends] + [(-c, beside + k) for c, k in bends]
            return [(-1, here + ANGLE), *terms], 2, True
        if family == CORNER:  # (5): a 0° angle has a concave close bend, or tips an empty face
            ways = here + ANGLE, here + LEFT, beside + RIGHT, here + TIP
            return [(1, x) for x in ways], -1, False
        if family == CLOSE:  # an edge has one close bend at each end at most
            return [(-1, here + LEFT), (-1, here + RIGHT)], 1, False
        if family == EDGE:
            require(self.orthogonal or self.cap is not None, "the bends of an edge are not limited")
            terms = [(-1, end + kind) for end in (here, back) for kind in (LEFT, RIGHT, MIDDLE)]
            return terms, self.bends[d] if self.orthogonal else self.cap, self.orthogonal
        # An empty face is a T. Its two bends are concave and close to the base; all else is 0.
        base = self.next[d]
        up, i = self.next[base], family - T_SHAPE
        if i < 2:
            return [(-1, here + TIP), (1, (back + RIGHT, 5 * up + LEFT)[i])], 0, False
        zeros = [(4, [5 * e + ANGLE]) for e in (d, base, up)]
        zeros += [(1, [5 * e + LEFT, 5 * e + RIGHT]) for e in (d, base, base ^ 1, up ^ 1)]
        zeros += [(2 * self.most, [5 * e + MIDDLE, 5 * (e ^ 1) + MIDDLE]) for e in (d, base, up)]
        room, variables = zeros[i - 2]
        return [(-room, here + TIP), *((-1, x) for x in variables)], room, False

    def total(self, family: int, d: Any) -> Any:
        """What the shares at the vertex or the face of d sum to."""
        return 4 - 8 * self.outside[d] * (family == FACE)

    def families(self) -> list[int]:
        edge = [EDGE] * (self.orthogonal or self.cap is not None)
        return [VERTEX, FACE, CORNER, CLOSE, *edge, *range(T_SHAPE, T_SHAPE + 12 * self.empty)]


def read_problem(data: Any, cap: int | None, empty: bool) -> Problem:
    require((data["format"], data["version"]) == ("kandinsky-instance", 1), "not an instance")
    embedding, problem = data.get("embedding") or "fixed", data.get("problem") or "kandinsky"
    require(embedding == "fixed", f"the embedding is {embedding!r}; only a fixed one is covered")
    require(problem in ("kandinsky", "ortho01", "ortho0"), f"unknown problem {problem!r}")
    n, m, degree = len(data["rotation"]), len(data["edges"]), [*map(len, data["rotation"])]
    tail = integers(chain.from_iterable(data["edges"]), 0, n - 1, "edges")
    order = integers(chain.from_iterable(data["rotation"]), 0, 2 * m - 1, "rotation")
    valid = set(map(len, data["edges"])) <= {2} and np.array_equal(np.sort(order), range(2 * m))
    require(valid and (tail[order] == np.repeat(range(n), degree)).all(), "wrong rotation")
    cw, last = np.empty(2 * m, np.int64), np.cumsum(degree)[np.array(degree) > 0] - 1
    cw[order] = np.roll(order, -1)
    cw[order[last]] = order[np.append(0, last + 1)[:-1]]
    root, u, v = np.arange(n), tail, tail[np.arange(2 * m) ^ 1]
    while (root[u] != root[v]).any():  # each tree of vertices hooks on to a lesser neighbour
        np.minimum.at(root, root[u], root[v])
        while (root[root] != root).any():
            root = root[root]
    outer = int(integers([data["outer"]], 0, 2 * m - 1, "outer")[0]) if m else 0
    fixed, bends = np.zeros(2 * m, np.int64), None
    if problem != "kandinsky":
        bends = integers(data["bends"] if problem == "ortho01" else [0] * m, 0, 1, "bends")
        require(len(bends) == m and cap is None and not empty, "wrong bends, or a Kandinsky option")
        for dart, turns in data.get("fixed_angles") or ():
            require(0 <= dart < 2 * m and turns in (1, 2, 3, 4), "a wrong fixed angle")
            require(fixed[dart] in (0, turns), f"dart {dart} has two fixed angles")
            fixed[dart] = turns
    caps = integers({cap, data.get("max_bends")} - {None}, 0, 2**31, "max_bends").tolist()
    empty = (empty or data.get("empty_faces") is True) and bends is None
    result = Problem(cw, outer, bends, fixed, min(caps, default=None), empty)
    faces = max(1, len(np.unique(result.face)))
    require(not root.any() and n - m + faces == 2, "the graph is not connected and plane")
    return result


def check_solution(problem: Problem, angles: Any, close: Any, middle: Any) -> int:
    """The bends of a valid solution. Its values are below 2^31, so no sum leaves 64 bits."""
    darts, x = np.arange(problem.darts), np.zeros((problem.darts, 5), np.int32)
    require(len(angles) == len(close) == 2 * len(middle) == len(x), "made for another instance")
    x[:, ANGLE], x[:, LEFT], x[:, RIGHT] = angles, close < 0, close > 0
    x[0::2, MIDDLE], x[1::2, MIDDLE] = np.maximum(middle, 0), np.maximum(-middle, 0)
    if problem.orthogonal:  # without 0° angles, every bend counts as a middle one
        x[:, MIDDLE] += x[:, RIGHT] + x[darts ^ 1, LEFT]
        x[:, LEFT] = x[:, RIGHT] = 0
    x[:, TIP] = problem.bounds(TIP, darts)[1] * (angles + x[:, LEFT] + x[problem.cw, RIGHT] == 0)
    problem.most = int(x[:, MIDDLE].max(initial=1))
    for kind in range(5):
        low, high = problem.bounds(kind, darts)
        for d in np.flatnonzero((x[:, kind] < low) | (x[:, kind] > high))[:1]:
            raise Fault(f"dart {d}: its {'bend' if kind else 'angle'} is out of range")
    for family in problem.families():
        value = np.zeros(len(x), np.int64)
        for part in np.array_split(darts, 1 + len(x) // 2**18):
            terms, constant, _ = problem.row(family, part)
            value[part] = constant + sum(c * x.ravel()[v].astype(np.int64) for c, v in terms)
        if family <= FACE:
            first, shares = problem.face if family else cycles(problem.cw), value.copy()
            value[:] = 0
            np.add.at(value, first, shares)
            value = value[first] - problem.total(family, darts)
        for d in np.flatnonzero(value != 0 if problem.row(family, darts[:0])[2] else value < 0)[:1]:
            name = ("vertex", "face", "corner", "end", "edge", "empty face")[min(family, 5)]
            raise Fault(f"the {name} of dart {d} is not valid")
    return int(x[:, LEFT : MIDDLE + 1].sum(dtype=np.int64))


class Piece(NamedTuple):
    """What holds for every copy of a subgraph: ``cost`` bends or more, and with no more a table."""

    cost: int
    table: dict[int, Row]  # by position: a share of its face, over the copy's own variables
    further: Row
    first: int  # copy i has `width` variables from first + i * width; the first is its excess
    width: int
    copies: int


class Joins:
    """A dynamic program. A variable *uses* of a row's slack what it adds less than it could.

    A table has rows, a column of their uses for each *state*, and each state's least *cost*, which
    is its use of the first row. ``reach`` is the most that all tables together can use of a row.
    """

    def __init__(self, rows: list[Row], bounds: Any) -> None:
        slack, reach = [row[1] for row in rows], [0] * len(rows)
        self.tables, self.kept = dict[int, Any](), 0
        self.unused: dict[int, tuple[int, Terms]] = {}  # a variable's number of values, and rows
        for i, (terms, _, _) in enumerate(rows):
            for c, x in terms:
                low, high = bounds(x)
                self.unused.setdefault(x, (high - low + 1, []))[1].append((c, i))
                slack[i] += c * (high if c > 0 else low)
                reach[i] += abs(c) * (high - low)
        sizes = [abs(room) + most for room, most in zip(slack, reach, strict=True)]
        require(max([sizes[0] >> 30, *sizes[1:]]) < 2**30, TOO_LARGE)  # so nothing overflows
        self.slack, self.reach, self.equal = map(np.array, (slack, reach, [r[2] for r in rows]))

    def start(self, part: int, variables: list[int]) -> bool:
        """The table of all values of some variables. False, here and below, if no state is left."""
        own = [self.unused.pop(x) for x in variables if x in self.unused]
        rows = sorted({0, *(i for _, terms in own for _, i in terms)})
        size, place = math.prod(count for count, _ in own), {i: k for k, i in enumerate(rows)}
        require(size * (len(rows) + len(own)) < MOST_PAIRS, TOO_LARGE)
        factors = np.zeros((len(rows), len(own)), np.int64)
        for k, (_, terms) in enumerate(own):
            for c, i in terms:
                factors[place[i], k] = -c
        uses = factors @ np.indices([count for count, _ in own]).reshape(len(own), size)
        uses -= uses.min(axis=1, keepdims=True)
        rest = self.reach[rows] - uses.max(axis=1)
        return self.keep(part, np.array(rows)[1:], uses[1:], uses[0], rest[1:])

    def join(self, a: int, b: int) -> bool:
        """Table a takes in table b."""
        (here, one, cost), (there, other, more) = self.tables.pop(a), self.tables.pop(b)
        rows, room = np.array(sorted({*here, *there}), np.int64), int(self.slack[0]) + 1
        require(len(rows) < 2**10 and len(rows) * (len(cost) + len(more)) < MOST_USES, TOO_LARGE)
        near, far = (np.zeros((len(rows), len(costs)), np.int32) for costs in (cost, more))
        near[rows.searchsorted(here)], far[rows.searchsorted(there)] = one, other
        self.kept -= one.size + other.size
        rest = self.reach[rows] - (most := near.max(axis=1) + far.max(axis=1))
        # Uses are written as the digits of one number, so that adding numbers adds the uses.
        met = self.equal[rows] & (rest == 0)
        size = max(math.prod((most + 1).tolist()), math.prod((most[met] + 1).tolist()) * room)
        digits = most.astype(object if size >> 61 else np.int64) + 1
        weight = 1 + size.bit_length() // 62 * 4  # Python's integers take more memory
        unit, match = digits.cumprod() // digits, room * met * ((digits**met).cumprod() // digits)
        # The partners of a state complete the equations that end here, and cost little enough.
        order = (offers := match @ far + more).argsort()
        wanted = match @ self.slack[rows] - match @ near
        first, last = offers[order].searchsorted([wanted, wanted + np.maximum(room - cost, 0)])
        require((count := last - first).sum() * weight < MOST_PAIRS, TOO_LARGE)
        partner = order[np.arange(count.sum()) + (last - count.cumsum()).repeat(count)]
        order = (states := (unit @ near).repeat(count) + (unit @ far)[partner]).argsort()
        starts = np.flatnonzero((states := states[order]) != np.append(-1, states[:-1]))
        cost = np.minimum.reduceat((cost.repeat(count) + more[partner])[order], starts)
        require(len(starts) * len(rows) * weight < MOST_USES, TOO_LARGE)
        uses = states[starts] // unit[:, None]
        uses[:-1] -= uses[1:] * digits[:-1, None]
        return self.keep(a, rows, uses.astype(np.int32), cost, rest)

    def keep(self, part: int, rows: Any, uses: Any, cost: Any, rest: Any) -> bool:
        """Keep the states that the ``rest`` could complete. What they all use leaves the slack."""
        high, low = self.slack[rows, None], (self.slack[rows] - rest)[:, None]
        wrong = ((uses > high) | ((uses < low) & self.equal[rows, None])).any(axis=0)
        if not (fits := ~wrong & (cost <= self.slack[0])).any():
            return False
        # An inequality that holds whatever the rest uses need not tell its states apart.
        uses, cost = np.maximum(uses.compress(fits, axis=1), low), cost[fits]
        least, most = uses.min(axis=1), uses.max(axis=1)
        self.slack[rows] -= least
        self.slack[0] -= cost.min()
        self.reach[rows] = rest + most - least
        uses = (uses - least[:, None])[least < most].astype(np.int32)
        self.tables[part] = rows[least < most].tolist(), uses, cost - cost.min()
        self.kept += uses.size
        require(self.kept < MOST_USES, TOO_LARGE)
        return True


class Proof:
    """Assumes a representation with fewer than ``claim`` bends, and follows the steps."""

    def __init__(self, problem: Problem, claim: int, probes: int) -> None:
        problem.most = claim - 1 if problem.cap is None else min(claim - 1, problem.cap)
        self.arrays, self.problem, self.claim = problem, copy.copy(problem), claim
        for name in ("cw", "next", "outside", "triangle", "fixed", "bends"):
            setattr(self.problem, name, getattr(problem, name).data)  # indexed, these give ints
        self.rows: list[Row] = []
        self.known: dict[int, tuple[int, int]] = {}  # the bounds that are not the problem's
        self.trail: list[tuple[int, tuple[int, int]]] = []
        self.scopes: list[tuple[Row | None, int, int, int, bool]] = []
        self.variables, self.refuted, self.stored = 5 * problem.darts, False, 0
        self.pieces: list[Piece] = []
        self.owner = np.full((problem.darts, 3), -1, np.int32)  # piece, copy and position
        self.inside: dict[int, int] = {}  # the darts of the piece at hand, with their positions
        self.probes = range(self.variables, self.variables + probes)
        self.report: list[str] = []
        self.states: dict[tuple[int, ...], int] = {}

    def bounds(self, x: int) -> tuple[int, int]:
        return self.known.get(x) or self.problem.bounds(x % 5, x // 5)

    def fetch(self, number: int) -> Row:
        if number >= 0:
            return self.rows[number]
        d, family = divmod(-1 - number, 20)
        if family in (BUDGET, PIECE):
            require(not self.inside, "the row is not the piece's own")
            return self.fewer_than(self.claim) if family == BUDGET else self.from_table(d, True)
        if family > FACE:
            terms, constant, equal = self.problem.row(family, d)
            sides = [d, self.problem.next[d], self.problem.next[self.problem.next[d]]]
            require(family < T_SHAPE or self.problem.triangle[d], "no empty face can be here")
            used = [x // 5 for _, x in terms] + sides * (family >= T_SHAPE)
        else:
            step, used = self.problem.next if family == FACE else self.problem.cw, [d]
            while step[used[-1]] != d:
                used.append(step[used[-1]])
            terms, constant, equal = [], -self.problem.total(family, d), True
            for e in used:
                tabled = family == FACE and not self.inside and self.owner.item(e, 0) >= 0
                share = self.from_table(e, False) if tabled else self.problem.row(family, e)
                terms += share[0]
                constant += share[1]
        require(not self.inside or all(e in self.inside for e in used), "not the piece's own row")
        return self.combined([(1, (terms, constant, equal))])

    def fewer_than(self, bends: int) -> Row:
        free = np.flatnonzero(self.owner[:, 0] < 0).tolist()
        terms = [(-1, 5 * d + kind) for d in free for kind in (LEFT, RIGHT, MIDDLE)]
        terms += [(-1, p.first + i * p.width) for p in self.pieces for i in range(p.copies)]
        return terms, bends - 1 - sum(p.cost * p.copies for p in self.pieces), False

    def from_table(self, d: int, further: bool) -> Row:
        index, number, position = self.owner[d].tolist()
        require(index >= 0, f"dart {d} is in no piece")
        piece = self.pieces[index]
        excess = piece.first + number * piece.width
        require(self.known[excess][1] == 0, f"the piece of dart {d} may have an excess")
        terms, constant, equal = piece.further if further else piece.table[position]
        return [(c, excess + i) for c, i in terms], constant, equal

    def combined(self, parts: Iterable[tuple[int, Row]]) -> Row:
        """A sum of rows, in which each variable that has one value left is replaced by it."""
        total: dict[int, int] = {}
        constant, equal, terms = 0, True, []
        for factor, row in parts:
            require(row[2] or factor >= 0, "an inequality has a negative multiplier")
            constant, equal = constant + factor * row[1], equal and row[2]
            for c, x in row[0]:
                total[x] = total.get(x, 0) + factor * c
        for x, c in total.items():
            if c:
                low, high = self.bounds(x)
                if low == high:
                    constant += c * low
                else:
                    terms.append((c, x))
        return terms, constant, equal

    def tighten(self, row: Row) -> None:
        """No variable can take more from the row than all others together can give."""
        for sign in () if self.refuted else (1, -1) if row[2] else (1,):
            ranges = [(sign * c, x, *self.bounds(x)) for c, x in row[0]]
            slack = sign * row[1] + sum(c * (high if c > 0 else low) for c, _, low, high in ranges)
            if slack < 0:
                self.refuted = True
                return
            for c, x, low, high in ranges:
                if abs(c) * (high - low) > slack:
                    self.trail.append((x, (low, high)))
                    self.known[x] = (high - slack // c, high) if c > 0 else (low, low + slack // -c)

    def add(self, row: Row) -> None:
        self.stored += len(row[0])
        require(self.stored <= MOST_TERMS + 10 * self.problem.darts, "too many terms are kept")
        largest = max(abs(c) for c, _ in [(row[1], 0), *row[0]])
        require(largest < LARGEST_NUMBER, "a number is too large")
        self.rows.append(row)
        self.tighten(row)

    def written(self, numbers: list[int]) -> Row:
        terms = list(zip(numbers[1::2], numbers[2::2], strict=True))
        require(all(0 <= x < self.variables for _, x in terms), "there is no such variable")
        return self.combined([(1, (terms, numbers[0], False))])

    def open(self, goal: Row | None, assumed: Row) -> None:
        self.scopes.append((goal, len(self.rows), len(self.trail), self.variables, self.refuted))
        self.add(assumed)

    def close(self) -> Row | None:
        goal, rows, trail, self.variables, self.refuted = self.scopes.pop()
        self.stored -= sum(len(row[0]) for row in self.rows[rows:])
        self.known.update(reversed(self.trail[trail:]))
        del self.rows[rows:], self.trail[trail:]
        return goal

    def step_sum(self, numbers: list[int], dropped: list[int]) -> None:
        divisor, drop, pairs = (
            numbers[0],
            set(dropped),
            zip(numbers[1::2], numbers[2::2], strict=True),
        )
        terms, constant, equal = self.combined((c, self.fetch(row)) for c, row in pairs)
        constant += sum(c * self.bounds(x)[c > 0] for c, x in terms if x in drop)
        terms = [(c, x) for c, x in terms if x not in drop]
        require(divisor > 0 and all(c % divisor == 0 for c, _ in terms), "it does not divide")
        equal = equal and not drop and constant % divisor == 0
        self.add(([(c // divisor, x) for c, x in terms], constant // divisor, equal))

    def step_define(self, numbers: list[int]) -> None:
        divisor, (terms, constant, _), y = numbers[0], self.written(numbers[1:]), self.variables
        require(divisor > 0, "the divisor must be positive")
        if y in self.probes:
            require(not self.scopes and not self.states, "the probes must come first")
            names = [("angle", "left", "right", "middle", "tip")[x % 5] for x in numbers[3::2]]
            parts = zip(numbers[2::2], names, numbers[3::2], strict=True)
            text = " ".join(f"{c:+} {name}[{x // 5}]" for c, name, x in parts)
            require(divisor == 1 and max([0, *numbers[3::2]]) < self.probes.start, "not a probe")
            self.report.append(f"PROBE {numbers[1]} {text}")
        ends = [sum(c * self.bounds(x)[(c > 0) == up] for c, x in terms) for up in (False, True)]
        self.known[y] = (constant + ends[0]) // divisor, (constant + ends[1]) // divisor
        self.variables += 1
        self.add(([*terms, (-divisor, y)], constant, divisor == 1))
        self.add(([*((-c, x) for c, x in terms), (divisor, y)], divisor - 1 - constant, False))

    def step_propagate(self, rows: list[int]) -> None:
        for number in rows:
            self.tighten(self.fetch(number))

    def step_goal(self, numbers: list[int]) -> None:
        terms, constant, _ = goal = self.written(numbers)
        self.open(goal, ([(-c, x) for c, x in terms], -constant - 1, False))

    def step_qed(self, _: list[int]) -> None:
        require(self.refuted, "no contradiction has been reached")
        goal = self.close()
        if goal is None:
            raise Fault("a piece ends with its table")
        self.add(goal)

    def step_rup(self, numbers: list[int], rows: list[int]) -> None:
        self.step_goal(numbers)
        self.step_propagate(rows)
        self.step_qed([])

    def step_join(self, rows: list[int], pairs: list[int], *parts: list[int]) -> None:
        joins = Joins([self.combined([(1, self.fetch(row))]) for row in rows], self.bounds)
        steps = starmap(joins.start, enumerate(parts)), map(joins.join, pairs[::2], pairs[1::2])
        self.refuted = self.refuted or not all(chain(*steps))

    def step_state(self, numbers: list[int]) -> None:
        """An entry of the table. Only a cheaper representation would contradict it."""
        (bends,), ranges = numbers, [self.known[x] for x in self.probes]
        require(ranges and len(self.report) == len(ranges) and not self.inside, "no probes")
        require(self.refuted or all(low == high for low, high in ranges), "a probe is not fixed")
        state = tuple(low for low, _ in ranges)
        self.states[state] = min(bends, self.states.get(state, bends))
        self.add(self.fewer_than(bends))

    def step_piece(self, numbers: list[int], darts: list[int]) -> None:
        require(not (self.rows or self.trail or self.probes or self.refuted), "pieces come first")
        self.inside = {d: i for i, d in enumerate(darts)}
        require(0 < len(self.inside) == len(darts) and min(darts) >= 0, "wrong darts")
        bends = [(-1, 5 * d + kind) for d in darts for kind in (LEFT, RIGHT, MIDDLE)]
        self.open(None, (bends, numbers[0], False))

    def step_table(self, rows: list[int], kept: list[int], roots: list[int]) -> None:
        inside, step, at_most = self.inside, self.problem.next, self.rows[0]
        require(inside and len(self.scopes) == 1 and not self.refuted, "no piece ends here")
        terms, constant, _ = self.combined([(1, at_most), (1, self.fetch(rows[0]))])
        require(not terms and constant <= 0, "the cost of the piece is not proved")
        ports = [d for d in inside if self.problem.cw[d] ^ 1 not in inside]
        table: dict[int, Row] = {}
        place = {x: i for i, x in enumerate(kept, start=1)}
        require(
            len(kept) <= len(inside) and all(0 <= x < self.variables for x in kept), "wrong list"
        )

        def own(parts: list[tuple[int, Row]]) -> Row:
            terms, constant, equal = self.combined(parts)
            return [(c, place[x]) for c, x in terms], constant, equal

        for port, row in zip(ports, rows[2:], strict=True):
            run = [port]
            while step[run[-1]] in inside:
                run.append(step[run[-1]])
            table |= {inside[d]: ([], 0, True) for d in run}
            shares = [(1, self.problem.row(FACE, d)) for d in run]
            table[inside[port]] = own([*shares, (-1, self.fetch(row))])
        copies, further = self.copies(roots, table), own([(1, self.fetch(rows[1]))])
        ranges = [(0, self.claim), *map(self.bounds, kept)] * len(roots)
        self.close()
        self.inside = {}
        self.known.update(enumerate(ranges, start=self.variables))
        self.owner[copies, 0] = len(self.pieces)
        self.owner[copies, 2], self.owner[copies, 1] = np.indices(copies.shape, sparse=True)
        self.pieces.append(
            Piece(at_most[1], table, further, self.variables, 1 + len(kept), len(roots))
        )
        self.variables += len(ranges)

    def copies(self, roots: list[int], on_ports: Iterable[int]) -> Any:
        """The images of each dart of the piece, grown from those of the first. All must agree."""
        p, inside, on_ports = self.arrays, self.inside, set(on_ports)
        require(0 < len(roots) * len(inside) <= p.darts, "too many copies")
        image = {0: integers(roots, 0, p.darts - 1, "the roots").astype(np.int32)}
        for d, i in inside.items():
            here = image[i]
            steps = [(int(p.cw[d]), p.cw[here])] + [(d ^ 1, here ^ 1)] * (d ^ 1 in inside)
            same = [image.setdefault(inside[e], there) == there for e, there in steps]
            marks = [p.triangle, p.fixed, p.bends] + [p.outside] * (i not in on_ports)
            require(np.all(same + [mark[here] == mark[d] for mark in marks]), "a copy differs")
        copies = np.array([image[i] for i in range(len(inside))])
        apart = (np.diff(np.sort(copies, axis=None)) > 0).all() and (
            self.owner[copies, 0] < 0
        ).all()
        require(apart, "two copies overlap")
        return copies


def check_certificate(problem: Problem, lines: Iterable[str]) -> list[str]:
    """The lines that say what a valid certificate proves."""
    steps = ((i, line) for i, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#"))
    number, header = next(steps, (1, ""))
    words, ended = header.split(), False
    require(words[:2] == ["kandinsky-certificate", "1"], "not a certificate of version 1")
    try:
        claim, cap, empty, probes = map(int, words[3:])
        require(words[2] == problem.fingerprint(), "it was made for another instance")
        require(
            cap < 0 or (problem.cap is not None and problem.cap <= cap),
            f"it needs --max-bends {cap}",
        )
        require(empty or not problem.empty, "it does not cover empty faces")
        require(0 <= claim < 2**62 and 0 <= probes <= problem.darts, "wrong header")
        # A bound for more representations holds for fewer, so the certificate's model may be used.
        looser = copy.copy(problem)
        looser.cap, looser.empty = None if cap < 0 else cap, bool(empty) and not problem.orthogonal
        proof = Proof(looser, claim, probes)
        for number, line in steps:  # noqa: B007 (it names the line at fault)
            require(not ended, "the certificate goes on after its end")
            name, rest = [*line.split(None, 1), ""][:2]
            if ended := name == "end":
                require(proof.refuted and not proof.scopes, "no contradiction has been reached")
            else:
                getattr(proof, f"step_{name}")(*([*map(int, p.split())] for p in rest.split(";")))
        require(ended, "the certificate is cut short")
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        raise Fault(f"line {number}: the step is malformed, or names what is not there") from error
    except Fault as fault:
        raise Fault(f"line {number}: {fault}") from None
    report = proof.report + [
        f"STATE {list(s)} at-least {c}" for s, c in sorted(proof.states.items())
    ]
    report += [f"ANY OTHER STATE at-least {claim}"] * bool(probes)
    least = min([claim, *proof.states.values()])
    most = int(problem.bends.sum()) // 2 if problem.orthogonal else problem.cap
    if most is not None and least > most * (1 if problem.orthogonal else problem.darts // 2):
        return [*report, "VERIFIED none"]
    return [*report, f"VERIFIED at-least {least}"]


def text_of(path: str) -> IO[str]:
    """A file as text, whether it is compressed, in UTF-16, or neither."""
    with open(path, "rb") as file:
        magic = file.read(2)
    reader: Any = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}.get(magic, open)
    wide = magic in (b"\xff\xfe", b"\xfe\xff")
    return cast(IO[str], reader(path, "rt", encoding="utf-16" if wide else "utf-8-sig"))


def lines_of(text: IO[str]) -> Iterator[str]:
    while line := text.readline(LONGEST_LINE):
        require(len(line) < LONGEST_LINE, "a line is too long")
        yield line


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a solution or a certificate.")
    parser.add_argument("instance")
    parser.add_argument("file")
    parser.add_argument("--max-bends", type=int, help="ask about at most so many bends an edge")
    parser.add_argument("--empty-faces", action="store_true", help="ask with empty faces allowed")
    args = parser.parse_args()
    name = args.instance
    try:
        data = json.loads(text_of(name).read(8 * LONGEST_LINE))
        problem, budget = read_problem(data, args.max_bends, args.empty_faces), data.get("budget")
        del data
        name = args.file
        if not text_of(name).read(4096).lstrip().startswith("{"):
            print(*check_certificate(problem, lines_of(text_of(name))), sep="\n")
            return 0
        data = json.loads(text_of(name).read(8 * LONGEST_LINE))
        require((data["format"], data["version"]) == ("kandinsky-solution", 1), "not a solution")
        require(data["status"] in ("optimal", "feasible"), "it holds no representation")
        ranges = ("angles", 0, 4), ("close", -1, 1), ("middle", -(2**30), 2**30)
        bends = check_solution(problem, *(integers(data[k], a, b, k) for k, a, b in ranges))
        require(
            data.get("total_bends") in (None, bends), f"it has {bends} bends, and says otherwise"
        )
        require(budget is None or bends <= budget, f"its {bends} bends exceed the budget")
        print(f"VERIFIED bends {bends}")
        return 0
    except Fault as fault:
        print(f"REFUSED {name}: {fault}")
    except Exception as error:  # whatever goes wrong, nothing is verified
        print(f"REFUSED {name}: it cannot be read ({type(error).__name__}: {str(error)[:99]})")
    return 1


if __name__ == "__main__":
    sys.exit(main())
