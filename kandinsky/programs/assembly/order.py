"""In which order the nodes of a tree are joined. Its later nodes each join two earlier ones."""

from itertools import count

import numpy as np

from kandinsky.plane import Ints


def below(merges: Ints, weights: Ints) -> Ints:
    """The sum of the nodes' ``weights`` in each subtree."""
    total = weights.tolist()
    for node, a, b in zip(count(len(merges) + 1), *merges.T.tolist()):
        total[node] += total[a] + total[b]
    return np.array(total)


def dearest_first(merges: Ints, size: Ints, steps: Ints) -> Ints:
    """First the subtrees whose ``steps`` are highest for their ``size``, and then the small ones.

    What they cost is not there for the others, whose tables shrink fast with the budget.
    """
    first, urgency = len(merges) + 1, (below(merges, steps) / size).tolist()
    for node, a, b in zip(count(len(size) - 1, -1), *merges[::-1].T.tolist()):
        if level := urgency[node]:
            urgency[a], urgency[b] = max(urgency[a], level), max(urgency[b], level)
    return first + np.lexsort((size[first:], -np.array(urgency[first:])))
