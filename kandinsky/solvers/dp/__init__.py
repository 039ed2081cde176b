"""The paper's exact algorithm: a dynamic program over a sphere-cut decomposition (Section 4)."""

from kandinsky.solvers.dp.interfaces import CostTable, Interface, cost_table
from kandinsky.solvers.dp.search import solve_dp as solve_dp

__all__ = ["CostTable", "Interface", "cost_table"]
