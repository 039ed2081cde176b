"""Graph files, by format. Each reader gives a ``Sketch``."""
