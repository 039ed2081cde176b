"""Graded sets of benchmarks. A run that was interrupted keeps what it finished."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from kandinsky_base import InputError, LimitError, Limits, use_limits
from kandinsky_base.clock import Deadline, on_progress, progress
from kandinsky_base.errors import quoted
from kandinsky_base.limits import current_limits
from kandinsky_base.reading import PathLike
from kandinsky_base.writing import check_writable, explained
from reductions.sizes import Size
from reductions.suite.benchmark import generate
from reductions.suite.manifest import GENERATOR, Manifest, intact_manifest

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
        "hexagon": [6, 8, 10],
        "parity": [8, 12, 16],
    },
}
"""The values of n for each family. Each comes with two seeds, an even and an odd one."""

_BAR = 20


class _Task(NamedTuple):
    family: str
    n: int
    seed: int

    @property
    def name(self) -> str:
        return f"{self.family}-n{self.n}-s{self.seed}"


_Done = tuple[_Task, Manifest]


def generate_suite(
    suite: str,
    seed: int,
    folder: PathLike,
    *,
    size: Size = "compact",
    shuffle: bool = False,
    jobs: int = 1,
    time_limit: float | None = None,
) -> dict[str, Manifest]:
    """Write the benchmarks of a suite that ``folder`` lacks; return all manifests by name."""
    if suite not in SUITES:
        raise InputError(f"unknown suite {quoted(suite)}; use one of {', '.join(SUITES)}")
    check_writable(folder, folder=True)
    with explained(str(folder)):
        Path(folder).mkdir(parents=True, exist_ok=True)
    tasks = [
        _Task(family, n, s)
        for family, ladder in SUITES[suite].items()
        for n in ladder
        for s in (2 * seed, 2 * seed + 1)
    ]
    work = partial(_one, Path(folder), size, shuffle, current_limits(), Deadline(time_limit))
    done: dict[_Task, Manifest] = {}
    _show(0, len(tasks))
    with closing(_finished(work, tasks, jobs)) as results:
        for task, manifest in results:
            done[task] = manifest
            _show(len(done), len(tasks))
    return {task.name: done[task] for task in tasks}


def _show(done: int, total: int) -> None:
    progress(f"[{'#' * (_BAR * done // total):{_BAR}}] {done}/{total} benchmarks")


def _finished(
    work: Callable[[_Task], _Done], tasks: Sequence[_Task], jobs: int
) -> Generator[_Done, None, None]:
    if jobs == 1:
        yield from map(work, tasks)
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(min(jobs, len(tasks)), initializer=_obey_parent) as pool:
        try:
            for future in as_completed([pool.submit(_in_worker, work, task) for task in tasks]):
                yield future.result()
        except BrokenProcessPool:
            raise LimitError("a job was killed, perhaps for memory; use fewer --jobs") from None
        except BaseException:  # the pool itself would wait for the running jobs
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _obey_parent() -> None:
    """Ctrl-C reaches every process of a terminal, and only the parent is to report it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _in_worker(work: Callable[[_Task], _Done], task: _Task) -> _Done:
    """When told to stop, unwind first, which removes the half-written folder."""
    signal.signal(signal.SIGTERM, _unwind)
    try:
        return work(task)
    except SystemExit:
        os._exit(1)  # the pool would catch the exception and start the next job
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _unwind(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # the pool repeats it once one worker is gone
    raise SystemExit


def _one(
    folder: Path, size: Size, shuffle: bool, limits: Limits, deadline: Deadline, task: _Task
) -> _Done:
    wanted = {
        "generator": GENERATOR,
        "family": task.family,
        "parameters": {"n": task.n, "size": size, "shuffle": shuffle},
        "seed": task.seed,
    }
    found = intact_manifest(folder / task.name)
    if found and all(found.get(key) == value for key, value in wanted.items()):
        return task, found
    deadline.check()
    with use_limits(**limits._asdict()), on_progress(lambda _: None):  # the bar has the line
        return task, generate(*task, folder / task.name, size=size, shuffle=shuffle)
