"""Compaction: the shortest edges along one axis that keep what sees what in the same order.

The constraints are all differences of two coordinates, so the linear program is the dual of a
minimum-cost flow and its basic solutions are integral. Unlike the cuts that refine the faces,
lines of sight bind only what would really collide, and they change as the axes take turns.
"""

from bisect import bisect_left, bisect_right
from dataclasses import replace

import numpy as np

from kandinsky.layout.drawing import Drawing
from kandinsky.plane import Ints, components

Gaps = dict[tuple[int, int], int]
"""``gaps[a, b]`` is the least that the coordinate of b must exceed that of a."""

_EXTENT_WEIGHT = 2  # a unit of width or height costs as much as this many units of edge
_MOST_EXACT = 12_000  # with more constraints, a pass of the simplex method takes seconds


def cost(drawing: Drawing) -> int:
    """What compaction lowers: the length of the edges, with a price on width and height."""
    first = _segments(drawing)
    low, high = drawing.bounds
    length = np.abs(drawing.points[first + 1] - drawing.points[first]).sum()
    return int(length + _EXTENT_WEIGHT * (high - low).sum())


def compact(drawing: Drawing, axis: int) -> Drawing:
    """Move the boxes and segments of a connected drawing along one axis."""
    n, pitch, points = len(drawing.positions), drawing.pitch, drawing.points
    first = _segments(drawing)
    is_wall = points[first, axis] == points[first + 1, axis]
    walls, struts = first[is_wall], first[~is_wall]
    # What must move as one: a box with its ports, and the two ends of a wall.
    ports = np.stack([drawing.starts[:-1], drawing.starts[1:] - 1], axis=1).ravel()
    group = components(
        n + len(points),
        np.concatenate([drawing.components[0].graph.tail, n + walls]),
        np.concatenate([n + ports, n + walls + 1]),
    )
    boxes, count = int(group[:n].max()) + 1, int(group.max()) + 1
    place = np.zeros(count, np.int64)
    place[group[n:]] = points[:, axis]
    place[group[:n]] = drawing.positions[:, axis]

    gaps = _lines_of_sight(_obstacles(drawing, axis, walls, ports), group, place)
    sign = np.sign(points[struts + 1, axis] - points[struts, axis])
    weight = np.bincount(group[n + struts + 1], sign, count + 2)
    weight -= np.bincount(group[n + struts], sign, count + 2)
    weight[count:] = -_EXTENT_WEIGHT, _EXTENT_WEIGHT
    if len(gaps) > _MOST_EXACT:
        moved = _slide(weight, gaps, place, boxes, pitch)
    else:
        _round_to_grid(gaps, place, boxes, pitch)
        moved = _minimise(weight, gaps, boxes, pitch)
    shift = (moved[:count] - place)[group]

    positions, points = drawing.positions.copy(), points.copy()
    positions[:, axis] += shift[:n]
    points[:, axis] += shift[n:]
    return replace(drawing, positions=positions, points=points)


def _segments(drawing: Drawing) -> Ints:
    """The first point of each segment."""
    return np.delete(np.arange(len(drawing.points)), drawing.starts[1:] - 1)


def _obstacles(drawing: Drawing, axis: int, walls: Ints, ports: Ints) -> Ints:
    """Disjoint rows ``[centre, reach, low, high, item]``: boxes with their margins, and walls."""
    n, reach = len(drawing.positions), drawing.pitch // 2 - 1
    x, y = drawing.positions[:, axis], drawing.positions[:, 1 - axis]
    boxes = np.stack([x, np.full(n, reach), y - reach, y + reach, np.arange(n)], axis=1)
    x, y = drawing.points[:, axis], drawing.points[:, 1 - axis]
    hidden = np.zeros(len(x), np.int64)
    hidden[ports] = reach + 1 - drawing.box // 2
    sign = np.sign(y[walls + 1] - y[walls])
    a, b = y[walls] + sign * hidden[walls], y[walls + 1] - sign * hidden[walls + 1]
    lines = np.stack([x[walls], 0 * walls, np.minimum(a, b), np.maximum(a, b), n + walls], axis=1)
    rows = np.concatenate([boxes, lines])
    return rows[np.argsort(rows[:, 0], kind="stable")]


