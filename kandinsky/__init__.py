"""Plane graphs, Kandinsky representations, their checker, solvers and drawings."""

from kandinsky.checker import check
from kandinsky.formats.instance_json import read_instance, write_instance
from kandinsky.formats.solution_json import read_solution, write_solution
from kandinsky.instance import Instance
from kandinsky.interchange import from_networkx, to_networkx
from kandinsky.plane import PlaneGraph
from kandinsky.representation import Representation, Solution
from kandinsky.solvers import solve
from kandinsky_base import CheckError, InputError, KandinskyError, LimitError, use_limits

__all__ = [
    "CheckError",
    "InputError",
    "Instance",
    "KandinskyError",
    "LimitError",
    "PlaneGraph",
    "Representation",
    "Solution",
    "check",
    "from_networkx",
    "read_instance",
    "read_solution",
    "solve",
    "to_networkx",
    "use_limits",
    "write_instance",
    "write_solution",
]
