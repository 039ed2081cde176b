"""Sizes, answers and building times of the reductions. speed.py runs the ``LINES``."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from measuring import header, measure, row, timed

import sat
from kandinsky import LimitError, Solution, check, solve, use_limits, write_instance, write_solution
from kandinsky.shuffle import Shuffle
from reductions import Chain, ToKandinsky, ToOrtho01

ROOT = Path(__file__).resolve().parent.parent
PAPER = sat.read_dimacs(ROOT / "examples" / "paper.cnf")
REPEATS = 5


def best_of(function, *args):
    return min((measure(function, *args) for _ in range(REPEATS)), key=lambda run: run.seconds)


def paper_size(k):
    first = ToOrtho01(PAPER, "paper", pipe_length=k)
    second = ToKandinsky(first.target, "paper")
    return first, second, second.target.graph


def build_with(k):
    paper_size(5)  # imports
    with use_limits(vertices=10**8), timed():
        return paper_size(k)[-1].n


def fill_networkx(k):
    import networkx as nx

    graph = paper_size(k)[-1]
    head = graph.head.tolist()
    data = {v: [head[d] for d in darts] for v, darts in enumerate(graph.rotation())}
    with timed():
        nx.PlanarEmbedding().set_data(data)
    return graph.n


def build_check_write():
    first, second, graph = paper_size(480)
    witness = second.forward(first.forward(sat.solve(PAPER).assignment))
    check(second.target, witness)
    with tempfile.TemporaryDirectory() as folder:
        write_instance(second.target, Path(folder, "instance.json"))
        write_solution(Solution("feasible", witness), Path(folder, "solution.json"))
    return graph.n


def building(_):
    ours, tenth = best_of(build_with, 480), best_of(fill_networkx, 48)
    scaled = tenth.seconds * ours.value / tenth.value
    header("Work", "Vertices:", "Seconds:", "MiB:")
    for work, run in (
        ("Build G(S) and G'", ours),
        ("Fill a `PlanarEmbedding`, K = 48", tenth),
        ("Build, map a witness, check and write", measure(build_check_write)),
    ):
        row(work, run.value, f"{run.seconds:.2f}", run.mib)
    print(f"\nScaled, networkx takes {scaled:.0f} s: {scaled / ours.seconds:.0f} times as long.")


def monotone_strip(n):
    signs = ((i, (-1) ** (i // 2)) for i in range(1, n - 1, 2))
    triples = [(s * i, s * (i + 1), s * (i + 2)) for i, s in signs]
    return sat.Formula(n, [*triples, *((-i, -i - 1) for i in range(1, n))])


def mixed_strip(n):
    return sat.Formula(n, [(i, -i - 1, (-1) ** (i // 2) * (i + 2)) for i in range(1, n - 1)])


def xor_chain(n):
    odd = [(a, b, a * b) for a in (1, -1) for b in (1, -1)]
    rows = [(a * i, b * (i + 1), c * (i + 2)) for i in range(1, n - 1, 2) for a, b, c in odd]
    return sat.Formula(n, rows)


def build_from(family, n):
    Chain(xor_chain(3)).build("kandinsky")  # imports
    import scipy.sparse.csgraph  # noqa: F401

    formula = family(n)
    with timed():
        return Chain(formula).build("kandinsky").graph.n


def scaling(_):
    header("Input", "Vertices of G':", "Seconds:", "MiB:", "Time ratio:", "Memory ratio:")
    for name, function, args, usual in (
        ("the paper's formula, K = {}", build_with, (), 48),
        ("the paper's formula, K = {}", build_with, (), 480),
        ("planar monotone, {} variables", build_from, (monotone_strip,), 2000),
        ("planar, {} variables", build_from, (mixed_strip,), 1000),
        ("a chain of XORs, {} variables", build_from, (xor_chain,), 21),
    ):
        small, large = (best_of(function, *args, size) for size in (usual, 10 * usual))
        row(
            name.format(f"{usual:,} and {10 * usual:,}"),
            f"{small.value:,} and {large.value:,}",
            f"{small.seconds:.3f} and {large.seconds:.3f}",
            f"{small.mib:,} and {large.mib:,}",
            f"{large.seconds / small.seconds:.1f}",
            f"{large.mib / small.mib:.1f}",
        )


def start_up(_):
    commands = {
        "kandinsky --help": [shutil.which("kandinsky"), "--help"],
        'python -c "import numpy"': [sys.executable, "-c", "import numpy"],
    }
    seconds = {name: [] for name in commands}
    for _ in range(20):
        for name, command in commands.items():
            began = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            seconds[name].append(time.perf_counter() - began)
    header("Command", "Median ms:", "MiB:")
    for name, command in commands.items():
        row(f"`{name}`", round(1000 * statistics.median(seconds[name])), peak_of(command))


def peak_of(command):
    """In MiB. A child starts from its parent's peak, so a bare interpreter starts it."""
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", probe, *command]))
    return peak // (2**20 if sys.platform == "darwin" else 2**10)


def sizes(corpus):
    header("Formula", "Crossings:", "Occurrences:", "Vertices of G':", "Seconds:", "Answers")
    crossed = []
    for file in sorted((corpus / "dimacs").glob("*.cnf")):
        chain, began = Chain(sat.read_dimacs(file)), time.process_time()
        try:
            size = chain.size("planar")
        except LimitError:
            row(file.stem, "refused", "", "", f"{time.process_time() - began:.1f}", "")
            continue
        seconds = f"{time.process_time() - began:.1f}"
        answers = [sat.solve(chain.build(s), time_limit=60).answer for s in ("cnf", "planar")]
        counts = size["crossings"], size["occurrences"], chain.size("kandinsky")["vertices"]
        row(file.stem, *counts, seconds, ", ".join(answers))
        crossed += [(chain.formula.occurrences, *counts)] * (size["crossings"] > 0)
    given, crossings, occurrences, vertices = zip(*crossed, strict=True)
    print(f"\nVertices for each planar occurrence: {sum(vertices) / sum(occurrences):.0f}")
    fit = np.linalg.lstsq(list(zip(given, crossings, strict=True)), vertices)[0]
    print(f"Least squares: {fit[0]:.0f} for each given occurrence, {fit[1]:,.0f} for each crossing")


def agreement(_):
    sys.path.insert(0, str(ROOT))
    from tests.formulas import random_cnf, random_planar_monotone

    tally = Counter()
    for seed in range(200):
        n = 2 + seed // 2 % 7
        formula = random_planar_monotone(seed, n) if seed % 2 else random_cnf(seed, n, n + 6, 3)
        chain, truth = Chain(formula), sat.solve(formula).answer
        for stage in ("ortho01", "kandinsky")[: 1 + (seed < 40)]:
            instance = Shuffle(chain.build(stage), seed).target
            found = solve(instance, decide=stage == "kandinsky", time_limit=60)
            tally[stage, truth, found.answer] += 1
    header("Stage", "PySAT on the formula", "Solver on the stage", "Formulas:")
    for key, count in sorted(tally.items()):
        row(*key, count)


LINES = {
    "building": building,
    "scaling": scaling,
    "help": start_up,
    "sizes": sizes,
    "agreement": agreement,
}