def _lines_of_sight(obstacles: Ints, group: Ints, place: Ints) -> Gaps:
    """Sweep along the axis. Two further groups stand for the drawing's near and far border."""
    near, far = len(place), len(place) + 1
    groups, places = group.tolist(), place.tolist()
    # From cuts[i] up to cuts[i + 1], the sweep line looks back at seen[i]: a group and its reach.
    cuts, seen = [int(obstacles[:, 2].min()), int(obstacles[:, 3].max()) + 1], [(near, 0)] * 2
    gaps: Gaps = {}
    for centre, reach, low, high, item in obstacles.tolist():
        b = groups[item]
        offset = centre - places[b]
        i, j = bisect_right(cuts, low) - 1, bisect_right(cuts, high + 1)
        for a, extent in seen[i : bisect_left(cuts, high + 1)]:
            if a != b:
                _require(gaps, a, b, extent + 1 + reach - offset)
        i += cuts[i] < low
        cuts[i:j], seen[i:j] = (low, high + 1), ((b, offset + reach), seen[j - 1])
    for a, extent in seen:
        _require(gaps, a, far, extent + 1)
    return gaps


def _require(gaps: Gaps, a: int, b: int, gap: int) -> None:
    if gaps.get((a, b), gap) <= gap:
        gaps[a, b] = gap


def _slide(weight: Ints, gaps: Gaps, place: Ints, boxes: int, pitch: int) -> Ints:
    """Greedy and quick: push everything back, then let each group slide the way it is pulled."""
    count, margin = len(place), 2 * pitch
    at = [*place.tolist(), int(place.min()) - margin, int(place.max()) + margin]
    blockers: dict[int, list[list[tuple[int, int]]]] = {way: [[] for _ in at] for way in (-1, 1)}
    for (a, b), gap in gaps.items():
        blockers[-1][b].append((a, gap))
        blockers[1][a].append((b, gap))

    def sweep(way: int, groups: Ints) -> None:
        for a in sorted(groups.tolist(), key=lambda a: -way * at[a]):
            if blockers[way][a]:
                stop = min(way * at[b] - gap for b, gap in blockers[way][a])
                at[a] = way * (stop - stop % pitch * (a < boxes))

    sweep(-1, np.arange(count))
    sweep(-1, np.array([count + 1]))
    for way, pull in ((1, 0), (-1, 0), (1, 1), (-1, 1)):
        sweep(way, np.flatnonzero(-way * weight[:count] >= pull))
    return np.array(at)


def _round_to_grid(gaps: Gaps, place: Ints, boxes: int, pitch: int) -> None:
    """Make each box keep whole cells from the next, with room for the free segments between."""
    places, count = place.tolist(), len(place)
    inner = sorted((places[b], a, b, gap) for (a, b), gap in gaps.items() if max(a, b) < count)
    behind = [{a: 0} if a < boxes else {} for a in range(count)]
    for _, a, b, gap in inner:
        if b >= boxes:
            for box, distance in behind[a].items():
                behind[b][box] = max(behind[b].get(box, distance + gap), distance + gap)
    for _, a, b, gap in inner:
        if b < boxes:
            for box, distance in behind[a].items():
                if box != b:
                    _require(gaps, box, b, -(-(distance + gap) // pitch) * pitch)


def _minimise(weight: Ints, gaps: Gaps, boxes: int, pitch: int) -> Ints:
    """Cheapest coordinates that keep the gaps, the first ``boxes`` of them on the coarse grid."""
    import highspy

    count, rows, free = len(weight), len(gaps), highspy.kHighsInf
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = count, rows
    lp.col_cost_ = weight.astype(float)
    lp.col_lower_, lp.col_upper_ = np.zeros(count), np.full(count, free)
    lp.row_lower_, lp.row_upper_ = np.fromiter(gaps.values(), float), np.full(rows, free)
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = list(range(0, 2 * rows + 1, 2))
    lp.a_matrix_.index_ = [end for pair in gaps for end in pair]
    lp.a_matrix_.value_ = [-1.0, 1.0] * rows
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.passModel(lp)
    solver.run()
    # Gaps between boxes are whole cells, so rounding all boxes alike breaks none of them.
    best = np.rint(solver.getSolution().col_value[:boxes])
    on_grid = (best - best.min() + pitch // 2) // pitch * pitch
    solver.changeColsBounds(boxes, np.arange(boxes, dtype=np.int32), on_grid, on_grid)
    others = np.arange(boxes, count, dtype=np.int32)
    unbounded = np.full(len(others), free)
    solver.changeColsBounds(len(others), others, -unbounded, unbounded)
    solver.clearSolver()
    solver.run()
    coordinates: Ints = np.rint(solver.getSolution().col_value).astype(np.int64)
    return coordinates
