"""Benchmark folders: writing one, writing a graded set, and scoring solutions."""
