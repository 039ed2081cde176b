from itertools import product

import numpy as np
from scipy.sparse import csc_array

from kandinsky.programs.program import Program
from kandinsky.programs.projection import projection


def random_program(random):
    """Six columns, and rows that a hidden point nearly satisfies."""
    high, height = random.integers(1, 3, 6), random.integers(0, 5)
    matrix = random.integers(-3, 4, (height, 6)) * (random.random((height, 6)) < 0.5)
    matrix = matrix[matrix.any(axis=1)]
    bound = matrix @ random.integers(0, high + 1) + random.choice([0, 0, 1, -2], len(matrix))
    equal = random.random(len(matrix)) < 0.6
    return Program(csc_array(matrix), bound, equal, 0 * high, 0 * high, high)


def test_each_value_of_the_sums_gets_one_solution():
    counts = []
    for random in map(np.random.default_rng, range(150)):
        program, sums = random_program(random), random.integers(-2, 3, (2, 6))
        points = np.array(list(product(*map(range, program.high + 1))))
        slack = program.bound - points @ program.matrix.toarray().T
        points = points[((slack == 0) | ((slack > 0) & ~program.equal)).all(axis=1)]
        found = projection(program, sums, 10**6)
        assert all(map(program.holds, found))
        assert sorted(tuple(sums @ x) for x in found) == sorted({*map(tuple, points @ sums.T)})
        counts.append(len(found))
    assert 10 < counts.count(0) < 100


def test_it_gives_up_after_its_effort():
    high = np.ones(12, np.int64)
    program = Program(csc_array(high[None]), high[:1] * 6, np.array([True]), high, 0 * high, high)
    sums = np.eye(12, dtype=np.int64)
    assert len(projection(program, sums, 10**5)) == 924
    assert projection(program, sums, 500) is None
