import math
from dataclasses import replace
from itertools import islice, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sat
from kandinsky.checker import check
from kandinsky.instance import Instance
from kandinsky.programs import portfolio
from kandinsky.programs.bounds import certify
from kandinsky.programs.branching import Branching
from kandinsky.programs.cuts import CutSearch
from kandinsky.programs.highs import Outcome
from kandinsky.shuffle import Shuffle
from kandinsky.solvers import ilp, solve
from kandinsky.solvers.bend_flow import BendFlow
from kandinsky.solvers.incumbent import Proof
from kandinsky.solvers.model import Model
from kandinsky_base import CheckError, InputError
from kandinsky_base.clock import Deadline
from reductions.chain import Chain
from tests.kandinsky.solvers.helpers import give_up, reduced, skip
from tests.support import golden, needs_shared, plane_graphs, triangle

MODELS = {
    "min_bends": {},
    "min_bends_one_per_edge": {"max_bends": 1},
    "min_bends_empty_faces": {"empty_faces": True},
}


@needs_shared
@pytest.mark.parametrize("column", MODELS)
def test_golden_optima(column):
    rows = [row for row in golden().values() if column in row]
    assert len(rows) > 100
    for row in rows:
        solution = solve(row["instance"], **MODELS[column])
        assert (solution.status, solution.total_bends) == ("optimal", row[column]), row["name"]


@settings(max_examples=120)
@given(plane_graphs(14), st.sampled_from([None, 0, 1, 2]), st.booleans())
def test_agrees_with_the_textbook_program(graph, max_bends, empty_faces):
    instance = Instance(graph, max_bends=max_bends, empty_faces=empty_faces)
    ours, theirs = solve(instance), solve(instance, "textbook")
    assert (ours.status, ours.total_bends) == (theirs.status, theirs.total_bends)
    if best := theirs.total_bends:
        for budget, answer in ((best - 1, "no"), (best, "yes"), (best + 3, "yes"), (10**18, "yes")):
            assert solve(replace(instance, budget=budget), decide=True).answer == answer


@pytest.mark.parametrize("last", ["_meet", "_ask_highs"])
@settings(max_examples=25)
@given(plane_graphs(10))
def test_branching_finishes_what_the_quick_searches_miss(last, graph):
    with pytest.MonkeyPatch.context() as patch:
        skip(patch, "_simplex", "_flow", "_pieces", "_meet", last)
        ours = solve(Instance(graph))
    assert ours.status == "optimal"
    assert ours.details["proof"] != Proof.FLOATING
    assert ours.total_bends == solve(Instance(graph), "textbook").total_bends


@pytest.mark.parametrize("through", ["turns", "branching"])
def test_a_false_no_from_highs_is_overruled(through, monkeypatch):
    for module in (ilp, portfolio):
        monkeypatch.setattr(module, "branch_and_cut", lambda *_, **__: Outcome(None, math.inf))
    monkeypatch.setattr(CutSearch, "run", give_up)
    skip(
        monkeypatch, "_simplex", "_flow", "_pieces", "_dive", *["_meet"] * (through == "branching")
    )
    instance = Chain(sat.Formula(1, ((1,),))).build("kandinsky")
    assert solve(instance, decide=True).answer == "yes"


def test_what_rests_on_highs_alone_is_no_no_and_says_so(monkeypatch):
    instance = Chain(sat.Formula(1, ((1,), (-1,)))).build("kandinsky")
    fewest = solve(instance)
    assert fewest.details["proof"] != Proof.FLOATING
    skip(monkeypatch, "_pieces", "_meet")
    monkeypatch.setattr(ilp, "is_narrow", lambda _: False)
    monkeypatch.setattr(Branching, "run", give_up)
    asked = solve(instance, decide=True)
    assert (asked.answer, asked.lower_bound) == ("unknown", instance.budget)
    assert "not confirmed" in asked.details["reason"]
    claimed = solve(instance)
    assert (claimed.status, claimed.total_bends) == ("optimal", fewest.total_bends)
    assert claimed.details == {"proof": Proof.FLOATING, "exact_lower_bound": instance.budget}


