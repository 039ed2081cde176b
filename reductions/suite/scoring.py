"""Scoring someone's solutions against benchmarks with known answers."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from kandinsky.checker import check
from kandinsky.formats.instance_json import read_instance
from kandinsky.formats.solution_json import read_solution
from kandinsky.representation import Solution
from kandinsky_base import CheckError, InputError
from kandinsky_base.clock import progress
from kandinsky_base.reading import PathLike
from reductions.suite.manifest import MANIFEST, intact_manifest

Verdict = Literal["correct", "wrong", "unsolved", "missing"]

_ENDINGS = (".json", ".solution.json", "/kandinsky.solution.json")
_PACKED = ("", ".gz", ".bz2", ".xz")


class Score(NamedTuple):
    """The verdict on the solution for one benchmark, with a few words on why."""

    benchmark: str
    verdict: Verdict
    detail: str


def score(benchmarks: PathLike, solutions: PathLike) -> list[Score]:
    """Judge ``solutions/NAME.json`` as an answer to ``NAME/kandinsky.json``, for each benchmark."""
    root, answers = Path(benchmarks).resolve(), Path(solutions)
    folders = sorted(file.parent for file in (*root.glob(MANIFEST), *root.glob(f"*/{MANIFEST}")))
    if not folders:
        raise InputError("there is no benchmark here; write some with generate", str(benchmarks))
    if not answers.is_dir():
        raise InputError("this is not a folder; name the one with the solutions", str(solutions))
    return [Score(folder.name, *_judged(folder, answers)) for folder in folders]


def _judged(folder: Path, answers: Path) -> tuple[Verdict, str]:
    progress(f"scoring {folder.name}")
    manifest = intact_manifest(folder)
    if manifest is None:
        raise InputError(
            "its manifest is damaged or its files changed; generate it again", str(folder)
        )
    names = [f"{folder.name}{ending}{packed}" for ending in _ENDINGS for packed in _PACKED]
    file = next((answers / name for name in names if (answers / name).is_file()), None)
    if file is None:
        return "missing", f"no {folder.name}.json"
    instance = read_instance(folder / "kandinsky.json")
    try:
        solution = read_solution(file, instance)
        if solution.representation is not None:
            check(replace(instance, budget=None), solution)
    except (CheckError, InputError) as fault:
        return "wrong", fault.cause
    optimum = manifest["optimum"]
    if instance.budget is None:
        return _minimised(solution, optimum["at_least"], optimum["at_most"])
    return _decided(solution, instance.budget, optimum["at_most"])


def _decided(solution: Solution, budget: int, best: int) -> tuple[Verdict, str]:
    bends, claimed = solution.total_bends, _claimed_bound(solution)
    if solution.status == "infeasible":
        claimed = max(claimed, budget + 1)
    if claimed > budget >= best:
        return "wrong", "says no, but the budget can be met"
    if claimed > best:
        return "wrong", _too_high(claimed, best)
    if bends is not None and bends <= budget:
        return "correct", f"yes, with {bends:,} bends"
    if claimed > budget:
        return "correct", "no"
    return "unsolved", "no answer" if bends is None else f"{bends:,} bends, above the budget"


def _minimised(solution: Solution, least: int, best: int) -> tuple[Verdict, str]:
    bends, claimed = solution.total_bends, _claimed_bound(solution)
    if solution.status == "infeasible":
        return "wrong", "says that there is no representation"
    if claimed > best:
        return "wrong", _too_high(claimed, best)
    if bends is None:
        return "unsolved", "no answer"
    if bends <= best:
        return "correct", f"{bends:,} bends, the fewest" + " known" * (bends > least)
    return "unsolved", f"{bends:,} bends, where {best:,} suffice"


def _claimed_bound(solution: Solution) -> int:
    """The solution says that no representation has fewer bends."""
    return (solution.total_bends if solution.status == "optimal" else solution.lower_bound) or 0


def _too_high(claimed: int, best: int) -> str:
    return f"says that {claimed:,} bends are needed, but {best:,} suffice"
