"""Sizes, answers and times of the reductions.

python benchmarks/chain.py planar FILE...   does the planar formula keep the answer?
python benchmarks/chain.py verify FILE...   what does `verify` decide?
python benchmarks/chain.py random           SAT against the solvers on G(S) and G'
python benchmarks/chain.py build            building G' against filling a PlanarEmbedding
"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx

import sat
from kandinsky import LimitError, Solution, check, solve, write_instance, write_solution
from kandinsky.shuffle import Shuffle
from reductions import Chain, ToKandinsky, ToOrtho01, verify

ROOT = Path(__file__).resolve().parent.parent


def row(*cells):
    print("|", " | ".join(f"{c:,}" if type(c) is int else str(c) for c in cells), "|", flush=True)


def planar(args):
    for file in args.files:
        chain = Chain(sat.read_dimacs(file))
        start = time.perf_counter()
        try:
            size = chain.size("planar")
        except LimitError:
            row(file.stem, f"refused after {time.perf_counter() - start:.0f} s")
            continue
        assert sat.rectilinear(chain.planar.target)
        answers = [
            sat.solve(chain.build(stage), time_limit=args.time_limit).answer
            for stage in ("cnf", "planar")
        ]
        vertices = chain.size("kandinsky")["vertices"]
        row(file.stem, size["crossings"], size["occurrences"], vertices, *answers)


def verified(args):
    for file in args.files:
        start = time.perf_counter()
        result = verify(sat.read_dimacs(file), time_limit=args.time_limit)
        last = result.stages["kandinsky"]
        tried = [f"{e.method}: {e.answer} in {e.seconds:.1f} s" for e in last.evidence]
        stages = " ".join(stage.answer for stage in result.stages.values())
        seconds = f"{time.perf_counter() - start:.1f} s"
        row(file.stem, last.size.get("vertices", ""), stages, result.agree, seconds, *tried)


def random_formulas(args):
    sys.path.insert(0, str(ROOT))
    from tests.formulas import random_cnf, random_planar_monotone

    tally = {}
    for seed in range(200):
        n = 2 + seed // 2 % 7
        formula = random_planar_monotone(seed, n) if seed % 2 else random_cnf(seed, n, n + 6, 3)
        chain, truth = Chain(formula), sat.solve(formula).answer
        for stage in ("ortho01", "kandinsky")[: 1 + (seed < 40)]:
            instance = Shuffle(chain.build(stage), seed).target
            found = solve(instance, decide=stage == "kandinsky", time_limit=args.time_limit)
            key = stage, f"SAT: {truth}", f"solver: {found.answer}"
            tally[key] = tally.get(key, 0) + 1
    for key, count in sorted(tally.items()):
        row(*key, count)


def build(_):
    formula = sat.read_dimacs(ROOT / "examples" / "paper.cnf")

    def timed(k):
        start = time.process_time()
        first = ToOrtho01(formula, "paper", pipe_length=k)
        second = ToKandinsky(first.target, "paper")
        return first, second, second.target.graph, time.process_time() - start

    timed(1)  # imports
    first, second, graph, ours = timed(480)
    witness = second.forward(first.forward(sat.solve(formula).assignment))
    row("vertices, bends", graph.n, check(second.target, witness))
    with tempfile.TemporaryDirectory() as folder:
        write_instance(second.target, Path(folder, "instance.json"))
        write_solution(Solution("feasible", witness), Path(folder, "solution.json"))
    row("peak MiB", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
    *_, tenth, ours_tenth = timed(48)
    head = tenth.head.tolist()
    data = {v: [head[d] for d in darts] for v, darts in enumerate(tenth.rotation())}
    start = time.process_time()
    nx.PlanarEmbedding().set_data(data)
    baseline = (time.process_time() - start) * graph.n / tenth.n
    row(
        "build, networkx (scaled), ratio",
        f"{ours:.2f} s",
        f"{baseline:.0f} s",
        f"{baseline / ours:.0f}",
    )
    row("time for ten times K", f"{ours / ours_tenth:.1f}")


if __name__ == "__main__":
    jobs = {"planar": planar, "verify": verified, "random": random_formulas, "build": build}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=jobs)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_intermixed_args()
    jobs[arguments.job](arguments)
