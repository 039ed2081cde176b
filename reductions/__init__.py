"""The reductions, and the checks that tie them together."""
