import psutil
import pytest

from kandinsky.programs import portfolio
from kandinsky.programs.cuts import CutSearch
from kandinsky.programs.highs import Outcome
from kandinsky.solvers.ortho01 import AngleNetwork
from kandinsky_base.clock import Deadline, TimeUp
from reductions.chain import DirectChain
from reductions.families import NETWORKS


def reef(n, seed):
    chain = DirectChain(NETWORKS["reef"].make(n, seed).network)
    return AngleNetwork(chain.build("ortho01")).program


@pytest.fixture
def side_by_side(monkeypatch):
    """The first turns of both searches fail, as on a large flow. Afterwards no process is left."""
    run, children = CutSearch.run, set(psutil.Process().children())

    def crowded(self, turn, effort):
        self.mostly_flow = True
        if effort < 1:
            raise TimeUp
        return run(self, turn, effort)

    monkeypatch.setattr(CutSearch, "run", crowded)
    monkeypatch.setattr(portfolio, "branch_and_cut", lambda *_: Outcome(None, 0))
    yield
    assert set(psutil.Process().children()) <= children


@pytest.mark.usefixtures("side_by_side")
@pytest.mark.parametrize("seed", [0, 1])
def test_side_by_side_the_answer_is_right(seed):
    x, _ = portfolio.take_turns(program := reef(1, seed), Deadline())
    assert program.holds(x) if seed else x is None


@pytest.mark.usefixtures("side_by_side")
def test_highs_answers_from_its_own_process(monkeypatch):
    def never(self, *_):
        self.mostly_flow = True
        raise TimeUp

    monkeypatch.setattr(CutSearch, "run", never)
    x, rounds = portfolio.take_turns(program := reef(1, 1), Deadline())
    assert program.holds(x) and rounds == 0


@pytest.mark.usefixtures("side_by_side")
def test_side_by_side_both_stop_at_the_deadline():
    with pytest.raises(TimeUp):
        portfolio.take_turns(reef(12, 0), Deadline(1))
