"""Find a sphere-cut decomposition, check it, and report its width.

Up to 200 edges the width is the least possible; larger graphs get a fast heuristic unless
--optimal is given. With --json, node e < m of the tree is edge e, and node m + i joins merges[i].

example:
  kandinsky decompose examples/pipeline.dot --optimal
"""

import argparse

from kandinsky_cli.options import add_time_limit
from kandinsky_cli.printing import report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", help="an instance or a connected graph file")
    parser.add_argument(
        "--optimal",
        action=argparse.BooleanOptionalAction,
        help="find the least width, whatever the size of the graph",
    )
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    from kandinsky.decomposition import check_decomposition, decompose
    from kandinsky.formats.load import load_instance

    graph = load_instance(args.input).graph
    tree = decompose(graph, optimal=args.optimal, time_limit=args.time_limit)
    width = check_decomposition(tree)
    fields = {"width": width, "optimal": tree.optimal, "vertices": graph.n, "edges": graph.m}
    quality = "optimal" if tree.optimal else "heuristic; --optimal finds the least"
    report(args, fields | {"merges": tree.merges}, f"width {width} ({quality})")
    return 0
