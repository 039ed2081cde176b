from dataclasses import replace

import pytest

from kandinsky_base import CheckError
from sat import Formula, read_dimacs, rectilinear, solve
from tests.support import EXAMPLES


def test_the_papers_example():
    drawing = rectilinear(read_dimacs(EXAMPLES / "paper.cnf"))
    assert drawing.levels == (1, 2, 1, 2)
    assert [drawing.legs(x) for x in (1, 3, -2, -4)] == [(1, 0), (0, 1), (3, 2), (2, 3)]


@pytest.mark.parametrize(
    "clauses",
    [
        [(1, -2)],
        [()],
        [(1, 1)],
        [(1, 2, 3, 4)],
        [(1, 3), (2, 4)],
        [(1, 2, 4), (1, 3)],
        [(1, 2, 3)] * 2,
    ],
)
def test_other_formulas_are_not_recognised(clauses):
    assert rectilinear(Formula(4, clauses)) is None


def test_the_check_finds_crossings():
    drawing = rectilinear(read_dimacs(EXAMPLES / "paper.cnf"))
    for broken in ({"levels": (2, 1, 1, 2)}, {"order": drawing.order | {1: (0, 1)}}):
        with pytest.raises(CheckError, match="crosses"):
            replace(drawing, **broken).check()


def test_a_time_out_is_unknown():
    holes = 12
    seats = [range(p * holes + 1, (p + 1) * holes + 1) for p in range(holes + 1)]
    apart = [(-a[h], -b[h]) for h in range(holes) for a in seats for b in seats if a[0] < b[0]]
    assert solve(Formula(holes * (holes + 1), seats + apart), time_limit=0.2).answer == "unknown"
