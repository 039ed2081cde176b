"""Equal seeds give equal bytes, on any machine and with any version of the libraries.

A change to a family or a construction changes these on purpose. If none was made, a result has
come to depend on the platform or on a library, and that is the fault to mend.
"""

import hashlib
import json

import pytest

from kandinsky.flows import cheapest
from kandinsky.flows.cheapest import CheapestFlow
from reductions.suite.benchmark import generate
from tests.support import EXAMPLES

PINNED = {
    ("random", 12, 0, False): "5d960a7048b3be52",
    ("random", 12, 1, True): "987fa853d8aade94",
    ("planted", 12, 0, False): "0b196582e447936c",
    ("twins", 30, 0, True): "9d0b97a8bc096f14",
    ("twins", 30, 1, False): "640340d1ec9662bc",
    ("hexagon", 3, 0, False): "fe62bf4fe673cf55",
    ("hexagon", 3, 1, True): "f260dbfa91b9cfe2",
    ("parity", 4, 0, True): "1db654d1c6a586b8",
    ("parity", 4, 1, False): "6b753f432826075a",
    ("triangulation", 30, 0, True): "aa4ffb0765709d94",
    ("series-parallel", 30, 0, False): "6a6797bb6e90517a",
    ("island", 4, 0, True): "5e6c4c8ffaefc569",
    ("eddies", 6, 1, False): "8e0f8fb460d460f1",
    ("reef", 3, 0, True): "c21a547279a776b1",
    ("rapids", 6, 1, False): "f42a0181020ab669",
    ("archipelago", 2, 0, True): "fbee9aad0fef9b41",
    ("nonplanar.cnf", None, 0, False): "f5fe188611da76af",
}


@pytest.mark.parametrize(("family", "n", "seed", "shuffle"), PINNED)
def test_the_manifest_and_so_every_checksum_is_as_pinned(family, n, seed, shuffle, tmp_path):
    manifest = generate(family if n else EXAMPLES / family, n, seed, tmp_path, shuffle=shuffle)
    del manifest["generator"]
    digest = hashlib.sha256(json.dumps(manifest).encode()).hexdigest()
    assert digest[:16] == PINNED[family, n, seed, shuffle]


def test_the_direct_route_is_as_pinned_whichever_cheapest_flow_is_found(tmp_path, monkeypatch):
    class Reversed(cheapest.CheapestFlow):
        """The same network with its nodes and arcs in the opposite order."""

        def __init__(self, u, v, cost, supply):
            last = len(supply) - 1
            self._twin = CheapestFlow(last - u[::-1], last - v[::-1], cost[::-1], supply[::-1])

        def solve(self, capacity, deadline):
            return self._twin.solve(capacity[::-1], deadline)[::-1]

        reduced_cost = property(lambda self: self._twin.reduced_cost[::-1])

    for solver in (CheapestFlow, Reversed):
        monkeypatch.setattr(cheapest, "CheapestFlow", solver)
        manifest = generate("parity", 3, 0, tmp_path, route="direct")
        del manifest["generator"]
        assert hashlib.sha256(json.dumps(manifest).encode()).hexdigest()[:16] == "8c6007b459630c6d"
