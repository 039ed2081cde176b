"""Sphere-cut decompositions of plane graphs (Section 4.3 of the paper)."""

from kandinsky.decomposition.checker import check_decomposition
from kandinsky.decomposition.search import decompose
from kandinsky.decomposition.tree import Decomposition

__all__ = ["Decomposition", "check_decomposition", "decompose"]
