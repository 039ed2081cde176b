"""Show the boundary states of a gadget with their fewest bends, and write its instance or picture.

gadgets:
  box, bendable-box, merger, splitter, variable, duplicator, zig-zag, pipe K, clause [K],
  variable-tree POSITIVE NEGATIVE [K], interval LOW HIGH, corner-blocker, nested-blocker DEPTH,
  one-bend

A port's column is its rotation inside the gadget; `turn` counts right turns from input to output,
and `corners` those that are blocked. With --port, NAME is an instance file.

examples:
  kandinsky gadget clause 3
  kandinsky gadget one-bend -o one-bend.svg
  kandinsky gadget box -o box.json
  kandinsky gadget box.json --port input=0 --port output=4
"""

import argparse

from kandinsky_base import InputError
from kandinsky_cli.options import add_time_limit, at_least
from kandinsky_cli.printing import report, table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="a gadget, or an instance file")
    parser.add_argument("arguments", nargs="*", type=int, metavar="ARG", help="its parameters")
    parser.add_argument("--mirror", action="store_true", help="take the mirror image")
    parser.add_argument(
        "--port", type=_port, action="append", metavar="NAME=DARTS", help="a path in the file"
    )
    parser.add_argument(
        "--most",
        type=at_least(0),
        metavar="BENDS",
        help="where a Kandinsky table stops (default: 2 above the least, or the file's budget)",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="the instance (.json or -), or a picture of all states (.svg, .pdf, .png, .tex)",
    )
    add_time_limit(parser, 60)


def run(args: argparse.Namespace) -> int:
    from gadgets import Gadget, Piece
    from gadgets.catalogue import boundary_table, build
    from gadgets.workbench import tabulate
    from kandinsky import Instance, read_instance, write_instance
    from kandinsky.render.files import format_of
    from kandinsky_base.writing import check_writable

    kind = None
    if args.output is not None:
        kind = "json" if args.output == "-" else format_of(args.output)
        check_writable(args.output)
    if args.port:
        if args.arguments or args.mirror or len(dict(args.port)) < len(args.port):
            raise InputError("a file takes ports of distinct names, and no ARG or --mirror")
        subject: Gadget | Piece | Instance
        subject, paths = read_instance(args.name), dict(args.port)
        states = tabulate(subject, paths, most=args.most, time_limit=args.time_limit)
    else:
        subject = build(args.name, args.arguments, args.mirror)
        states = boundary_table(subject, args.most, args.time_limit)
    costs, graph = states.costs, states.instance.graph
    if kind == "json":
        write_instance(states.instance, args.output)
    elif kind is not None:
        from figures import gadget_figure

        gadget_figure(subject, states).save(args.output)
    rows = [(*states.names, "bends"), *((*state, cost) for state, cost in costs.items())]
    scope = "" if states.most is None else f" of at most {states.most} bends"
    head = f"{args.name}: {graph.n} vertices, {graph.m} edges, {len(costs)} states{scope}"
    fields = {"name": args.name, "vertices": graph.n, "edges": graph.m, "ports": states.names}
    fields |= {"most": states.most, "states": [{"state": s, "bends": c} for s, c in costs.items()]}
    report(args, fields, f"{head}\n{table(rows, right=range(len(rows[0])))}")
    return 0


def _port(text: str) -> tuple[str, list[int]]:
    name, _, darts = text.partition("=")
    try:
        return name, [int(dart) for dart in darts.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=DARTS, as in output=4,6") from None
