"""Scoring someone's solutions against benchmarks with known answers."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from kandinsky import check, read_instance, read_solution
from kandinsky_base import CheckError, InputError
from kandinsky_base.reading import PathLike
from reductions.suite.benchmark import MANIFEST, intact_manifest

Verdict = Literal["correct", "wrong", "unsolved", "missing"]


class Score(NamedTuple):
    benchmark: str
    verdict: Verdict
    detail: str


def score(benchmarks: PathLike, solutions: PathLike) -> list[Score]:
    """Judge ``solutions/NAME.json`` for each benchmark folder NAME, as an answer for its G'."""
    root, answers = Path(benchmarks).resolve(), Path(solutions)
    folders = sorted(file.parent for file in (*root.glob(MANIFEST), *root.glob(f"*/{MANIFEST}")))
    if not folders:
        raise InputError("there is no benchmark here; write some with generate", str(benchmarks))
    if not answers.is_dir():
        raise InputError("this is not a folder; name the one with the solutions", str(solutions))
    return [Score(f.name, *_judged(f, answers / f"{f.name}.json")) for f in folders]


def _judged(folder: Path, file: Path) -> tuple[Verdict, str]:
    manifest = intact_manifest(folder)
    if manifest is None:
        raise InputError("its files do not match its manifest; generate it again", str(folder))
    if not file.exists():
        return "missing", f"no {file.name}"
    instance = read_instance(folder / "kandinsky.json")
    try:
        solution = read_solution(file, instance)
        if solution.status == "unknown":
            return "unsolved", "no answer"
        if solution.representation is not None:
            bends = check(replace(instance, budget=None), solution)
            if bends <= (instance.budget or 0):
                return "correct", f"yes, with {bends:,} bends"
            if solution.status != "optimal":
                return "unsolved", f"{bends:,} bends, above the budget"
    except (CheckError, InputError) as fault:
        return "wrong", fault.cause
    if manifest["satisfiable"]:
        return "wrong", "says no, but the budget can be met"
    return "correct", "no"
