"""Writing an instance in a format that other programs read."""

from collections.abc import Callable, Iterable

from kandinsky.formats.graphs.attributes import annotated
from kandinsky.formats.graphs.gml import gml_text
from kandinsky.formats.graphs.graphml import graphml_text
from kandinsky.formats.instance_json import write_instance
from kandinsky.formats.linear import lp_text, mps_text
from kandinsky.instance import Instance
from kandinsky.solvers import solve
from kandinsky.solvers.cnf import Encoding, wcnf_text
from kandinsky_base import InputError
from kandinsky_base.reading import PathLike, suffix_of
from kandinsky_base.writing import write_file
from sat import write_dimacs


def _wcnf(instance: Instance) -> Iterable[str]:
    if instance.problem != "kandinsky":
        raise InputError("an orthogonal instance has nothing to minimise; write .cnf instead")
    if instance.budget is not None:  # a hard constraint, as in the other formats
        return wcnf_text(instance, instance.budget)
    bends = solve(instance, "approx").total_bends
    if bends is None:  # under a limit for each edge the approximation can fail
        bends = solve(instance).total_bends
    return wcnf_text(instance, bends or 0)


_TEXTS: dict[str, Callable[[Instance], Iterable[str]]] = {
    "graphml": lambda instance: graphml_text(annotated(instance)),
    "gml": lambda instance: gml_text(annotated(instance)),
    "lp": lp_text,
    "mps": mps_text,
    "wcnf": _wcnf,
}


def export(instance: Instance, path: PathLike, kind: str | None = None) -> None:
    """Write ``json``, ``graphml``, ``gml``, ``lp``, ``mps``, ``cnf`` or ``wcnf``, by extension."""
    kind = kind or suffix_of(path).lstrip(".") or "json"
    if kind == "json":
        write_instance(instance, path)
    elif kind == "cnf":
        write_dimacs(Encoding(instance).formula, path)
    elif kind in _TEXTS:
        write_file(path, _TEXTS[kind](instance))
    else:
        raise InputError(f"unknown format {kind}; use json, cnf, {', '.join(_TEXTS)}", str(path))
