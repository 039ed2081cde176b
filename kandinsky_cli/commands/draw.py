"""Draw an instance or a graph file, with the fewest bends or with those of a given solution.

The output's extension chooses the format: .svg, .pdf, .png, .tex (TikZ) or .json (coordinates).
Components are drawn side by side. When the time limit comes first the status is 3, and the best
solution so far is still drawn.

example:
  kandinsky draw examples/pipeline.dot -o pipeline.svg
"""

import argparse

from kandinsky_base import InputError
from kandinsky_cli.options import add_model, add_time_limit
from kandinsky_cli.printing import report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", help="an instance or a graph file; - is standard input")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the picture")
    parser.add_argument("--solution", metavar="FILE", help="draw this solution; do not solve")
    parser.add_argument(
        "--format",
        choices=("svg", "pdf", "png", "tex", "json"),
        help="the format, whatever the output's name (default: its extension; svg for -)",
    )
    parser.add_argument(
        "--method",
        choices=("auto", "ilp", "sat", "dp", "approx"),
        default="auto",
        help="how to solve; approx is within a factor of 2",
    )
    parser.add_argument("--no-names", action="store_true", help="draw small, empty boxes")
    add_model(parser)
    add_time_limit(parser, default=60)


def run(args: argparse.Namespace) -> int:
    from dataclasses import replace

    from kandinsky.formats.document import is_json
    from kandinsky.formats.load import load_components
    from kandinsky.formats.solution_json import read_solution
    from kandinsky.layout.placement import lay_out_components
    from kandinsky.layout.solving import solve_components
    from kandinsky.render.files import format_of, save_drawing
    from kandinsky_base.errors import blaming
    from kandinsky_base.reading import read_source
    from kandinsky_base.writing import check_writable

    kind = args.format or format_of(args.output)
    check_writable(args.output)
    source = read_source(args.input)
    parts = [part.in_model(args.max_bends, args.empty_faces) for part in load_components(source)]
    if args.no_names:
        parts = [replace(part, labels=replace(part.labels, names=None)) for part in parts]
    if args.solution is None:
        with blaming(source.name):
            solutions = solve_components(parts, args.method, args.time_limit)
    elif len(parts) == 1:
        solutions = [read_solution(args.solution, parts[0])]
        if solutions[0].representation is None:
            cause = f"the solution is {solutions[0].status}, so it holds nothing to draw"
            raise InputError(cause, args.solution)
    else:
        cause = f"a solution covers one component, but there are {len(parts)}; omit --solution"
        raise InputError(cause, source.name)
    with blaming(args.solution or source.name):
        # A budget asks a question; it does not forbid a picture with more bends.
        parts = [replace(part, budget=None) for part in parts]
        drawing = lay_out_components(list(zip(parts, solutions, strict=True)))
    save_drawing(drawing, args.output, kind)

    bends, (low, high) = drawing.total_bends, drawing.bounds
    width, height = (high - low).tolist()
    fields: dict[str, object] = {"total_bends": bends, "components": len(parts)}
    fields |= {"width": width, "height": height}
    lines = [f"drew {args.output}: {bends:,} bend{'s' * (bends != 1)}"]
    if len(parts) > 1:
        lines[0] += f" in {len(parts):,} components"
    if args.solution is not None:  # its claim to be optimal has not been checked
        report(args, fields, lines[0])
        return 0
    optimal = all(solution.status == "optimal" for solution in solutions)
    lower = sum(solution.lower_bound or 0 for solution in solutions)
    fields |= {"status": "optimal" if optimal else "feasible", "lower_bound": lower}
    if parts[0].problem == "kandinsky":
        lines[0] += ", the fewest possible" if optimal else f"; the lower bound is {lower:,}"
    reasons = [s.details["reason"] for s in solutions if "reason" in s.details]
    lines += [f"stopped early: {reason}" for reason in reasons[:1]]
    if not is_json(source):
        origins = {str(part.labels.notes.get("embedding_from", "chosen")) for part in parts}
        fields["embedding"] = "chosen" if "chosen" in origins else min(origins)
        lines.append(
            "this holds for the embedding that was chosen; another may need fewer bends"
            if "chosen" in origins
            else "this holds for the embedding in the file"
        )
    report(args, fields, "\n".join(lines))
    return 3 if reasons else 0
