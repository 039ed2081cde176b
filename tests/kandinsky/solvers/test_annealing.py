from contextlib import suppress

import numpy as np
import pytest

from kandinsky import Instance, check, solve
from kandinsky.flows.cheapest import NoFlow
from kandinsky.programs.first_order import Descent
from kandinsky.programs.highs import Relaxation
from kandinsky.programs.neighbourhood import improved
from kandinsky.solvers import ilp
from kandinsky.solvers.annealing import anneal, search
from kandinsky.solvers.annealing.relaxation import PackingRelaxation, bent_darts
from kandinsky.solvers.annealing.rounding import Rounding
from kandinsky.solvers.bend_flow import BendFlow
from kandinsky.solvers.incumbent import Incumbent
from kandinsky_base.clock import Deadline
from reductions.families import NATURAL
from tests.kandinsky.solvers.helpers import skip
from tests.support import random_plane_graph

MODELS = [(None, False), (1, False), (2, False), (None, True), (1, True)]


def samples(model):
    graphs = [random_plane_graph(seed, 6 + 2 * seed) for seed in range(6)]
    graphs += [NATURAL["triangulation"].make(n, n) for n in (4, 6, 9, 12)]
    return [Instance(graph).in_model(*model) for graph in graphs]


def point_of(shape, relaxation):
    graph, tips, left, right = relaxation.graph, relaxation.tips, shape.close < 0, shape.close > 0
    paid = left | right[graph.cw]
    tip = ((shape.angles == 0) & ~paid)[tips]
    paid[tips[tip]] = True
    up, back = bent_darts(graph, tips[tip])
    left[up] = right[back] = False
    middle = np.outer(shape.middle, [1, -1]).ravel().clip(0)
    return np.concatenate([shape.angles - 1 + paid, left, right, middle, tip], dtype=int)


def potential(instance):
    flow = BendFlow(instance.graph)
    flow.solve(True, True, Deadline())
    return flow.network.potential


@pytest.mark.parametrize("model", MODELS)
def test_an_optimum_solves_the_relaxation_and_no_duals_give_more(model):
    random = np.random.default_rng(0)
    for instance in samples(model):
        if (best := solve(instance, "ilp")).representation is None:
            continue
        relaxation = PackingRelaxation(instance)
        program, x = relaxation.program, point_of(best.representation, relaxation)
        assert program.holds(x) and program.cost @ x == best.total_bends
        lp = Relaxation(program, Deadline())
        assert lp.solve() and relaxation.certificate(lp.duals).lower_bound >= lp.value - 1e-3
        for noise in (0, 0.01, 1):
            duals = lp.duals + noise * random.normal(size=len(program.bound))
            assert relaxation.certificate(duals).lower_bound <= best.total_bends


@pytest.mark.parametrize("model", MODELS)
def test_any_point_is_rounded_to_a_valid_shape_or_to_none(model):
    random, shapes = np.random.default_rng(0), 0
    for instance in samples(model) * 3:
        relaxation = PackingRelaxation(instance)
        liking = 0.6 * random.random(len(relaxation.program.cost))
        with suppress(NoFlow):
            x, shape = Rounding(relaxation, liking).rounded(Deadline())
            if shape is not None:
                assert check(instance, shape) == relaxation.program.cost @ x
                shapes += 1
    assert shapes


@pytest.mark.parametrize("model", MODELS)
def test_annealing_alone_proves_the_optimum_of_a_triangulation(model):
    instance = Instance(NATURAL["triangulation"].make(14, 1)).in_model(*model)
    incumbent = Incumbent(instance, 10**6, False, 1)
    anneal(instance, potential(instance), incumbent, Deadline())
    assert check(instance, incumbent.best) == incumbent.lower == solve(instance).total_bends


def test_the_solver_anneals_a_large_graph_and_certifies_the_result(monkeypatch, tmp_path):
    instance = Instance(NATURAL["series-parallel"].make(300, 1), empty_faces=True)
    skip(monkeypatch, "_simplex", "_pieces", "_whole")
    found = solve(instance, certificate=tmp_path / "proof")
    assert (found.status, found.details["certificate"]) == ("optimal", "VERIFIED at-least 234")


@pytest.mark.parametrize("cap", [None, 1])
def test_the_dive_in_the_relaxation_finds_empty_faces(cap, monkeypatch):
    instance = Instance(NATURAL["triangulation"].make(12, 0)).in_model(cap, True)
    monkeypatch.setattr(ilp, "_FEW_EDGES", 0)
    monkeypatch.setattr(ilp, "is_narrow", lambda _: False)
    skip(monkeypatch, "_anneal", "_pieces", "_whole")
    found, fewest = solve(instance), solve(instance, "textbook").total_bends
    assert (found.status, found.total_bends) == ("optimal", fewest)
    assert fewest < solve(Instance(instance.graph), "textbook").total_bends


def test_one_round_is_one_even_without_a_representation(monkeypatch):
    instance, rounds = Instance(NATURAL["triangulation"].make(12, 0), empty_faces=True), []
    rounded = Rounding.rounded
    monkeypatch.setattr(Rounding, "rounded", lambda *args: (rounded(*args)[0], None))
    monkeypatch.setattr(search._Annealing, "_cool", lambda *_: rounds.append(1))
    incumbent = Incumbent(instance, 1000, False, 1)
    anneal(instance, potential(instance), incumbent, Deadline(), once=True)
    assert rounds == [1]


def test_a_graph_without_a_representation_is_left_to_the_exact_steps(monkeypatch):
    instance = Instance(random_plane_graph(5, 16), max_bends=1)
    monkeypatch.setattr(ilp._Search, "_large", True)
    monkeypatch.setattr(ilp, "_FEW_EDGES", 0)
    assert solve(instance).status == solve(instance, "textbook").status == "infeasible"


def test_the_descent_tends_to_the_optimum_of_the_lp():
    relaxation = PackingRelaxation(Instance(NATURAL["triangulation"].make(30, 0), empty_faces=True))
    lp = Relaxation(relaxation.program, Deadline())
    descent = Descent(relaxation.program, 0 * relaxation.program.bound, Deadline())
    for _ in range(12):
        descent.run(200, 1)
    assert lp.solve() and descent.cost @ descent.point == pytest.approx(lp.value, abs=0.05)


@pytest.mark.parametrize("mending", [False, True])
def test_the_search_nearby_mends_broken_rows(mending):
    instance = Instance(NATURAL["triangulation"].make(20, 0), max_bends=1)
    relaxation = PackingRelaxation(instance)
    program = relaxation.program
    x, shape = Rounding(relaxation, 0.0 * program.cost).rounded(Deadline())
    assert shape is None and not program.holds(x)
    lp = Descent(program, relaxation.duals_of(potential(instance)), Deadline())
    x = improved(program, lp, x, mending, Deadline())
    assert program.holds(x) and program.cost @ x == solve(instance).total_bends
    assert improved(program, lp, x, False, Deadline()) is None
