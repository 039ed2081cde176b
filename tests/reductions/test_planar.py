from itertools import product

import pytest

from kandinsky_base import LimitError, use_limits
from reductions import ToPlanar
from reductions.planar.crossings import crossover
from reductions.planar.definitions import Definitions
from sat import Formula, read_dimacs, rectilinear, solve
from tests.formulas import random_cnf
from tests.support import EXAMPLES


@pytest.mark.parametrize("seed", range(120))
def test_the_answer_and_the_witnesses_carry_over(seed):
    formula = random_cnf(seed, 3 + seed % 5, 1 + seed % 19, longest=3 + seed % 3)
    reduction = ToPlanar(formula)
    assert rectilinear(reduction.target)
    before, after = solve(formula), solve(reduction.target)
    assert before.answer == after.answer
    if before.answer == "yes":
        assert reduction.target.satisfied_by(reduction.forward(before.assignment))
        assert formula.satisfied_by(reduction.backward(after.assignment))


def test_any_clause_less_makes_the_full_formula_satisfiable():
    full = list(product((1, -1), (2, -2), (3, -3)))
    assert solve(ToPlanar(Formula(3, full)).target).answer == "no"
    for i in range(8):
        reduction = ToPlanar(Formula(3, full[:i] + full[i + 1 :]))
        assert reduction.backward(solve(reduction.target).assignment) == tuple(
            x < 0 for x in full[i]
        )


@pytest.mark.parametrize("values", list(product((False, True), repeat=4)))
def test_the_crossover_by_truth_table(values):
    gadget = Formula(8, crossover((1, 2), (3, 4), Definitions(4)))
    possible = any(gadget.satisfied_by(values + rest) for rest in product((False, True), repeat=4))
    assert possible == (any(values[:2]) and any(values[2:]))


def test_crossings_only_where_needed():
    paper, k33 = (read_dimacs(EXAMPLES / name) for name in ("paper.cnf", "nonplanar.cnf"))
    assert ToPlanar(paper).target == paper
    assert ToPlanar(Formula(3, [(1, -2, 3), (-1, 2, 3)])).size["crossings"] == 0
    assert ToPlanar(k33).size["crossings"] <= 1


def test_the_empty_clause_and_the_limit():
    assert solve(ToPlanar(Formula(0, [()])).target).answer == "no"
    with use_limits(crossings=1), pytest.raises(LimitError, match="crossings"):
        _ = ToPlanar(Formula(3, list(product((1, -1), (2, -2), (3, -3))))).target
