"""Plane graphs, Kandinsky representations, their checker, solvers and drawings."""
