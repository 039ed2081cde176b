"""The ``kandinsky`` command: argument parsing and printing."""

from kandinsky_cli.dispatch import main

__all__ = ["main"]
