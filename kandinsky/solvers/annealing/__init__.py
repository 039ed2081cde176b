"""Close bounds for a large graph: a rough LP that is cooled until a flow can round it."""

from kandinsky.solvers.annealing.search import anneal
from kandinsky.solvers.annealing.simplex import dive_relaxed

__all__ = ["anneal", "dive_relaxed"]
