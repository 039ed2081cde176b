"""The dynamic program: known optima, reduced formulas, growth, and branch widths.

python -m benchmarks.dp golden MIN_BENDS.jsonl
python -m benchmarks.dp formulas FORMULA.cnf...
python -m benchmarks.dp growth
python -m benchmarks.dp widths
"""

import json
import random
import resource
import sys
import time
from collections import defaultdict
from pathlib import Path

import networkx as nx
import numpy as np

import sat
from kandinsky.decomposition import check_decomposition, decompose
from kandinsky.instance import Instance
from kandinsky.plane import PlaneGraph
from kandinsky.shuffle import Shuffle
from kandinsky.solvers import solve
from kandinsky_cli.printing import table
from reductions.chain import Chain
from tests.decomposition.widths import branch_width, known_widths, plane, small_graphs


def timed(instance, method="dp", **options):
    start = time.perf_counter()
    solution = solve(instance, method, **options)
    return solution, time.perf_counter() - start


def golden(path):
    families = defaultdict(list)
    for row in map(json.loads, Path(path).read_text().splitlines()):
        data, name = row["instance"], row["name"]
        instance = Instance(
            PlaneGraph.from_rotation(data["edges"], data["rotation"], data["outer"])
        )
        solution, seconds = timed(instance, time_limit=10)
        if solution.status == "unknown":
            print(f"unsolved: {name}, {solution.details}")
        else:
            assert solution.total_bends == row["min_bends"], name
        known = ("rome", "north", "series-parallel", "delaunay")
        family = next((start for start in known if name.startswith(start)), "named")
        baseline = timed(instance, "textbook")[1] if solution.status != "unknown" else None
        families[family].append((solution.details, seconds, baseline))
    rows = [["family", "solved", "of", "width", "largest table", "slowest s", "DP / textbook"]]
    for family, runs in families.items():
        details, seconds, baseline = zip(*(run for run in runs if run[2]), strict=True)
        most = [max(found[key] for found in details) for key in ("width", "largest_table")]
        times = f"{max(seconds):.2f}", f"{sum(seconds) / sum(baseline):.2f}"
        rows.append([family, len(details), len(runs), *most, *times])
    return rows


def formulas(*paths):
    rows = [["formula", "vertices", "order", "answer", "width", "largest table", "s", "DP / ILP"]]
    for path in paths:
        formula = sat.read_dimacs(path)
        built = Chain(formula).build("kandinsky")
        for order, instance in (("built", built), ("renumbered", Shuffle(built, 1).target)):
            solution, seconds = timed(instance, decide=True, time_limit=60)
            assert solution.answer in (sat.solve(formula).answer, "unknown"), path
            ratio = seconds / timed(instance, "ilp", decide=True, time_limit=60)[1]
            found = solution.answer, solution.details["width"], solution.details["largest_table"]
            rows.append(
                [Path(path).name, built.graph.n, order, *found, f"{seconds:.1f}", f"{ratio:.1f}"]
            )
    return rows


def series_parallel(n, seed):
    """Subdivide a random edge, or lay a path of two edges beside it, until there are n vertices."""
    rng, edges = random.Random(seed), [(0, 1)]
    for w in range(2, n):
        at = rng.randrange(len(edges))
        u, v = edges.pop(at) if rng.random() < 0.4 else edges[at]
        edges += (u, w), (w, v)
    return plane(nx.Graph(edges))


def growth():
    sizes, medians = (100, 200, 400, 800, 1500, 3000), []
    rows = [["vertices", "median s", "slowest s", "largest table"]]
    timed(Instance(series_parallel(20, 0)))  # imports
    for n in sizes:
        runs = [timed(Instance(series_parallel(n, seed)), time_limit=60) for seed in range(3)]
        assert all(solution.status == "optimal" for solution, _ in runs), n
        _, median, slowest = sorted(seconds for _, seconds in runs)
        medians.append(median)
        largest = max(solution.details["largest_table"] for solution, _ in runs)
        rows.append([n, f"{median:.2f}", f"{slowest:.2f}", largest])
    print(f"exponent: {np.polyfit(np.log(sizes), np.log(medians), 1)[0]:.2f}")
    return rows


def widths():
    def found(graph):
        return check_decomposition(decompose(graph, optimal=True))

    graphs = small_graphs()
    right = sum(found(graph) == branch_width(graph) for graph in graphs)
    print(f"{right} of {len(graphs)} graphs of up to 6 vertices match brute force")
    return [["graph", "known", "found"], *([name, k, found(g)] for name, g, k in known_widths())]


if __name__ == "__main__":
    parts = {part.__name__: part for part in (golden, formulas, growth, widths)}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    print(table(parts[sys.argv[1]](*sys.argv[2:])))
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MiB")
