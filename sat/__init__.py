"""Formulas, DIMACS files, rectilinear representations and PySAT."""

from sat.dimacs import read_dimacs, write_dimacs
from sat.formula import Assignment, Formula
from sat.monotone import Rectilinear, rectilinear
from sat.solver import Result, solve

__all__ = [
    "Assignment",
    "Formula",
    "Rectilinear",
    "Result",
    "read_dimacs",
    "rectilinear",
    "solve",
    "write_dimacs",
]
