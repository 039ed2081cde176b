from itertools import product

import numpy as np
import pytest

import sat
from kandinsky import CheckError, Instance, LimitError, PlaneGraph, Representation, check, solve
from kandinsky.shuffle import Shuffle
from reductions import Chain, ToKandinsky, ToOrtho01, ToPendants
from reductions.kandinsky import predicted_size
from tests.formulas import random_cnf, random_ortho01, random_planar_monotone
from tests.support import EXAMPLES

PAPER = sat.read_dimacs(EXAMPLES / "paper.cnf")


def formula(seed):
    full = random_planar_monotone(seed, 1 + seed % 6)
    # Every third is thinned out, which leaves unused variables and several components.
    return full if seed % 3 else sat.Formula(full.variables, full.clauses[::3])


@pytest.mark.parametrize("seed", range(60))
def test_every_assignment_goes_through_and_back_or_is_refused(seed):
    source = formula(seed)
    first = ToOrtho01(source)
    second = ToKandinsky(first.target, max_bends=1)
    for reduction in (first, second):
        reduction.target.graph.validate()
        assert reduction.size == (reduction.target.graph.n, reduction.target.graph.m)
    assert first.census.leaves == (first.target.graph.degree == 1).sum()
    assert predicted_size(first.census, "compact") == (second.size, second.budget)
    assert solve(Shuffle(first.target, seed).target).answer == sat.solve(source).answer
    for values in product((False, True), repeat=source.variables):
        if not source.satisfied_by(values):
            with pytest.raises(CheckError, match="clause"):
                first.forward(values)
            continue
        witness = second.forward(first.forward(values))
        assert check(second.target, witness) == second.budget
        check(first.target, second.backward(witness))
        assert first.backward(second.backward(witness)) == values


@pytest.mark.parametrize("seed", range(12))
def test_the_solver_on_the_shuffled_kandinsky_instance_agrees(seed):
    source = random_planar_monotone(seed, 2 + seed % 3)
    instance = Shuffle(Chain(source).build("kandinsky"), seed).target
    assert solve(instance, decide=True).answer == sat.solve(source).answer


@pytest.mark.parametrize("size", ["compact", "paper"])
@pytest.mark.parametrize("seed", range(24))
def test_any_01_instance_reduces(seed, size):
    source = random_ortho01(seed, 2 + seed % 5)
    expected, reduction = solve(source), ToKandinsky(source, size)
    found = solve(reduction.target, decide=True)
    assert found.answer == expected.answer
    if expected.answer == "yes":
        witness = reduction.forward(expected.representation)
        assert check(reduction.target, witness) == reduction.budget
        check(source, reduction.backward(found.representation))


@pytest.mark.parametrize("seed", range(100))
def test_pendants_keep_fixed_angles(seed):
    source = random_ortho01(seed, 3 + seed % 7)
    reduction = ToPendants(source)
    expected, found = solve(source), solve(reduction.target)
    assert reduction.target.fixed_angles is None
    assert found.answer == expected.answer
    if expected.answer == "yes":
        check(reduction.target, reduction.forward(expected.representation))
        check(source, reduction.backward(found.representation))


@pytest.mark.parametrize("angles", [(1, 1, 2), (1, 2, 1)])
def test_one_fixed_right_angle_leaves_the_third_edge_both_ways(angles):
    claw = PlaneGraph.from_rotation([[0, 1], [0, 2], [0, 3]], [[0, 2, 4], [1], [3], [5]], 0)
    fixed, zeros = np.array([1, 0, 0, 0, 0, 0]), np.zeros(6, int)
    reduction = ToPendants(Instance(claw, "ortho01", bends=zeros[:3], fixed_angles=fixed))
    shape = Representation(np.array([[a, 4] for a in angles]).ravel(), zeros, zeros[:3])
    check(reduction.target, reduction.forward(shape))
    assert (reduction.backward(reduction.forward(shape)).angles == shape.angles).all()


def test_one_fixed_right_angle_cannot_open_in_a_cycle():
    # A 5-cycle needs one straight angle, and vertex 0, which has a leaf outside, must not give it.
    edges = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0], [0, 5]]
    graph = PlaneGraph.from_rotation(edges, [[0, 9, 10], [2, 1], [4, 3], [6, 5], [8, 7], [11]], 1)
    for last, answer in ((1, "no"), (2, "yes")):
        fixed = np.array([1, 0, 1, 0, 1, 0, 1, 0, last, 0, 0, 0])
        source = Instance(graph, "ortho01", bends=np.zeros(6, int), fixed_angles=fixed)
        assert solve(source).answer == solve(ToPendants(source).target).answer == answer


def test_the_papers_constants():
    chain = Chain(PAPER, "paper")
    middle = chain.ortho01.target
    witness = chain.kandinsky.forward(chain.ortho01.forward(sat.solve(PAPER).assignment))
    assert chain.ortho01.K == 480
    assert check(chain.kandinsky.target, witness) == 32 * middle.graph.n + 3 * middle.bends.sum()
    assert chain.size("kandinsky")["vertices"] == chain.kandinsky.target.graph.n == 4_566_956


def test_a_huge_instance_is_refused_with_its_size():
    with pytest.raises(LimitError, match=r"would have [\d,]+ vertices"):
        Chain(random_planar_monotone(1, 30), "paper").build("kandinsky")


def test_compact_sizes_do_not_grow():
    assert Chain(PAPER).size("kandinsky")["vertices"] <= 1032
    ring = sat.Formula(4, ((1, 2), (-2, -3), (3, 4), (-1, -4)))
    assert ToOrtho01(ring).census.one_edges == 8  # the variable gadgets alone make all the turns


@pytest.mark.parametrize("seed", range(6))
def test_compact_pipes_serve_a_formula_with_crossings(seed):
    source = sat.Formula(6, [row for row in random_cnf(seed, 6, 25, 5).clauses if len(row) > 2])
    chain = Chain(source)
    models = [v for v in product((False, True), repeat=6) if source.satisfied_by(v)]
    assert models and chain.size("planar")["crossings"]
    for values in models[:4]:
        check(chain.ortho01.target, chain.ortho01.forward(chain.planar.forward(values)))


def test_a_false_clause_has_directions_and_leaves_its_range():
    reduction, model = ToOrtho01(PAPER, pipe_length=3), (True, False, True, False)
    assert (reduction.directions(model) == reduction.forward(model).edge_rotation).all()
    assert (abs(reduction.directions((False,) * 4)) == reduction.target.bends).all()
    rotations, sides = reduction.rotations((False,) * 4), reduction.skeleton.sides
    assert rotations[rotations < sides.low].tolist() == [-3, -3]
    assert (np.add.reduceat(rotations + 2 - sides.angle, sides.face_start) == 4).all()
