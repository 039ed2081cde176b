"""The files that hold the stages of a chain and their witnesses."""

from pathlib import Path

from kandinsky.formats.instance_json import write_instance
from kandinsky.formats.solution_json import write_solution
from kandinsky.representation import Solution
from kandinsky_base.reading import PathLike
from kandinsky_base.writing import output_folder
from reductions.chain import Chain
from reductions.verification import Verification
from sat import write_dimacs

_GRAPHS = ("ortho01", "kandinsky")
STAGE_FILES = (
    "planar.cnf",
    *(f"{stage}{suffix}" for stage in _GRAPHS for suffix in (".json", ".solution.json")),
)


def write_planar(chain: Chain, path: PathLike) -> None:
    write_dimacs(chain.planar.target, path, chain.planar.comments)


def write_stages(result: Verification, folder: PathLike) -> None:
    """Write every stage that was built, and its witness; files of an earlier run go."""
    with output_folder(folder, replaces=STAGE_FILES) as draft:
        _write(result, draft)


def _write(result: Verification, folder: Path) -> None:
    if result.stages["planar"].instance is not None:
        write_planar(result.chain, folder / "planar.cnf")
    for name in _GRAPHS:
        stage = result.stages[name]
        if stage.instance is not None:
            write_instance(stage.instance, folder / f"{name}.json")
        if stage.witness is not None:
            write_solution(Solution("feasible", stage.witness), folder / f"{name}.solution.json")