def test_a_large_no_is_exact():
    clauses = tuple((a, 2 * b, 3 * c) for a, b, c in product((1, -1), repeat=3))
    instance = Shuffle(Chain(sat.Formula(3, clauses)).build("kandinsky"), 0).target
    assert instance.graph.n > 6000
    solution = solve(instance, decide=True)
    assert (solution.answer, solution.details["proof"]) == ("no", Proof.KERNEL)


@needs_shared
def test_repairs_close_the_gap_of_the_first_one():
    closed = 0
    for row in list(golden().values())[::2]:
        flow = BendFlow(row["instance"].graph)
        assert flow.solve(True, True, Deadline()) <= row["min_bends"]
        shapes = islice(flow.repairs(Deadline()), 3)
        bends = [check(row["instance"], shape) for shape in shapes]
        closed += bends[0] > min(bends) == row["min_bends"]
    assert closed > 2


@settings(max_examples=40)
@given(plane_graphs(20), st.sampled_from([None, 1, 2]), st.booleans())
def test_approximation_in_the_other_models(graph, max_bends, empty_faces):
    instance = Instance(graph, max_bends=max_bends, empty_faces=empty_faces)
    rough, best = solve(instance, "approx"), solve(instance).total_bends
    if best is None:
        assert rough.status == "infeasible"
    else:
        assert rough.lower_bound <= best <= rough.total_bends <= 2 * rough.lower_bound


@pytest.mark.parametrize(
    ("name", "answer", "proof"),
    [("paper", "yes", Proof.PIECES), ("unsatisfiable", "no", Proof.KERNEL)],
)
def test_decides_the_reduction_under_renumbering(name, answer, proof):
    solution = solve(reduced(name), decide=True)
    assert (solution.answer, solution.details["proof"]) == (answer, proof)


@settings(max_examples=100)
@given(plane_graphs(40))
def test_approximation_is_within_twice_its_bound(graph):
    rough, best = solve(Instance(graph), "approx"), solve(Instance(graph)).total_bends
    assert rough.lower_bound <= best <= rough.total_bends <= 2 * rough.lower_bound


@given(plane_graphs(10), st.integers(0, 1000))
def test_any_duals_give_a_true_bound(graph, seed):
    program = Model(Instance(graph), lean=True).program
    duals = np.random.default_rng(seed).normal(0, 0.1, len(program.bound))
    assert certify(program, duals).lower_bound <= solve(Instance(graph)).total_bends


def test_a_wrong_witness_is_never_reported(monkeypatch):
    honest = Model.representation
    monkeypatch.setattr(
        Model, "representation", lambda *args: replace(s := honest(*args), angles=s.angles + 1)
    )
    with pytest.raises(CheckError):
        solve(Instance(triangle()), "textbook")


@pytest.mark.parametrize(
    "options",
    [{"method": "x"}, {"decide": True}, {"lp_free": True}],
)
def test_refuses_what_has_no_meaning(options):
    with pytest.raises(InputError):
        solve(Instance(triangle()), **options)


def test_command(cli, tmp_path):
    graph, out = tmp_path / "triangle.json", tmp_path / "solution.json"
    graph.write_text(
        '{"format": "kandinsky-instance", "version": 1, "problem": "kandinsky", "outer": 1,'
        '"edges": [[0, 1], [1, 2], [2, 0]], "rotation": [[0, 5], [2, 1], [4, 3]]}'
    )
    assert cli("solve", graph, "-o", out, "--json").json["total_bends"] == 1
    assert cli("check", graph, out).status == 0
    refuted = cli("solve", graph, "--budget", 0, "--json")
    assert (refuted.status, refuted.json["answer"]) == (0, "no")
    assert cli("solve", graph, "--time-limit", 0).status == 3
    assert cli("solve", graph, "--decide").status == 2
