"""Graphs and data that tests of several packages use."""

import json
import random
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest
from hypothesis import strategies as st

from kandinsky.instance import Instance
from kandinsky.plane import PlaneGraph

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"

needs_shared = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="the corpus and golden files are not beside this checkout"
)


@cache
def golden():
    """The golden rows by name, each with its `instance` parsed."""
    rows = map(json.loads, (SHARED / "golden" / "min-bends.jsonl").read_text().splitlines())
    return {row["name"]: row | {"instance": _parsed(row["instance"])} for row in rows}


needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is missing")


def _parsed(data):
    return Instance(PlaneGraph.from_rotation(data["edges"], data["rotation"], data["outer"]))


def triangle():
    return PlaneGraph.from_rotation([[0, 1], [1, 2], [2, 0]], [[0, 5], [2, 1], [4, 3]], 1)


def random_plane_graph(seed, edges, max_degree=None):
    """A multigraph with loops, bridges and a random outer face, of at most `edges` edges."""
    rng = random.Random(seed)
    tail, rotation = [0, 1], [[0], [1]]
    for _ in range(edges - 1):
        graph = PlaneGraph.from_rotation(tail, rotation, 0)
        room = [(max_degree or 2 * edges) - len(darts) for darts in rotation]
        corners = [d for d, v in enumerate(tail) if room[v] > 0]
        if not corners:
            break
        a = rng.choice(corners)
        room[tail[a]] -= 1
        ends = [d for d in corners if graph.face[d] == graph.face[a] and room[tail[d]] > 0]
        b = rng.choice(ends) if ends and rng.random() < 0.55 else None
        for corner in (a, b):
            if corner is None:
                rotation.append([len(tail)])
                tail.append(len(rotation) - 1)
            else:
                darts = rotation[tail[corner]]
                darts.insert(darts.index(corner) + 1, len(tail))
                tail.append(tail[corner])
    return PlaneGraph.from_rotation(tail, rotation, rng.randrange(len(tail)))


def plane_graphs(max_edges, max_degree=None):
    """A Hypothesis strategy for `random_plane_graph`."""
    return st.builds(
        random_plane_graph, st.integers(0, 2**32), st.integers(1, max_edges), st.just(max_degree)
    )


def compiled(tex):
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=batchmode", tex.name]
    subprocess.run(command, cwd=tex.parent, check=True, capture_output=True, timeout=60)
    return tex.with_suffix(".pdf")
