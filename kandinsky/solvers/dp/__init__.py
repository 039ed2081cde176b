"""The paper's exact algorithm: a dynamic program over a sphere-cut decomposition (Section 4)."""

from kandinsky.solvers.dp.search import solve_dp

__all__ = ["solve_dp"]
