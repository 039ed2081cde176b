"""Spreading bridges evenly around their vertices, at no cost in bends.

A solver is as happy with seventy leaves on one side of a box as with a cross. A bridge has the
same face on both sides, so it can turn with all that hangs on it, and no face's sum changes.
"""

from itertools import accumulate, pairwise

from kandinsky.plane import PlaneGraph
from kandinsky.representation import Representation

# Clockwise around a box, each side has three slots: bending left, straight, bending right.
_SLOTS = 12


def balanced(graph: PlaneGraph, shape: Representation) -> Representation:
    """A valid shape with no more bends in total, whose bundles are as thin as bridges allow."""
    if graph.degree.max() <= 4:
        return shape
    angles, close = shape.angles.copy(), shape.close.copy()
    is_bridge = (graph.face[0::2] == graph.face[1::2]).tolist()
    for darts in graph.rotation():
        if len(darts) <= 4 or not any(is_bridge[d // 2] for d in darts):
            continue
        first = next((i for i, d in enumerate(darts) if not is_bridge[d // 2]), 0)
        darts = darts[first:] + darts[:first]
        sides = accumulate(angles[darts].tolist(), initial=0)
        slots = [3 * side + 1 + c for side, c in zip(sides, close[darts].tolist(), strict=False)]
        fixed = [i for i, d in enumerate(darts) if not is_bridge[d // 2]]
        if not fixed:
            fixed, slots = [0], [1] * len(darts)
        slots.append(slots[0] + _SLOTS)
        _fill(slots, fixed)
        angles[darts] = [b // 3 - a // 3 for a, b in pairwise(slots)]
        close[darts] = [slot % 3 - 1 for slot in slots[:-1]]
    return Representation(angles, close, shape.middle)


def _fill(slots: list[int], fixed: list[int]) -> None:
    """Choose anew the slots between the fixed ones: straight ones first, then the emptiest."""
    load = [0] * _SLOTS
    for i in fixed:
        load[slots[i] % _SLOTS] += 1
    for i, j in pairwise([*fixed, len(slots) - 1]):
        chosen = [s for s in range(slots[i] + 1, slots[j]) if s % 3 == 1]
        bent = [s for s in range(slots[i], slots[j] + 1) if s % 3 != 1]
        if len(chosen) >= j - i - 1 and all(s % 3 == 1 for s in slots[i + 1 : j]):
            continue
        del chosen[j - i - 1 :]
        while len(chosen) < j - i - 1:
            chosen.append(min(bent, key=lambda s: load[s % _SLOTS]))
            load[chosen[-1] % _SLOTS] += 1
        slots[i + 1 : j] = sorted(chosen)
