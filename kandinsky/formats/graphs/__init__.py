"""Graph files, one format a module. Each reader gives a ``Sketch``."""
