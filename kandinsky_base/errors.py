"""The errors that users meet. Each prints as one line and carries its exit status."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


def _located(cause: str, source: str | None, line: int | None) -> str:
    where = "".join(f"{part}:" for part in (source, line) if part is not None)
    return f"{where} {cause}" if where else cause


class KandinskyError(Exception):
    """A failure with a cause that the user can act on, printed as ``file:line: cause``."""

    exit_status = 1

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def __str__(self) -> str:
        return _located(self.cause, self.source, self.line)


class CheckError(KandinskyError):
    """A witness, drawing or decomposition is not what it claims to be."""


class InputError(KandinskyError, ValueError):
    """Bad input or usage."""

    exit_status = 2


class LimitError(KandinskyError):
    """A limit of size, memory or time was reached."""

    exit_status = 3


class InputWarning(UserWarning):
    """The input was read, but is probably not what its author meant."""


def warn(cause: str, source: str | None = None, line: int | None = None) -> None:
    warnings.warn(_located(cause, source, line), InputWarning, stacklevel=3)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Name the file in the errors of a block that name none."""
    try:
        yield
    except KandinskyError as error:
        error.source = error.source or name
        raise


def quoted(value: object, width: int = 40) -> str:
    """A piece of the user's input, short and printable enough for a one-line message."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."
