"""Run outside solvers and our own up each family's ladder, until each first runs out of time.

Every finished run is appended to the results at once and never repeated, so the script can be
stopped and started again. Remove a solver's rows to measure it anew.
"""

import argparse
import csv
import json
import signal
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from hardness_solvers import cpu_time

from kandinsky import check, read_instance
from kandinsky.formats.export import export
from kandinsky.solvers.cnf import Encoding
from kandinsky.solvers.model import Model
from kandinsky_base.clock import Deadline
from reductions.suite.benchmark import generate
from sat import read_dimacs, write_dimacs

HERE = Path(__file__).resolve().parent
RESULTS = HERE.parent / "docs" / "benchmarks" / "hardness.csv"
LIMIT = 60
SEED = 0
OUTSIDE = ("textbook", "cp-sat", "cadical")
OURS = ("auto", "dp")


class Ladder(NamedTuple):
    family: str
    rungs: tuple[int, ...]
    solvers: tuple[str, ...] = (*OUTSIDE, *OURS)
    stage: str = "kandinsky"


LADDERS = (
    Ladder("parity", tuple(range(2, 21)), OUTSIDE, "planar"),
    Ladder("parity", tuple(range(2, 21))),
    Ladder("planted", (3, 10, 100, 300)),
    Ladder("twins", (2, 4, 12, 40, 600)),
    Ladder("hexagon", tuple(range(1, 13))),
    Ladder("random", (3, 10, 100, 300)),
    # Their bends are minimised, which is no question for a SAT solver.
    Ladder("triangulation", (10, 30, 100, 300, 1000), ("textbook", "cp-sat", "auto")),
    Ladder("series-parallel", (10, 30, 100, 300, 1000), ("textbook", "cp-sat", "auto")),
)
# On these two, a yes and a no, the rung that stops the best outside solver is put to them all.
CONFIRMED = ("planted", "parity")


class Run(NamedTuple):
    family: str
    n: int
    stage: str
    solver: str
    vertices: int
    """Of G', whatever the stage."""
    label: str
    outcome: str
    """``done``, ``time`` or ``memory``."""
    seconds: float


def read_runs(path):
    """The runs so far, by family, n, stage and solver."""
    if not path.exists():
        return {}
    with path.open(newline="") as file:
        _, *rows = csv.reader(file)
    kinds = Run.__annotations__.values()
    runs = [Run(*(kind(cell) for kind, cell in zip(kinds, row, strict=True))) for row in rows]
    return {run[:4]: run for run in runs}


class Bench:
    def __init__(self, results, scratch, deadline):
        self.runs, self._results = read_runs(results), results
        self._scratch, self._deadline = scratch, deadline
        self._benchmark = cache(self._generated)

    def climb(self, ladder, solver):
        """The rung at which the solver fails, if any."""
        for n in ladder.rungs:
            if self.run(ladder.family, n, ladder.stage, solver).outcome != "done":
                return n
        return None

    def run(self, family, n, stage, solver):
        key = family, n, stage, solver
        if key not in self.runs:
            if self._deadline.expired:
                sys.exit("stopped as asked; run again to go on")
            folder, manifest, spent = self._benchmark(family, n)
            label = {True: "yes", False: "no", None: "optimum"}[manifest["satisfiable"]]
            result = ("done", spent)
            if solver != "generate":
                result = _timed(folder, manifest, stage, solver)
            vertices = manifest["sizes"]["kandinsky"]["vertices"]
            self._record(Run(*key, vertices, label, result[0], round(result[1], 3)))
        return self.runs[key]

    def _generated(self, family, n):
        folder, start = self._scratch / f"{family}-{n}", cpu_time()
        manifest = generate(family, n, SEED, folder, shuffle=True)
        return folder, manifest, cpu_time() - start

    def _record(self, run):
        with self._results.open("a", newline="") as file:
            rows = [run] if self.runs else [Run._fields, run]
            csv.writer(file, lineterminator="\n").writerows(rows)
        self.runs[run[:4]] = run
        print(*run, flush=True)


def _timed(folder, manifest, stage, solver):
    """The outcome and time of one run. Its answer must be the label, and its witness valid."""
    file, bends_of = _question(folder, stage, solver)
    command = [sys.executable, HERE / "hardness_solvers.py", solver, file, str(LIMIT)]
    child = subprocess.run([*command, folder / "result"], check=False)
    if child.returncode == -signal.SIGPROF:
        return "time", LIMIT
    child.check_returncode()
    answer, seconds, values = json.loads((folder / "result").read_text())
    if seconds > LIMIT:
        return "time", LIMIT
    if answer == "memory":
        return answer, seconds
    assert (answer == "no") == (manifest["satisfiable"] is False), "the label is contradicted"
    if answer == "yes" and stage == "planar":
        assert read_dimacs(file).satisfied_by(tuple(value > 0 for value in values))
    elif answer == "yes":
        assert bends_of(values) == manifest["optimum"]["at_most"], "the optimum is contradicted"
    return "done", seconds


def _question(folder, stage, solver):
    """The file that a solver reads, and a function that checks the values that it returns."""
    if stage == "planar":
        return folder / "planar.cnf", None
    if solver in OURS:
        return folder / "kandinsky.json", int
    instance = read_instance(folder / "kandinsky.json")
    if solver == "cadical":
        encoding = Encoding(instance)
        write_dimacs(encoding.formula, folder / "export.cnf")
        return folder / "export.cnf", lambda values: check(
            instance, encoding.representation(tuple(value > 0 for value in values))
        )
    export(instance, folder / "export.mps")
    return folder / "export.mps", lambda values: check(
        instance, Model(instance).representation(np.array(values))
    )


def measure(bench, families, solvers):
    for ladder in (ladder for ladder in LADDERS if ladder.family in families):
        family, stage = ladder.family, ladder.stage
        stops = {s: bench.climb(ladder, s) for s in ladder.solvers if s in solvers}
        last = [stops.get(solver) for solver in OUTSIDE]
        if family in CONFIRMED and stage == "kandinsky" and all(last):
            for solver in OUTSIDE:
                bench.run(family, max(last), stage, solver)
        if "generate" in solvers and stage == "kandinsky":
            top = max((run.n for run in bench.runs.values() if run.family == family), default=0)
            bench.climb(ladder._replace(rungs=[n for n in ladder.rungs if n <= top]), "generate")


def main():
    families = list(dict.fromkeys(ladder.family for ladder in LADDERS))
    solvers = [*OUTSIDE, *OURS, "generate"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", choices=families, default=families)
    parser.add_argument("--solvers", nargs="+", choices=solvers, default=solvers)
    parser.add_argument("--results", type=Path, default=RESULTS)
    parser.add_argument("--stop-after", type=float, metavar="SECONDS", help="start no later run")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for family in ("twins", "triangulation"):  # loads the libraries
            generate(family, 9, SEED, scratch)
        bench = Bench(args.results, Path(scratch), Deadline(args.stop_after))
        measure(bench, args.families, args.solvers)


if __name__ == "__main__":
    main()
