import gzip
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kandinsky_base import InputError, InputWarning, LimitError
from kandinsky_base.reading import Source
from sat import Formula, read_dimacs, solve, write_dimacs
from tests.support import CORPUS, needs_shared

CLEAN = "c an example\np cnf 3 2\n1 -2 0\n2 3 0\n"
FORMULA = Formula(3, ((1, -2), (2, 3)))


def read(text):
    return read_dimacs(Source("f.cnf", text.encode()))


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(" ", "\t").upper().encode(),
        gzip.compress(CLEAN.encode()),
        b"p cnf 3 2\n1\n\n-2\nc inside\n0 2 3",
        b"1 -2 0 c remark\n2 3 0\n",
        (CLEAN + "%\n0\n").encode(),
        (CLEAN + "0\n").encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, data):
    (tmp_path / "f").write_bytes(data)
    assert read_dimacs(tmp_path / "f") == FORMULA


def test_a_declared_empty_clause_is_kept():
    assert read("p cnf 0 1\n0\n").clauses == ((),)


def test_wrong_counts_warn_with_both_numbers():
    with pytest.warns(InputWarning, match="declares 5 clauses, but the file has 2"):
        assert read(CLEAN.replace("3 2", "3 5")) == FORMULA


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p wcnf 1 1 9\n9 1 0", "f.cnf:1: .*WCNF"),
        ("h 1 0", "WCNF"),
        ("p cnf 2 1\ne 1 2 0\n1 0", "f.cnf:2: .*QDIMACS"),
        ("p cnf 2 1\nx1 2 0", "XOR"),
        ("p cnf 2 1\n1 two 0", "f.cnf:2: 'two'"),
        ("p cnf 2\n", "header"),
        ("", "no formula"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_huge_header_is_refused():
    with pytest.raises(LimitError, match="1,000,000,000,000 variables"):
        read("p cnf 1000000000000 1\n1 0")


@pytest.mark.filterwarnings("ignore")
@given(st.integers(0, len(CLEAN)), st.integers(0, 4), st.binary(max_size=5))
def test_mutated_files_are_read_or_refused(at, cut, junk):
    try:
        formula = read_dimacs(Source("f", CLEAN[:at].encode() + junk + CLEAN[at + cut :].encode()))
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert all(0 < abs(x) <= formula.variables for row in formula.clauses for x in row)


def test_round_trip(tmp_path):
    write_dimacs(FORMULA, tmp_path / "f.cnf.xz", ["two\n1 0"])
    assert read_dimacs(tmp_path / "f.cnf.xz") == FORMULA


@needs_shared
def test_the_corpus_has_its_stated_answers():
    notes = (CORPUS / "dimacs" / "SOURCES.txt").read_text()
    rows = re.findall(r"([^/\s]+\.cnf) +variables=(\d+) clauses=\d+ (\w+)", notes)
    assert len(rows) == 40
    for name, variables, answer in rows:
        formula = read_dimacs(CORPUS / "dimacs" / name)
        assert formula.variables == int(variables)
        assert solve(formula).answer == {"SAT": "yes", "UNSAT": "no"}[answer], name
