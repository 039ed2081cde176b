"""DIMACS CNF files, as people really write them."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from kandinsky_base import InputError
from kandinsky_base.errors import quoted, warn
from kandinsky_base.limits import enforce
from kandinsky_base.reading import PathLike, Source, read_source
from kandinsky_base.writing import write_file
from sat.formula import Formula

_COMMENT = re.compile(r"(?:^|\s)(?:c|#|//).*")
_NUMBER = re.compile(r"[+-]?[0-9]{1,30}")
_DIALECTS = {
    "a quantifier line of QDIMACS": re.compile(r"[ae](\s+[0-9]+)+$"),
    "an XOR constraint": re.compile(r"x\s*-?[0-9]|p\s+(xor|xcnf|xnf)"),
    "weighted CNF (WCNF)": re.compile(r"h\s+-?[0-9]|p\s+wcnf"),
}


def read_dimacs(path: PathLike | Source) -> Formula:
    """Read a formula. Header counts that disagree with the body give an ``InputWarning``."""
    source = read_source(path)
    name = source.name
    header: tuple[int, int] | None = None
    clauses: list[tuple[int, ...]] = []
    current: list[int] = []
    highest = 0
    for number, line in _lines(source):
        if line.startswith("p"):
            if header is not None or clauses or current:
                raise InputError("a header must come once, before the clauses", name, number)
            header = _header(line, name, number)
            continue
        for word in line.split():
            if not _NUMBER.fullmatch(word):
                cause = f"{quoted(word)} is not a literal; a DIMACS clause is integers ending in 0"
                raise InputError(cause, name, number)
            if literal := int(word):
                current.append(literal)
                highest = max(highest, abs(literal))
            # A lone 0 after the declared clauses is a trailer, not an empty clause.
            elif current or header is None or len(clauses) < header[1]:
                clauses.append(tuple(current))
                current = []
        enforce("elements", highest, f"there is a variable {highest:,}", name, number)
        enforce("elements", len(clauses), f"there are {len(clauses):,} clauses", name, number)
    if current:
        clauses.append(tuple(current))
    if header is None and not clauses:
        raise InputError("there is no formula here; write `p cnf 0 0` for the empty one", name)
    variables, declared = header or (highest, len(clauses))
    if highest > variables:
        warn(f"the header declares {variables} variables, but the clauses use {highest}", name)
    if declared != len(clauses):
        warn(f"the header declares {declared} clauses, but the file has {len(clauses)}", name)
    return Formula(max(variables, highest), tuple(clauses))


def write_dimacs(formula: Formula, path: PathLike, comments: Iterable[str] = ()) -> None:
    """Write a formula, whole or not at all."""
    notes = (f"c {line}\n" for comment in comments for line in comment.splitlines())
    header = f"p cnf {formula.variables} {len(formula.clauses)}\n"
    body = (" ".join(map(str, (*clause, 0))) + "\n" for clause in formula.clauses)
    write_file(path, chain(notes, [header], body))


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold a header or literals."""
    for number, raw in enumerate(io.StringIO(source.text()), start=1):
        line = raw.strip().lower()
        if line == "%":  # SATLIB's end mark
            return
        if line.startswith("%"):
            continue
        for dialect, pattern in _DIALECTS.items():
            if pattern.match(line):
                cause = f"this is {dialect}, which is not supported; give plain DIMACS CNF"
                raise InputError(cause, source.name, number)
        if line := line if line.startswith("p") else _COMMENT.sub("", line):
            yield number, line


def _header(line: str, name: str, number: int) -> tuple[int, int]:
    match = re.fullmatch(r"p\s*cnf\s+([0-9]{1,30})\s+([0-9]{1,30})(\s+(c|#|//).*)?", line)
    if match is None:
        cause = f"the header is {quoted(line)}; write `p cnf VARIABLES CLAUSES`"
        raise InputError(cause, name, number)
    counts = int(match[1]), int(match[2])
    for count, what in zip(counts, ("variables", "clauses"), strict=True):
        enforce("elements", count, f"the header declares {count:,} {what}", name, number)
    return counts
