"""Graded sets of benchmarks. A run that was interrupted keeps what it finished."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from kandinsky_base import Limits, use_limits
from kandinsky_base.clock import progress
from kandinsky_base.limits import current_limits
from kandinsky_base.reading import PathLike
from reductions.sizes import Size
from reductions.suite.benchmark import Manifest, generate, intact_manifest

SUITES = {
    "tiny": {"random": [4], "planted": [4], "twins": [4], "hexagon": [1], "parity": [2]},
    "easy": {
        "random": [10, 30],
        "planted": [10, 30],
        "twins": [10, 30],
        "hexagon": [2, 3],
        "parity": [3, 4],
    },
    "hard": {
        "random": [300, 1000],
        "planted": [300, 1000],
        "twins": [300, 1000],
        "hexagon": [6, 10, 14],
        "parity": [6, 10],
    },
}
"""The values of n for each family. Each comes with two seeds, an even and an odd one."""


def generate_suite(
    suite: str, seed: int, folder: PathLike, *, size: Size, shuffle: bool, jobs: int = 1
) -> dict[str, Manifest]:
    """Write the benchmarks of a suite that ``folder`` lacks; return all manifests by name."""
    tasks = {
        f"{family}-n{n}-s{s}": (family, n, s)
        for family, ladder in SUITES[suite].items()
        for n in ladder
        for s in (2 * seed, 2 * seed + 1)
    }
    work = partial(_one, Path(folder), size, shuffle, current_limits())
    done: dict[str, Manifest] = {}
    pool = ProcessPoolExecutor(min(jobs, len(tasks))) if jobs > 1 else None
    try:
        for name, manifest in (pool.map if pool else map)(work, tasks.items()):
            done[name] = manifest
            progress(f"[{'#' * (20 * len(done) // len(tasks)):20}] {len(done)}/{len(tasks)} {name}")
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
    return done


def _one(
    folder: Path, size: Size, shuffle: bool, limits: Limits, task: tuple[str, tuple[str, int, int]]
) -> tuple[str, Manifest]:
    name, (family, n, seed) = task
    found = intact_manifest(folder / name)
    if found and found.get("parameters") == {"n": n, "size": size, "shuffle": shuffle}:
        return name, found
    with use_limits(**limits._asdict()):
        return name, generate(family, n, seed, folder / name, size=size, shuffle=shuffle)
