from collections import Counter
from itertools import product

import numpy as np
import pytest
from scipy.sparse import csc_array

from kandinsky.programs.program import Program
from kandinsky.programs.residues import residue
from kandinsky.solvers.ortho01 import AngleNetwork
from kandinsky_base.clock import Deadline
from reductions.chain import DirectChain
from reductions.families import NETWORKS


def program_of(matrix, bound, equal, high):
    matrix, (bound, equal, high) = csc_array(np.array(matrix)), map(np.array, (bound, equal, high))
    return Program(matrix, bound, equal, 0 * high, 0 * high, high)


def test_only_a_program_without_a_solution_is_refuted():
    random, refuted = np.random.default_rng(0), 0
    for _ in range(400):
        matrix = random.integers(-3, 4, (3, 5)) * (random.random((3, 5)) < 0.6)
        high, equal = random.choice([1, 1, 2], 5), random.random(3) < 0.8
        program = program_of(matrix, random.integers(-1, 3, 3), equal, high)
        if found := residue(program, Deadline()):
            refuted, factors, total = refuted + 1, Counter(), 0
            assert not any(program.holds(np.array(x)) for x in product(*map(range, high + 1)))
            for factor, equation in found.summands:
                factors.update({j: factor * a for j, a in equation.terms.items()})
                total += factor * equation.total
            assert total % found.prime and not any(a % found.prime for a in factors.values())
    assert refuted > 50


def test_a_tie_needs_columns_of_0_and_1():
    """x + y = 2z makes them equal, and then x + 2z is a multiple of 3."""
    rows = [[1, 1, -2, 0], [1, 0, 2, 3]], [0, 4], [True, True]
    assert residue(program_of(*rows, [1, 1, 1, 9]), Deadline()).prime == 3
    assert residue(program_of(*rows, [1, 2, 1, 9]), Deadline()) is None


@pytest.mark.parametrize(
    ("family", "seed", "refuted"), [("island", 0, True), ("island", 1, False), ("reef", 0, False)]
)
def test_counting_finds_an_island_but_not_a_reef(family, seed, refuted):
    instance = DirectChain(NETWORKS[family].make(5, seed).network).build("ortho01")
    assert bool(residue(AngleNetwork(instance).program, Deadline())) == refuted
