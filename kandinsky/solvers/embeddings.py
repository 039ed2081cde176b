"""A free outer face or embedding, by trying each in turn. Free embeddings suit small graphs."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace

from kandinsky.instance import Instance
from kandinsky.plane import PlaneGraph
from kandinsky.representation import Solution
from kandinsky_base.clock import Deadline, TimeUp, progress


def solve_over_embeddings(
    instance: Instance,
    solve_fixed: Callable[[Instance], Solution],
    *,
    decide: bool,
    deadline: Deadline,
) -> Solution:
    """The first yes to a question, or the fewest bends, over all that the instance allows."""
    best: Solution | None = None
    tried, method, reason = 0, "", None
    try:
        for graph in _choices(instance, deadline):
            deadline.check()
            tried += 1
            progress(f"embedding {tried:,}")
            solution = solve_fixed(replace(instance, graph=graph, embedding="fixed"))
            method, bends = solution.method, solution.total_bends
            if bends is not None:
                found = replace(solution, graph=graph, details={"embeddings": tried})
                if instance.problem != "kandinsky" or bends == 0:
                    return found
                if decide:  # a bound for this embedding says nothing of the others
                    return replace(found, status="feasible", lower_bound=0)
                if best is None or bends < (best.total_bends or 0):
                    best = found
            if solution.status in ("unknown", "feasible"):
                reason = solution.details.get("reason", "no proof for one embedding")
    except TimeUp:
        reason = "time limit"
    details: dict[str, object] = {"embeddings": tried} | ({"reason": reason} if reason else {})
    if best is None:
        return Solution("unknown" if reason else "infeasible", method=method, details=details)
    if reason:
        return replace(best, status="feasible", lower_bound=0, details=details)
    return replace(best, details=details)


def _choices(instance: Instance, deadline: Deadline) -> Iterator[PlaneGraph]:
    given = instance.graph
    yield given
    for graph in rotations(given, deadline) if instance.embedding == "free" else [given]:
        for face in graph.faces():
            if graph is not given or given.outer not in face:
                yield graph.with_outer(face[0])


def rotations(graph: PlaneGraph, deadline: Deadline) -> Iterator[PlaneGraph]:
    """Every planar rotation system, once: each edge in turn goes into each face it fits."""
    tail, order = graph.tail.tolist(), _ears(graph, deadline)
    cw = list(range(2 * graph.m))
    placed: list[list[int]] = [[] for _ in range(graph.n)]

    def corners(d: int) -> Iterator[int]:
        """Put ``d`` into each corner of its tail, and take it out again."""
        here = placed[tail[d]]
        for corner in list(here) or [d]:
            cw[d], cw[corner] = cw[corner], d
            here.append(d)
            yield corner
            here.pop()
            cw[corner], cw[d] = cw[d], d

    def splits_a_face(d: int) -> bool:
        at = cw[d] ^ 1
        while at not in (d, d ^ 1):
            at = cw[at] ^ 1
        return at == d

    def insertions(d: int) -> Iterator[bool]:
        for _ in corners(d):
            for corner in corners(d ^ 1):
                if corner == d ^ 1 or splits_a_face(d):
                    yield True

    stack = [insertions(order[0])]
    while stack:
        deadline.check()
        if not next(stack[-1], False):
            stack.pop()
        elif len(stack) < graph.m:
            stack.append(insertions(order[len(stack)]))
        else:
            yield PlaneGraph(graph.n, graph.tail, cw, graph.outer)


def _ears(graph: PlaneGraph, deadline: Deadline) -> list[int]:
    """A dart of each edge, from a vertex reached before. Short cycles end dead ends early."""
    around, head = graph.rotation(), graph.head.tolist()
    order: dict[int, int] = {}
    reached, waiting = {0}, deque(around[0])
    while waiting:
        deadline.check()
        first = waiting.popleft()
        if first // 2 in order:
            continue
        entered: dict[int, int] = {}
        queue, last = deque([first]), first
        while queue:
            d = queue.popleft()
            if head[d] in reached:
                last = d
                break
            if head[d] not in entered:
                entered[head[d]] = d
                queue.extend(onward for onward in around[head[d]] if onward != d ^ 1)
        ear = [last]
        while ear[-1] != first:
            ear.append(entered[head[ear[-1] ^ 1]])
        for d in reversed(ear):
            order[d // 2] = d
            if head[d] not in reached:
                reached.add(head[d])
                waiting.extend(around[head[d]])
    return list(order.values())
