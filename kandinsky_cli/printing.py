"""Reports, tables and the progress line."""

import argparse
import json
import shutil
import sys
import time
from collections.abc import Container, Mapping, Sequence


def report(args: argparse.Namespace, fields: Mapping[str, object], text: str) -> None:
    """Print ``fields`` under ``--json`` and ``text`` otherwise."""
    # With `-o -`, standard output belongs to the file.
    stream = sys.stderr if getattr(args, "output", None) == "-" else sys.stdout
    status_line.clear()
    print(json.dumps(fields) if args.json else text, file=stream)


def table(rows: Sequence[Sequence[object]], right: Container[int] = ()) -> str:
    """Align ``rows`` under the first, which is the header; ``right`` lists the numeric columns."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            cell.rjust(widths[i]) if i in right else cell.ljust(widths[i])
            for i, cell in enumerate(row)
        ).rstrip()
        for row in cells
    )


def counts(size: Mapping[str, int]) -> str:
    """``{"vertices": 1168, "budget": 470}`` as ``1,168 vertices, budget 470``."""
    words = {"one_edges": "{:,} 1-edges", "K": "K = {:,}", "budget": "budget {:,}"}
    return ", ".join(words.get(key, f"{{:,}} {key}").format(n) for key, n in size.items())


def complain(kind: str, message: object) -> None:
    """One line on standard error, whatever the message holds."""
    status_line.clear()
    line = "".join(c if c.isprintable() else " " for c in str(message))
    print(f"kandinsky: {kind}: {line}", file=sys.stderr)


class _StatusLine:
    """A line on the terminal that each progress report overwrites."""

    def __init__(self) -> None:
        self._shown_at = 0.0

    def show(self, line: str) -> None:
        if sys.stderr.isatty() and time.monotonic() - self._shown_at > 0.05:
            self._shown_at = time.monotonic()
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{line[:width]}\x1b[K", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown_at:
            self._shown_at = 0.0
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


status_line = _StatusLine()
