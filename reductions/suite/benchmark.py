"""One benchmark: a folder with every stage, its witness or proof, and a manifest."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from kandinsky import Solution, check, write_instance, write_solution
from kandinsky.shuffle import Shuffle
from kandinsky_base import CheckError, InputError, LimitError, __version__
from kandinsky_base.clock import Deadline
from kandinsky_base.errors import quoted
from kandinsky_base.reading import PathLike
from kandinsky_base.writing import output_folder, write_file
from reductions.chain import STAGES, Chain
from reductions.families import FAMILIES
from reductions.families.labelled import Labelled, by_solver
from reductions.sizes import Size
from reductions.stage_files import STAGE_FILES, write_planar
from sat import read_dimacs, write_dimacs

MANIFEST = "manifest.json"
Manifest = dict[str, Any]


def generate(
    family: str,
    n: int | None,
    seed: int,
    folder: PathLike,
    *,
    size: Size = "compact",
    shuffle: bool = False,
    time_limit: float | None = None,
) -> Manifest:
    """Write one benchmark and return its manifest. ``family`` may also be a DIMACS file."""
    labelled = _labelled(family, n, seed, Deadline(time_limit))
    chain, satisfiable = Chain(labelled.formula, size), labelled.assignment is not None
    sizes = {stage: chain.size(stage) for stage in STAGES}
    budget = chain.kandinsky.budget
    with output_folder(folder, replaces=STAGE_FILES) as draft:
        _write_stages(chain, labelled, draft, seed if shuffle else None)
        manifest = {
            "format": "kandinsky-manifest",
            "version": 1,
            "generator": f"kandinsky-reductions {__version__}",
            "family": os.path.basename(family),
            "parameters": {"n": n, "size": size, "shuffle": shuffle},
            "seed": seed,
            "satisfiable": satisfiable,
            "known_by": labelled.known_by,
            "budget": budget,
            "optimum": {"at_least": budget + (not satisfiable)}
            | ({"at_most": budget} if satisfiable else {}),
            "sizes": sizes,
            "sha256": {file.name: checksum(file) for file in sorted(draft.iterdir())},
        }
        write_file(draft / MANIFEST, json.dumps(manifest, indent=1) + "\n")
    return manifest


def checksum(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def intact_manifest(folder: Path) -> Manifest | None:
    """The manifest of a benchmark whose files all match their checksums."""
    try:
        manifest: Manifest = json.loads((folder / MANIFEST).read_bytes())
        sums = {name: checksum(folder / Path(name).name) for name in manifest["sha256"]}
        whole = sums == manifest["sha256"] and isinstance(manifest["satisfiable"], bool)
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return manifest if whole else None


def _labelled(family: str, n: int | None, seed: int, deadline: Deadline) -> Labelled:
    if family not in FAMILIES:
        if family == "-" or os.path.exists(family):
            return by_solver(read_dimacs(family), deadline)
        known = ", ".join(FAMILIES)
        raise InputError(f"{quoted(family)} is neither a file nor a family; use one of {known}")
    make, smallest, largest, _ = FAMILIES[family]
    if n is None or n < smallest:
        raise InputError(f"the family {family} needs --n of {smallest} or more")
    if n > largest:
        raise LimitError(f"the family {family} ends at --n {largest:,}; choose a smaller one")
    return make(n, seed)


def _write_stages(chain: Chain, labelled: Labelled, folder: Path, shuffle: int | None) -> None:
    write_dimacs(chain.formula, folder / "formula.cnf")
    write_planar(chain, folder / "planar.cnf")
    if labelled.proof is not None:
        write_file(folder / "formula.drat", (line + "\n" for line in labelled.proof))
    shapes = []
    if labelled.assignment is not None:
        if not chain.formula.satisfied_by(labelled.assignment):
            raise CheckError("the family's assignment does not satisfy its formula")
        shapes.append(chain.ortho01.forward(chain.planar.forward(labelled.assignment)))
        shapes.append(chain.kandinsky.forward(shapes[0]))
    for name, instance in (
        ("ortho01", chain.ortho01.target),
        ("kandinsky", chain.kandinsky.target),
    ):
        shape = shapes.pop(0) if shapes else None
        if shuffle is not None:
            mixed = Shuffle(instance, shuffle)
            instance, shape = mixed.target, shape and mixed.forward(shape)
        write_instance(instance, folder / f"{name}.json")
        if shape is not None:
            check(instance, shape)
            write_solution(Solution("feasible", shape), folder / f"{name}.solution.json")
