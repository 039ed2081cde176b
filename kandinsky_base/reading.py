"""The one place that reads users' files: standard input, compression, encodings, line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from kandinsky_base.errors import InputError, quoted, warn
from kandinsky_base.limits import enforce

PathLike = str | os.PathLike[str]

_CHUNK = 2**22
_UNPACKERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_encoding: ContextVar[str | None] = ContextVar("encoding", default=None)


class Source(NamedTuple):
    """An input file, read and unpacked. Standard input can be read only once, so pass this on."""

    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return suffix_of(self.name)

    def text(self, declared: str | None = None) -> str:
        """The content with ``\\n`` line ends; ``declared`` is an encoding that the file names."""
        text = _decode(self.data, self.name, declared)
        if "\0" in text:
            raise InputError("this is a binary file; a text file is needed", self.name)
        return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def suffix_of(path: PathLike) -> str:
    """The lower-case extension beneath any compression: ``.cnf`` for ``a.CNF.gz``."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in (".gz", ".bz2", ".xz") else suffix


def read_source(path: PathLike | Source) -> Source:
    """Read a file, or standard input for ``-``. Compression is recognised by content."""
    if isinstance(path, Source):
        return path
    name = os.fspath(path)
    try:
        if name == "-":
            name = "<stdin>"
            data = b"".join(_chunks(sys.stdin.buffer.read, name))
        else:
            with open(name, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                enforce("input_bytes", size, f"the file has {size:,} bytes", name)
                data = b"".join(_chunks(file.read, name))
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}; check the path", name) from None
    return Source(name, _unpack(data, name))


@contextmanager
def assume_encoding(encoding: str | None) -> Iterator[None]:
    """Read the files of a block in ``encoding`` unless they carry a byte-order mark."""
    token = _encoding.set(encoding)
    try:
        yield
    finally:
        _encoding.reset(token)


def _chunks(read: Callable[[int], bytes], name: str) -> Iterator[bytes]:
    size = 0
    while chunk := read(_CHUNK):
        size += len(chunk)
        enforce("input_bytes", size, f"the content has at least {size:,} bytes", name)
        yield chunk


def _unpack(data: bytes, name: str) -> bytes:
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a zip archive; unpack it, or use gzip, bzip2 or xz", name)
    for magic, unpacker in _UNPACKERS.items():
        if re.match(magic, data):
            try:
                # Measure first, so that a bomb is refused without being held in memory.
                for _ in _chunks(unpacker(io.BytesIO(data)).read, name):
                    pass
                return unpacker(io.BytesIO(data)).read()
            except (OSError, EOFError, lzma.LZMAError, zlib.error):
                raise InputError(
                    "the compressed data is damaged or cut short; get the file again", name
                ) from None
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Every format is mostly ASCII, so unmarked UTF-16 shows as alternating zero bytes.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 8 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode(data: bytes, name: str, declared: str | None) -> str:
    encoding = _marked_encoding(data) or _encoding.get() or declared
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quoted(encoding)}; use utf-8", name) from None
    if encoding is not None:
        raise InputError(f"this is not valid {encoding}; set --encoding", name, line)
    if b"\0" not in data:
        warn("not UTF-8, so read as Windows-1252; set --encoding if that is wrong", name, line)
    return data.decode("cp1252", errors="replace")
