import json
import shutil
from itertools import product

import pytest

from reductions.families import FAMILIES
from sat import Formula, rectilinear, solve
from tests.support import EXAMPLES


@pytest.mark.parametrize(("name", "seed", "step"), list(product(FAMILIES, range(4), range(3))))
def test_labels_agree_with_pysat(name, seed, step):
    formula, assignment, *_ = FAMILIES[name].make(FAMILIES[name].smallest_n + step, seed)
    assert solve(formula).answer == ("no" if assignment is None else "yes")
    assert assignment is None or formula.satisfied_by(assignment)


def test_random_formulas_are_planar_monotone_and_about_half_satisfiable():
    made = [FAMILIES["random"].make(12, seed) for seed in range(40)]
    assert all(rectilinear(item.formula) for item in made)
    assert 12 <= sum(item.assignment is None for item in made) <= 28


@pytest.mark.parametrize("seed", range(0, 8, 2))
def test_planted_models_are_unique_and_twins_minimal(seed):
    formula, assignment, *_ = FAMILIES["planted"].make(12, seed)
    other = [-x if value else x for x, value in enumerate(assignment, start=1)]
    assert solve(Formula(12, (*formula.clauses, other))).answer == "no"
    clauses = FAMILIES["twins"].make(12, seed).formula.clauses
    assert set(FAMILIES["twins"].make(12, seed + 1).formula.clauses) < set(clauses)
    for i in range(len(clauses)):
        assert solve(Formula(12, clauses[:i] + clauses[i + 1 :])).answer == "yes"


def test_equal_seeds_give_equal_bytes_and_shuffling_drops_labels(cli, tmp_path):
    runs = [
        cli("generate", "parity", "--n", 3, "--seed", 1, "--shuffle", "--json", "-o", tmp_path / d)
        for d in "ab"
    ]
    assert runs[0].json == runs[1].json
    files = tmp_path / "a" / "kandinsky.json", tmp_path / "a" / "kandinsky.solution.json"
    assert not {"parts", "roles"} & json.loads(files[0].read_text()).keys()
    assert cli("check", *files).status == 0


def test_a_dimacs_file_is_a_source(cli, tmp_path):
    run = cli("generate", EXAMPLES / "unsatisfiable.cnf", "-o", tmp_path, "--json")
    assert run.json["satisfiable"] is False
    assert "formula.drat" in run.json["sha256"]


def test_a_suite_resumes_and_is_scored(cli, tmp_path):
    suite, answers = tmp_path / "suite", tmp_path / "answers"
    first = cli("generate", "--suite", "tiny", "-o", suite, "--json")
    kept = (suite / "twins-n4-s0" / "manifest.json").stat().st_mtime_ns
    (suite / "twins-n4-s1" / "kandinsky.json").write_text("damaged")
    assert cli("generate", "--suite", "tiny", "-o", suite, "--json").json == first.json
    assert (suite / "twins-n4-s0" / "manifest.json").stat().st_mtime_ns == kept

    answers.mkdir()
    no = '{"format": "kandinsky-solution", "version": 1, "status": "infeasible"}'
    for name in ("twins-n4-s0", "twins-n4-s1"):
        (answers / f"{name}.json").write_text(no)
    for name in ("parity-n2-s1", "hexagon-n1-s0"):
        shutil.copy(suite / "parity-n2-s1" / "kandinsky.solution.json", answers / f"{name}.json")
    run = cli("score", suite, answers, "--json")
    assert (run.status, run.json["totals"]) == (1, {"correct": 2, "wrong": 2, "missing": 6})
