"""Feasible flows (Lemma 1), with a violated cut where there is none."""

from typing import NamedTuple

import numpy as np

from kandinsky.plane import Bools, Ints


class Network(NamedTuple):
    """Arcs from ``u`` to ``v`` whose flow lies in [low, high]; negative flow runs backwards."""

    u: Ints
    v: Ints
    low: Ints
    high: Ints


class Cuts(NamedTuple):
    """Why there is no flow: two sets of nodes that the arcs cannot serve."""

    surplus: Bools
    """These nodes together have more to send than can leave them."""
    shortage: Bools
    """These need more than can reach them."""


def feasible_flow(network: Network, demand: Ints) -> Ints | Cuts:
    """An integer flow that brings each node its ``demand``."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    u, v, low, high = network
    n = len(demand)
    flow: Ints = np.clip(0, low, high).astype(np.int64)
    need = demand - net_inflow(n, u, v, flow)
    if not need.any():
        return flow
    source, sink, nodes = n, n + 1, np.arange(n)
    tails = np.concatenate([u, v, np.full(n, source), nodes], dtype=np.int32)
    heads = np.concatenate([v, u, nodes, np.full(n, sink)], dtype=np.int32)
    room = np.concatenate([high - flow, flow - low, -need, need])
    real = (room > 0) & (tails != heads)
    capacity = csr_array((room[real].astype(np.int32), (tails[real], heads[real])), (n + 2, n + 2))
    result = maximum_flow(capacity, source, sink)
    if result.flow_value == need[need > 0].sum() == -need[need < 0].sum():
        flow += _shared_out(network, flow, np.asarray(result.flow[u, v], np.int64).ravel())
        return flow
    residual = capacity - result.flow
    residual.eliminate_zeros()
    reached = np.zeros((2, n + 2), np.bool_)
    reached[0, breadth_first_order(residual, source, return_predecessors=False)] = True
    reached[1, breadth_first_order(residual.T, sink, return_predecessors=False)] = True
    return Cuts(reached[0, :n], reached[1, :n])


def net_inflow(n: int, u: Ints, v: Ints, flow: Ints) -> Ints:
    return (np.bincount(v, flow, n) - np.bincount(u, flow, n)).astype(np.int64)


def share_out(group: Ints, room: Ints, amount: Ints) -> Ints:
    """Fill the items of each group in order, up to their ``room``; ``amount`` is for each item's
    whole group."""
    order = np.argsort(group, kind="stable")
    before = np.cumsum(room[order]) - room[order]
    before -= before[np.searchsorted(group[order], group[order])]
    shares = np.empty(len(group), np.int64)
    shares[order] = np.clip(amount[order] - before, 0, room[order])
    return shares


def _shared_out(network: Network, base: Ints, between: Ints) -> Ints:
    """Split the flow between the ends of each arc among the arcs parallel to it."""
    u, v, low, high = network
    pair = np.minimum(u, v).astype(np.int64) << 32 | np.maximum(u, v)
    room = np.where(between > 0, high - base, base - low)
    shares: Ints = np.sign(between) * share_out(pair, room, np.abs(between))
    return shares
