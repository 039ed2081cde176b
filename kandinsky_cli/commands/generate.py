"""Write a benchmark with a known answer: every stage, its witness, and a manifest.

examples:
  kandinsky generate hexagon --n 3 --seed 0 --shuffle -o hexagon-3
  kandinsky generate --suite easy --jobs 2 -o suite
"""

import argparse

from kandinsky_base import InputError
from kandinsky_cli.options import add_size, add_time_limit, at_least
from kandinsky_cli.printing import counts, report, table


def configure(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("family", nargs="?", help="a family, or a DIMACS file")
    what.add_argument("--list", action="store_true", help="name the families")
    what.add_argument("--suite", choices=("tiny", "easy", "hard"), help="write a graded set")
    parser.add_argument("--n", type=at_least(0), help="the size within the family")
    parser.add_argument("--seed", type=at_least(0), default=0)
    parser.add_argument("--shuffle", action="store_true", help="renumber, and drop all labels")
    parser.add_argument("--jobs", type=at_least(1), default=1, help="processes for a suite")
    parser.add_argument("-o", "--output", metavar="DIR")
    add_size(parser)
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    from reductions.families import FAMILIES
    from reductions.suite.benchmark import generate
    from reductions.suite.graded import generate_suite

    if args.list:
        rows = [(name, f.smallest_n, f.largest_n, f.about) for name, f in FAMILIES.items()]
        keys = ("name", "smallest_n", "largest_n", "about")
        listed = [dict(zip(keys, row, strict=True)) for row in rows]
        report(args, {"families": listed}, table([keys, *rows], right={1, 2}))
        return 0
    if args.output is None:
        raise InputError("name the folder to write with -o DIR")
    options = {"size": args.size, "shuffle": args.shuffle}
    if args.suite:
        made = generate_suite(args.suite, args.seed, args.output, jobs=args.jobs, **options)
        fields = {"benchmarks": made}
    else:
        fields = generate(
            args.family, args.n, args.seed, args.output, time_limit=args.time_limit, **options
        )
        made = {args.output: fields}
    lines = [
        (name, counts(m["sizes"]["kandinsky"]), "yes" if m["satisfiable"] else "no", m["known_by"])
        for name, m in made.items()
    ]
    report(args, fields, table([("benchmark", "G'", "answer", "known by"), *lines]))
    return 0
