"""The reductions of the paper, composed: CNF, planar monotone formula, G(S), G'."""

from functools import cached_property

from kandinsky.instance import Instance
from kandinsky_base.clock import Deadline
from reductions.kandinsky import ToKandinsky, predicted_size
from reductions.ortho01 import ToOrtho01
from reductions.planar import ToPlanar, formula_size
from reductions.sizes import Size, checked_size
from sat import Formula

STAGES = ("cnf", "planar", "ortho01", "kandinsky")


class Chain:
    """The three reductions of one formula. Each is set up when it is first used.

    The search for a planar formula raises ``TimeUp`` at the ``deadline``.
    """

    def __init__(
        self, formula: Formula, size: Size = "compact", deadline: Deadline | None = None
    ) -> None:
        self.formula, self._size = formula, checked_size(size)
        self.planar = ToPlanar(formula, deadline)

    @cached_property
    def ortho01(self) -> ToOrtho01:
        return ToOrtho01(self.planar.target, self._size)

    @cached_property
    def kandinsky(self) -> ToKandinsky:
        predicted_size(self.ortho01.census, self._size)[0].enforce("G'")
        return ToKandinsky(self.ortho01.target, self._size)

    def size(self, stage: str) -> dict[str, int]:
        """The size of one of the ``STAGES``, without building a graph."""
        if stage == "cnf":
            return formula_size(self.formula)
        if stage == "planar":
            return self.planar.size
        census, k = self.ortho01.census, self.ortho01.K
        if stage == "ortho01":
            pipes = {} if k is None else {"K": k}
            return self.ortho01.size._asdict() | {"one_edges": census.one_edges} | pipes
        size, budget = predicted_size(census, self._size)
        return size._asdict() | {"budget": budget}

    def build(self, stage: str) -> Formula | Instance:
        """The formula or instance of one of the ``STAGES``."""
        built: Formula | Instance = self.formula if stage == "cnf" else getattr(self, stage).target
        return built
