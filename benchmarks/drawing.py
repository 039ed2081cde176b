"""Reading, solving and laying out graph files, against two peers. speed.py runs the ``LINES``.

The peers are optional: pip install ogdf-py tsmpy matplotlib
"""

import re
import tempfile
import time
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from measuring import header, measure, row

ROUNDS = 3
SIDE = 20  # of OGDF's boxes, and its separation: our proportions for boxes without names


class Result(NamedTuple):
    seconds: float
    bends: int
    cells: float
    """The area, in squares of the least distance between the centres of two vertices."""


def ours(path, thorough=False):
    from kandinsky.formats.load import load_components
    from kandinsky.layout.placement import lay_out_components
    from kandinsky.layout.solving import solve_components

    began = time.process_time()
    parts = load_components(path)
    solutions = solve_components(parts)
    drawing = lay_out_components(list(zip(parts, solutions, strict=True)), thorough)
    seconds = time.process_time() - began
    assert all(solution.status == "optimal" for solution in solutions)
    low, high = drawing.bounds
    cells = ((high - low + drawing.pitch - drawing.box) / drawing.pitch).prod()
    return Result(seconds, drawing.total_bends, float(cells))


def ours_thorough(path):
    return ours(path, thorough=True)


def by_ogdf(path):
    import ogdf

    began = time.process_time()
    graph, layout = ogdf.Graph(), ogdf.PlanarizationLayout()
    assert ogdf.read(graph, str(path))
    attributes = ogdf.GraphAttributes(graph)
    layout.use_orthogonal_layout(SIDE)
    layout.call(attributes)
    seconds = time.process_time() - began
    left, bottom, right, top = ogdf.bounding_box(attributes)
    with tempfile.TemporaryDirectory() as folder:  # the bindings cannot read bends otherwise
        ogdf.write_gml(attributes, str(file := Path(folder, "drawing.gml")))
        edges = re.split(r"\bedge\b", file.read_text())[1:]
    routes = (re.findall(r"\bx\s+(\S+)\s+y\s+(\S+)", edge) for edge in edges)
    bends = sum(turns([(float(x), float(y)) for x, y in route]) for route in routes)
    return Result(seconds, bends, (right - left + SIDE) * (top - bottom + SIDE) / (2 * SIDE) ** 2)


def turns(route):
    upright = [abs(a[0] - b[0]) < abs(a[1] - b[1]) for a, b in pairwise(route) if a != b]
    return sum(a != b for a, b in pairwise(upright))


def by_tsmpy(path):
    from xml.etree import ElementTree

    import networkx as nx
    import tsmpy

    began = time.process_time()
    edges = ElementTree.parse(path).findall(".//{*}edge")
    graph = nx.Graph((edge.get("source"), edge.get("target")) for edge in edges)
    drawn, positions = tsmpy.ortho_layout(graph, uselp=False)  # the LP would start a process
    seconds = time.process_time() - began
    width, height = (max(axis) - min(axis) + 1 for axis in zip(*positions.values(), strict=True))
    return Result(seconds, sum(map(tsmpy.is_bendnode, drawn)), width * height)


def draw_all(tool, paths):
    """The results of the files that a tool draws. A first round does the imports."""
    results = {}
    for path in paths * 2:
        try:
            results[path] = tool(path)
        except Exception:  # a peer's failure is counted, and leaves the comparison
            if tool is not by_tsmpy:
                raise
    return results


def compare(title, paths, tools):
    """The tools take turns, and each file counts with its best time."""
    runs = {name: [] for name in tools}
    for name, tool in [*tools.items()] * ROUNDS:
        runs[name].append(measure(draw_all, tool, paths))
    shared = [path for path in paths if all(path in run[0].value for run in runs.values())]
    best = {name: [min(r.value[path] for r in runs[name]) for path in shared] for name in tools}
    print(f"\n{title}: {len(shared)} of {len(paths)} graphs are drawn by all.")
    header("Tool", "ms a graph:", "Time ratio:", "Slower on:", "Bends:", "Area ratio:", "MiB:")
    base = best["kandinsky"]
    for name, results in best.items():
        seconds, pairs = sum(r.seconds for r in results), list(zip(results, base, strict=True))
        row(
            name,
            f"{1000 * seconds / len(shared):.1f}",
            f"{seconds / sum(r.seconds for r in base):.2f}",
            sum(a.seconds > b.seconds for a, b in pairs),
            sum(r.bends for r in results),
            f"{geometric_mean(a.cells / b.cells for a, b in pairs):.2f}",
            runs[name][0].mib,
        )


def layout(corpus):
    from kandinsky import InputError
    from kandinsky.formats.load import load_instance

    degree = {}
    for path in sorted([*corpus.glob("rome/*.graphml"), *corpus.glob("north/*.graphml")]):
        try:
            degree[path] = load_instance(path).graph.degree.max()
        except InputError as error:
            if "not planar" not in error.cause:
                raise
    for module, peer, paths in (
        ("ogdf", by_ogdf, list(degree)),
        ("tsmpy", by_tsmpy, [path for path in degree if degree[path] <= 4]),
    ):
        if find_spec(module) is None:
            print(f"\n{module} is missing: pip install ogdf-py tsmpy matplotlib")
        else:
            compare(f"Against {module}", paths, {"kandinsky": ours, module: peer})
    compare("The two efforts", list(degree)[::4], {"kandinsky": ours, "thorough": ours_thorough})


LINES = {"layout": layout}
