from functools import cache

import networkx as nx

import sat
from kandinsky import Instance, from_networkx
from kandinsky.programs.assembly.sweep import Assembly
from kandinsky.shuffle import Shuffle
from kandinsky.solvers import ilp
from kandinsky_base.clock import TimeUp
from reductions.chain import Chain
from tests.support import EXAMPLES


def skip(patch, *steps):
    """Switch off these steps of the exact solver."""
    for step in steps:
        patch.setattr(ilp._Search, step, lambda *_, **__: None)


@cache
def reduced(name):
    instance = Chain(sat.read_dimacs(EXAMPLES / f"{name}.cnf")).build("kandinsky")
    return Shuffle(instance, 1).target


def give_up(*_, **__):
    raise TimeUp("no time")


class Here:
    """A worker without a process."""

    def __init__(self, _):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def start(self, function, *args):
        self.done = function(*args)

    def result(self, _):
        return self.done

    def call(self, _, __, parts, merges, budget, order, guess, hear):
        return Assembly(parts, merges, guess).run(budget, order)


def above_its_lp():
    """16 vertices that need 10 bends, where the LP has 9."""
    around = "216 06 06a 6 68f e6c 79ae5d203481b 6 64 6 26 6 5 6 65 4"
    embedding = nx.PlanarEmbedding()
    embedding.set_data({v: [int(u, 16) for u in word] for v, word in enumerate(around.split())})
    graph = from_networkx(embedding).graph
    return Instance(graph.with_outer(max(graph.faces(), key=len)[0]))
