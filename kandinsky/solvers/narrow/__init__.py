"""Graphs of small treewidth: the LP prices every choice, and tables find the cheapest that fit."""

from kandinsky.solvers.narrow.search import is_narrow, search_narrow

__all__ = ["is_narrow", "search_narrow"]
