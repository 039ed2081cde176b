"""Minimum-cost flow by the primal-dual method, on SciPy's shortest paths and maximum flows."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, maximum_flow

from kandinsky.flow import net_inflow, share_out
from kandinsky.plane import Ints
from kandinsky_base.clock import Deadline, progress


def cheapest_flow(
    u: Ints, v: Ints, capacity: Ints, cost: Ints, supply: Ints, deadline: Deadline
) -> Ints:
    """The flow on the arcs from ``u`` to ``v``. One must exist, and no cost may be negative."""
    n, arcs = len(supply), len(u)
    tail, head, price = np.append(u, v), np.append(v, u), np.append(cost, -cost)
    by_tail = np.argsort(tail, kind="stable")
    flow, potential = np.zeros(arcs, np.int64), np.zeros(n, np.int64)
    while (excess := supply + net_inflow(n, u, v, flow)).any():
        deadline.check()
        progress(f"finding a cheapest flow, {excess[excess > 0].sum():,} units left")
        room = np.append(capacity - flow, flow)
        live = by_tail[room[by_tail] > 0]
        a, b = tail[live], head[live]
        # Built from its row starts, the matrix keeps parallel arcs and those of length 0.
        lengths = (price[live] + potential[a] - potential[b]).astype(float)
        network = csr_array((lengths, b, np.searchsorted(a, np.arange(n + 1))), shape=(n, n))
        distance = dijkstra(network, indices=np.flatnonzero(excess > 0), min_only=True)
        potential += np.minimum(distance, distance[np.isfinite(distance)].max()).astype(np.int64)
        tight = live[price[live] + potential[a] == potential[b]]
        pushed = np.zeros(2 * arcs, np.int64)
        pushed[tight] = _maximum_flow(tail[tight], head[tight], room[tight], excess)
        flow += pushed[:arcs] - pushed[arcs:]
    return flow


def _maximum_flow(u: Ints, v: Ints, room: Ints, excess: Ints) -> Ints:
    n, nodes = len(excess), np.arange(len(excess))
    tails = np.concatenate([u, np.full(n, n), nodes])
    heads = np.concatenate([v, nodes, np.full(n, n + 1)])
    rooms = np.concatenate([room, excess, -excess])
    real = (rooms > 0) & (tails != heads)
    capacity = csr_array((rooms[real], (tails[real], heads[real])), shape=(n + 2, n + 2))
    capacity.data = np.minimum(capacity.data, 2**29)  # parallel arcs have been added up
    between = maximum_flow(capacity.astype(np.int32), n, n + 1).flow[u, v]
    return share_out(u.astype(np.int64) * n + v, room, np.asarray(between, np.int64).ravel())
