"""Where a caption goes: gadgets are seldom convex, so the middle of their bounds will not do."""

from collections.abc import Sequence

import numpy as np

from kandinsky.render.scene import XY

_SAMPLES = 24


def roomiest(outline: Sequence[XY]) -> tuple[float, XY]:
    """A point of a polygon far from its nearly axis-parallel sides, and first that distance."""
    a = np.array(outline, float)
    b = np.roll(a, -1, axis=0)
    low, high = np.minimum(a, b), np.maximum(a, b)
    xs, ys = (_trial_values(a[:, axis].tolist()) for axis in (0, 1))
    apart = np.maximum(low[:, 0] - np.c_[xs], np.c_[xs] - high[:, 0])
    best = []
    for y in ys:
        across = low[(low[:, 1] <= y) & (y < high[:, 1]), 0]
        inside = np.searchsorted(np.sort(across), xs) % 2
        distance = np.maximum(apart, np.maximum(low[:, 1] - y, y - high[:, 1]))
        room = inside * distance.min(axis=1)
        # Among equally roomy places, the one nearest the middle.
        off_centre = np.abs(np.array(xs) - (xs[0] + xs[-1]) / 2) + abs(y - (ys[0] + ys[-1]) / 2)
        score = room * (1 - off_centre / (4 * float(np.ptp(a, axis=0).sum())))
        best.append((float(score.max()), (xs[int(score.argmax())], y)))
    return max(best)


def _trial_values(corners: list[float]) -> list[float]:
    """Evenly spaced values, and those that lie midway in the widest gaps between corners."""
    values = np.unique(corners)
    widest = np.argsort(np.diff(values), kind="stable")[-_SAMPLES:]
    evenly = np.linspace(values[0], values[-1], _SAMPLES + 1)
    return sorted({*((values[widest] + values[widest + 1]) / 2).tolist(), *evenly.tolist()})
