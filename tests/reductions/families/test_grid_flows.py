import json
from collections import Counter

import pytest

from kandinsky import CheckError, check, check_certificate, read_instance, read_solution, solve
from kandinsky_base.clock import Deadline
from reductions.certificates.islands import island_certificate
from reductions.chain import DirectChain
from reductions.families import NETWORKS
from reductions.networks import solve_network
from reductions.suite import challenge as suite
from reductions.suite import generate, generate_suite, score


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("family", "n"), [("island", 1), ("island", 2), ("reef", 1), ("eddies", 3), ("rapids", 3)]
)
def test_the_label_is_the_answer_of_every_stage(family, n, seed, tmp_path):
    manifest, answer = generate(family, n, seed, tmp_path, shuffle=True), ["no", "yes"][seed % 2]
    assert manifest["satisfiable"] is (answer == "yes")
    assert solve_network(NETWORKS[family].make(n, seed).network).answer == answer
    for stage in ("ortho01", "kandinsky"):
        instance = read_instance(tmp_path / f"{stage}.json")
        assert solve(instance, decide=stage == "kandinsky").answer == answer
        if answer == "yes":
            check(instance, read_solution(tmp_path / f"{stage}.solution.json", instance))
        else:
            proof = check_certificate(instance, tmp_path / f"{stage}.certificate")
            assert proof.refutes(instance.budget)


@pytest.mark.parametrize(("n", "size"), [(1, "paper"), (2, "compact")])
def test_each_island_costs_one_bend(n, size, tmp_path):
    manifest = generate("archipelago", n, 0, tmp_path, size=size)
    instance = read_instance(tmp_path / "kandinsky.json")
    fewest = manifest["sizes"]["kandinsky"]["budget"] + n * n
    assert (instance.budget, set(manifest["optimum"].values())) == (None, {fewest})
    assert check(instance, read_solution(tmp_path / "kandinsky.solution.json", instance)) == fewest
    assert check_certificate(instance, tmp_path / "kandinsky.certificate").at_least == fewest


@pytest.mark.parametrize("stage", ["ortho01", "kandinsky"])
@pytest.mark.parametrize("family", ["island", "reef"])
def test_an_island_that_is_served_has_no_certificate(family, stage):
    no, yes = (NETWORKS[family].make(2, seed) for seed in (0, 1))
    chain = DirectChain(yes.network)
    with pytest.raises(CheckError, match="no contradiction"):
        island_certificate(chain.ortho01, chain.build(stage), no.islands, Deadline())


def test_no_name_or_size_of_the_challenge_tells_its_answer():
    yes = Counter()
    for seed in range(200):
        decisions = {name: row for name, row in suite.challenge(seed).items() if "decide" in name}
        assert sum(own % 2 for _, _, own in decisions.values()) == len(decisions) / 2 == 6
        yes.update(name for name, (_, _, own) in decisions.items() if own % 2)
    assert len(yes) == 12 and 70 < min(yes.values()) <= max(yes.values()) < 130


def test_the_challenge_is_shuffled_described_and_scored(cli, tmp_path, monkeypatch):
    for name, value in {"_SIDES": (3,), "_EACH": 2, "_ISLANDS": (1,)}.items():
        monkeypatch.setattr(suite, name, value)
    assert cli("generate", "--suite", "challenge", "-o", tmp_path).status == 0
    assert "**Origin.**" in (tmp_path / "README.md").read_text(encoding="utf-8")
    assert [row.verdict for row in score(tmp_path, tmp_path)] == ["correct"] * 3
    handed = json.loads((tmp_path / "decide-01" / "kandinsky.json").read_text())
    assert handed.keys() == {"format", "version", "problem", "edges", "rotation", "outer", "budget"}
    before = (tmp_path / "decide-01" / "manifest.json").stat().st_mtime_ns
    generate_suite("challenge", 0, tmp_path)
    assert (tmp_path / "decide-01" / "manifest.json").stat().st_mtime_ns == before


def test_an_island_is_refuted_and_certified_blind(tmp_path):
    """Cuts and branching would both try the arcs of its shore one by one."""
    instance = DirectChain(NETWORKS["island"].make(6, 0).network).build("ortho01")
    found = solve(instance, certificate=tmp_path / "proof")
    assert (found.answer, found.details["certificate"]) == ("no", "VERIFIED none")
