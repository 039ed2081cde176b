"""GML. The reader of networkx refuses nodes without a label and repeated edges, so this is ours."""

import html
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from kandinsky.interchange import Edge, Sketch
from kandinsky_base import InputError
from kandinsky_base.errors import quoted
from kandinsky_base.limits import enforce

Block = list[tuple[str, Any]]
_TOKEN = re.compile(r'#[^\n]*|"(?:\\.|[^"\\])*+"|[\[\]"]|[^\s\[\]"]+')


def read_gml(text: str) -> Sketch:
    graphs = _blocks(_parsed(text), "graph")
    if len(graphs) != 1:
        raise InputError(f"the file holds {len(graphs)} graphs; exactly one is needed")
    sketch = Sketch(data=_values(graphs[0]))
    for block in _blocks(graphs[0], "node"):
        node = _values(block)
        if "id" not in node or node["id"] in sketch.nodes:
            raise InputError(f"the node id {quoted(node.get('id'))} is missing or used twice")
        for pos in _points(_blocks(block, "graphics")):
            node["pos"] = pos
        sketch.nodes[node["id"]] = node
    for block in _blocks(graphs[0], "edge"):
        edge = _values(block)
        u, v = edge.get("source"), edge.get("target")
        for end in {u, v} - sketch.nodes.keys():
            raise InputError(f"an edge ends at {quoted(end)}, which is not a node; declare it")
        lines = [line for looks in _blocks(block, "graphics") for line in _blocks(looks, "line")]
        bends = _points([point for line in lines for point in _blocks(line, "point")])
        sketch.add(Edge(u, v, sketch.data.get("directed") == "1", bends, edge))
    return sketch


def gml_text(sketch: Sketch) -> Iterator[str]:
    directed = int(any(edge.directed for edge in sketch.edges))
    yield f"graph [\n directed {directed} multigraph 1 {_fields(sketch.data)}\n"
    yield from (f" node [ id {v} {_fields(node)} ]\n" for v, node in sketch.nodes.items())
    yield from (f" edge [ source {e.u} target {e.v} {_fields(e.data)} ]\n" for e in sketch.edges)
    yield "]\n"


def _fields(values: Mapping[str, object]) -> str:
    def text(value: str) -> str:
        return '"' + re.sub(r'[^ -~]|["&\\]', lambda c: f"&#{ord(c[0])};", value) + '"'

    return " ".join(f"{k} {text(v) if isinstance(v, str) else v}" for k, v in values.items())


def _blocks(block: Block, key: str) -> list[Block]:
    return [value for name, value in block if name == key and isinstance(value, list)]


def _values(block: Block) -> dict[str, Any]:
    return {key: value for key, value in block if isinstance(value, str)}


def _points(blocks: list[Block]) -> list[tuple[float, float]]:
    with suppress(KeyError, ValueError):  # GML's y points down
        return [(float(p["x"]), -float(p["y"])) for p in map(_values, blocks)]
    return []


def _unquoted(token: str) -> str:
    text = token[1:-1] if token.startswith('"') else token
    return html.unescape(re.sub(r'\\(["\\])', r"\1", text))


def _parsed(text: str) -> Block:
    stack: list[Block] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token.lower()
        elif key is not None and token == "[":
            stack.append([])
            stack[-2].append((key, stack[-1]))
            enforce("nesting", len(stack) - 1, f"brackets nest {len(stack) - 1} deep")
            key = None
        elif key is not None and token not in ']"':
            stack[-1].append((key, _unquoted(token)))
            key = None
        else:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"not valid GML: unexpected {quoted(token)}; mend it", line=line)
    if len(stack) > 1 or key is not None:
        raise InputError("the GML ends in the middle of a list; get the whole file")
    return stack[0]
