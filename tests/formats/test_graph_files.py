import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kandinsky import (
    InputError,
    Instance,
    LimitError,
    from_networkx,
    read_instance,
    to_networkx,
    write_instance,
)
from kandinsky.formats.export import export
from kandinsky.formats.load import load_components, load_instance
from kandinsky.labels import Labels
from kandinsky_base.reading import Source
from tests.formulas import random_ortho01
from tests.support import random_plane_graph

ENDS = ["ab", "bc", "ca"]
TRIANGLES = {
    "graphml": '<?xml version="1.0"?>\n<!DOCTYPE graphml SYSTEM "absent.dtd">\n<graphml><graph>\n'
    + "".join(f'<node id="{v}"/>\n' for v in "abc")
    + "".join(f'<edge id="e" source="{u}" target="{v}"/>\n' for u, v in ENDS)
    + "</graph></graphml>",
    "gml": '# remark\nCreator "a \\"b\\""\nGraph [\n'
    + "".join(f"node [ id {v} ]\n" for v in "abc")
    + "".join(f"edge [ source {u} target {v} ]\n" for u, v in ENDS)
    + "]",
    "dot": "/* remark */ strict Graph g {\nx=1; a:p -- {b [label=<<i>b</i>>]} -- c -- a -- b\n}",
    "list": "# remark\nSource,Target,Weight\na,b,1\n\nb,c,2\nc,a,1.5\n",
    "graph6": "Bw\n",
    "json": '{"format": "kandinsky-instance", "version": 1, "problem": "kandinsky", // remark\n'
    '"edges": [[0, 1], [1, 2], [2, 0]], "rotation": [[0, 5], [2, 1], [4, 3]], "outer": 1}',
}


def load(text):
    return load_instance(Source("file", text if isinstance(text, bytes) else text.encode()))


@pytest.mark.parametrize("kind", TRIANGLES)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n")]
)
def test_each_format_is_recognised_by_content(kind, encoding, end):
    graph = load(TRIANGLES[kind].replace("\n", end).encode(encoding)).graph
    assert sorted(map(sorted, graph.edges.tolist())) == [[0, 1], [0, 2], [1, 2]]


def test_planar_code_keeps_its_rotation():
    rows = [[2, 3, 4], [1, 4, 3], [1, 2, 4], [1, 3, 2]]
    graph = load(b">>planar_code<<\4" + b"".join(bytes([*row, 0]) for row in rows)).graph
    assert [(graph.head[darts] + 1).tolist() for darts in graph.rotation()] == rows


def test_coordinates_keep_the_outer_face():
    # The leaf lies inside the triangle, so the longest face is the inner one.
    places = {"a": "0,0", "b": "9,0", "c": "0,9", "d": "2,2"}
    nodes = "".join(f'{v} [pos="{p}"];' for v, p in places.items())
    graph = load(f"graph {{ {nodes} a -- b -- c -- a -- d }}").graph
    assert (graph.face == graph.outer_face).sum() == 3
    assert graph.head[graph.rotation()[0]].tolist() == [1, 2, 3]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", TRIANGLES)
@given(at=st.integers(0, 250), cut=st.integers(0, 9), junk=st.text('019-a"[]{}<>,: \n', max_size=4))
def test_mutated_files_are_read_or_refused(kind, at, cut, junk):
    text = TRIANGLES[kind]
    at %= len(text)
    try:
        parts = load_components(Source("file", (text[:at] + junk + text[at + cut :]).encode()))
    except InputError as error:
        assert str(error).startswith("file:")
    else:
        assert all(p.graph.n - p.graph.m + p.graph.face_count == 2 for p in parts)


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("graph { {a b c} -- {x y z} -- leaf }", InputError, "Kuratowski"),
        ("a b\nc d\n", InputError, "2 components"),
        ("p cnf 1 1\n1 0\n", InputError, "formula"),
        ("some words of prose", InputError, "file:1: .*not an edge"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', LimitError, "entities"),
        ("graph " + "{" * 500, LimitError, "nesting"),
        ("graph [ " * 500, LimitError, "nesting"),
        ("[" * 500, LimitError, "nesting"),
        (TRIANGLES["json"].replace('"version": 1', '"version": 2'), InputError, "newer"),
    ],
    ids=range(9),
)
def test_refusals_name_the_cause(text, error, cause):
    with pytest.raises(error, match=cause):
        load(text)


@pytest.mark.parametrize("suffix", ["json", "graphml", "gml"])
@pytest.mark.parametrize("seed", range(6))
def test_exports_keep_the_instance(tmp_path, suffix, seed):
    graph = random_plane_graph(seed, 9)
    names = [f'<b>&"Zoë\\{v}' for v in range(graph.n)]
    instance = Instance(graph, budget=7, max_bends=2, labels=Labels(names=names))
    instance = random_ortho01(seed, 9) if seed % 2 else instance
    file = tmp_path / f"f.{suffix}"
    export(instance, file)
    back = load_instance(file)
    for name, item in (("a", instance), ("b", back)):
        write_instance(item.bare(), tmp_path / name)
    fields = [json.loads((tmp_path / name).read_text()) for name in "ab"]
    assert [{k: v for k, v in f.items() if v != []} for f in fields].count(fields[1]) == 2
    assert seed % 2 or back.labels.names == names
    if suffix != "json":
        theirs = {"graphml": nx.read_graphml, "gml": nx.read_gml}[suffix](file)
        assert theirs.number_of_edges() == instance.graph.m


def test_networkx_and_back():
    graph = from_networkx(nx.wheel_graph(6)).graph
    assert nx.is_isomorphic(nx.Graph(to_networkx(graph)), nx.wheel_graph(6))
    assert np.bincount(graph.face)[graph.outer_face] == 5


def test_convert(cli, tmp_path):
    (tmp_path / "in").write_text(TRIANGLES["dot"])
    for suffix in ("json", "lp", "mps", "wcnf"):
        assert cli("convert", tmp_path / "in", "-o", tmp_path / f"out.{suffix}").status == 0
    assert read_instance(tmp_path / "out.json").labels.names == ["a", "b", "c"]
    assert cli("convert", tmp_path / "in", "-o", tmp_path / "out.cnf").status == 2  # no budget
