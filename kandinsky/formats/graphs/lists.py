"""Edge lists, graph6 and sparse6, and plantri's planar_code."""

import csv
import re
import shlex
from typing import Any

import numpy as np

from kandinsky.interchange import Edge, Sketch, sketch_of
from kandinsky_base import InputError
from kandinsky_base.errors import quoted
from kandinsky_base.limits import enforce

_HEADERS = {("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2")}


def read_edge_list(text: str) -> Sketch:
    """Two names a line, then perhaps numbers; one name alone is an isolated vertex."""
    sketch, first = Sketch(), True
    for number, raw in enumerate(text.split("\n"), start=1):
        line = re.sub(r"^\s*(#|%|//).*|\s+#.*|\s\{.*\}\s*$", "", raw).strip()
        mark = next((mark for mark in "\t;," if mark in line), None)
        try:
            if mark is None:
                cells = shlex.split(line) if '"' in line else line.split()
            else:
                cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
            cells = [cell.strip() for cell in cells if cell.strip()]
            if not cells or (first and tuple(c.lower() for c in cells[:2]) in _HEADERS):
                continue
            for weight in cells[2:]:
                float(weight.replace(",", "."))
        except (ValueError, csv.Error):
            cause = f"{quoted(line)} is not an edge; write two names, and numbers only after them"
            raise InputError(cause, line=number) from None
        first = False
        sketch.nodes.setdefault(cells[0], {})
        if len(cells) > 1:
            sketch.add(Edge(cells[0], cells[1]))
    return sketch


def read_graph6(text: str) -> Sketch:
    import networkx as nx

    lines = re.sub(">>(graph|sparse)6<<", "", text).split()
    if len(lines) != 1:
        raise InputError(f"the file holds {len(lines)} graphs; exactly one is needed")
    code = lines[0].encode()
    if code.lstrip(b":").startswith(b"~~"):
        n = sum(c - 63 << 6 * i for i, c in enumerate(code.lstrip(b":")[7:1:-1]))
        enforce("elements", n, f"the graph declares {n:,} vertices")
    parse: Any = nx.from_sparse6_bytes if code.startswith(b":") else nx.from_graph6_bytes
    try:
        return sketch_of(parse(code))
    except (nx.NetworkXError, ValueError, IndexError):
        raise InputError("not valid graph6 or sparse6; get the file again") from None


def read_planar_code(data: bytes) -> Sketch:
    header, _, body = data.partition(b"<<") if data.startswith(b">>") else (b"", b"", data)
    values = list(body)
    if body[:1] == b"\0":  # two bytes a number
        order = ">u2" if header.endswith(b"be") else "<u2"
        values = np.frombuffer(body[1 : len(body) - 1 + len(body) % 2], order).tolist()
    rows: list[list[Any]] = [[]]
    for value in values[1:]:
        if value:
            rows[-1].append(value)
        else:
            rows.append([])
    darts = [(u, v) for u, row in enumerate(rows, start=1) for v in row]
    if rows.pop() or values[:1] != [len(rows)]:
        raise InputError("this planar_code is cut short or holds several graphs; one is needed")
    if len(set(darts)) < len(darts) or set(darts) != {(v, u) for u, v in darts if u != v}:
        raise InputError("this planar_code is not that of a simple graph, which is needed")
    nodes = range(1, len(rows) + 1)
    edges = [Edge(u, v) for u, v in darts if u < v]
    return Sketch({v: {} for v in nodes}, edges, clockwise=dict(zip(nodes, rows, strict=True)))
