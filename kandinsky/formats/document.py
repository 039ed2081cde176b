"""JSON documents: tolerant reading, typed fields, and writing of very long arrays."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import orjson

from kandinsky.plane import Ints
from kandinsky_base import InputError, KandinskyError
from kandinsky_base.errors import quoted
from kandinsky_base.limits import enforce
from kandinsky_base.reading import Source

VERSION = 1

_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
_COMMENT = re.compile(rf"({_STRING})|(?://|#)[^\n]*|/\*(?s:.*?)(?:\*/|\Z)")
_LAST_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[\]}}])")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_SLICE = 2**19


class Ragged(NamedTuple):
    """A list of non-empty lists of non-negative integers, without a Python object for each."""

    values: Ints
    sizes: Ints


class Document:
    """The top-level object of a file in one of our formats. Reading a field consumes it."""

    def __init__(self, source: Source, kind: str) -> None:
        self.rest = _parse(source)
        found = self.word("format")
        if found != kind:
            said = "it has no format key" if found is None else f"its format is {quoted(found)}"
            raise InputError(f"this is not a {kind} file: {said}")
        version = self.integer("version")
        if version is not None and version > VERSION:
            raise InputError(
                f"format version {version} is newer than version {VERSION}, which this release "
                "reads; upgrade kandinsky-reductions"
            )
        if version != VERSION:
            raise InputError(f'the version is missing or wrong; write "version": {VERSION}')

    def word(self, key: str) -> str | None:
        value = self.rest.pop(key, None)
        if value is not None and not isinstance(value, str):
            raise InputError(f"{key} is {quoted(value)}; it must be a string")
        return None if value is None else value.strip().lower()

    def flag(self, key: str) -> bool:
        value = self.rest.pop(key, None)
        if value is not None and not isinstance(value, bool):
            raise InputError(f"{key} is {quoted(value)}; it must be true or false")
        return bool(value)

    def integer(self, key: str) -> int | None:
        value = self.rest.pop(key, None)
        return None if value is None else int(_integers([value], key)[0])

    def integers(self, key: str) -> Ints:
        return _integers(self._list(key), key)

    def pairs(self, key: str) -> Ints:
        rows = self._lists(key)
        if set(map(len, rows)) - {2}:
            at = next(i for i, row in enumerate(rows) if len(row) != 2)
            raise InputError(f"{key}[{at}] is {quoted(rows[at])}; it must be a pair of integers")
        return _integers(list(chain.from_iterable(rows)), key).reshape(-1, 2)

    def rows(self, key: str) -> list[list[int]]:
        rows = self._lists(key)
        _integers(list(chain.from_iterable(rows)), key)
        return rows

    def __contains__(self, key: str) -> bool:
        return self.rest.get(key) is not None

    def _list(self, key: str) -> list[Any]:
        if key not in self:
            raise InputError(f'the key "{key}" is missing; add it')
        value = self.rest.pop(key)
        if not isinstance(value, list):
            raise InputError(f"{key} is {quoted(value)}; it must be a list")
        return value

    def _lists(self, key: str) -> list[list[Any]]:
        rows = self._list(key)
        enforce("elements", len(rows), f"{key} has {len(rows):,} entries")
        if set(map(type, rows)) - {list}:
            at = next(i for i, row in enumerate(rows) if not isinstance(row, list))
            raise InputError(f"{key}[{at}] is {quoted(rows[at])}; it must be a list")
        return rows


def is_json(source: Source) -> bool:
    """Whether the content opens a JSON object, whatever the file is called."""
    head = source.data[: 2**16].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    text = _without(_COMMENT, head.decode("latin-1").replace("\r", "\n"))
    return re.match(r'\s*\{\s*["}]', text) is not None


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Name the file in the errors of a block that name none."""
    try:
        yield
    except KandinskyError as error:
        error.source = error.source or name
        raise


def dump(fields: Mapping[str, object]) -> Iterator[bytes]:
    """One object, one key a line, in chunks of bounded size."""
    for i, (key, value) in enumerate(fields.items()):
        yield (b",\n " if i else b"{") + orjson.dumps(key) + b": "
        if isinstance(value, Ragged):
            # A -1 after each row becomes the brackets between rows.
            marked = np.insert(value.values, np.cumsum(value.sizes)[:-1], -1)
            yield b"[["
            yield from (c.replace(b",-1,", b"],[") for c in _items(marked, boundary=-1))
            yield b"]]"
        elif isinstance(value, np.ndarray):
            yield b"["
            yield from _items(value)
            yield b"]"
        else:
            yield json.dumps(value).encode()
    yield b"}\n"


def _items(array: Ints, boundary: int | None = None) -> Iterator[bytes]:
    start = 0
    while start < len(array):
        stop = start + _SLICE
        if boundary is not None and stop < len(array) and array[stop - 1] == boundary:
            stop += 1  # a marker needs its commas on both sides within one chunk
        items = np.ascontiguousarray(array[start:stop])
        yield b"," * (start > 0) + orjson.dumps(items, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
        start = stop


def _integers(values: list[Any], key: str) -> Ints:
    if set(map(type, values)) <= {int, float}:
        try:
            array = np.array(values, np.float64)
            if ((np.abs(array) < 2**31) & (array == np.floor(array))).all():
                return array.astype(np.int32)
        except OverflowError:
            pass
    odd = next(v for v in values if type(v) not in (int, float) or not abs(v) < 2**31 or v % 1)
    raise InputError(f"{key} holds {quoted(odd)}; it must hold integers below 2^31")


def _without(pattern: re.Pattern[str], text: str) -> str:
    """Drop the matches outside strings, but keep their line ends for error messages."""
    return pattern.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if fields.setdefault(key, value) is not value and fields[key] != value:
            raise InputError(f"the key {quoted(key)} has two values; keep one")
    return fields


def _parse(source: Source) -> dict[str, Any]:
    text = source.text()
    if "/" in text or "#" in text:
        text = _without(_COMMENT, text)
    brackets = re.sub(_STRING, "", text).encode(errors="replace").translate(None, _NOT_BRACKETS)
    steps = (np.frombuffer(brackets, np.int8) & 2) - 1  # the bit that tells [ { from ] }
    depth = int(np.cumsum(steps, dtype=np.int32).max(initial=0))
    enforce("nesting", depth, f"the brackets nest {depth:,} deep")
    try:
        try:
            value = json.loads(text, object_pairs_hook=_unique)
        except json.JSONDecodeError:
            value = json.loads(_without(_LAST_COMMA, text), object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.lower()}, column {error.colno}; mend or replace it"
        raise InputError(cause, line=error.lineno) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("a number is too long, or brackets nest too deeply, to be read") from None
    if not isinstance(value, dict):
        raise InputError("the file must hold one JSON object, in braces")
    return _unique([(key.strip().lower(), item) for key, item in value.items()])
