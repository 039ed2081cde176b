import os
import signal
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sat
from kandinsky.instance import Instance
from kandinsky.shuffle import Shuffle
from kandinsky.solvers import ilp, solve
from kandinsky.solvers.bounds import certify
from kandinsky.solvers.model import Model
from kandinsky.solvers.standing import Proof
from kandinsky_base import CheckError, InputError
from kandinsky_base.clock import on_progress
from reductions.chain import Chain
from tests.support import EXAMPLES, golden, needs_shared, plane_graphs, triangle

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


@given(plane_graphs(14))
def test_branching_finishes_what_the_quick_searches_miss(graph):
    with pytest.MonkeyPatch.context() as patch:
        for step in ("_meet", "_simplex", "_flow"):
            patch.setattr(ilp._Search, step, lambda *_, **__: None)
        ours = solve(Instance(graph))
    assert ours.status == "optimal"
    assert ours.total_bends == solve(Instance(graph), "textbook").total_bends


@pytest.mark.parametrize(
    ("name", "answer", "proof"),
    [("paper", "yes", Proof.LP), ("unsatisfiable", "no", Proof.SAT)],
)
def test_decides_the_reduction_under_renumbering(name, answer, proof):
    instance = Chain(sat.read_dimacs(EXAMPLES / f"{name}.cnf")).build("kandinsky")
    solution = solve(Shuffle(instance, 1).target, decide=True)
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


@pytest.mark.parametrize("method", ["ilp", "approx", "textbook"])
def test_a_time_out_is_unknown(method):
    solution = solve(Instance(triangle(), budget=0), method, decide=True, time_limit=0)
    assert (solution.status, solution.details["reason"]) == ("unknown", "time limit")


def test_ctrl_c_reaches_the_caller_from_inside_highs():
    instance = Chain(sat.read_dimacs(EXAMPLES / "paper.cnf")).build("kandinsky")
    once = iter([signal.SIGINT])
    with (
        on_progress(lambda _: [os.kill(os.getpid(), number) for number in once]),
        pytest.raises(KeyboardInterrupt),
    ):
        solve(instance, "textbook", time_limit=20)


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
