"""The one place that writes users' files: whole or not at all, compressed by extension."""

import bz2
import errno
import gzip
import io
import lzma
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from kandinsky_base.errors import InputError, LimitError
from kandinsky_base.reading import PathLike


def write_file(path: PathLike, content: str | bytes | Iterable[str | bytes]) -> None:
    """Write text, bytes or a stream of either. ``-`` is standard output.

    An existing file is replaced only once the new one is complete.
    """
    chunks = [content] if isinstance(content, str | bytes) else content
    encoded = (c.encode(errors="replace") if isinstance(c, str) else c for c in chunks)
    name = os.fspath(path)
    if name == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(encoded)
        sys.stdout.buffer.flush()
        return
    with _explained(name):
        if os.path.exists(name) and not os.path.isfile(name):  # a device or a pipe
            with open(name, "wb") as device:
                device.writelines(encoded)
            return
        target = Path(name).resolve()
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=target.parent) as scratch:
            draft = Path(scratch, target.name)
            with open(draft, "wb") as file, _packer(name, file) as packed:
                packed.writelines(encoded)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def check_writable(path: PathLike) -> None:
    """Refuse an impossible output path now rather than after a long search."""
    name = os.fspath(path)
    if os.path.isdir(name):
        raise InputError("cannot write it: it is a folder; name a file", name)
    if name != "-" and not os.path.isdir(os.path.dirname(name) or "."):
        raise InputError("cannot write it: its folder does not exist; create that first", name)


@contextmanager
def output_folder(path: PathLike, replaces: Iterable[str] = ()) -> Iterator[Path]:
    """Yield a scratch folder whose files move into ``path`` when the block succeeds.

    Files named in ``replaces`` that the block did not write are stale, and are removed.
    """
    target = Path(path)
    if target.exists() and not target.is_dir():
        raise InputError("cannot write into it: it is a file; name a folder", str(target))
    with _explained(str(target)):
        nearest = next(p for p in (target, *target.resolve().parents) if p.exists())
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=nearest) as scratch:
            draft = Path(scratch, "draft")
            draft.mkdir()
            yield draft
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                draft.rename(target)
                return
            written = {file.name for file in draft.iterdir()}
            for name in sorted(written):
                (draft / name).replace(target / name)
            for name in set(replaces) - written:
                (target / name).unlink(missing_ok=True)


def _packer(
    name: str, file: io.BufferedWriter
) -> nullcontext[io.BufferedWriter] | gzip.GzipFile | bz2.BZ2File | lzma.LZMAFile:
    match os.path.splitext(name)[1].lower():
        case ".gz":  # no name and no time in the header, so equal content gives equal bytes
            return gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0)
        case ".bz2":
            return bz2.BZ2File(file, "wb")
        case ".xz":
            return lzma.LZMAFile(file, "wb", preset=2)
    return nullcontext(file)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise LimitError(f"cannot write it: {error.strerror}; make room", name) from None
        raise InputError(f"cannot write it: {error.strerror}; check the path", name) from None
