"""The exact solver and the approximation against the textbook ILP, in one run.

Usage: python benchmarks/speed.py [SECONDS]. SECONDS is the time limit of each solve.
"""

import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
from scipy.spatial import Delaunay

import sat
from kandinsky.instance import Instance
from kandinsky.plane import PlaneGraph
from kandinsky.shuffle import Shuffle
from kandinsky.solvers import solve
from reductions.chain import Chain

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def delaunay(n, seed=0):
    points = np.random.default_rng(seed).random((n, 2))
    corners = Delaunay(points).simplices
    pairs = np.concatenate([corners[:, [0, 1]], corners[:, [1, 2]], corners[:, [0, 2]]])
    edges = np.unique(np.sort(pairs), axis=0)
    tail, head = edges.ravel(), edges[:, ::-1].ravel()
    x, y = (points[head] - points[tail]).T
    order = np.lexsort((-np.arctan2(y, x), tail))
    rotation = [part.tolist() for part in np.split(order, np.cumsum(np.bincount(tail))[:-1])]
    outer = rotation[points[:, 0].argmin()][-1]
    return Instance(PlaneGraph.from_rotation(edges, rotation, outer))


def instances():
    for n in (100, 300, 1000, 10000):
        yield "Delaunay", delaunay(n)
    clauses = tuple((a, 2 * b, 3 * c) for a, b, c in product((1, -1), repeat=3))
    for name, formula in {
        "unsatisfiable.cnf": sat.read_dimacs(EXAMPLES / "unsatisfiable.cnf"),
        "paper.cnf": sat.read_dimacs(EXAMPLES / "paper.cnf"),
        "7 clauses on 3 variables": sat.Formula(3, clauses[1:]),
        "8 clauses on 3 variables": sat.Formula(3, clauses),
    }.items():
        yield f"G' of {name}", Shuffle(Chain(formula).build("kandinsky"), 0).target


def timed(instance, method, limit):
    start = time.perf_counter()
    solution = solve(instance, method, decide=instance.budget is not None, time_limit=limit)
    return solution, time.perf_counter() - start


def main(limit):
    for method in ("ilp", "textbook"):
        timed(delaunay(5), method, limit)  # loads the libraries
    print("| Instance | Vertices | Answer | ilp | textbook | Ratio | approx | Its bends |")
    print("|---|--:|---|--:|--:|--:|--:|--:|")
    for name, instance in instances():
        exact, ours = timed(instance, "ilp", limit)
        baseline, theirs = timed(instance, "textbook", limit)
        over = "> " * ("reason" in baseline.details)
        assert over or "reason" in exact.details or exact.answer == baseline.answer
        answer, rough = exact.answer, "| "
        if instance.budget is None:
            answer = f"{exact.status}, {exact.total_bends} bends"
            approx, seconds = timed(instance, "approx", limit)
            rough = f"{seconds:.2f} s | {approx.total_bends}"
        print(
            f"| {name} | {instance.graph.n:,} | {answer} | {ours:.2f} s | {over}{theirs:.2f} s "
            f"| {over}{theirs / ours:.1f} | {rough} |",
            flush=True,
        )


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 10)
