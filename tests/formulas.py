"""Seeded formulas for the tests."""

import random

from sat import Formula, rectilinear


def random_planar_monotone(seed, variables):
    """Clauses of one to three literals, kept where they fit; about half are unsatisfiable."""
    rng, clauses = random.Random(seed), ()
    for _ in range(3 * variables):
        sign, k = rng.choice((1, -1)), min(variables, rng.choice((1, 2, 2, 2, 2, 3)))
        clause = tuple(sign * x for x in sorted(rng.sample(range(1, variables + 1), k)))
        if clause not in clauses and rectilinear(Formula(variables, (*clauses, clause))):
            clauses += (clause,)
    return Formula(variables, clauses)


def random_cnf(seed, variables, clauses, longest=4):
    """Mixed clauses, with repeated literals and tautologies."""
    rng = random.Random(seed)
    literals = [sign * x for x in range(1, variables + 1) for sign in (1, -1)]
    return Formula(variables, [rng.choices(literals, k=rng.randint(1, longest)) for _ in range(clauses)])
