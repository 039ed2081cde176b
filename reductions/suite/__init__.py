"""Benchmark folders: writing one, writing a graded set, and scoring solutions."""

from reductions.suite.benchmark import generate
from reductions.suite.graded import generate_suite
from reductions.suite.scoring import Score, score

__all__ = ["Score", "generate", "generate_suite", "score"]
