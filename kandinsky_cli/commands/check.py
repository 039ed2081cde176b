"""Check a solution against its instance, and name the first face, vertex or edge at fault.

example:
  kandinsky verify examples/paper.cnf --out stages
  kandinsky check stages/kandinsky.json stages/kandinsky.solution.json
"""

import argparse

from kandinsky_base import CheckError
from kandinsky_cli.options import add_model, at_least
from kandinsky_cli.printing import report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", help="an instance, or the graph file that was solved")
    parser.add_argument("solution", help="a solution file")
    parser.add_argument(
        "--budget", type=at_least(0), metavar="N", help="check this budget, not the instance's"
    )
    add_model(parser)


def run(args: argparse.Namespace) -> int:
    from dataclasses import replace

    from kandinsky.checker import check
    from kandinsky.formats.load import load_instance
    from kandinsky.formats.solution_json import read_solution

    instance = load_instance(args.instance)
    if args.budget is not None:
        instance = replace(instance, budget=args.budget)
    try:
        solution = read_solution(args.solution, instance)
        empty = args.empty_faces or solution.empty_faces
        instance = instance.in_model(args.max_bends, empty)
        bends = check(instance, solution)
    except CheckError as fault:
        report(args, {"valid": False, "fault": fault.cause}, f"invalid: {fault.cause}")
        return 1
    text = f"valid: {bends:,} bend{'s' * (bends != 1)}"
    if instance.budget is not None:
        text += f", within the budget of {instance.budget:,}"
    if instance.empty_faces:
        text += ", with empty faces allowed"
    report(args, {"valid": True, "total_bends": bends, "empty_faces": instance.empty_faces}, text)
    return 0
