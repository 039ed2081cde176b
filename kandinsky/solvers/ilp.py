"""The exact solver."""

from kandinsky.solvers.textbook import solve_textbook as solve_ilp

__all__ = ["solve_ilp"]
