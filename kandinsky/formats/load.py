"""Reading an instance or any graph file. The content decides the format, then the extension."""

import re

from kandinsky.formats.document import blaming, is_json
from kandinsky.formats.graphs.attributes import restored
from kandinsky.formats.graphs.dot import read_dot
from kandinsky.formats.graphs.gml import read_gml
from kandinsky.formats.graphs.graphml import read_graphml
from kandinsky.formats.graphs.lists import read_edge_list, read_graph6, read_planar_code
from kandinsky.formats.instance_json import read_instance
from kandinsky.instance import Instance
from kandinsky.interchange import Component, Sketch, embed, only
from kandinsky_base import InputError
from kandinsky_base.limits import enforce
from kandinsky_base.reading import PathLike, Source, read_source

_COMMENTS = r"(?:\s|(?://|#)[^\n]*+|/\*.*?\*/)*+"
_SIGNS = {
    read_graphml: r"\s*<([?!]|graphml)",
    read_dot: _COMMENTS + r'(strict\s+)?(di)?graph\b\s*("[^"]*"|\w*)' + _COMMENTS + r"\{",
    read_gml: r".*?(?<![\w\"])graph\s*\[",
    read_graph6: r"\s*(>>(graph|sparse)6<<|:?[?-~]+\s*\Z)",
}
_SUFFIXES = {
    ".graphml": read_graphml,
    ".xml": read_graphml,
    ".dot": read_dot,
    ".gv": read_dot,
    ".gml": read_gml,
    ".g6": read_graph6,
    ".s6": read_graph6,
}


def load_instance(path: PathLike | Source) -> Instance:
    """An instance file, or a connected planar graph from a graph file."""
    source = read_source(path)
    with blaming(source.name):
        return only(_components(source))


def load_components(path: PathLike | Source) -> list[Instance]:
    """One instance for each component, in the order of their first vertices in the file."""
    source = read_source(path)
    with blaming(source.name):
        return [part.instance for part in _components(source)]


def _components(source: Source) -> list[Component]:
    if is_json(source) or source.data.lstrip().startswith((b"{", b"[")):
        return [Component(read_instance(source), [], [])]
    sketch = _sketch(source)
    size = max(len(sketch.nodes), len(sketch.edges))
    enforce("elements", size, f"the graph has {size:,} vertices or edges")
    instance = restored(sketch)
    return embed(sketch) if instance is None else [Component(instance, [], [])]


def _sketch(source: Source) -> Sketch:
    if source.data.startswith(b">>planar_code") or source.suffix in (".pc", ".plc"):
        return read_planar_code(source.data)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", source.data, re.I)
    text = source.text(declared[1].decode() if declared else None)
    head = text[: 2**16]
    if re.search(r"^\s*p\s+w?cnf\s+\d", head, re.I | re.M) or source.suffix == ".cnf":
        raise InputError("this is a formula, and a graph is needed; make one with kandinsky reduce")
    for reader, sign in _SIGNS.items():
        if re.match(sign, head, re.I | re.S):
            return reader(text)
    return _SUFFIXES.get(source.suffix, read_edge_list)(text)
