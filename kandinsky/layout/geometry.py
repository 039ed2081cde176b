"""The geometric checker. It reads the shape back from coordinates alone, with no layout code."""

from bisect import bisect_left
from itertools import pairwise

import numpy as np

from kandinsky.layout.drawing import Drawing, Point
from kandinsky.plane import PlaneGraph
from kandinsky.representation import Representation
from kandinsky_base import CheckError

_COMPASS = {(0, 1): 0, (1, 0): 1, (0, -1): 2, (-1, 0): 3}


def check_drawing(drawing: Drawing, *shapes: Representation) -> int:
    """Return the bends of a sound drawing; raise :class:`CheckError` naming the first fault.

    Sound means: boxes on the coarse grid, axis-parallel routes from side to side that bend at
    each inner point, nothing touching anything else, and the graph's order of edges around each
    vertex. Given one representation for each component, the angles and bends must be theirs too.
    """
    graphs = [instance.graph for instance in drawing.components]
    centres, routes = drawing.positions.tolist(), drawing.routes
    if (len(centres), len(routes)) != (sum(g.n for g in graphs), sum(g.m for g in graphs)):
        raise CheckError("the drawing needs one position for each vertex, one route for each edge")
    if shapes and len(shapes) != len(graphs):
        raise CheckError(f"{len(shapes)} representations are given for {len(graphs)} components")
    for v in np.flatnonzero((drawing.positions % drawing.pitch).any(axis=1))[:1]:
        raise CheckError(f"vertex {v} is off the coarse grid")
    turns = [_turns(e, route) for e, route in enumerate(routes)]
    _check_disjoint(centres, drawing.box, routes)
    v = e = 0
    for i, graph in enumerate(graphs):
        ports = [
            _port(
                centres[v + u], drawing.box, routes[e + d // 2][:: -1 if d % 2 else 1], e + d // 2
            )
            for d, u in enumerate(graph.tail.tolist())
        ]
        angles = _angles(graph, ports, v)
        _check_outer_face(graph, angles, turns[e : e + graph.m])
        if shapes:
            _compare(graph, shapes[i], angles, turns[e : e + graph.m], v, e)
        v, e = v + graph.n, e + graph.m
    return sum(map(len, turns))


def _step(a: Point, b: Point) -> Point:
    return (b[0] > a[0]) - (b[0] < a[0]), (b[1] > a[1]) - (b[1] < a[1])


def _turns(e: int, route: list[Point]) -> list[int]:
    """The bends along a route: 1 right, -1 left."""
    steps = [_step(a, b) for a, b in pairwise(route)]
    if not steps or any(step not in _COMPASS for step in steps):
        raise CheckError(f"edge {e}: a segment is missing, slanted or of length 0")
    turns = [ay * bx - ax * by for (ax, ay), (bx, by) in pairwise(steps)]
    if 0 in turns:
        raise CheckError(f"edge {e}: an inner point of its route is no bend")
    return turns


def _port(centre: list[int], box: int, route: list[Point], e: int) -> tuple[int, int]:
    """The side by which a route leaves a box, and how far clockwise along that side."""
    dx, dy = _step(route[0], route[1])
    x, y = route[0][0] - centre[0], route[0][1] - centre[1]
    if 2 * (x * dx + y * dy) != box or 2 * abs(x * dy - y * dx) >= box:
        raise CheckError(f"edge {e} does not leave the side of its vertex's box at a right angle")
    return _COMPASS[dx, dy], x * dy - y * dx


def _angles(graph: PlaneGraph, ports: list[tuple[int, int]], first_vertex: int) -> list[int]:
    cw = graph.cw.tolist()
    angles = [ports[c][0] - p[0] + 4 * (ports[c] <= p) for p, c in zip(ports, cw, strict=True)]
    around = np.bincount(graph.tail, angles, graph.n)
    for v in np.flatnonzero((around != 4) & (graph.degree > 0))[:1]:
        raise CheckError(f"vertex {first_vertex + v}: its edges are not in the embedding's order")
    return angles


def _check_outer_face(graph: PlaneGraph, angles: list[int], turns: list[list[int]]) -> None:
    outside = np.flatnonzero(graph.face == graph.outer_face).tolist()
    if outside and sum(2 - angles[d] + (-1) ** (d % 2) * sum(turns[d // 2]) for d in outside) != -4:
        raise CheckError(f"face {graph.outer_face} is the outer face, but is not drawn outside")


def _compare(
    graph: PlaneGraph,
    shape: Representation,
    angles: list[int],
    turns: list[list[int]],
    first_vertex: int,
    first_edge: int,
) -> None:
    for d in np.flatnonzero(shape.angles != angles)[:1]:
        raise CheckError(
            f"vertex {first_vertex + graph.tail[d]}: the angle after dart {2 * first_edge + d} "
            f"is drawn as {angles[d]}, not {shape.angles[d]}"
        )
    close = shape.close.tolist()
    for e, middle in enumerate(shape.middle.tolist()):
        wanted = [close[2 * e], *[1 if middle > 0 else -1] * abs(middle), -close[2 * e + 1]]
        if turns[e] != [turn for turn in wanted if turn]:
            raise CheckError(f"edge {first_edge + e} is not drawn with its representation's bends")


def _check_disjoint(centres: list[list[int]], box: int, routes: list[list[Point]]) -> None:
    """Sweep over closed rectangles, at twice the scale so that a segment can omit an end."""
    pieces = [
        (2 * x - box, 2 * x + box, 2 * y - box, 2 * y + box, "vertex", v)
        for v, (x, y) in enumerate(centres)
    ]
    for e, route in enumerate(routes):
        for i, (a, b) in enumerate(pairwise(route), 2):
            (dx, dy), last = _step(a, b), i == len(route)
            left, right = sorted((2 * a[0] + dx, 2 * b[0] - dx * last))
            low, high = sorted((2 * a[1] + dy, 2 * b[1] - dy * last))
            pieces.append((left, right, low, high, "edge", e))
    events = [(x, end, i) for i, piece in enumerate(pieces) for end, x in enumerate(piece[:2])]
    active: list[tuple[int, int, str, int]] = []
    for x, leaving, i in sorted(events):
        span = pieces[i][2:]
        at = bisect_left(active, span)
        if leaving:
            del active[at]
            continue
        for low, high, kind, number in active[max(at - 1, 0) : at + 1]:
            if low <= span[1] and span[0] <= high:
                where = f"({x // 2}, {max(low, span[0]) // 2})"
                raise CheckError(f"{kind} {number} and {span[2]} {span[3]} meet at {where}")
        active.insert(at, span)
