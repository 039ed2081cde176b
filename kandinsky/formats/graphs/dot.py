"""Graphviz's DOT language: subgraphs, ports, defaults, and record and HTML labels."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, product
from typing import NamedTuple

from kandinsky.interchange import Edge, Point, Sketch
from kandinsky_base import InputError
from kandinsky_base.errors import quoted
from kandinsky_base.limits import enforce

_TOKEN = re.compile(
    r'(?P<skip>\s+|(?://|#)[^\n]*|/\*.*?(?:\*/|\Z))|"(?P<text>(?:[^"\\]|\\.)*+)"'
    r"|(?P<word>-?[\w.\x80-\U0010ffff]+)|--|->|.",
    re.S,
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
Attributes = dict[str, str]


class _Token(NamedTuple):
    kind: str
    """``id``, a keyword, a sign, or ``end``."""
    text: str
    at: int


def read_dot(text: str) -> Sketch:
    return _Parser(text).graph()


def _tokens(text: str) -> Iterator[_Token]:
    at = 0
    while match := _TOKEN.match(text, at):
        start, at = match.span()
        if match["text"] is not None:
            yield _Token("id", match["text"].replace("\\\n", "").replace('\\"', '"'), start)
        elif word := match["word"]:
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "id", word, start)
        elif match[0] == "<":
            depth = 1
            while depth and at < len(text):
                depth, at = depth + (text[at] == "<") - (text[at] == ">"), at + 1
            words = re.sub(r"<[^<>]*>", " ", text[start + 1 : at - 1]).split()
            yield _Token("id", html.unescape(" ".join(words)), start)
        elif not match["skip"]:
            yield _Token(match[0], match[0], start)
    while True:
        yield _Token("end", "the end of the file", at)


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens, self._sketch = text, _tokens(text), Sketch()
        self._next = next(self._tokens)
        self._strict = self._skip("strict")
        self._directed = self._next.kind == "digraph"
        self._seen: set[object] = set()
        self._subgraphs: dict[str, dict[str, None]] = {}

    def graph(self) -> Sketch:
        self._take("graph", "digraph")
        self._skip("id")
        self._block({}, 1)
        self._skip(";")
        self._take("end")
        for name, node in self._sketch.nodes.items():
            label = node.get("label", r"\N").replace(r"\N", str(name))
            if node.get("shape", "").lower() in ("record", "mrecord"):
                label = re.sub(r"<[^<>]*>|(?<!\\)[{}]", "", label)
            label = re.sub(r"\\(.)", lambda c: "\n" if c[1] in "nlr" else c[1], label)
            node["label"] = "" if node.get("shape") == "point" else label.strip()
            node["pos"] = next(iter(_points(node.get("pos", ""))), None)
        return self._sketch

    def _take(self, *kinds: str) -> str:
        token = self._next
        if token.kind not in kinds:
            wanted = " or ".join("a name" if kind == "id" else kind for kind in kinds)
            cause = f"not valid DOT: {quoted(token.text)} stands where {wanted} should"
            raise InputError(cause, line=self._text.count("\n", 0, token.at) + 1)
        self._next = next(self._tokens)
        return token.text

    def _skip(self, *kinds: str) -> bool:
        found = self._next.kind in kinds
        if found:
            self._take(*kinds)
        return found

    def _name(self) -> str:
        name = self._take("id")
        while self._skip("+"):
            name += self._take("id")
        return name

    def _attributes(self) -> Attributes:
        found = {}
        while self._skip("["):
            while not self._skip("]"):
                key = self._name()
                found[key] = self._name() if self._skip("=") else "true"
                self._skip(",", ";")
        return found

    def _block(self, defaults: Attributes, depth: int) -> dict[str, None]:
        enforce("nesting", depth, f"subgraphs nest {depth} deep")
        defaults, members = dict(defaults), dict[str, None]()
        self._take("{")
        while not self._skip("}"):
            if self._skip("node"):
                defaults |= self._attributes()
            elif self._skip("graph", "edge"):
                self._attributes()
            elif not self._skip(";"):
                bare = self._next.kind == "id"
                groups = [self._group(defaults, depth)]
                while self._skip("--", "->"):
                    groups.append(self._group(defaults, depth))
                attributes = self._attributes()
                members |= {name: None for group in groups for name in group}
                for name in groups[0] if bare and len(groups) == 1 else ():
                    self._sketch.nodes[name] |= attributes
                for tails, heads in pairwise(groups):
                    self._join(tails, heads, _points(attributes.get("pos", "")))
        return members

    def _group(self, defaults: Attributes, depth: int) -> list[str]:
        if self._skip("subgraph") or self._next.kind == "{":
            name = self._name() if self._next.kind == "id" else None
            members = {} if name is None else self._subgraphs.setdefault(name, {})
            members |= self._block(defaults, depth + 1) if self._next.kind == "{" else {}
            return list(members)
        names: list[str] = []
        while not names or self._skip(","):
            names.append(self._name())
            if self._skip("="):  # an attribute of the graph
                self._name()
                return []
            self._sketch.nodes.setdefault(names[-1], dict(defaults))
            while self._skip(":"):
                self._name()
        return names

    def _join(self, tails: list[str], heads: list[str], bends: list[Point]) -> None:
        count = len(self._sketch.edges) + len(tails) * len(heads)
        enforce("elements", count, f"the graph has at least {count:,} edges")
        for ends in product(tails, heads):
            key = ends if self._directed else frozenset(ends)
            if not (self._strict and key in self._seen):
                self._seen.add(key)
                self._sketch.add(Edge(*ends, self._directed, bends))


def _points(text: str) -> list[Point]:
    with suppress(ValueError, IndexError):
        rows = [word.rstrip("!").split(",") for word in re.sub(r",\s+", ",", text).split()]
        return [(float(row[0]), float(row[1])) for row in rows if row[0] not in ("s", "e")]
    return []
