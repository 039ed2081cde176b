"""Parse the command line, run one command, and turn its errors into one line and a status."""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from kandinsky_base import InputError, InputWarning, KandinskyError, __version__, use_limits
from kandinsky_cli.commands import COMMANDS
from kandinsky_cli.options import add_common
from kandinsky_cli.printing import complain, status_line

_EPILOG = """\
example:
  kandinsky verify examples/paper.cnf

`kandinsky COMMAND --help` explains one command.
exit status: 0 done, 1 a check failed, 2 bad input or usage, 3 a limit was reached"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line ``argv`` and return its exit status."""
    # Nothing here gains from threaded BLAS, and each of its threads reserves much address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    argv = sys.argv[1:] if argv is None else argv
    try:
        status = _run(_parser(argv).parse_args(argv))
        sys.stdout.flush()
        return status
    except KandinskyError as error:
        complain("error", error)
        return error.exit_status
    except MemoryError:
        complain("error", "out of memory; use a smaller input or allow the process more")
        return 3
    except KeyboardInterrupt:
        complain("stopped", "interrupted; no file was left half written")
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # quiet at exit, too
        return 141
    finally:
        status_line.clear()


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    raw = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="kandinsky",
        description="Bend minimisation in the Kandinsky model: reductions, solvers and drawings.",
        epilog=_EPILOG,
        formatter_class=raw,
    )
    parser.add_argument("--version", action="version", version=f"kandinsky {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # No abbreviated flags: a script that used one would break when a flag is added.
        command = commands.add_parser(name, help=summary, formatter_class=raw, allow_abbrev=False)
        if name in argv[:1]:
            module = importlib.import_module(f"kandinsky_cli.commands.{name}")
            command.description = module.__doc__
            module.configure(command)
            add_common(command)
            command.set_defaults(run=module.run)
    return parser


def _run(args: argparse.Namespace) -> int:
    from kandinsky_base.clock import on_progress
    from kandinsky_base.reading import assume_encoding

    with (
        use_limits(**dict(args.limit)),
        assume_encoding(args.encoding),
        on_progress(status_line.show),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        return int(args.run(args))
