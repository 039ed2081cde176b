"""Draw every graph file in some folders, and the paper's formula, and report on the results.

usage: python benchmarks/drawing.py [FOLDER...]

Times are CPU seconds. The baseline for the area is the same layout without compaction.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import sat
from kandinsky.formats.load import load_components
from kandinsky.layout import placement
from kandinsky.layout.solving import solve_components
from kandinsky_base import InputError
from reductions.kandinsky import ToKandinsky
from reductions.ortho01 import ToOrtho01

SUFFIXES = {".graphml", ".gml", ".gv", ".dot"}


def area(drawing):
    low, high = drawing.bounds
    return float((high - low).prod())


def survey(folder):
    drawn = optimal = 0
    refused, seconds, ratios = [], [], []
    for path in sorted(p for p in folder.rglob("*") if SUFFIXES & set(p.suffixes)):
        try:
            parts = load_components(path)
        except InputError as error:
            refused.append(error)
            continue
        solutions = solve_components(parts, time_limit=10)
        solved, start = list(zip(parts, solutions, strict=True)), time.process_time()
        drawing = placement.lay_out_components(solved)  # runs the geometric checker
        seconds.append(time.process_time() - start)
        with mock.patch.object(placement, "_tighten", lambda loose, *_: loose):
            ratios.append(area(drawing) / area(placement.lay_out_components(solved)))
        drawn += 1
        optimal += all(solution.status == "optimal" for solution in solutions)
    other = [error for error in refused if "not planar" not in error.cause]
    print(
        f"{folder.name}: {drawn} drawn, {optimal} optimal, {len(refused) - len(other)} not planar"
    )
    for error in other:
        print(f"  refused: {error}")
    if drawn:
        print(
            f"  layout {statistics.median(seconds):.2f} s median, {max(seconds):.2f} s at most; "
            f"median area {statistics.median(ratios):.2f} of the baseline's"
        )


def constructions():
    formula = sat.read_dimacs(Path(__file__).parent.parent / "examples" / "paper.cnf")
    first = ToOrtho01(formula)
    second, shape = ToKandinsky(first.target), first.forward(sat.solve(formula).assignment)
    for name, step, witness in (("G(S)", first, shape), ("G'", second, second.forward(shape))):
        start = time.process_time()
        with tempfile.TemporaryDirectory() as folder:
            placement.lay_out(step.target, witness).save(Path(folder, "picture.svg"))
        print(f"{name}: {step.target.graph.n} vertices, {time.process_time() - start:.2f} s to SVG")


if __name__ == "__main__":
    constructions()
    for argument in sys.argv[1:]:
        survey(Path(argument))
